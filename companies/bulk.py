"""Inserting many rows. `bulk_create` spends far longer building its statement than the database does running it."""

import json
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections, models

Row = TypeVar("Row", bound=models.Model)
Preparer = Callable[[Any, Any], Any]

# The drivers take these as they are.
PLAIN = (
    *(models.CharField, models.TextField, models.BooleanField),
    *(models.IntegerField, models.FloatField, models.ForeignKey),
)


def insert(model: type[Row], rows: Iterable[Row]) -> None:
    insert_values(model, map(vars, rows))


def insert_values(model: type[models.Model], rows: Iterable[Mapping[str, Any]], *, replace: bool = False) -> None:
    """Each row maps attribute names to values, and a missing one is null. An automatic `id` is left to the database."""
    connection, columns = connections[DEFAULT_DB_ALIAS], _columns(model)
    values = [
        [
            prepare(value, connection) if (value := row.get(name)) is not None and prepare else value
            for name, prepare in columns
        ]
        for row in rows
    ]
    if not values:
        return
    quote = connection.ops.quote_name
    names = [quote(name) for name, _prepare in columns]
    sql = f"INSERT INTO {quote(model._meta.db_table)} ({', '.join(names)}) VALUES ({', '.join(['%s'] * len(names))})"
    if replace:
        updates = ", ".join(f"{name} = excluded.{name}" for name in names)
        sql += f" ON CONFLICT ({quote(model._meta.pk.attname)}) DO UPDATE SET {updates}"
    with connection.cursor() as cursor:
        cursor.executemany(sql, values)


@cache
def _columns(model: type[models.Model]) -> list[tuple[str, Preparer | None]]:
    return [(field.attname, _preparer(field)) for field in model._meta.concrete_fields if not field.auto_created]


def _preparer(field: "models.Field[Any, Any]") -> Preparer | None:
    if isinstance(field, models.JSONField):
        return lambda value, _connection: "[]" if value == [] else json.dumps(value)
    return None if isinstance(field, PLAIN) else field.get_db_prep_save
