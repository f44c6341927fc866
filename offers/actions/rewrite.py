"""All that storing a change takes, short of the clock and the database. So it can be worked out before the lock."""

from operator import attrgetter
from typing import Any

from companies.models import Company
from offers import snapshots
from offers.models import Offer
from offers.search import documents, listings

_OFFER = attrgetter("reference", *(field.attname for field in Offer._meta.fields))
_COMPANY = attrgetter(*(field.attname for field in Company._meta.fields))


class Rewrite:
    def __init__(self, offer: Offer, before: Offer) -> None:
        is_new = offer.version == 0
        self._made_from = _all_about(offer)
        self.snapshot = snapshots.take(offer)
        self.changes = snapshots.changes(None if is_new else snapshots.take(before), self.snapshot)
        self.listing = None if is_new else listings.difference(offer, before)
        self.words = documents.entry(offer) if self.changes.keys() & documents.INDEXED else None

    def is_of(self, offer: Offer) -> bool:
        """Is this the same change to the same version, in a company that is as it was?"""
        return _all_about(offer) == self._made_from


def _all_about(offer: Offer) -> tuple[Any, Any]:
    return _OFFER(offer), _COMPANY(offer.company)
