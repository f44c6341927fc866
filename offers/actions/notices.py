"""What a company is mailed about its offers."""

from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from companies import mail
from companies.models import Role
from offers.models import Offer
from offers.verdicts import Verdict


def blocked(offer: Offer) -> None:
    _tell(offer, _("Your offer is blocked: %(title)s"), "offer_blocked")


def unblocked(offer: Offer, reason: str) -> None:
    _tell(offer, _("Your offer is unblocked: %(title)s"), "offer_unblocked", reason=reason)


def taken_down(offer: Offer, verdict: Verdict) -> None:
    _tell(offer, _("Your offer was taken down: %(title)s"), "offer_taken_down", reasons=verdict.blocking)


def _tell(offer: Offer, subject: str, template: str, **context: Any) -> None:
    """The company's admins and the offer's creator, but about a confidential offer only those who may see it."""
    members = offer.company.memberships.filter(user__is_active=True).select_related("user")
    recipients = [
        member.user.email
        for member in members
        if member.role == Role.ADMIN or member.user_id == offer.creator_id
        if not offer.confidential or member.user.confidential_access or member.user.is_staff
    ]
    link = mail.absolute_url(reverse("manage-offer", args=[offer.pk]))
    mail.queue(recipients, subject % {"title": offer.title}, template, offer=offer, link=link, **context)
