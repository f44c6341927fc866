from typing import Any

from django.db.backends.sqlite3 import base, operations

CASELESS = ("iexact", "icontains", "istartswith", "iendswith")


class DatabaseOperations(operations.DatabaseOperations):
    def lookup_cast(self, lookup_type: str, internal_type: str | None = None) -> str:
        return "LOWER(%s)" if lookup_type in CASELESS else super().lookup_cast(lookup_type, internal_type)


class DatabaseWrapper(base.DatabaseWrapper):
    ops_class = DatabaseOperations
    operators = base.DatabaseWrapper.operators | dict.fromkeys(CASELESS, "LIKE LOWER(%s) ESCAPE '\\'")

    def is_usable(self) -> bool:
        """Asked only after an error. The file may have been replaced since, so open it again."""
        return False

    def get_new_connection(self, conn_params: Any) -> Any:
        connection = super().get_new_connection(conn_params)
        connection.create_function("LOWER", 1, _lower, deterministic=True)
        return connection


def _lower(value: Any) -> Any:
    return value.lower() if isinstance(value, str) else value
