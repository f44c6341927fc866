import pytest

from moderation.models import Phrase
from tests.clients import Api, Browser


@pytest.fixture
def watched(db):
    return Phrase.objects.create(text="golden ticket")


@pytest.fixture
def edit(owner, offer):
    """Patches the offer through the native API, and returns the revision that this stored."""
    api = Api(owner)

    def patch(**changes):
        reply = api.patch(f"offers/{offer.pk}/", changes)
        assert reply.status_code == 200, reply.content
        return offer.revisions.latest("version")

    return patch


@pytest.fixture
def admin(staff):
    return Browser(staff)
