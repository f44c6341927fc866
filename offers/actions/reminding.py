"""The mail that tells a company that an offer is about to end."""

from datetime import timedelta

from django.db import transaction
from django.db.models import Exists, OuterRef
from django.utils import timezone

from offers.actions import notices
from offers.models import Listing, Offer, Reminder, Revision

NOTICE = timedelta(days=3)
BATCH = 50


def remind_of_endings() -> int:
    """Queue one batch of the reminders that are due; return how many offers were looked at."""
    now = timezone.now()
    told = Reminder.objects.filter(offer=OuterRef("offer_id"), expires_at=OuterRef("expires_at"))
    ending = Listing.objects.filter(~Exists(told), is_open=True, expires_at__range=(now, now + NOTICE))
    # Moving a board here mails nobody: an adopted offer counts once it has been changed here.
    adopted = Revision.objects.filter(offer=OuterRef("pk"), version=OuterRef("version"), action=Revision.Action.ADOPT)
    due = Offer.objects.live().filter(~Exists(adopted), pk__in=ending.values("offer_id"))
    offers = list(due.with_company()[:BATCH])
    for offer in offers:
        with transaction.atomic():
            # Of several workers, the one that stores the row sends the mail.
            _reminder, is_first = Reminder.objects.get_or_create(offer=offer, expires_at=offer.expires_at)
            if is_first:
                notices.ending(offer)
    return len(offers)
