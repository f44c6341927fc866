"""Events that no revision makes: an offer starts or ends by the clock, or its company's standing changes."""

import hashlib
from collections.abc import Iterator
from datetime import datetime

from django.db import transaction
from django.db.models import BooleanField, Exists, ExpressionWrapper, F, OuterRef, Q
from django.utils import timezone

from companies.actions import lock_company
from companies.refusals import NotFound
from offers import snapshots
from offers.choices import Status
from offers.dates import rfc3339
from offers.exchange.webhooks.events import body_of, described, may_hear, queue
from offers.models import Delivery, Event, Listing, Offer, Webhook
from offers.models.queries import COMPANY_IN_GOOD_STANDING

BATCH = 100


def announce_due() -> int:
    """Bring each webhook up to now; return how many were behind."""
    now, since = timezone.now(), OuterRef("told_until")
    passed = Q(publish_at__gt=since, publish_at__lte=now) | Q(expires_at__gt=since, expires_at__lte=now)
    listings = Listing.objects.filter(passed, company=OuterRef("company_id"), is_open=True)
    webhooks = Webhook.objects.alias(standing=ExpressionWrapper(COMPANY_IN_GOOD_STANDING, BooleanField()))
    behind = list(webhooks.filter(Exists(listings) | Q(told_suspended=F("standing"))).select_related("creator"))
    for webhook in behind:
        try:
            _catch_up(webhook)
        except NotFound:
            continue  # Its company was deleted meanwhile.
    return len(behind)


def _catch_up(webhook: Webhook) -> None:
    """In short transactions. One that is repeated, by another worker or after a crash, queues nothing twice."""
    with transaction.atomic():
        # Whatever was written before this moment is committed by the time the lock is ours.
        suspended, now = not lock_company(webhook.company_id).in_good_standing, timezone.now()
    since = webhook.told_until
    due = Q(publish_at__gt=since) | Q(expires_at__lte=now) if suspended == webhook.told_suspended else Q()
    running = Listing.objects.filter(company=webhook.company_id, is_open=True, publish_at__lte=now)
    ids = list(running.filter(due, expires_at__gt=since).order_by("pk").values_list("offer_id", flat=True))
    for start in range(0, len(ids), BATCH):
        with transaction.atomic():
            company = lock_company(webhook.company_id)
            if not Webhook.objects.filter(pk=webhook.pk, told_until=since).exists():
                return
            for offer in company.offers.with_company().filter(pk__in=ids[start : start + BATCH]):
                if may_hear(webhook, offer):
                    for event, at in _happenings(webhook, offer, suspended, now):
                        _tell(webhook, offer, event, at)
    Webhook.objects.filter(pk=webhook.pk, told_until=since).update(told_until=now, told_suspended=suspended)


def _happenings(webhook: Webhook, offer: Offer, suspended: bool, now: datetime) -> Iterator[tuple[Event, datetime]]:
    if offer.publish_at is None or offer.expires_at is None or offer.expires_at <= offer.publish_at:
        return
    in_view = not (suspended or webhook.told_suspended)
    if in_view and webhook.told_until < offer.publish_at <= now and _was_set(offer, "publish_at"):
        yield Event.STARTED, offer.publish_at
    if offer.expires_at <= now:
        if offer.expires_at > webhook.told_until and _was_set(offer, "expires_at"):
            yield Event.EXPIRED, offer.expires_at
    elif suspended != webhook.told_suspended:
        yield Event.SUSPENDED if suspended else Event.RESUMED, now


def _was_set(offer: Offer, name: str) -> bool:
    """The offer was waiting for this date. Of one that was already past when it was written, the revision told."""
    moment = getattr(offer, name)
    then = offer.revisions.filter(at__lt=moment).order_by("-version").values_list("snapshot", flat=True).first()
    return then is not None and (then["status"], then[name]) == (Status.OPEN, rfc3339(moment))


def _tell(webhook: Webhook, offer: Offer, happened: Event, at: datetime) -> None:
    event = next((event for event in (happened, Event.UPDATED) if event in webhook.events), None)
    name = f"{webhook.pk} {offer.pk} {happened} {webhook.told_until}"
    event_id = f"msg_{hashlib.sha256(name.encode()).hexdigest()[:24]}"
    if event and not Delivery.objects.filter(offer=offer, event_id=event_id).exists():
        live = happened in (Event.STARTED, Event.RESUMED)
        changes = {"live": {"from": not live, "to": live}}
        body = body_of(event, at, described(offer, snapshots.take(offer)), changes, "board")
        queue(Delivery(webhook=webhook, offer=offer, event=event, event_id=event_id, body=body))
