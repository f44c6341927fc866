"""Bringing the database up to date, so that any command works on an empty data folder."""

import sqlite3
import sys
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from django.conf import settings
from django.core.files import locks
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.utils.translation import gettext_lazy as _

from companies.refusals import Refusal
from config.files import written_whole

ADVISORY_LOCK = 0x0FFE_B0A2D
COPIES_KEPT = 3

# An app's label and a migration's name.
MigrationKey = tuple[str, str]


class NewerRelease(Refusal):
    code = "newer_release"
    message = _(
        "%(source)s comes from a newer release of Offerboard: this one lacks the migration %(migration)s. "
        "Nothing was changed. Install the newer release."
    )

    def __init__(self, source: str, migration: str) -> None:
        self.source, self.migration = source, migration


def migrate_if_needed() -> None:
    # Asked before the lock too, so that a running backup holds up no other command.
    if _is_current():
        return
    with schema_lock():
        if _is_current():
            return
        if connection.vendor == "sqlite" and (applied := applied_migrations()):
            print(f"Before this upgrade, the database was copied to {_keep_copy(len(applied))}", file=sys.stderr)
        print("Preparing the database…", file=sys.stderr)
        call_command("migrate", interactive=False, verbosity=0)


def applied_migrations() -> set[MigrationKey]:
    """Empty for a database that was never set up. Data from a newer release is refused."""
    return _applied(MigrationLoader(connection))


def refuse_unknown(migrations: Collection[MigrationKey], loader: MigrationLoader, source: str) -> None:
    squashed = {key for migration in loader.disk_migrations.values() for key in migration.replaces}
    if unknown := set(migrations) - loader.disk_migrations.keys() - squashed:
        raise NewerRelease(source, ".".join(min(unknown)))


def _applied(loader: MigrationLoader) -> set[MigrationKey]:
    refuse_unknown(loader.applied_migrations, loader, "The database")
    return set(loader.applied_migrations)


def _is_current() -> bool:
    executor = MigrationExecutor(connection)
    return _applied(executor.loader).issuperset(executor.loader.graph.nodes)


def _keep_copy(migrations: int) -> Path:
    """The database's own file, which the release before this one can open as it is."""
    folder: Path = settings.OFFERBOARD_DATA_DIR / "backups"
    folder.mkdir(mode=0o700, exist_ok=True)
    # Named for the schema and not the time, so that an upgrade that keeps failing cannot push out the good copy.
    path = folder / f"before-upgrade-{migrations:04}.sqlite3"
    with written_whole(path) as draft, connection.wrap_database_errors, closing(sqlite3.connect(draft)) as copy:
        connection.connection.backup(copy)
    by_age = sorted(folder.glob("before-upgrade-*.sqlite3"), key=lambda file: file.stat().st_mtime, reverse=True)
    for old in [file for file in by_age if file != path][COPIES_KEPT - 1 :]:
        old.unlink()
    return path


@contextmanager
def schema_lock() -> Iterator[None]:
    """One process at a time migrates, backs up, restores or fills the demo. Requests never take this lock."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            # The role's timeouts are meant for requests. This work, and the wait for it, may take minutes.
            cursor.execute("SET statement_timeout = 0; SET lock_timeout = 0")
            cursor.execute("SELECT pg_advisory_lock(%s)", [ADVISORY_LOCK])
            try:
                yield
            finally:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [ADVISORY_LOCK])
                cursor.execute("RESET statement_timeout; RESET lock_timeout")
    else:
        with (settings.OFFERBOARD_DATA_DIR / "migrate.lock").open("w") as file:
            locks.lock(file, locks.LOCK_EX)
            yield
