"""Inserting many rows. `bulk_create` spends far longer building its statement than the database does running it."""

import json
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections, models

Row = TypeVar("Row", bound=models.Model)

# The drivers take these as they are.
PLAIN = (models.CharField, models.TextField, models.IntegerField, models.BooleanField, models.ForeignKey)


def insert(model: type[Row], rows: Iterable[Row]) -> None:
    """Automatic ids are left to the database, and not read back."""
    connection = connections[DEFAULT_DB_ALIAS]
    fields = [field for field in model._meta.concrete_fields if field is not model._meta.auto_field]
    columns = [(field.attname, _preparer(field)) for field in fields]
    table, *names = map(connection.ops.quote_name, [model._meta.db_table, *(str(field.column) for field in fields)])
    values = [
        [prepare(getattr(row, name), connection) if prepare else getattr(row, name) for name, prepare in columns]
        for row in rows
    ]
    with connection.cursor() as cursor:
        cursor.executemany(
            f"INSERT INTO {table} ({', '.join(names)}) VALUES ({', '.join(['%s'] * len(names))})", values
        )


def _preparer(field: "models.Field[Any, Any]") -> Callable[[Any, Any], Any] | None:
    if isinstance(field, models.JSONField):
        return lambda value, _connection: "[]" if value == [] else json.dumps(value)
    return None if isinstance(field, PLAIN) else field.get_db_prep_save
