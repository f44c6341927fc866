"""The review queue: flagged revisions, reports and appeals that no admin has decided on."""

from dataclasses import dataclass
from datetime import datetime

from django.db.models import Count, Exists, Min, OuterRef, QuerySet
from django.urls import reverse
from django.utils import timezone

from moderation.models import Appeal, Report
from offers.choices import Status
from offers.models import Revision
from offers.models.revision import FLAGGED

# Each visitor who reports an offer moves its risk this share of the way to 1.
REPORT_WEIGHT = 0.35
# An appeal is no danger to visitors, but a company waits for it.
APPEAL_RISK = 0.5


@dataclass(frozen=True)
class Item:
    """An offer, with all that waits on it, or one appeal."""

    id: str
    risk: float
    since: datetime
    is_appeal: bool = False
    categories: tuple[str, ...] = ()
    reports: int = 0

    @property
    def url(self) -> str:
        return reverse(f"admin:moderation_{'appeal' if self.is_appeal else 'queueentry'}_change", args=[self.id])


def flagged() -> QuerySet[Revision]:
    """At most one for an offer: its last screened revision. An offer that has ended is screened again if it returns."""
    later = Revision.objects.filter(offer=OuterRef("offer"), version__gt=OuterRef("version")).exclude(decision="")
    return Revision.objects.filter(
        FLAGGED,
        ~Exists(later),
        offer__status=Status.OPEN,
        offer__expires_at__gt=timezone.now(),
        offer__deleted_at=None,
        offer__blocked=False,
        offer__company__blocked=False,
    )


def open_reports() -> QuerySet[Report]:
    return Report.objects.filter(decided_at=None)


def open_appeals() -> QuerySet[Appeal]:
    return Appeal.objects.filter(decided_at=None)


def size() -> int:
    return flagged().values("offer").union(open_reports().values("offer")).count() + open_appeals().count()


def items() -> list[Item]:
    """Riskiest first, then oldest."""
    offers = {
        offer_id: Item(offer_id, score or 0, at, categories=tuple(dict.fromkeys(r["category"] for r in reasons)))
        for offer_id, score, at, reasons in flagged().values_list("offer", "score", "at", "reasons")
    }
    reported = open_reports().values_list("offer").annotate(Count("pk"), Count("email", distinct=True), Min("at"))
    for offer_id, reports, visitors, at in reported:
        flag = offers.get(offer_id, Item(offer_id, 0, at))
        risk = 1 - (1 - flag.risk) * (1 - REPORT_WEIGHT) ** visitors
        offers[offer_id] = Item(offer_id, risk, min(at, flag.since), categories=flag.categories, reports=reports)
    appeals = [Item(pk, APPEAL_RISK, at, is_appeal=True) for pk, at in open_appeals().values_list("pk", "at")]
    return sorted([*offers.values(), *appeals], key=lambda item: (-item.risk, item.since))
