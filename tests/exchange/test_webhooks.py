"""Every receiver here is the test's own, on loopback."""

import json
import threading
import time
from concurrent.futures import Future
from contextlib import suppress
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from django.utils import timezone
from standardwebhooks import Webhook as Verifier

from companies import limits, mail
from offers.exchange.webhooks import sending, watching
from offers.models import Delivery, Webhook
from tests.clients import Api, Browser
from tests.factories import OfferFactory


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.calls.append((self.rfile.read(int(self.headers["Content-Length"])), dict(self.headers)))
        self.server.awake.wait()
        if self.path == "/trickle":
            with suppress(OSError):
                while self.server.status:
                    self.wfile.write(b"H")
                    time.sleep(0.01)
            self.server.hung_up.set()
            return
        self.send_response(self.server.status)
        self.send_header("Location", "/elsewhere")
        self.end_headers()


@pytest.fixture
def receiver(settings):
    settings.OFFERBOARD_PRIVATE_WEBHOOKS = True
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.calls, server.status, server.awake = [], 204, threading.Event()
        server.hung_up = threading.Event()
        server.awake.set()
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.status = 0
        server.awake.set()
        server.shutdown()


def page(user, company):
    return Browser(user).open(f"/dashboard/companies/{company.pk}/webhooks/")


def subscribe(user, company, receiver, host="127.0.0.1", path="in", **typed):
    return page(user, company).submit("Add the webhook", url=f"http://{host}:{receiver.server_port}/{path}", **typed)


def heard(receiver):
    while watching.announce_due() or sending.deliver_due():
        pass
    return [json.loads(body) for body, _headers in receiver.calls]


def test_an_edit_arrives_signed_with_its_changes(offer, company, owner, receiver):
    secret = subscribe(owner, company, receiver).texts("details code")[0]
    Api(owner).patch(f"offers/{offer.pk}/?dry_run=true", {"title": "Never"})
    Api(owner).patch(f"offers/{offer.pk}/", {"title": "Cook"})
    Api(owner).post(f"offers/{offer.pk}/close/")

    assert [event["type"] for event in heard(receiver)] == ["offer.updated", "offer.closed"]
    data = Verifier(secret).verify(*receiver.calls[0])["data"]
    assert data["changes"] == {"title": {"from": "Backend Developer", "to": "Cook"}}
    assert not data["offer"].keys() & {"decision", "score", "reasons"}


def test_only_chosen_events_of_the_own_company_arrive(offer, company, owner, receiver):
    subscribe(owner, company, receiver, events=["offer.published"])
    Api(owner).patch(f"offers/{offer.pk}/", {"title": "Cook"})
    own, _other = OfferFactory(company=company), OfferFactory()

    assert [(event["type"], event["data"]["offer"]["id"]) for event in heard(receiver)] == [("offer.published", own.pk)]


@pytest.mark.parametrize("status", [500, 307])
def test_a_failure_is_retried_given_up_and_resent(company, owner, receiver, time_machine, monkeypatch, status):
    monkeypatch.setattr(limits, "WEBHOOK_ATTEMPTS", 3)
    subscribe(owner, company, receiver)
    OfferFactory(company=company)
    receiver.status, calls = status, []
    for seconds in (0, 16, 16, 16, 86_400):
        time_machine.move_to(timezone.now() + timedelta(seconds=seconds))
        calls.append(len(heard(receiver)))
    log = page(owner, company)
    assert (calls, f"3 attempts · HTTP {status}" in log.text) == ([1, 2, 2, 3, 3], True)

    receiver.status = 200
    log.submit("Resend")

    assert (len(heard(receiver)), len({headers["webhook-id"] for _body, headers in receiver.calls})) == (4, 1)
    assert page(owner, company).texts(".rows .badge") == ["Delivered", "Not delivered"]
    time_machine.move_to(timezone.now() + timedelta(days=31))
    sending.prune_log()
    assert not Delivery.objects.exists()


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost"])
def test_a_private_address_is_not_called(company, owner, receiver, settings, host):
    settings.OFFERBOARD_PRIVATE_WEBHOOKS = False
    subscribe(owner, company, receiver, host)
    OfferFactory(company=company)

    assert (heard(receiver), "the address is private" in page(owner, company).text) == ([], True)


def test_a_silent_receiver_holds_up_nothing_else(company, owner, receiver, sent_mail, monkeypatch):
    monkeypatch.setattr(limits, "WEBHOOK_SECONDS", 0.1)
    subscribe(owner, company, receiver)
    receiver.awake.clear()
    OfferFactory.create_batch(2, company=company)
    mail.queue_text(["a@example.com"], "Hello", "Hello")

    assert (len(sent_mail()), receiver.calls) == (1, [])
    assert [sending.deliver_due(), sending.deliver_due()] == [1, 0]


