"""Delivery of the outbox: at least once, by any number of workers."""

import logging
import math
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.core.mail import EmailMessage
from django.utils import timezone

from companies.models import OutboxMessage

logger = logging.getLogger(__name__)

BATCH = 50
# Longer than a delivery can take. The messages of a worker that died are taken again after it.
LEASE = timedelta(minutes=5)
FIRST_RETRY = timedelta(seconds=15)
LONGEST_RETRY = timedelta(hours=6)

Sender = Callable[[dict[str, Any]], None]


def send_mail(payload: dict[str, Any]) -> None:
    subject, body, sender = payload["subject"], payload["body"], payload.get("from")
    EmailMessage(subject, body, sender, [payload["to"]], reply_to=[payload["reply_to"]]).send()


def deliver_due(
    kind: str = OutboxMessage.Kind.MAIL,
    send: Sender = send_mail,
    *,
    batch: int = BATCH,
    most_attempts: float = math.inf,
) -> int:
    """Try one batch of the messages that are due; return how many were tried."""
    due = OutboxMessage.objects.filter(kind=kind, due_at__lte=timezone.now()).order_by("due_at", "id")[:batch]
    return sum(_deliver(message, send, most_attempts) for message in due)


def _deliver(message: OutboxMessage, send: Sender, most_attempts: float) -> bool:
    row = OutboxMessage.objects.filter(pk=message.pk)
    # Of several workers that read the same row, only one still finds it as it was.
    if not row.filter(attempts=message.attempts).update(attempts=message.attempts + 1, due_at=timezone.now() + LEASE):
        return False
    try:
        send(message.payload)
    except Exception as error:  # Whatever went wrong, the message is kept and the others still go.
        logger.warning("Outbox message %s was not delivered: %r", message.pk, error)
        delay = min(FIRST_RETRY * 2 ** min(message.attempts, 20), LONGEST_RETRY)
        retry_at = timezone.now() + delay if message.attempts + 1 < most_attempts else None
        row.filter(sent_at=None).update(due_at=retry_at, last_error=repr(error))
    else:
        # The payload goes, because it can hold a link that sets a password.
        row.update(sent_at=timezone.now(), due_at=None, payload={}, last_error="")
    return True
