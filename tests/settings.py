"""The board's own settings, on a scratch data folder. Only DATABASE_URL is taken from the environment."""

import atexit
import os
import secrets
import shutil
import tempfile

for name in [name for name in os.environ if name.startswith("OFFERBOARD_") or name == "EMAIL_URL"]:
    del os.environ[name]
os.environ["OFFERBOARD_DATA_DIR"] = scratch = tempfile.mkdtemp(prefix="offerboard-test-")
atexit.register(shutil.rmtree, scratch, ignore_errors=True)

from config.settings import *  # noqa: E402, F403
from config.settings import DATABASES, PASSWORD_HASHERS  # noqa: E402

SECRET_KEY = secrets.token_urlsafe(50)  # So that signing needs no database, and adds no query to a count.
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher", *PASSWORD_HASHERS[1:]]
WHITENOISE_AUTOREFRESH = True  # Otherwise each test client lists every static file first.

if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, not memory, so that threads really contend for it.
    DATABASES["default"]["TEST"] = {"NAME": f"{scratch}/test.sqlite3"}
else:
    DATABASES["default"]["OPTIONS"]["pool"]["max_size"] = 100  # A race has a thread for each contender.
