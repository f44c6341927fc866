"""An offer's values in words, for pages and for its history."""

import json
from collections.abc import Iterator, Mapping
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.utils import timezone
from django.utils.dateformat import format as format_date
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from offers import money, richtext, snapshots
from offers.choices import EmploymentType, TextFormat
from offers.models import Offer
from offers.places import COUNTRIES


def pay(offer: Offer) -> str:
    low, high = (None if amount is None else money.format_amount(amount) for amount in (offer.pay_min, offer.pay_max))
    if low is None and high is None:
        return ""
    amounts = _range(low, high) % {"low": low, "high": high}
    return f"{amounts} {offer.pay_currency} {offer.get_pay_period_display()}".strip()


def duration(offer: Offer) -> str:
    low, high = offer.min_months, offer.max_months
    if low is None and high is None:
        return ""
    months = _range(low, high) % {"low": low, "high": high}
    return ngettext("%(months)s month", "%(months)s months", high or low or 0) % {"months": months}


def _range(low: object, high: object) -> str:
    if high is None:
        return _("From %(low)s")
    if low is None:
        return _("Up to %(high)s")
    return "%(low)s" if low == high else "%(low)s–%(high)s"


def job_types(values: list[str]) -> list[str]:
    return [str(EmploymentType(value).label) for value in values]


def countries(codes: list[str]) -> list[str]:
    return [COUNTRIES.get(code, code) for code in codes]


def extras(value: Mapping[str, Any]) -> list[tuple[str, str]]:
    """One (name, value) for each thing that a dialect has stored."""
    return list(_leaves(value, ""))


def _leaves(value: Any, path: str) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for key, inner in sorted(value.items()):
            is_part = " " not in path and path and key in ("open", "managed")
            yield from _leaves(inner, f"{path} " if is_part else f"{path.strip()} {key}".strip())
    else:
        yield path, value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, sort_keys=True)


def label(name: str) -> str:
    return capfirst(str(snapshots.FIELDS[name].verbose_name if name != "reference" else _("reference")))


def text_of(name: str, values: Mapping[str, Any]) -> str:
    """One of these values of an offer, as plain text."""
    value = values.get(name)
    match name, value:
        case _, None:
            return ""
        case "description", _:
            return richtext.to_text(value, values.get("description_format", TextFormat.HTML))
        case "locations", _:
            return "\n".join(location["text"] for location in value)
        case "employment_types", _:
            return ", ".join(job_types(value))
        case "extras", _:
            return "\n".join(f"{key}: {text}" for key, text in extras(value))
        case _, list():
            return "\n".join(value)
        case _, bool():
            return _("Yes") if value else _("No")
        case _, datetime():
            return format_date(timezone.localtime(value), "j F Y, H:i")
        case _, Decimal():
            return money.format_amount(value)
    choices = dict(snapshots.FIELDS[name].flatchoices) if name in snapshots.FIELDS else {}
    return str(choices.get(value, value))
