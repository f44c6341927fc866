"""Who is acting, and through which door. Every action is told."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.models import AnonymousUser
from django.db import models
from django.utils.translation import gettext_lazy as _

from companies.models import Membership, Role, User
from companies.prepared import prepared
from companies.refusals import NotAllowed


class Via(models.TextChoices):
    WEB = "web", _("web form")
    ADMIN = "admin", _("admin site")
    API = "api", _("API")
    COMMAND = "command", _("command line")
    FILE = "file", _("imported file")
    NIJOBS = "nijobs", _("NIJobs API")
    RING = "ring", _("Ring API")
    OPENTRAIN = "opentrain", _("OpenTrain API")
    TALENT = "talent", _("Talent API")


class Power(StrEnum):
    """Authority that no user account holds."""

    SYSTEM = "system"
    GOD_TOKEN = "god token"


class Rights(NamedTuple):
    """All that decides which offers an actor sees. Unlike an actor, it can be the key of a prepared query."""

    is_platform_admin: bool
    has_confidential_access: bool
    user: str | None


@dataclass(frozen=True)
class Actor:
    """With neither a user nor a power, an anonymous visitor."""

    via: Via
    user: User | None = None
    power: Power | None = None

    @classmethod
    def of(cls, user: AbstractBaseUser | AnonymousUser | None, via: Via) -> "Actor":
        return cls(via, user if isinstance(user, User) else None)

    @classmethod
    def system(cls, via: Via = Via.COMMAND) -> "Actor":
        return cls(via, power=Power.SYSTEM)

    def __str__(self) -> str:
        return self.user.email if self.user else str(self.power or "anonymous")

    @property
    def is_platform_admin(self) -> bool:
        return self.power is not None or (self.user is not None and self.user.is_staff)

    @property
    def has_confidential_access(self) -> bool:
        return self.is_platform_admin or (self.user is not None and self.user.confidential_access)

    @property
    def rights(self) -> Rights:
        return Rights(self.is_platform_admin, self.has_confidential_access, self.user.pk if self.user else None)

    def role_in(self, company_id: str) -> Role | None:
        """Read afresh each time, so that a removal takes effect at once. A platform admin is everyone's admin."""
        if self.is_platform_admin:
            return Role.ADMIN
        if self.user is None:
            return None
        return next((Role(role) for (role,) in _roles(company_id=company_id, user_id=self.user.pk)), None)

    def require_platform_admin(self) -> None:
        if not self.is_platform_admin:
            raise NotAllowed

    def require_admin_of(self, company_id: str) -> None:
        if self.role_in(company_id) != Role.ADMIN:
            raise NotAllowed


@prepared
def _roles(*, company_id: str, user_id: str) -> models.QuerySet[Membership, tuple[str]]:
    return Membership.objects.filter(company=company_id, user=user_id).values_list("role")
