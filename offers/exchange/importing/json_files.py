"""Greenhouse's and Lever's JSON, and our own JSON lines."""

import json
import re
from datetime import UTC, datetime
from decimal import Decimal
from html import escape, unescape
from typing import Any

from django.utils.translation import gettext as _

from offers import dates, richtext
from offers.choices import TextFormat
from offers.exchange.importing.sheets import Allowance, Row, Sheet, UnreadableFile
from offers.money import format_amount

Posting = dict[str, Any]

# What our export derives from other fields. Its `url` and `state` would pass for a link to apply and a region.
DERIVED = ("url", "state", "live", "blocked_reason", "taken_down", "created_at", "updated_at")
BAD_JSON = (ValueError, RecursionError)


def read(text: str, allowance: Allowance) -> Sheet:
    postings = _postings(text, allowance)
    allowance.check_rows(len(postings))
    keys = {key for posting in postings if isinstance(posting, dict) for key in posting}
    if keys & {"absolute_url", "internal_job_id"} or keys >= {"content", "updated_at"}:
        file_format, flatten = "Greenhouse JSON", _greenhouse
    elif keys & {"hostedUrl", "applyUrl", "createdAt", "lists", "categories"} and "text" in keys:
        file_format, flatten = "Lever JSON", _lever
    else:
        file_format, flatten = "JSON", _native
    rows = []
    for number, posting in enumerate(postings, 1):
        try:
            rows.append(Row(number, {_cell(key): _cell(value) for key, value in flatten(posting).items()}))
        except (*BAD_JSON, AttributeError, TypeError, LookupError, ArithmeticError, OSError):
            rows.append(Row(number, fault=_("It is not a posting in %(format)s.") % {"format": file_format}))
    return Sheet.of(file_format, rows)


def _postings(text: str, allowance: Allowance) -> list[Any]:
    try:
        document = json.loads(text, strict=False)
    except BAD_JSON as error:
        lines = [line for line in text.split("\n") if line.strip()]
        if not any(isinstance(_line(line), dict) for line in lines[:2] if line.startswith("{")):
            raise UnreadableFile(_("The JSON is not valid: %(error)s.") % {"error": error}) from None
        allowance.check_rows(len(lines))
        return [_line(line) for line in lines]
    if isinstance(document, dict):
        lists = (document[key] for key in ("jobs", "results", "data") if isinstance(document.get(key), list))
        return next(lists, [document])
    return list(document)


def _line(line: str) -> Any:
    try:
        return json.loads(line)
    except BAD_JSON:
        return None


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return format_amount(Decimal(value), grouped=False)
    text = "" if value is None else value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return text.encode(errors="replace").decode()  # JSON can hold half of a surrogate pair.


def _native(posting: Posting) -> Posting:
    ours = {"id", "version"} <= posting.keys()
    return {key: value for key, value in posting.items() if not (ours and key in DERIVED)}


def _greenhouse(posting: Posting) -> Posting:
    flat = dict(posting)
    flat["reference"] = flat.pop("id", None)
    if "content" in flat:
        content = flat["content"] or ""
        for _layer in range(2):  # Escaped once, and sometimes twice.
            content = content if richtext.has_markup(content, TextFormat.HTML) else unescape(content)
        flat["content"] = content
    if isinstance(flat.get("location"), dict):
        flat["location"] = flat["location"].get("name")
    if "departments" in flat:
        flat["categories"] = [department["name"] for department in flat.pop("departments") or []]
    if ranges := flat.pop("pay_input_ranges", None):
        flat["pay_currency"] = ranges[0].get("currency_type")
        for field, key in (("pay_min", "min_cents"), ("pay_max", "max_cents")):
            flat[field] = None if ranges[0].get(key) is None else ranges[0][key] / 100
    return _renamed(flat, absolute_url="apply_url", first_published="publish_at")


def _lever(posting: Posting) -> Posting:
    repeated = ("opening", "descriptionBody")
    flat = {key: value for key, value in posting.items() if not key.endswith("Plain") and key not in repeated}
    parts = [flat.get("description") or richtext.paragraphs(posting.get("descriptionPlain") or "")]
    parts += [f"<h3>{escape(part['text'])}</h3><ul>{part['content']}</ul>" for part in flat.pop("lists", None) or []]
    parts += [flat.pop(key, None) or "" for key in ("salaryDescription", "additional")]
    if description := "".join(parts):
        flat["description"] = description
    if categories := flat.pop("categories", None):
        places = categories.get("allLocations") or [categories.get("location")]
        flat["locations"] = [place for place in places if place]
        flat["categories"] = [categories[key] for key in ("department", "team") if categories.get(key)]
        flat["commitment"] = categories.get("commitment")
    if pay := flat.pop("salaryRange", None):
        flat |= {f"pay_{key}": pay.get(key) for key in ("min", "max", "currency")} | {"pay_period": pay.get("interval")}
    if re.fullmatch(r"\d{12,13}", str(flat.get("createdAt"))):
        flat["createdAt"] = dates.rfc3339(datetime.fromtimestamp(int(flat["createdAt"]) / 1000, UTC))
    link = "applyUrl" if flat.get("applyUrl") else "hostedUrl"
    return _renamed(flat, id="reference", text="title", createdAt="publish_at", **{link: "apply_url"})


def _renamed(posting: Posting, **names: str) -> Posting:
    return {names.get(key, key): value for key, value in posting.items()}
