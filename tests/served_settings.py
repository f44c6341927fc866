"""The settings of a board that a test starts: its own, but for a quick password hash."""

from django.contrib.auth.hashers import PBKDF2PasswordHasher

from config.settings import *  # noqa: F403
from config.settings import PASSWORD_HASHERS


class QuickHasher(PBKDF2PasswordHasher):
    """A hash names its iterations, so these settings and the real ones read each other's."""

    iterations = 1


PASSWORD_HASHERS = [f"{__name__}.QuickHasher", *PASSWORD_HASHERS[1:]]
