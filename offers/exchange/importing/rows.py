"""From the cells of a row to the changes that it asks for."""

import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from companies import limits
from companies.refusals import Invalid
from offers import locations, snapshots
from offers.choices import Status, TextFormat, Workplace
from offers.exchange.importing import addresses, resaving
from offers.exchange.importing import cells as reading
from offers.exchange.importing.headers import folded
from offers.exchange.importing.moments import AmbiguousDate, read_moment
from offers.exchange.spreadsheet import cells_of
from offers.models import Offer

DATES = ("publish_at", "expires_at", "starts_at")
AMOUNTS = ("pay", "pay_min", "pay_max")
ADDRESS = ("city", "region", "country")
# An empty cell clears its field, except for these, which an offer cannot do without.
KEPT_IF_EMPTY = {"reference", "language", "description_format", "status", "publish_at", "expires_at", "confidential"}
# A bad value in one of these refuses the row. Going on without it could publish what was meant to be private.
ESSENTIAL = {"title", "description", "reference", "status", "hidden", "confidential", "filled", "blocked"}


@dataclass(frozen=True)
class Conventions:
    """What a file may leave unsaid."""

    date_order: str = ""  # "dmy" or "mdy"
    currency: str = ""
    decimal_commas: bool = False


@dataclass
class RowReader:
    """`cells` are by field. `offer` is the one that the row edits, if any."""

    cells: dict[str, str]
    offer: Offer | None
    conventions: Conventions
    # The offer has ended, and being in the file is enough to bring it back.
    reopens: bool = False
    values: dict[str, Any] = field(default_factory=dict)
    warnings: list[tuple[str, str]] = field(default_factory=list)

    @property
    def is_export(self) -> bool:
        """Our own text is taken to the letter. Other systems' is tidied."""
        return "version" in self.cells

    def changes(self) -> dict[str, Any]:
        """Only what differs from the offer. Raises Invalid."""
        exported = self._as_exported()
        for name, text in self.cells.items():
            if name not in exported or not self._is_same(text, exported[name]):
                self._read(name, text)
        for combine in (self._description, self._application, self._place, self._pay, self._status):
            combine()
        changes = {name: value for name, value in self.values.items() if self._differs(name, value)}
        if self.offer and exported:
            now = cells_of(snapshots.take(self.offer))
            for name in changes.keys() & exported.keys():
                if now[name] != exported[name]:
                    message = _("It was also changed on the board since this export. Export again.")
                    raise Invalid.field(name, message, "conflict")
        return changes

    def _is_same(self, text: str, exported: str) -> bool:
        return (
            resaving.could_become(exported, text)
            if self.is_export
            else resaving.plain(text) == resaving.plain(exported)
        )

    def _as_exported(self) -> dict[str, str]:
        """A cell that is as we wrote it counts as not sent, so an old export does not undo later edits."""
        if self.offer is None:
            return {}
        version = self.cells.get("version", "").strip()
        is_its_row = self.cells.get("id", "").strip() == self.offer.pk and re.fullmatch("[0-9]{1,9}", version)
        if is_its_row and int(version) < self.offer.version:
            then = self.offer.revisions.filter(version=version).first()
            # Another board's export has the same ids, but versions of its own.
            if then and self.cells.get("company", "").strip() in ("", then.snapshot["company"]):
                return cells_of(then.snapshot)
        return cells_of(snapshots.take(self.offer))

    def _read(self, name: str, text: str) -> None:
        if not (self.is_export and name == "description"):
            text = text.strip()
        if not self.is_export:
            text = reading.mended(text)
            if name in ("title", "locations", "categories", "tags", *ADDRESS):
                text = reading.without_entities(text).replace("\xa0", " ").strip()
        if not text:
            if name == "pay":
                self.values[name] = {"pay_min": None, "pay_max": None}
            elif name in snapshots.EDITABLE and name not in KEPT_IF_EMPTY:
                self.values[name] = snapshots.FIELDS[name].get_default()
            return
        try:
            self.values[name] = self._value(name, text)
        except ValueError as error:
            message = f"“{Truncator(' '.join(text[:200].split())).chars(60)}” {error}."
            if name in ESSENTIAL or isinstance(error, AmbiguousDate):
                raise Invalid.field(name, message, "unreadable") from None
            self._warn(name, message)

    def _value(self, name: str, text: str) -> Any:
        if name in (*DATES, *reading.READERS) and name not in ("locations", "extras"):
            text = unicodedata.normalize("NFKC", text)  # Full-width digits and letters.
        if name in AMOUNTS and self.conventions.decimal_commas:
            text = reading.without_thousands_points(text)
        if name in DATES:
            value: Any = read_moment(text, self.conventions.date_order, ends=name == "expires_at")
        elif name in ("tags", "categories") and not self.is_export:
            value = reading.labels(name, text)
        elif name in ADDRESS and len(text) > limits.LOCATIONS[1] // 4:
            raise ValueError(_("is too long for the name of a place"))
        elif name in reading.TEXT_LISTS:
            value = reading.texts(name, text)
        else:
            value = reading.READERS.get(name, str)(text)
        if name in snapshots.EDITABLE and name not in (*ESSENTIAL, "locations", "language"):
            _check(name, value)
        return value

    def _warn(self, name: str, message: str) -> None:
        if name == "expires_at" and self.offer is None:
            self.warnings.append((name, f"{message} {_('The offer gets the usual 30 days.')}"))
        else:
            self.warnings.append((name, f"{message} {_('It was left out.')}"))

    def _result(self, name: str) -> Any:
        return self.values.get(name, getattr(self.offer, name, None))

    def _description(self) -> None:
        if self.values.get("description") and "description_format" not in self.cells:
            self.values |= reading.description(self.values["description"])
            if self.offer and self.values["description_format"] == TextFormat.TEXT:
                del self.values["description_format"]  # Text without tags shows alike in both formats.

    def _application(self) -> None:
        if address := self.values.pop("application", ""):
            name = "apply_email" if re.fullmatch(r"[^@/:]+@[^@/]+", address) else "apply_url"
            try:
                _check(name, address)
            except ValueError as error:
                self._warn("application", f"“{Truncator(address).chars(60)}” {error}.")
            else:
                self.values = {"apply_url": "", "apply_email": "", **self.values, name: address}

    def _place(self) -> None:
        city, region, country = (self.values.pop(name, "") for name in ADDRESS)
        code = ""
        with suppress(ValueError):
            code = reading.country(country) if country else ""
        joined = not self._stated("locations") and bool(city or region or country)
        if joined:
            self.values["locations"] = [{"text": addresses.text_of(city, region, country)}]
        places = self.values.get("locations", [])
        if not self.is_export and any(addresses.remote_within(place["text"]) is not None for place in places):
            self._remote(code)
        elif len(places) == 1 and places[0].keys() == {"text"} and (city or region or code):
            places[0] = addresses.with_parts(places[0]["text"], city, region, code, joined=joined)

    def _remote(self, code: str) -> None:
        """The place "Remote" is a workplace, and a country after it is where the worker may be."""
        kept, countries = [], []
        for place in self.values["locations"]:
            within = addresses.remote_within(place["text"])
            try:
                countries += [reading.country(within)] if within else []
            except ValueError:
                within = None
            kept += [place] if within is None else []
        self.values["locations"] = kept
        if not reading.WORKPLACES.get(folded(self.cells.get("workplace", ""))):
            self.values["workplace"] = Workplace.REMOTE
        if (countries or code) and "remote_countries" not in self.cells:
            self.values["remote_countries"] = list(dict.fromkeys(countries)) or [code]

    def _pay(self) -> None:
        in_words = self.values.pop("pay", {})
        if not any(self.cells.get(name, "").strip() for name in ("pay_min", "pay_max")):
            self.values |= {name: value for name, value in in_words.items() if not self._stated(name)}
        if any(name in (*AMOUNTS, "pay_currency") for name, _message in self.warnings):
            self._drop_pay()  # Half of a range would say something that the file does not.
        elif self._result("pay_min") is not None or self._result("pay_max") is not None:
            signed = reading.currency_in(f"{self.cells.get('pay_min', '')} {self.cells.get('pay_max', '')}")
            if not self._stated("pay_currency") and not self.values.get("pay_currency"):
                stored = self.offer.pay_currency if self.offer else ""
                self.values["pay_currency"] = signed or stored or self.conventions.currency or self._dollars()
            if not self._result("pay_currency"):
                name = next(name for name in AMOUNTS if self._stated(name))
                self._warn(name, _("The pay has no currency. Add a column for it, or use the currency option."))
                self._drop_pay()

    def _dollars(self) -> str:
        """Many currencies have the sign $, but in the United States it means only one."""
        places = locations.completed(self._result("locations") or [])
        countries = {place["country"] for place in places} | set(self._result("remote_countries") or ())
        signed = any(re.search(r"(?<![A-Za-z])\$", self.cells.get(name, "")) for name in AMOUNTS)
        return "USD" if signed and countries == {"US"} else ""

    def _stated(self, name: str) -> bool:
        return bool(self.cells.get(name, "").strip())

    def _drop_pay(self) -> None:
        self.values = {name: value for name, value in self.values.items() if not name.startswith("pay_")}

    def _status(self) -> None:
        values, is_new = self.values, self.offer is None
        if is_new:
            values.setdefault("status", Status.OPEN)
        if values.pop("filled", False):
            values["status"] = Status.CLOSED
        end = self._result("expires_at") if self._stated("expires_at") else None
        if self.reopens and values.get("status", Status.OPEN) == Status.OPEN and not (end and end <= timezone.now()):
            values["status"] = Status.OPEN
        elif values.get("status") != Status.OPEN or (self.offer and self.offer.status == Status.OPEN):
            if not is_new and values.get("status") == Status.OPEN:
                del values["status"]
            return
        if values.get("blocked"):
            values["status"] = Status.DRAFT
            self.warnings.append(("blocked", _("It was blocked where it comes from, so it is a draft.")))
        elif not self._result("description"):
            values["status"] = self.offer.status if self.offer else Status.DRAFT
            self.warnings.append(("description", _("There is no description, so it is not published.")))
        elif end and end <= timezone.now() and not self.is_export and not self._result("publish_at"):
            values["status"] = Status.CLOSED  # It is over, and nothing says when it began.

    def _differs(self, name: str, value: Any) -> bool:
        if name not in snapshots.EDITABLE:
            return False
        if self.offer is None or (name == "status" and self.reopens and value == Status.OPEN):
            return True
        stored = getattr(self.offer, name)
        if name == "locations":
            return bool(locations.completed(value, stored) != stored)
        if name in DATES and value and stored and not value.microsecond:
            stored = stored.replace(microsecond=0)  # Spreadsheets drop fractions of a second.
        return bool(value != stored)


def _check(name: str, value: Any) -> None:
    """The model's own rules, asked early so that a bad optional cell does not cost its row."""
    try:
        snapshots.FIELDS[name].run_validators(value)
    except ValidationError as error:
        raise ValueError(_("is not accepted: %(reason)s") % {"reason": " ".join(error.messages).rstrip(".")}) from None
