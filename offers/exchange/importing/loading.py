"""Matching rows to offers, and sending each through the write path."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from companies.actions import create_company
from companies.actor import Actor, Power, Via
from companies.ids import is_id
from companies.models import Company
from companies.refusals import Invalid, Refusal
from companies.rehearsal import rehearsal
from offers import actions
from offers.choices import Status
from offers.exchange.importing import headers
from offers.exchange.importing.cells import has_decimal_commas
from offers.exchange.importing.matching import Matcher, NamedRow, named_rows
from offers.exchange.importing.moments import evident_order
from offers.exchange.importing.rows import AMOUNTS, DATES, Conventions, RowReader
from offers.exchange.importing.sheets import Row, Sheet, UnreadableFile
from offers.models import Offer, Revision
from offers.refusals import ManagersOnly, Rejected

TERMS = actions.Terms(past_dates=True)
# An offer comes from another board as it was, even if it ends before it starts.
EXPORT_TERMS = actions.Terms(any_dates=True)
# A dry run undoes this many rows at a time, because on SQLite it keeps other writers waiting.
BATCH = 50


class Fate(models.TextChoices):
    CREATED = "created", gettext_lazy("created")
    CHANGED = "changed", gettext_lazy("changed")
    UNCHANGED = "unchanged", gettext_lazy("unchanged")
    CLOSED = "closed", gettext_lazy("closed")
    SKIPPED = "skipped", gettext_lazy("skipped")
    REFUSED = "refused", gettext_lazy("refused")


@dataclass
class Result:
    row: int | None
    title: str
    fate: Fate = Fate.UNCHANGED
    changed: list[str] = field(default_factory=list)
    # (column, message). The column is empty for the row as a whole.
    errors: list[tuple[str, str]] = field(default_factory=list)
    warnings: list[tuple[str, str]] = field(default_factory=list)
    # It took, moved or freed a place under the cap.
    affects_cap: bool = False


Step = Callable[[str], Result]  # Takes the company's id.


class Import:
    """One file into one company. A company that is not saved is made, without a cap, when the rows are written."""

    def __init__(
        self,
        actor: Actor,
        company: Company,
        sheet: Sheet,
        corrections: Mapping[str, str],
        conventions: Conventions,
        *,
        close_missing: bool = False,
    ) -> None:
        self.actor, self.company, self.sheet = replace(actor, via=Via.FILE), company, sheet
        self.mapping = headers.match(sheet.headers, corrections)
        self.columns = {name: header for header, name in self.mapping.items() if name}
        self.unknown_columns = [header for header, name in self.mapping.items() if not name]
        if sheet.headers and not self.columns.keys() & {"title", "reference", "id"}:
            message = _("No column holds the title. Map one of these to it: %(columns)s.")
            raise UnreadableFile(message % {"columns": ", ".join(header[:60] for header in sheet.headers)})
        if close_missing and any(row.fault for row in sheet.rows):
            number = next(row.number for row in sheet.rows if row.fault)
            raise UnreadableFile(_("Row %(row)s cannot be read, so what has left is not known.") % {"row": number})
        dates = (text for row in sheet.rows for name, text in self._cells(row).items() if name in DATES)
        self.evident_order = "" if conventions.date_order else evident_order(dates)
        self.conventions = replace(conventions, date_order=conventions.date_order or self.evident_order)
        amounts = (text for row in sheet.rows for name, text in self._cells(row).items() if name in AMOUNTS)
        self.conventions = replace(self.conventions, decimal_commas=has_decimal_commas(amounts))
        self.close_missing = close_missing
        self.offers = Offer.objects.editable_by(self.actor).filter(company_id=company.pk)
        rows = list(named_rows((row, self._cells(row)) for row in sheet.rows))
        self.matcher = Matcher(self.offers, company.pk, (name for row in rows for name in (row.id, row.reference)))
        edits = list(self._row_steps(rows))
        # Closing comes first, to free places under the cap.
        self.steps = [*(self._closing_steps() if close_missing else ()), *edits]

    def run(self, *, dry: bool) -> Iterator[list[Result]]:
        """Yields results a batch at a time. Each row is a transaction of its own."""
        holding_places: list[Step] = []
        company_id = "" if dry else self._company_id()
        done = 0
        # A batch is no shorter than what is replayed before it, or a dry run's time would be quadratic.
        while steps := self.steps[done : done + max(BATCH, len(holding_places))]:
            done += len(steps)
            with rehearsal() if dry else nullcontext():
                if dry:
                    company_id = self._company_id()
                for step in holding_places:
                    step(company_id)
                results = [step(company_id) for step in steps]
            if dry and self.company.max_active_offers is not None:
                # The next batch must find the cap as full as a real run would.
                holding_places += [s for s, r in zip(steps, results, strict=True) if r.affects_cap]
            yield results

    def _company_id(self) -> str:
        if Company.objects.filter(pk=self.company.pk).exists():
            return self.company.pk
        return create_company(self.actor, {"name": self.company.name, "max_active_offers": None}).pk

    def _cells(self, row: Row) -> dict[str, str]:
        return {name: row.cells[header] for name, header in self.columns.items() if header in row.cells}

    def _row_steps(self, rows: list[NamedRow]) -> Iterator[Step]:
        names_company = any(named.cells.get("company") == self.company.pk for named in rows)
        owners: dict[str, str] = {}
        for named in rows:
            row, cells, reference = named.row, named.cells, named.reference
            result, company = Result(row.number, cells.get("title", "").strip()), cells.get("company", "")
            if row.fault:
                yield partial(_settled, replace(result, fate=Fate.REFUSED, errors=[("", row.fault)]))
            elif names_company and company not in ("", self.company.pk):
                yield _skipped(result, _("It belongs to another company."))
            elif named.skipped:
                yield _skipped(result, named.skipped)
            else:
                if company and named.id and owners.setdefault(reference, company) != company:
                    reference = cells["reference"] = named.id
                    message = _("Another company in the file has this reference, so the offer's id is used instead.")
                    result.warnings.append((self._column("reference"), message))
                match = self.matcher.match(named.id, reference, named.language)
                if match and match == cells.get("reference", "").strip():
                    del cells["reference"]  # The row named the offer by its id.
                elif not match:
                    cells["reference"] = reference
                if match or self.actor.power != Power.SYSTEM:
                    cells.pop("extras", None)  # Only a dialect can check them, so only the operator is trusted.
                yield partial(self._load, result, cells, match)

    def _closing_steps(self) -> Iterator[Step]:
        """Offers that were written by hand never were in the feed, so they have not left it."""
        imported = self.offers.filter(status=Status.OPEN, revisions__version=1, revisions__via=Via.FILE)
        for offer_id, title in imported.current(timezone.now()).values_list("pk", "title"):
            if offer_id not in self.matcher.matched:
                yield partial(self._close, Result(None, title), offer_id)

    def _close(self, result: Result, offer_id: str, company_id: str) -> Result:
        try:
            actions.close_offer(self.actor, offer_id, _("No longer in the imported file"))
        except Refusal as refusal:
            return replace(result, fate=Fate.REFUSED, errors=self._errors(refusal))
        return replace(result, fate=Fate.CLOSED, changed=["status"], affects_cap=True)

    def _load(self, result: Result, cells: dict[str, str], offer_id: str | None, company_id: str) -> Result:
        offer = self.offers.with_company().filter(pk=offer_id).first() if offer_id else None
        reader, now = self._reader(cells, offer), timezone.now()
        try:
            outcome = self._write(reader, company_id)
        except Refusal as refusal:
            result = replace(result, fate=Fate.REFUSED, errors=self._errors(refusal))
        else:
            fate = Fate.CREATED if offer is None else Fate.CHANGED if outcome.changed else Fate.UNCHANGED
            affects_cap = outcome.offer.place_taken(now) != (offer and offer.place_taken(now))
            result = replace(
                result, fate=fate, title=outcome.offer.title, changed=sorted(outcome.changed), affects_cap=affects_cap
            )
            if offer and not outcome.offer.is_current(now) and not cells.keys() & {"status", "filled", "expires_at"}:
                reader.warnings.append(("", _("The offer is closed or expired on the board, and stays so.")))
        warnings = [*result.warnings, *((self._column(name), message) for name, message in reader.warnings)]
        return replace(result, title=result.title or str(offer or ""), warnings=warnings)

    def _reader(self, cells: dict[str, str], offer: Offer | None) -> RowReader:
        reopens = offer is not None and "version" not in cells and self._ended_by_default(offer)
        return RowReader(cells, offer, self.conventions, reopens)

    def _ended_by_default(self, offer: Offer) -> bool:
        """It once left the feed, or it ran out of days while in a feed that says what is open. Nobody chose that."""
        if offer.is_current(timezone.now()) or offer.status == Status.DRAFT:
            return False
        last = offer.revisions.filter(version=offer.version, via=Via.FILE)
        if offer.status == Status.CLOSED:
            return last.filter(action=Revision.Action.CLOSE).exclude(note="").exists()
        return self.close_missing and last.exists()

    def _write(self, reader: RowReader, company_id: str) -> actions.Outcome:
        changes = reader.changes()
        if reader.offer is None:
            return self._create(reader, company_id, changes)
        if not changes:
            # Without asking for the right to edit, which nobody has on a blocked offer.
            return actions.Outcome(reader.offer)
        if changes == {"status": Status.CLOSED}:
            return actions.close_offer(self.actor, reader.offer.pk)

        def patch(current: Offer) -> dict[str, Any]:
            return self._reader(reader.cells, current).changes()

        return actions.edit_offer(self.actor, reader.offer.pk, patch, terms=TERMS)

    def _create(self, reader: RowReader, company_id: str, values: dict[str, Any]) -> actions.Outcome:
        if not reader.is_export:
            return actions.create_offer(self.actor, company_id, values, terms=TERMS)
        old_id = reader.cells.get("id", "").strip()
        terms = EXPORT_TERMS if is_id(old_id) and self.actor.power == Power.SYSTEM else TERMS
        try:
            return actions.create_offer(self.actor, company_id, values, terms=terms, old_id=old_id)
        except (AttributeError, LookupError, TypeError, ValueError):
            if not values.get("extras"):
                raise
            raise Invalid.field("extras", _("They are not as a board exports them."), "unreadable") from None

    def _column(self, name: str) -> str:
        return self.columns.get(name) or (self.columns.get("pay", name) if name.startswith("pay_") else name)

    def _errors(self, refusal: Refusal) -> list[tuple[str, str]]:
        if isinstance(refusal, Invalid):
            by_field = refusal.errors.items()
            return [(self._column(name), " ".join(ValidationError(errors).messages)) for name, errors in by_field]
        if isinstance(refusal, Rejected):
            return [("", f"{refusal} “{reason.excerpt}”: {reason.explanation}") for reason in refusal.reasons]
        if isinstance(refusal, ManagersOnly) and refusal.fields:
            return [(self._column(name), str(refusal)) for name in refusal.fields]
        return [("", str(refusal))]


def tally(results: list[Result]) -> list[tuple[Fate, int]]:
    counts = Counter(result.fate for result in results)
    return [(fate, counts[fate]) for fate in Fate]


def _settled(result: Result, company_id: str) -> Result:
    return result


def _skipped(result: Result, reason: str) -> Step:
    return partial(_settled, replace(result, fate=Fate.SKIPPED, warnings=[("", reason)]))
