from companies.models.accounts import Scope, Token, User
from companies.models.board import Board
from companies.models.companies import Application, Company, Invitation, Logo, Membership, Role
from companies.models.records import AuditEntry, IdempotencyKey, OutboxMessage, RateCounter, SecretKey
from companies.models.statements import Statement

__all__ = [
    "Application",
    "AuditEntry",
    "Board",
    "Company",
    "IdempotencyKey",
    "Invitation",
    "Logo",
    "Membership",
    "OutboxMessage",
    "RateCounter",
    "Role",
    "Scope",
    "SecretKey",
    "Statement",
    "Token",
    "User",
]
