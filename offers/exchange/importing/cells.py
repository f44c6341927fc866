"""Reading one cell. A ValueError's message continues a sentence that starts with the cell's text."""

import json
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from decimal import Decimal
from html import unescape
from typing import Any

from django.utils.translation import gettext as _

from offers import places, richtext
from offers.api.serializers import LocationSerializer
from offers.choices import TextFormat
from offers.exchange.importing.headers import folded
from offers.exchange.spreadsheet import items_of
from offers.money import parse_amount


def _vocabulary(**words: str) -> dict[str, str]:
    return {folded(word): value for value, others in words.items() for word in (value, *others.split())}


YES, NO = "1 y yes true x", "0 n no false"
FLAGS = _vocabulary(yes=YES, no=NO)
STATUSES = _vocabulary(
    open="publish published live active future scheduled",
    draft="pending preview private pending_payment auto-draft",
    closed="expired filled archived inactive trash",
)
WORKPLACES = _vocabulary(
    remote=f"fully-remote telecommute {YES}", hybrid="hybrid-remote", onsite="office in-office in-person"
) | dict.fromkeys([*NO.split(), "unspecified"], "")
EMPLOYMENT_TYPES = _vocabulary(
    full_time="f ft permanent regular-full-time full-time-permanent",
    part_time="p pt regular-part-time",
    contract="contractor freelance",
    temporary="temp seasonal fixed-term",
    internship="intern",
    volunteer="",
    per_diem="",
    other="",
)
PERIODS = _vocabulary(
    hour="hourly hr h per-hour-wage",
    day="daily per-day-wage",
    week="weekly wk per-week-salary",
    month="monthly mo per-month-salary",
    year="yearly annual annually annum yr pa per-year-salary",
    project="one-time",
    item="",
)
# A bare $ is missing: it is the sign of some twenty currencies.
SIGNS = {"€": "EUR", "£": "GBP", "₹": "INR", "zł": "PLN", "US$": "USD", "CA$": "CAD", "A$": "AUD", "R$": "BRL"}
CURRENCY = re.compile("|".join([*map(re.escape, SIGNS), r"\$", r"(?<![A-Za-z])[A-Z]{3}(?![A-Za-z])"]))
PERIOD = re.compile(rf"(?i)(?:\bper |\ban? |/ ?|\b)({'|'.join(PERIODS)}|p\.a)\.?$")

ENTITY = re.compile(r"&#?\w{1,30};")
# UTF-8 that was once read as Windows-1252, as in "â€™".
TRAIL = f"[{bytes(range(0x80, 0xC0)).decode('cp1252', 'ignore')}]"
GARBLED = re.compile(f"[ÂÃ]{TRAIL}|â{TRAIL}{{2}}")
BLOCK_TAG = re.compile(rf"(?i)</?({'|'.join(richtext.BLOCKS - {'br'})})\b")


def mended(text: str) -> str:
    def mend(garbled: re.Match[str]) -> str:
        return garbled[0].encode("cp1252").decode()

    return unicodedata.normalize("NFC", GARBLED.sub(mend, text).replace("â€\x9d", "”"))


def without_entities(text: str) -> str:
    return ENTITY.sub(lambda entity: unescape(entity[0]), text)


def description(text: str) -> dict[str, str]:
    """For a file that does not say whether it holds HTML."""
    if not richtext.has_markup(text, TextFormat.HTML):
        return {"description": without_entities(text), "description_format": TextFormat.TEXT}
    # In WordPress a blank line may be the only mark of a paragraph.
    blocks = re.split(r"\n[^\S\n]*\n", text)
    if len(blocks) > 1 and not re.search(r"(?i)<(p|div|pre)\b", text):
        text = "\n".join(block if BLOCK_TAG.search(block) else f"<p>{block}</p>" for block in blocks)
    return {"description": text, "description_format": TextFormat.HTML}


def word(text: str, vocabulary: Mapping[str, str]) -> str:
    if (found := vocabulary.get(folded(text))) is None:
        choices = ", ".join(filter(None, dict.fromkeys(vocabulary.values())))
        raise ValueError(_("is not one of: %(choices)s") % {"choices": choices})
    return found


def period(text: str) -> str:
    return word(re.sub(r"(?i)^(per |an? )", "", text), PERIODS)


def currency(text: str) -> str:
    code = SIGNS.get(text, text.upper().removesuffix("."))
    if not re.fullmatch("[A-Z]{3}", code):
        raise ValueError(_("is not a currency code such as EUR"))
    return code


def count(text: str) -> int:
    if not (found := re.fullmatch(r"(\d{1,12})([.,]00?)?", text)):
        raise ValueError(_("is not a whole number"))
    return int(found[1])


