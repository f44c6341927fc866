from datetime import UTC, datetime
from functools import cached_property
from typing import Any

from django.db.backends.sqlite3 import base, operations

from config.sqlite3.turns import Turn

# For each connection. SQLite's own 2 MB is just too little for the pages of one search.
CACHE_KB = 3_000
# Writers wait while the write-ahead log is copied into the database. A longer log holds more pages twice, which are
# then copied once.
LOG_PAGES = 8_000
# A large transaction leaves the write-ahead log large. It is then cut back to this.
KEPT_LOG_BYTES = 64 * 1024 * 1024
CASELESS = ("iexact", "icontains", "istartswith", "iendswith")


class DatabaseOperations(operations.DatabaseOperations):
    def lookup_cast(self, lookup_type: str, internal_type: str | None = None) -> str:
        return "LOWER(%s)" if lookup_type in CASELESS else super().lookup_cast(lookup_type, internal_type)

    def adapt_datetimefield_value(self, value: Any) -> Any:
        """The usual case, which needs no change of time zone."""
        if type(value) is datetime and value.tzinfo is UTC:
            return value.isoformat(" ").removesuffix("+00:00")
        return super().adapt_datetimefield_value(value)

    def convert_datetimefield_value(self, value: Any, expression: Any, connection: Any) -> Any:
        """The usual case, in a third of the time: a column, which the driver has parsed and which holds UTC."""
        if type(value) is datetime and value.tzinfo is None:
            return datetime.combine(value, value.time(), UTC)
        return super().convert_datetimefield_value(value, expression, connection)


class Cursor(base.SQLiteCursorWrapper):
    def convert_query(self, query: str, *, param_names: Any = None) -> str:
        """Django's pattern takes longer over a long list of columns than SQLite takes to fetch the row."""
        if param_names is None and "%%" not in query:
            return query.replace("%s", "?")
        return super().convert_query(query, param_names=param_names)


class DatabaseWrapper(base.DatabaseWrapper):
    ops_class = DatabaseOperations
    operators = base.DatabaseWrapper.operators | dict.fromkeys(CASELESS, "LIKE LOWER(%s) ESCAPE '\\'")

    def is_usable(self) -> bool:
        """Asked only after an error. The file may have been replaced since, so open it again."""
        return False

    def get_new_connection(self, conn_params: Any) -> Any:
        connection = super().get_new_connection(conn_params)
        connection.create_function("LOWER", 1, _lower, deterministic=True)
        connection.execute(f"PRAGMA cache_size = -{CACHE_KB}")
        connection.execute(f"PRAGMA wal_autocheckpoint = {LOG_PAGES}")
        connection.execute(f"PRAGMA journal_size_limit = {KEPT_LOG_BYTES}")
        return connection

    def create_cursor(self, name: str | None = None) -> Any:
        return self.connection.cursor(factory=Cursor)

    @cached_property
    def turn(self) -> Turn:
        return Turn(str(self.settings_dict["NAME"]))

    def _start_transaction_under_autocommit(self) -> None:
        try:
            if not self.is_in_memory_db():
                with self.wrap_database_errors:
                    self.turn.wait(self.settings_dict["OPTIONS"]["timeout"])
            super()._start_transaction_under_autocommit()  # type: ignore[misc]
        except BaseException:
            self.turn.give_way()
            raise

    def _commit(self) -> None:
        super()._commit()  # type: ignore[misc]
        self.turn.give_way()  # A commit that fails is followed by a rollback.

    def _rollback(self) -> None:
        try:
            super()._rollback()  # type: ignore[misc]
        finally:
            self.turn.give_way()

    def _close(self) -> None:
        try:
            super()._close()  # type: ignore[misc]
        finally:
            self.turn.close()


def _lower(value: Any) -> Any:
    return value.lower() if isinstance(value, str) else value
