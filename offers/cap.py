"""The cap is on the peak number of a company's offers that run at one instant, from now on."""

from collections.abc import Iterable
from datetime import datetime
from itertools import accumulate
from typing import Any

from django.db.models import QuerySet

from companies.models import Company
from companies.prepared import prepared
from offers.dates import LATEST
from offers.models import Offer


def peak(company: Company, now: datetime, start: datetime | None = None, end: datetime = LATEST, but: str = "") -> int:
    """The most offers that run at once between `start` and `end`, leaving out the offer whose id is `but`."""
    start = max(start or now, now)
    if end < start:
        return 0
    return _most_at_once(_runs(company_id=company.pk, now=now, start=start, end=end, but=but))


@prepared
def _runs(*, company_id: str, now: datetime, start: datetime, end: datetime, but: str) -> QuerySet[Offer, Any]:
    others = Offer.objects.filter(company=company_id).taking_a_place(now).exclude(pk=but)
    return others.filter(publish_at__lte=end, expires_at__gte=start).values_list("publish_at", "expires_at")


def is_full(company: Company, now: datetime, start: datetime, end: datetime, but: str = "") -> bool:
    """Is there no room for one more offer over this time? Only a caller who holds the company's lock can rely on it."""
    return company.max_active_offers is not None and peak(company, now, start, end, but) >= company.max_active_offers


def _most_at_once(runs: Iterable[tuple[Any, Any]]) -> int:
    # Both end instants count, so at one instant the starts (0) sort before the ends (1).
    events = sorted(event for start, end in runs for event in ((start, 0), (end, 1)))
    return max(accumulate(-1 if ends else 1 for _, ends in events), default=0)
