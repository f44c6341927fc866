import json
from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from tests.board import PASSWORD

GOD = "the-god-token"
FRONT_END = "https://jobs.example.com"


@pytest.fixture(autouse=True)
def _configured(db, settings):
    settings.OFFERBOARD_GOD_TOKEN, settings.CORS_ALLOWED_ORIGINS = GOD, [FRONT_END]


@pytest.fixture
def company(company):
    company.bio, company.contacts, company.logo_url = "Ferries.", ["a@example.com"], "https://example.com/logo.png"
    company.save()
    return company


class FrontEnd:
    """JSON and a cookie, with no CSRF token."""

    def __init__(self, user=None, **headers):
        self.client = Client(enforce_csrf_checks=True, headers=headers)
        if user:
            self.client.force_login(user)

    def send(self, method, path, body=None, **headers):
        data = b"" if body is None else json.dumps(body)
        return self.client.generic(method, path, data, "application/json", headers=headers)

    def get(self, path, **query):
        return self.client.get(path, query)

    def post(self, path, **body):
        return self.send("POST", path, body)

    def log_in(self, email, password=PASSWORD):
        return self.post("/auth/login", email=email, password=password)

    def create(self, **changes):
        return self.post("/offers/new", **posting(**changes))

    def edit(self, offer, /, **changes):
        return self.post(f"/offers/edit/{offer.pk}", **changes)


def posting(**changes):
    return {
        "title": "Backend Engineer",
        "description": "<p>Plan ferry routes.</p>",
        "publishEndDate": (timezone.now() + timedelta(days=30)).isoformat(),
        "jobMinDuration": 3,
        "jobMaxDuration": 6,
        "contacts": ["jobs@example.com"],
        "requirements": ["Python"],
        "jobType": "FULL-TIME",
        "fields": ["BACKEND"],
        "technologies": ["Python"],
        "location": "Porto, Portugal",
    } | changes


def said(reply):
    """The status, then each error as `msg` or `param: msg`."""
    errors = [] if reply.status_code == 200 else reply.json()["errors"]
    return reply.status_code, *sorted(
        f"{error.get('param', '')}: {error['msg']}".removeprefix(": ") for error in errors
    )
