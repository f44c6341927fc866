"""Matching rows to offers, and sending each through the write path."""

import hashlib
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
from companies.actor import Actor, Via
from companies.ids import is_id
from companies.models import Company
from companies.refusals import Invalid, Refusal
from companies.rehearsal import rehearsal
from offers import actions
from offers.choices import Status
from offers.exchange.importing import headers
from offers.exchange.importing.moments import evident_order
from offers.exchange.importing.rows import DATES, Conventions, RowReader
from offers.exchange.importing.sheets import Row, Sheet, UnreadableFile
from offers.languages import normalise_tag
from offers.models import Offer
from offers.refusals import ManagersOnly, Rejected

TERMS = actions.Terms(past_dates=True)
# A dry run undoes this many rows at a time, because on SQLite it keeps other writers waiting.
BATCH = 50
PLACE_UNDER_CAP = {"status", "hidden", "publish_at", "expires_at"}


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
        self.offers = Offer.objects.editable_by(self.actor).filter(company_id=company.pk)
        self.matched: set[str] = set()
        edits = list(self._row_steps())
        # Closing comes first, to free places under the cap.
        self.steps = [*(self._closing_steps() if close_missing else ()), *edits]

    def run(self, *, dry: bool) -> Iterator[list[Result]]:
        """Yields results a batch at a time. Each row is a transaction of its own."""
        holding_places: list[Step] = []
        company_id = "" if dry else self._company_id()
        for start in range(0, len(self.steps), BATCH):
            steps = self.steps[start : start + BATCH]
            with rehearsal() if dry else nullcontext():
                if dry:
                    company_id = self._company_id()
                for step in holding_places:
                    step(company_id)
                results = [step(company_id) for step in steps]
            if dry and self.company.max_active_offers is not None:
                # The next batch must find the cap as full as a real run would.
                holding_places += [s for s, r in zip(steps, results, strict=True) if PLACE_UNDER_CAP & set(r.changed)]
            yield results

    def _company_id(self) -> str:
        if Company.objects.filter(pk=self.company.pk).exists():
            return self.company.pk
        return create_company(self.actor, {"name": self.company.name, "max_active_offers": None}).pk

    def _cells(self, row: Row) -> dict[str, str]:
        return {name: row.cells[header] for name, header in self.columns.items() if header in row.cells}

    def _row_steps(self) -> Iterator[Step]:
        first_rows: dict[tuple[str, ...], int] = {}
        namesakes = Counter[str]()
        rows = [(row, self._cells(row)) for row in self.sheet.rows]
        names_company = any(cells.get("company") == self.company.pk for _row, cells in rows)
        for row, cells in rows:
            result = Result(row.number, cells.get("title", "").strip())
            offer_id, reference, language = (cells.get(name, "").strip() for name in ("id", "reference", "language"))
            language = normalise_tag(language) or ""
            key = (offer_id, reference, language) if offer_id or reference else tuple(cells.values())
            if row.fault:
                yield partial(_settled, replace(result, fate=Fate.REFUSED, errors=[("", row.fault)]))
            elif names_company and cells.get("company", "") not in ("", self.company.pk):
                yield _skipped(result, _("It belongs to another company."))
            elif (first := first_rows.setdefault(key, row.number)) != row.number:
                yield _skipped(result, _("It repeats row %(row)s, which counts instead.") % {"row": first})
            else:
                made_up = "" if reference else offer_id or _made_up_reference(cells, namesakes)
                match = self._match(offer_id, reference or made_up, language)
                if match and match == reference:
                    del cells["reference"]  # The row named the offer by its id.
                elif made_up and not match:
                    cells["reference"] = made_up
                yield partial(self._load, result, cells, match)

    def _match(self, offer_id: str, reference: str, language: str) -> str | None:
        """By id; else the job's current offer; else its latest. No offer is matched twice."""
        ids = self.offers.values_list("pk", flat=True)
        searches = [ids.filter(pk=offer_id)] if is_id(offer_id) else []
        if "\0" not in reference:
            of_job = self.offers.filter(job__company_id=self.company.pk, job__reference=reference)
            if is_id(offer_id):
                # Another board's export lists a job's offers oldest first, which is how they were made here.
                orders = [of_job.order_by("created_at")]
            else:
                orders = [of_job.current(timezone.now()).order_by("created_at"), of_job.order_by("-created_at")]
            for found in orders:
                searches.append((found.filter(language=language) if language else found).values_list("pk", flat=True))
        if is_id(reference):
            searches.append(ids.filter(pk=reference))
        match = next((pk for search in searches for pk in search if pk not in self.matched), None)
        self.matched.add(match or "")
        return match

    def _closing_steps(self) -> Iterator[Step]:
        """Offers that were written by hand never were in the feed, so they have not left it."""
        imported = self.offers.filter(status=Status.OPEN, revisions__version=1, revisions__via=Via.FILE)
        for offer_id, title in imported.current(timezone.now()).values_list("pk", "title"):
            if offer_id not in self.matched:
                yield partial(self._close, Result(None, title), offer_id)

    def _close(self, result: Result, offer_id: str, company_id: str) -> Result:
        try:
            actions.close_offer(self.actor, offer_id, _("No longer in the imported file"))
        except Refusal as refusal:
            return replace(result, fate=Fate.REFUSED, errors=self._errors(refusal))
        return replace(result, fate=Fate.CLOSED, changed=["status"])

    def _load(self, result: Result, cells: dict[str, str], offer_id: str | None, company_id: str) -> Result:
        offer = self.offers.with_company().filter(pk=offer_id).first() if offer_id else None
        reader = RowReader(cells, offer, self.conventions)
        try:
            changed = self._write(reader, company_id)
        except Refusal as refusal:
            result = replace(result, fate=Fate.REFUSED, errors=self._errors(refusal))
        else:
            fate = Fate.CREATED if offer is None else Fate.CHANGED if changed else Fate.UNCHANGED
            result = replace(result, fate=fate, changed=sorted(changed))
        warnings = [(self._column(name), message) for name, message in reader.warnings]
        return replace(result, title=result.title or str(offer or ""), warnings=warnings)

    def _write(self, reader: RowReader, company_id: str) -> frozenset[str]:
        changes = reader.changes()
        if reader.offer is None:
            return actions.create_offer(self.actor, company_id, changes, terms=TERMS).changed
        if not changes:
            return frozenset()  # Without asking for the right to edit, which nobody has on a blocked offer.
        if changes == {"status": Status.CLOSED}:
            return actions.close_offer(self.actor, reader.offer.pk).changed

        def patch(current: Offer) -> dict[str, Any]:
            return RowReader(reader.cells, current, self.conventions).changes()

        return actions.edit_offer(self.actor, reader.offer.pk, patch, terms=TERMS).changed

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


def _made_up_reference(cells: Mapping[str, str], namesakes: Counter[str]) -> str:
    """The same on each import, so that a file without references can be repeated too."""
    name = "\n".join(cells.get(part, "").strip().casefold() for part in ("title", "locations", "city"))
    namesakes[name] += 1
    return f"import-{hashlib.sha256(f'{name}{namesakes[name]}'.encode()).hexdigest()[:12]}"
