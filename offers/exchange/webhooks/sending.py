"""Calling a receiver, signed as Standard Webhooks."""

import threading
from concurrent.futures import Future
from datetime import timedelta
from typing import Any

import requests
from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _
from requests_hardened import Config, HTTPSession
from requests_hardened.ip_filter import InvalidIPAddress
from standardwebhooks import Webhook as Signer

from companies import limits, outbox
from companies.models import OutboxMessage
from offers.models import Delivery

# How long a webhook's other events wait after its receiver did not answer.
REST = timedelta(minutes=1)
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
    return OutboxMessage.objects.filter(pk__in=list(old.values_list("pk", flat=True)[: outbox.BATCH])).delete()[0]


def _send(payload: dict[str, Any]) -> None:
    deliveries = Delivery.objects.filter(pk=payload["delivery"])
    delivery = deliveries.select_related("webhook").first()
    if delivery is None:
        return  # Its company is deleted.
    status = 0
    try:
        status = _post_in_time(delivery)
        answer = f"HTTP {status}"
    except InvalidIPAddress:
        answer = _("Not called: the address is private.")
    except (OSError, ValueError) as error:
        timed_out = isinstance(error, TimeoutError | requests.Timeout)
        answer = _("No answer in time.") if timed_out else _("No connection.")
        # Otherwise each event for a dead receiver would make everyone else's wait for its timeout.
        later = timezone.now() + REST
        OutboxMessage.objects.filter(delivery__webhook=delivery.webhook, due_at__lt=later).update(due_at=later)
    deliveries.update(answer=answer)
    if not 200 <= status < 300:
        raise NotDelivered(answer)


def _post_in_time(delivery: Delivery) -> int:
    """A socket's timeout starts again with each byte, so a receiver that trickles is left to a thread of its own."""
    status = Future[int]()

    def post() -> None:
        try:
            status.set_result(_post(delivery))
        except Exception as error:
            status.set_exception(error)

    threading.Thread(target=post, daemon=True).start()
    return status.result(limits.WEBHOOK_SECONDS)


def _post(delivery: Delivery) -> int:
    now = timezone.now()
    headers = {
        "Content-Type": "application/json",
        "webhook-id": delivery.event_id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": Signer(delivery.webhook.secret).sign(delivery.event_id, now, delivery.body),
    }
    config = Config(
        ip_filter_enable=not settings.OFFERBOARD_PRIVATE_WEBHOOKS,
        ip_filter_allow_loopback_ips=False,
        never_redirect=True,
        default_timeout=(limits.WEBHOOK_SECONDS, limits.WEBHOOK_SECONDS),
        user_agent_override="Offerboard",
    )
    with HTTPSession(config) as session:
        session.trust_env = False  # A proxy would connect to an address that was never checked.
        # The answer's body is never read. Without this, that of a redirect would be, however long.
        session.hooks["response"].append(lambda response, **options: response.close())
        return int(session.post(delivery.webhook.url, delivery.body.encode(), headers=headers, stream=True).status_code)
