"""The one change to an offer that makes no revision: an erasure, which rewrites the history as well."""

from collections.abc import Callable
from copy import copy
from typing import Any

from offers import snapshots
from offers.models import Offer
from offers.search import documents, listings


def redact_deleted_offer(offer: Offer, redact: Callable[[dict[str, Any]], dict[str, Any]]) -> None:
    """Nobody can edit a deleted offer. The caller has locked it, and redacts its revisions in the same transaction."""
    before, names = copy(offer), (*snapshots.CONTENT, "blocked_reason")
    for name, value in redact({name: getattr(offer, name) for name in names}).items():
        setattr(offer, name, value)
    offer.save(update_fields=names)
    listings.update(offer, listings.difference(offer, before))
    documents.index_offers([offer])
