"""Loading an export in batches. Each batch is a transaction, and what is already here is left alone."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from companies.actions import Adoption, adopt_applications, adopt_companies, adopt_users
from companies.actor import Actor, Via
from companies.ids import is_id
from companies.models import Company
from offers.actions import adopt_offers
from offers.dialects.nijobs.export import documents, reader
from offers.dialects.nijobs.export.documents import BadDocument, Document

BATCH = 1_000
REQUIRED = ("companies.json", "offers.json")


@dataclass
class Tally:
    file: str
    loaded: int = 0
    already_here: int = 0
    bad: int = 0

    def __str__(self) -> str:
        return f"{self.file}: {self.loaded} loaded, {self.already_here} already here, {self.bad} bad"


class Loader:
    def __init__(self, folder: Path, report: Callable[[str], None], progress: Callable[[Tally], None]) -> None:
        self.folder, self.report, self.progress = folder, report, progress
        self.actor = Actor.system(Via.NIJOBS)
        # For the batch in hand: each company that its documents name, and whether it is blocked or paused.
        self.sanctioned: dict[str, bool] = {}
        self.employer: dict[str, str] = {}

    def load(self) -> Iterator[Tally]:
        steps: dict[str, tuple[Callable[[Document], Any], Callable[[Actor, Any], Adoption[Any]]]] = {
            "companies.json": (documents.company_of, adopt_companies),
            "accounts.json": (self.user, lambda actor, users: adopt_users(actor, users, self.employer)),
            "companyapplications.json": (documents.application_of, adopt_applications),
            "offers.json": (self.offer, adopt_offers),
        }
        for name, (convert, adopt) in steps.items():
            if (self.folder / name).exists():
                tally, entries = Tally(name), reader.read(self.folder / name)
                while batch := list(islice(entries, BATCH)):
                    self.load_batch(tally, batch, convert, adopt)
                    self.progress(tally)
                if tally == Tally(name):
                    self.report(f"{name}: warning: it holds no documents")
                yield tally

    def load_batch(
        self,
        tally: Tally,
        batch: Sequence[reader.Entry],
        convert: Callable[[Document], Any],
        adopt: Callable[[Actor, Any], Adoption[Any]],
    ) -> None:
        self.look_up_companies(batch)
        rows, places = [], {}
        for entry in batch:
            place, document = (
                f"{tally.file}, line {entry.line} (document {entry.number})",
                Document(entry.document or {}),
            )
            try:
                if entry.document is None:
                    raise BadDocument(entry.error)
                rows.append(convert(document))
            except BadDocument as error:
                tally.bad += 1
                self.report(f"{place}: {error}")
            else:
                places[id(rows[-1])] = place
                for warning in document.warnings:
                    self.report(f"{place}: warning: {warning}")
        adoption = adopt(self.actor, rows)
        for row, refusal in adoption.refused:
            self.report(f"{places[id(row)]}: {refusal}")
        tally.loaded += adoption.adopted
        tally.already_here += adoption.already_here
        tally.bad += len(adoption.refused)

    def look_up_companies(self, batch: Sequence[reader.Entry]) -> None:
        named = (entry.document.get(key) for entry in batch if entry.document for key in ("owner", "company"))
        ids = {str(value.get("$oid") if isinstance(value, dict) else value).lower() for value in named}
        found = Company.objects.filter(pk__in=filter(is_id, ids)).values_list("pk", "blocked", "disabled_by")
        self.sanctioned, self.employer = {pk: blocked or bool(paused) for pk, blocked, paused in found}, {}

    def company_id(self, document: Document, key: str) -> str:
        if (company_id := document.id(key)) not in self.sanctioned:
            raise BadDocument(f"{key} {company_id} is not one of the companies")
        return company_id

    def user(self, document: Document) -> Any:
        user = documents.user_of(document)
        if document.fields.get("company") is not None:
            self.employer[user.email] = self.company_id(document, "company")
        return user

    def offer(self, document: Document) -> Any:
        return documents.offer_of(document, self.sanctioned[self.company_id(document, "owner")])
