"""An admin's decisions on what the screen found."""

from django.db import transaction
from django.utils import timezone

from companies.actor import Actor
from companies.refusals import NotFound
from companies.statements import Grounds
from companies.validators import checked_reason
from offers.actions import notices
from offers.actions.editing import revert_offer
from offers.actions.locks import lock_offer
from offers.actions.recording import audit_entry_of
from offers.actions.write import Outcome


@transaction.atomic
def review_revision(actor: Actor, offer_id: str, version: int, *, approve: bool, note: str = "") -> None:
    """Either way it leaves the queue. The offer does not change, so it gets no new version."""
    actor.require_platform_admin()
    offer, note = lock_offer(offer_id), checked_reason(note, required=False)
    approval = {"approved": True, "baseline": True} if approve else {}
    if not offer.revisions.filter(version=version).update(reviewed_at=timezone.now(), **approval):
        raise NotFound
    changes = {"reviewed_version": {"from": None, "to": version}}
    audit_entry_of(actor, offer, "approve" if approve else "reject", changes, note).save()


@transaction.atomic
def undo_edits(actor: Actor, offer_id: str, version: int, reason: str, grounds: Grounds) -> Outcome:
    """A revert to `version` as a measure against the company, which is told why."""
    actor.require_platform_admin()
    reason = checked_reason(reason, required=True)
    outcome = revert_offer(actor, offer_id, version)
    if outcome.changed:
        notices.reverted(outcome.offer, reason, grounds)
    return outcome
