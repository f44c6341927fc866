"""The board's own settings, but for a quick password hash: the suites make hundreds of users."""

from config.settings import *  # noqa: F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
