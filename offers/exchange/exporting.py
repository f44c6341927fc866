"""Offers as CSV and JSON lines, a row at a time."""

import csv
import io
import json
import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from django.db.models import Q, QuerySet
from django.http import StreamingHttpResponse
from django.utils.http import content_disposition_header

from offers import snapshots
from offers.api.serializers import OfferSerializer
from offers.models import Offer
from offers.money import format_amount

CONTENT_TYPES = {"csv": "text/csv; charset=utf-8", "jsonl": "application/jsonl; charset=utf-8"}
BATCH = 50

LEADING = ("id", "reference", "title", "status", "publish_at", "expires_at")
COLUMNS = (
    *LEADING,
    *(name for name in snapshots.EDITABLE if name not in (*LEADING, "extras")),
    *("blocked", "company", "version"),
)
LABEL_LISTS = ("tags", "categories", "employment_types", "remote_countries")
NOT_TEXT = ("publish_at", "expires_at", "starts_at", "pay_min", "pay_max", "vacancies", "min_months", "max_months")

FORMULA = r"[\t\r\n]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20]"
MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
# Text that a spreadsheet would turn into something else, and save in its own spelling.
CONVERTED = (
    r"\d{16,}|\d{15,}e\d+",  # Some ids.
    r"\d{1,4}[-/]\d\d?|\d\d?[-/]\d{4}|\d{1,4}([-/.])\d\d?\1\d{1,4}(?:[ T][\d:]+)?",
    rf"{MONTH}[-/ ]\d{{1,4}}|\d\d?[-/ ]{MONTH}(?:[-/ ]\d{{2,4}})?",
    r"\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?",
    r"[$€£] ?[\d.,]+|[\d.,]+ ?[%$€£]|\([\d.,]+\)|\d*,[\d.,]+|\.\d+",
)
# Apostrophes are part of the pattern so that a value which really starts with '= comes back as it was.
UNSAFE = re.compile(rf"'*(?:{FORMULA}|(?i:{'|'.join(CONVERTED)})\Z)")


def defused(cell: str) -> str:
    """A spreadsheet shows a cell that starts with an apostrophe as it is, and does not run it."""
    return f"'{cell}" if UNSAFE.match(cell) else cell


def undefused(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and UNSAFE.match(cell) else cell


def items_of(field: str, cell: str) -> list[str]:
    """Labels are separated by commas or the like. Anything longer has a line to itself."""
    items = re.split(r"[,;|\n]" if field in LABEL_LISTS else r"\n", cell)
    return [item.strip() for item in items if item.strip()]


def cell_of(field: str, value: Any) -> str:
    """A value of a snapshot, as a person edits it. A list that would not split back into itself is JSON."""
    if isinstance(value, list):
        items = [location["text"] for location in value] if field == "locations" else value
        cell = (", " if field in LABEL_LISTS else "\n").join(items)
        plain = items_of(field, cell) == items and not cell.startswith("[") and "\r" not in cell
        return cell if plain else json.dumps(items, ensure_ascii=False)
    if isinstance(value, bool):
        return str(value).lower()
    if value is not None and field in ("pay_min", "pay_max"):
        return format_amount(Decimal(value), grouped=False)
    return "" if value is None else str(value)


def cells_of(snapshot: Mapping[str, Any]) -> dict[str, str]:
    return {field: cell_of(field, snapshot[field]) for field in COLUMNS if field in snapshot}


def lines(offers: QuerySet[Offer], file_format: str) -> Iterator[str]:
    if file_format == "jsonl":
        serializer = OfferSerializer(context={"insider": lambda company_id: True})
        for offer in _oldest_first(offers):
            yield json.dumps(serializer.to_representation(offer)) + "\n"
        return
    yield _csv_line(list(COLUMNS))
    for offer in _oldest_first(offers):
        cells = cells_of(snapshots.take(offer) | {"id": offer.pk, "version": offer.version})
        yield _csv_line([cell if field in NOT_TEXT else defused(cell) for field, cell in cells.items()])


def download(offers: QuerySet[Offer], file_format: str) -> StreamingHttpResponse:
    def content() -> Iterator[str]:
        if file_format == "csv":
            yield "\ufeff"  # Without the mark, Excel reads UTF-8 as Windows-1252.
        yield from lines(offers, file_format)

    disposition = content_disposition_header(as_attachment=True, filename=f"offers.{file_format}")
    return StreamingHttpResponse(content(), CONTENT_TYPES[file_format], headers={"Content-Disposition": disposition})


def _oldest_first(offers: QuerySet[Offer]) -> Iterator[Offer]:
    """In batches, so that a slow reader keeps no cursor open."""
    ordered = offers.filter(deleted_at=None).select_related("company", "job").order_by("created_at", "id")
    batch = list(ordered[:BATCH])
    while batch:
        yield from batch
        last = batch[-1]
        later = Q(created_at__gt=last.created_at) | Q(pk__gt=last.pk)
        batch = list(ordered.filter(later, created_at__gte=last.created_at)[:BATCH])


def _csv_line(cells: list[str]) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(cells)
    return line.getvalue()
