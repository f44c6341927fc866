"""The one change to an offer that makes no revision: an erasure, which rewrites the history as well."""

from collections.abc import Callable
from copy import copy
from typing import Any

from offers import snapshots
from offers.models import Offer
from offers.search import documents, listings


def redact_deleted_offer(offer: Offer, redact: Callable[[Any], Any]) -> None:
    """Nobody can edit a deleted offer. The caller has locked it, and redacts its revisions in the same transaction."""
    before, names = copy(offer), (*snapshots.CONTENT, "blocked_reason")
    for name in names:
        setattr(offer, name, redact(getattr(offer, name)))
    offer.save(update_fields=names)
    listings.update(offer, before)
    documents.index_offers([offer])
