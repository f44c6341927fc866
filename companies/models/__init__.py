from companies.models.accounts import Scope, Token, User
from companies.models.board import Board
from companies.models.companies import Application, Company, Invitation, Logo, Membership, Role
from companies.models.records import AuditEntry, OutboxMessage, RateCounter
from companies.models.statements import Statement

__all__ = [
    "Application",
    "AuditEntry",
    "Board",
    "Company",
    "Invitation",
    "Logo",
    "Membership",
    "OutboxMessage",
    "RateCounter",
    "Role",
    "Scope",
    "Statement",
    "Token",
    "User",
]
