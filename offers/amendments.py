"""When the terms that people apply on last changed, after they could first read them."""

from datetime import datetime
from itertools import pairwise

from offers.models import Offer

PAY = ("pay_min", "pay_max", "pay_currency", "pay_period")
PLACE = ("workplace", "remote_countries", "locations")


def last_changed(offer: Offer) -> dict[str, datetime]:
    """`pay` and `place`, each only if it changed while the offer was published."""
    if offer.version == 1 or offer.first_opened_at is None or offer.publish_at is None:
        return {}
    revisions = offer.revisions.filter(at__gte=offer.first_opened_at).order_by("version")
    versions = [
        # A location's text is what visitors read. Its coordinates may be filled in later.
        (at, {"pay": pay, "place": (workplace, set(countries or ()), {place["text"] for place in locations or ()})})
        for at, *pay, workplace, countries, locations in revisions.values_list(
            "at", *(f"snapshot__{name}" for name in (*PAY, *PLACE))
        )
    ]
    return {
        subject: at
        for (_earlier, before), (at, after) in pairwise(versions)
        for subject in after
        if at > offer.publish_at and before[subject] != after[subject]
    }
