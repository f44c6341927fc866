"""What the settings read from outside: the environment and the data folder."""

import os
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import environ
from django.core.exceptions import ImproperlyConfigured

PACKAGE_DIR = Path(__file__).resolve().parent
IN_CHECKOUT = (PACKAGE_DIR.parent / "manage.py").exists()
REQUEST_THREADS = 4
# A connection for each of those and for each background task, so that none ever waits for another.
POOL_SIZE = 12


def text(name: str, default: str = "") -> str:
    """A variable that is set but empty counts as unset."""
    return os.environ.get(name, "").strip() or default


def choice(name: str, *allowed: str) -> str:
    """One of the allowed values; the first is the default."""
    value = text(name, allowed[0])
    if value not in allowed:
        raise ImproperlyConfigured(f"{name} must be one of {', '.join(allowed)}, not {value!r}.")
    return value


def count(name: str, default: int = 0, least: int = 0) -> int:
    value = text(name, str(default))
    if not value.isdecimal() or int(value) < least:
        raise ImproperlyConfigured(f"{name} must be a whole number, {least} or more, not {value!r}.")
    return int(value)


def data_dir() -> Path:
    default = PACKAGE_DIR.parent / "data" if IN_CHECKOUT else Path("~/.offerboard")
    folder = Path(text("OFFERBOARD_DATA_DIR") or default).expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(f"OFFERBOARD_DATA_DIR: cannot use {folder}: {error.strerror}.") from None
    return folder


def public_url() -> str:
    return _origin("OFFERBOARD_URL", text("OFFERBOARD_URL", "http://127.0.0.1:8000"))


def origins(name: str) -> list[str]:
    return [_origin(name, url) for url in text(name).replace(",", " ").split()]


def _origin(name: str, url: str) -> str:
    parts = urlsplit(url := url.rstrip("/"))
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.path or parts.query:
        raise ImproperlyConfigured(f"{name} must look like https://jobs.example.com, not {url!r}.")
    return url


def time_zone() -> str:
    name = text("OFFERBOARD_TIME_ZONE", "UTC")
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ImproperlyConfigured(f"OFFERBOARD_TIME_ZONE must be a name like Europe/Lisbon, not {name!r}.") from None
    return name


def database(folder: Path) -> dict[str, Any]:
    url = text("DATABASE_URL")
    if url and not url.startswith(("postgres://", "postgresql://", "sqlite://")):
        raise ImproperlyConfigured("DATABASE_URL must start with postgres:// or sqlite://.")
    config: dict[str, Any] = {"ENGINE": "django.db.backends.sqlite3", "NAME": folder / "board.sqlite3"}
    if url:
        config = environ.Env.db_url_config(url)
    if config["ENGINE"].endswith("sqlite3"):
        config["ENGINE"] = "config.sqlite3"
        config["OPTIONS"] = {
            # A transaction takes the write lock as it begins, and so waits its turn instead of failing later.
            "transaction_mode": "IMMEDIATE",
            # Seconds to wait for it, before the answer is 503.
            "timeout": config.get("OPTIONS", {}).get("timeout", 10),
            # FULL: an acknowledged write survives a power cut.
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
        }
        return config | {"CONN_MAX_AGE": 600}
    # A host that has vanished is noticed in seconds, not in the kernel's quarter of an hour. The URL may say otherwise.
    vigilance = {"connect_timeout": 2, "keepalives_idle": 5, "keepalives_interval": 2, "tcp_user_timeout": 10_000}
    pool = {"min_size": 1, "max_size": count("OFFERBOARD_DATABASE_POOL", POOL_SIZE, least=2), "timeout": 5}
    options = vigilance | config.get("OPTIONS", {}) | {"pool": pool}
    return config | {"ENGINE": "config.postgresql", "CONN_MAX_AGE": 0, "OPTIONS": options}


def email(folder: Path) -> dict[str, Any]:
    """Without a mail server, mail is kept as files. Not in the log: it holds links that set passwords."""
    if url := text("EMAIL_URL"):
        if url.partition("://")[0] not in environ.Env.EMAIL_SCHEMES:
            raise ImproperlyConfigured("EMAIL_URL must look like smtp+tls://user:password@mail.example.com:587.")
        config: dict[str, Any] = environ.Env.email_url_config(url)
        return config
    return {"EMAIL_BACKEND": "django.core.mail.backends.filebased.EmailBackend", "EMAIL_FILE_PATH": folder / "mail"}
