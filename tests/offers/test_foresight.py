"""An edit is screened before the lock is taken, and that verdict counts only for exactly what it read."""

import pytest
from django.db import connection

from moderation import screening
from tests.clients import Api
from tests.factories import stored

calls = []
meanwhile = []


def watching_screen(submission):
    calls.append((submission.texts["title"], submission.texts.get("benefits"), connection.in_atomic_block))
    if meanwhile:
        meanwhile.pop()()
    return screening.screen(submission)


@pytest.fixture(autouse=True)
def _watched(transactional_db, offer, settings):
    settings.OFFERBOARD_SCREEN = f"{__name__}.watching_screen"
    calls.clear()


def test_the_screen_runs_once_and_holds_no_lock(offer, owner):
    Api(owner).patch(f"offers/{offer.pk}/", {"title": "Cook"})

    assert calls == [("Cook", None, False)]
    assert offer.revisions.get(version=2).decision == "ALLOW"


@pytest.mark.parametrize(
    ("path", "key"), [("/api/opportunities/update/opp_{}", "title"), ("/api/public/v1/jobs/{}", "jobTitle")]
)
def test_so_it_does_through_a_dialect(offer, owner, path, key):
    assert Api(owner).patch(path.format(offer.pk), {key: "Cook for a ferry"}).status_code == 200

    assert calls == [("Cook for a ferry", None, False)]


def test_an_edit_that_slips_in_between_is_screened_with_it(offer, owner):
    meanwhile.append(lambda: Api(owner).patch(f"offers/{offer.pk}/", {"benefits": ["Lunch"]}))

    Api(owner).patch(f"offers/{offer.pk}/", {"title": "Cook"})

    assert calls[-1] == ("Cook", "Lunch", True)
    assert (stored(offer).title, stored(offer).benefits, stored(offer).version) == ("Cook", ["Lunch"], 3)


def test_a_block_that_slips_in_between_is_final(offer, owner, staff):
    meanwhile.append(lambda: Api(staff).post(f"offers/{offer.pk}/block/", {"reason": "Not a job"}))

    reply = Api(owner).patch(f"offers/{offer.pk}/", {"title": "Cook"})

    assert (reply.json()["code"], stored(offer).title) == ("offer_blocked", offer.title)


def test_what_would_be_refused_anyway_is_not_screened(offer, owner, outsider):
    Api(outsider).patch(f"offers/{offer.pk}/", {"title": "Cook"})
    Api(owner).patch(f"offers/{offer.pk}/", {"description": "<div>" * 1000})

    assert (calls, stored(offer).version) == ([], 1)


def test_a_company_renamed_in_between_is_indexed_by_its_new_name(offer, owner):
    meanwhile.append(lambda: Api(owner).patch(f"companies/{offer.company_id}/", {"name": "Zephyr Lines"}))

    Api(owner).patch(f"offers/{offer.pk}/", {"title": "Cook"})

    found = [len(Api(owner).get("offers/", q=words).json()["results"]) for words in ("zephyr cook", "example cook")]
    assert found == [1, 0]