def test_a_confidential_offer_is_kept_from_those_without_access(offer, company, owner, staff, receiver):
    subscribe(owner, company, receiver)
    Api(staff).patch(f"offers/{offer.pk}/", {"confidential": True, "title": "Secret"})
    Api(staff).patch(f"offers/{offer.pk}/", {"title": "More secret"})
    OfferFactory(company=company, confidential=True)

    (event,) = heard(receiver)

    assert (event["type"], event["data"]["offer"]) == ("offer.deleted", {"id": offer.pk, "version": 2, "live": False})
    assert (event["data"]["changes"], page(owner, company).texts(".rows li")) == ({}, [])


def test_only_company_admins_manage_webhooks(company, owner, creator, outsider, receiver):
    shown = subscribe(owner, company, receiver)
    OfferFactory(company=company)

    assert [page(user, company).status for user in (creator, outsider)] == [403, 404]
    assert shown.submit("Add the webhook", url="javascript:alert(1)").errors("url")
    assert shown.submit("Replace the secret").texts("details code") != shown.texts("details code")
    shown.submit("Remove")
    assert (Webhook.objects.count(), heard(receiver)) == (0, [])


@pytest.mark.parametrize("late", [False, True], ids=["idle", "the waiting thread wakes late"])
def test_a_trickling_receiver_is_hung_up_on_and_its_later_events_wait(company, owner, receiver, monkeypatch, late):
    if late:
        monkeypatch.setattr(Future, "result", lambda future, _seconds, result=Future.result: result(future))
    monkeypatch.setattr(limits, "WEBHOOK_SECONDS", 0.2)
    subscribe(owner, company, receiver, path="trickle")
    OfferFactory(company=company)
    sending.deliver_due()
    OfferFactory(company=company)

    assert receiver.hung_up.wait(30)
    assert (sending.deliver_due(), "No answer in time" in page(owner, company).text) == (0, True)


def test_a_slow_receiver_takes_turns_with_the_others(company, owner, outsider, receiver, monkeypatch):
    monkeypatch.setattr(sending, "SLOW_SECONDS", 0)
    other = outsider.memberships.get().company
    subscribe(owner, company, receiver), subscribe(outsider, other, receiver)
    first, second, third = (OfferFactory(company=each).pk for each in (company, company, other))

    assert [event["data"]["offer"]["id"] for event in heard(receiver)] == [first, third, second]


def test_the_clock_starts_and_ends_an_offer(company, owner, receiver, time_machine):
    day, now = timedelta(days=1), timezone.now()
    offer = OfferFactory(company=company, publish_at=now + day, expires_at=now + 2 * day)
    OfferFactory(company=company, publish_at=now + day, expires_at=now + 2 * day, hidden=True)
    OfferFactory(company=company, publish_at=now + day, expires_at=now + 2 * day, confidential=True)
    subscribe(owner, company, receiver, events=["offer.started", "offer.expired"])
    OfferFactory(company=company)
    assert heard(receiver) == []

    time_machine.move_to(now + day * 1.5)
    Api(owner).patch(f"offers/{offer.pk}/", {"title": "Cook"})
    OfferFactory(company=company, publish_at=now, expires_at=now + day)
    heard(receiver)
    time_machine.move_to(now + 3 * day)

    started, expired = heard(receiver)
    assert (started["type"], started["data"]["offer"]["live"]) == ("offer.started", True)
    assert (expired["type"], expired["data"]["offer"]["id"]) == ("offer.expired", offer.pk)
    assert expired["data"]["changes"] == {"live": {"from": True, "to": False}}


@pytest.mark.parametrize(
    ("measure", "lifting", "chosen", "expected"),
    [
        ("block", "unblock", ["offer.suspended", "offer.resumed"], ["offer.suspended", "offer.resumed"]),
        ("disable", "enable", ["offer.updated"], ["offer.updated", "offer.updated"]),
    ],
)
def test_a_sanction_and_its_end_are_told(offer, company, owner, staff, receiver, measure, lifting, chosen, expected):
    OfferFactory(company=company, status="draft")
    subscribe(owner, company, receiver, events=chosen)
    Api(staff).post(f"companies/{company.pk}/{measure}/", {"reason": "Misleading"})
    before = Webhook.objects.values("told_until", "told_suspended").get()
    heard(receiver)
    Webhook.objects.update(**before)  # As if the worker had died before it noted how far it had come.
    heard(receiver)
    Api(staff).post(f"companies/{company.pk}/{lifting}/")

    events = heard(receiver)

    assert [event["type"] for event in events] == expected
    assert [event["data"]["offer"]["live"] for event in events] == [False, True]
