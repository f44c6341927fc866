from hypothesis import strategies as st

from tests.clients import Api
from tests.dialects.texts import lists, phrases

ROOT = "/api/public/v1"

bodies = st.fixed_dictionaries(
    {
        "jobTitle": phrases(1, 200),
        "jobDescription": phrases(1, 200) | st.just("<p>Not markup.</p>\n\n  An indented line."),
        "experienceLevel": st.just("ENTRY_LEVEL"),
        "paymentType": st.sampled_from(["PAY_PER_LABEL", "PAY_PER_HOUR", "FIXED_PRICE"]),
        "pricePerLabel": st.just(0.0001),
        "pricePerHour": st.just(14.5),
        "fixedPrice": st.just(10_000_000),
    },
    optional={
        "headcount": st.just(8.0),
        "dataVolume": st.sampled_from([0, 2.5, 1e12]),
        "budgetRange": phrases(),
        "labelingOverview": phrases(),
        "countries": lists(),
    },
)

edits = [({"headcount": 77}, {"vacancies": 77})]


def create(user, company, body):
    api = Api(user)
    job_id = api.post(f"{ROOT}/job-drafts", {"rawJobDescription": "To be written"}).json()["jobId"]
    for reply in (api.patch(f"{ROOT}/job-drafts/{job_id}", body), api.post(f"{ROOT}/jobs/{job_id}/publish")):
        assert reply.status_code == 200, reply.json()
    return job_id


def send_back(user, offer_id, title=None, **edit):
    api = Api(user)
    body = api.get(f"{ROOT}/job-drafts/{offer_id}").json()["normalizedFields"]
    reply = api.patch(f"{ROOT}/jobs/{offer_id}", body | ({"jobTitle": title} if title else {}) | edit)
    assert reply.status_code == 200, reply.json()
