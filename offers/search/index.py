"""The search index: FTS5 on SQLite, a GIN index on PostgreSQL. It holds words only, never state."""

import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from django.db import connection, transaction
from django.db.models import F, Func, IntegerField, Q
from django.db.models.expressions import RawSQL

MERGED_PAGES = 2_000


class Column(StrEnum):
    TITLE = "title"
    BODY = "body"
    COMPANY = "company"
    PLACES = "places"
    TAGS = "tags"
    CATEGORIES = "categories"
    TYPES = "types"
    ATTRIBUTES = "attributes"
    FACETS = "facets"
    # Requirements, benefits, and the names of places that the author left unsaid.
    DETAILS = "details"


Document = Mapping[Column, Sequence[str]]


@dataclass(frozen=True)
class Term:
    """A word from `words()` or `facet()`, in any of these columns."""

    word: str
    columns: Collection[Column]
    prefix: bool = False


# Every group must match, each through any one of its terms. No group is empty.
Query = Sequence[Sequence[Term]]


class SQLiteIndex:
    find = "SELECT rowid FROM offers_search WHERE offers_search MATCH %s"
    find_few = find
    find_some = f"SELECT json_group_array(rowid) FROM ({find} LIMIT %s)"
    # FTS5 keeps each document as it was given in this table, and is slow to say what one document holds.
    documents = "offers_search_content"
    store = f"INSERT OR REPLACE INTO offers_search (rowid, {', '.join(Column)}) VALUES (%s{', %s' * len(Column)})"
    remove = "DELETE FROM offers_search WHERE rowid = %s"

    def reserve(self, count: int) -> list[int]:
        # Safe because a transaction holds the database's one write lock.
        with connection.cursor() as cursor:
            cursor.execute("SELECT rowid FROM offers_search ORDER BY rowid DESC LIMIT 1")
            (last,) = cursor.fetchone() or [0]
        return list(range(last + 1, last + 1 + count))

    def row(self, document: Document) -> list[str]:
        return [" ".join(document.get(column, ())) for column in Column]

    def holds(self, column: Column) -> str:
        text = f"c{list(Column).index(column)}"  # Most do not hold even the letters, which is quicker to find out.
        return f"CASE WHEN instr({text}, %s) THEN instr(' ' || {text} || ' ', ' ' || %s || ' ') > 0 ELSE 0 END"

    def expression(self, query: Query) -> str:
        def term(term: Term) -> str:
            return f'{{{" ".join(term.columns)}}}: "{term.word}"{"*" * term.prefix}'

        return " AND ".join(f"({' OR '.join(map(term, group))})" for group in query)


class PostgreSQLIndex:
    """One tsvector holds all columns: each word carries its column's name, which PostgreSQL's parser never sees."""

    find = "SELECT id FROM offers_search WHERE words @@ %s::tsquery"
    # Always through the GIN index. A planner that sees the words overrates their matches, and takes long documents to
    # be quick to read; one that sees a LIMIT gambles on reading the table from its start.
    find_few = "SELECT id FROM offers_search WHERE words @@ (SELECT %s::tsquery)"
    find_some = f"WITH found AS MATERIALIZED ({find_few}) SELECT to_json(ARRAY(SELECT id FROM found LIMIT %s))::text"
    documents = "offers_search"
    store = """
        INSERT INTO offers_search (id, words) VALUES (%s, array_to_tsvector(string_to_array(%s, ' ')))
        ON CONFLICT (id) DO UPDATE SET words = excluded.words
    """
    remove = "DELETE FROM offers_search WHERE id = %s"

    def reserve(self, count: int) -> list[int]:
        with connection.cursor() as cursor:
            cursor.execute("SELECT nextval('offers_search_id_seq') FROM generate_series(1, %s)", [count])
            return [row for (row,) in cursor.fetchall()]

    def row(self, document: Document) -> list[str]:
        return [" ".join(f"{column[:2]}:{word}" for column, words in document.items() for word in words)]

    def holds(self, column: Column) -> str:
        return f"(words @@ quote_literal('{column[:2]}:' || %s)::tsquery)::int"

    def expression(self, query: Query) -> str:
        def term(term: Term) -> str:
            return " | ".join(f"'{column[:2]}:{term.word}'{':*' * term.prefix}" for column in term.columns)

        return " & ".join(f"({' | '.join(map(term, group))})" for group in query)


def _index() -> SQLiteIndex | PostgreSQLIndex:
    return PostgreSQLIndex() if connection.vendor == "postgresql" else SQLiteIndex()


def reserve(count: int) -> list[int]:
    """Keys for new offers. Store their documents before reserving again."""
    return _index().reserve(count)


def store(documents: Mapping[int, Document]) -> None:
    index = _index()
    with connection.cursor() as cursor:
        cursor.executemany(index.store, [[row, *index.row(document)] for row, document in documents.items()])


def remove(rows: Collection[int]) -> None:
    with connection.cursor() as cursor:
        cursor.executemany(_index().remove, [[row] for row in rows])


def compact() -> None:
    """After many offers were stored at once. FTS5 would otherwise leave the merging of its parts to the next edits."""
    # In steps, so that other writers get their turn. A negative size starts a merge of all parts, and a step that
    # changes fewer than two rows had nothing left to do.
    pages, is_done = -MERGED_PAGES, connection.vendor != "sqlite"
    while not is_done:
        with transaction.atomic(), connection.cursor() as cursor:
            rows_changed = connection.connection.total_changes
            cursor.execute("INSERT INTO offers_search (offers_search, rank) VALUES ('merge', %s)", [pages])
            pages, is_done = MERGED_PAGES, connection.connection.total_changes - rows_changed < 2


def matches(query: Query) -> Q:
    """A filter for offers. The database lists every match before it reads the first offer."""
    return Q(search_row__in=rows_matching(spelt(query)))


def spelt(query: Query) -> str:
    """In the database's own syntax. The tokeniser lets no quote or operator into a word, so none needs escaping."""
    return _index().expression(query)


def rows_matching(spelt_query: str, *, few: bool = False) -> RawSQL:
    return RawSQL(_index().find_few if few else _index().find, [spelt_query])


def few_matches(query: Query, most: int) -> list[int] | None:
    """The `search_row` of every match, or None if there are more than `most`."""
    with connection.cursor() as cursor:
        # As one value: SQLite's driver hands Python's lock to another thread for each row that it fetches.
        cursor.execute(_index().find_some, [spelt(query), most + 1])
        rows: list[int] = json.loads(cursor.fetchone()[0])
    return rows if len(rows) <= most else None


class Weight(Func):
    """For one offer, the sum of the weights of the words that it holds, each in its column.

    It reads that offer's document alone, so a query that stops after a page pays only for the offers that it passed.
    """

    def __init__(self, weighed: Sequence[tuple[str, Column, int]]) -> None:
        super().__init__(F("search_row"), output_field=IntegerField())
        self.weighed = weighed

    def as_sql(self, compiler: Any, connection: Any, *args: Any, **extra: Any) -> Any:
        index, (row, _none) = _index(), compiler.compile(self.get_source_expressions()[0])
        total = " + ".join(f"{weight:d} * {index.holds(column)}" for _word, column, weight in self.weighed)
        words = [word for word, column, _weight in self.weighed for _ in range(index.holds(column).count("%s"))]
        return f"(SELECT {total} FROM {index.documents} WHERE id = {row})", words
