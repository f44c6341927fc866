"""What the dashboard shows of an offer that Ring or OpenTrain wrote, and the way back from a takedown."""

import pytest

from offers import snapshots
from tests.clients import Api, Browser
from tests.factories import SCAM, OfferFactory, stored

RESTORE = "Restore version 1 and publish"


def through_ring(user, offer, **body):
    return Api(user).patch(f"/api/opportunities/update/{offer.pk}", body)


def through_opentrain(user, offer, **body):
    return Api(user).patch(f"/api/public/v1/jobs/{offer.pk}", body)


def overview(user, offer):
    return Browser(user).open(f"/dashboard/offers/{offer.pk}/")


@pytest.fixture
def taken_down(offer, owner, colleague):
    assert through_opentrain(colleague, offer, workloadDesc=SCAM, headcount=9).status_code == 409
    return offer


def test_the_company_is_told_and_one_click_restores_and_republishes(taken_down, owner, creator, sent_mail):
    mails = sent_mail()
    assert sorted(mail.to[0] for mail in mails) == [creator.email, owner.email]
    assert "registration fee" in mails[0].body
    page = overview(owner, taken_down)
    assert "registration fee" in page.texts(".fault mark")[0]
    assert "The edit form cannot change them" in page.text

    assert "The offer is live" in page.submit(RESTORE).text
    now = stored(taken_down)
    assert (snapshots.take(now), now.version) == (snapshots.take(taken_down), 3)


def test_a_restore_that_cannot_publish_restores_nothing(taken_down, company, owner):
    OfferFactory.create_batch(company.max_active_offers, company=company)
    assert "reached its cap" in overview(owner, taken_down).submit(RESTORE).text
    assert (stored(taken_down).vacancies, stored(taken_down).state) == (9, "taken_down")


def test_a_restore_does_not_undo_an_edit_that_its_page_did_not_show(taken_down, owner):
    page = overview(owner, taken_down)
    through_ring(owner, taken_down, title="Timetable Developer")
    assert "changed in the meantime" in page.submit(RESTORE).text
    assert stored(taken_down).title == "Timetable Developer"


def test_only_a_manager_restores(taken_down, colleague):
    assert RESTORE not in overview(colleague, taken_down).buttons()
    Browser(colleague).post(f"/dashboard/offers/{taken_down.pk}/restore/")
    assert stored(taken_down).state == "taken_down"


def test_an_offer_that_was_never_approved_has_nothing_to_restore(company, owner):
    draft = OfferFactory(company=company, status="draft")
    assert through_ring(owner, draft, description=SCAM, isActive=True).status_code == 409
    assert not any(label.startswith("Restore") for label in overview(owner, draft).buttons())
    assert "has been approved" in Browser(owner).post(f"/dashboard/offers/{draft.pk}/restore/").text


def test_what_only_a_dialect_can_say_is_shown_without_its_bookkeeping(offer, owner):
    through_ring(owner, offer, industry="<Shipping>", location={"type": "onsite", "city": "Porto", "remote": False})
    through_opentrain(owner, offer, labelTypes=["Boxes", "Captions"], fixedPrice=900)
    through_ring(owner, offer, location={"city": "Braga"})

    page = overview(owner, offer)
    assert list(zip(page.texts(".values dt"), page.texts(".values dd"), strict=True)) == [
        ("Fixed price", "900"),
        ("Label types", "Boxes, Captions"),
        ("Industry", "<Shipping>"),
        ("Remote", "No"),
    ]
    history = page.click("History")
    assert history.texts("#version-4 dt") == ["Locations"]
    assert "Label types (OpenTrain API): Boxes, Captions" in history.texts("#version-3 ins")[0]
    assert "_place" not in history.html
