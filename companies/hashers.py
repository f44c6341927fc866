import bcrypt
from django.contrib.auth.hashers import BCryptPasswordHasher

BCRYPT_BYTES = 72


class ImportedBCryptHasher(BCryptPasswordHasher):
    """Checks the passwords of accounts from another board. Django replaces such a hash at the first login."""

    def verify(self, password: str, encoded: str) -> bool:
        # Node's bcrypt cuts a longer password without saying so. Python's raises.
        return bcrypt.checkpw(password.encode()[:BCRYPT_BYTES], encoded.removeprefix("bcrypt$").encode())
