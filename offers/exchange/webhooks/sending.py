"""Delivering the events that are due, so that no receiver holds up another's."""

import time
from datetime import datetime, timedelta
from typing import Any

import requests
from django.utils import timezone
from django.utils.translation import gettext as _
from requests_hardened.ip_filter import InvalidIPAddress

from companies import limits, outbox
from companies.models import OutboxMessage
from offers.exchange.webhooks.calling import call
from offers.models import Delivery, Webhook

# How long a webhook's other events wait after its receiver did not answer in time.
REST = timedelta(minutes=1)
# After a call that took longer than this, they go behind everyone else's.
SLOW_SECONDS = 1
LOG_KEPT = timedelta(days=30)


class NotDelivered(Exception):
    pass


def deliver_due() -> int:
    # One at a time: a batch read in advance would still call a receiver that has just been given a rest.
    return outbox.deliver_due(OutboxMessage.Kind.WEBHOOK, _send, batch=1, most_attempts=limits.WEBHOOK_ATTEMPTS)


def prune_log() -> int:
    old = OutboxMessage.objects.filter(
        kind=OutboxMessage.Kind.WEBHOOK, due_at=None, created_at__lt=timezone.now() - LOG_KEPT
    )
    batch = list(old.values_list("pk", flat=True)[: outbox.BATCH])
    OutboxMessage.objects.filter(pk__in=batch).delete()
    return len(batch)


def _send(payload: dict[str, Any]) -> None:
    deliveries = Delivery.objects.filter(pk=payload["delivery"])
    delivery = deliveries.select_related("webhook").first()
    if delivery is None:
        return  # Its company is deleted.
    status, started = 0, time.monotonic()
    try:
        status = call(delivery)
        answer = f"HTTP {status}"
    except InvalidIPAddress:
        answer = _("Not called: the address is private.")
    except (TimeoutError, requests.Timeout):
        answer, later = _("No answer in time."), timezone.now() + REST
        Webhook.objects.filter(pk=delivery.webhook_id).update(resting_until=later)
        _put_off(delivery.webhook, later)
    except (OSError, ValueError):
        answer = _("No connection.")
    if time.monotonic() - started > SLOW_SECONDS:
        _put_off(delivery.webhook, timezone.now())
    deliveries.update(answer=answer)
    if not 200 <= status < 300:
        raise NotDelivered(answer)


def _put_off(webhook: Webhook, until: datetime) -> None:
    OutboxMessage.objects.filter(delivery__webhook=webhook, due_at__lt=until).update(due_at=until)