def currency_in(text: str) -> str:
    codes = {SIGNS.get(sign, sign) for sign in CURRENCY.findall(text)} - {"$"}
    return codes.pop() if len(codes) == 1 else ""


def amount(text: str) -> Decimal:
    # A spreadsheet's 3.8000E+04 has every digit. Its 3.8E+04 may have been rounded.
    if (found := re.fullmatch(r"(?ai)\d[.,](\d{1,14})E\+?(\d\d?)", text)) and len(found[1]) >= int(found[2]):
        return Decimal(text.replace(",", ".")).normalize()
    try:
        return parse_amount(CURRENCY.sub("", text[:100]).replace("’", "'"))
    except ValueError:
        raise ValueError(_("is not an amount that reads only one way, such as 52000 or 16.50")) from None


def has_decimal_commas(cells: Iterable[str]) -> bool:
    """An amount such as 16,50 shows that its file's 52.000 is in thousands, unless another is written 16.50."""
    return {mark for cell in cells for mark in re.findall(r"\d([.,])\d\d?(?![\d.,k])", cell[:200])} == {","}


def without_thousands_points(text: str) -> str:
    return re.sub(r"(?<![\d.,])([1-9]\d{0,2})\.(\d{3})(?![\d.,k])", r"\1\2", text)


def extras(text: str) -> dict[str, Any]:
    try:
        return dict(json.loads(text))
    except (ValueError, TypeError, RecursionError):
        raise ValueError(_("is not a JSON object")) from None


def pay(text: str) -> dict[str, Any]:
    """From words such as "€45000 - €58000 per year". What they do not say is not in the result."""
    values: dict[str, Any] = {}
    text = " ".join(text[:200].split())
    if found := PERIOD.search(text):
        values["pay_period"], text = period(found[1]), text[: found.start()]
    if code := currency_in(text):
        values["pay_currency"] = code
    if bound := re.match(r"(?i)(from|up to) (?!.*(?: to |[-–]))(.*)", text):
        figure = amount(bound[2])
        low, high = (figure, None) if bound[1].lower() == "from" else (None, figure)
    else:
        ends = re.split(r"(?i)[-–—]| to ", re.sub(r"(?i)^from ", "", text), maxsplit=1)
        low, high = amount(ends[0]), amount(ends[-1])
        if "k" in CURRENCY.sub("", ends[-1]).lower() and low < 1000 and low * 1000 <= high:
            low *= 1000  # 45-58k
    return values | {"pay_min": low, "pay_max": high}


def country(text: str) -> str:
    if text.upper() in places.COUNTRIES:
        return text.upper()
    if (place := places.resolve(text[:100])) and not place.city and not place.region:
        return place.country
    raise ValueError(_("is not a country"))


def _items(field: str, text: str) -> list[Any]:
    if text.startswith("["):
        with suppress(ValueError, RecursionError):
            return list(json.loads(text))
    return items_of(field, text)


def texts(field: str, text: str) -> list[str]:
    items = _items(field, text)
    if not all(isinstance(item, str) for item in items):
        raise ValueError(_("is not a list of texts"))
    return items


def labels(field: str, text: str) -> list[str]:
    """Another system's "Finance, Accounting, & Procurement" holds no label that starts with "&"."""
    return texts(field, re.sub(r", (?=& |and )", " ", text))


def locations(text: str) -> list[dict[str, Any]]:
    items = [{"text": item} if isinstance(item, str) else item for item in _items("locations", text)]
    serializer = LocationSerializer(data=items, many=True)
    if not serializer.is_valid():
        raise ValueError(_("is not a list of places"))
    return [dict(location) for location in serializer.validated_data]


def _each(field: str, read: Callable[[str], str]) -> Callable[[str], list[str]]:
    return lambda text: list(dict.fromkeys(read(item) for item in texts(field, text)))


READERS: dict[str, Callable[[str], Any]] = {
    "status": lambda text: word(text, STATUSES),
    "workplace": lambda text: word(text, WORKPLACES),
    "description_format": lambda text: word(text, _vocabulary(html="", text="")),
    "employment_types": _each("employment_types", lambda text: word(text, EMPLOYMENT_TYPES)),
    "remote_countries": _each("remote_countries", country),
    "locations": locations,
    "extras": extras,
    "pay": pay,
    "pay_min": amount,
    "pay_max": amount,
    "pay_currency": currency,
    "pay_period": period,
    **dict.fromkeys(("vacancies", "min_months", "max_months"), count),
    **dict.fromkeys(("hidden", "confidential", "filled", "blocked"), lambda text: word(text, FLAGS) == "yes"),
}
TEXT_LISTS = ("requirements", "benefits", "tags", "categories", "contacts")
