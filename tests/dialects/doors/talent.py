from hypothesis import strategies as st

from tests.clients import Api
from tests.dialects.texts import html, lists, phrases

PROJECT = "/v3/projects/p"


def usd(units, nanos=0):
    return {"currencyCode": "USD", "units": str(units), "nanos": nanos}


BONUS = {"type": "BONUS", "unit": "ONE_TIME", "amount": usd(1000), "expectedUnitsPerYear": 0.5, "description": "R&D"}
ENTRIES = [
    [BONUS],
    [{"type": "BASE", "unit": "HOURLY", "amount": usd(25, 123_456_789)}, BONUS],
    [BONUS, {"type": "BASE", "unit": "YEARLY", "range": {"minCompensation": usd(9), "maxCompensation": usd(9)}}],
    [{"type": "BASE", "range": {"maxCompensation": usd(70_000)}}],
    [{"type": "BASE", "unit": "MONTHLY", "amount": usd(2**62)}],
    [{"type": "BASE", "unit": "WEEKLY"}],
]
WAYS_TO_APPLY = [
    {"emails": ["not an address", "jobs@example.com", "hr@example.com"]},
    {"uris": ["javascript:void(0)", "https://example.com/a?b=<c>&d"], "instruction": "<b>Ring</b> R&amp;D"},
    {"instruction": "Ask at the pier"},
]

bodies = st.fixed_dictionaries(
    {
        "requisitionId": phrases(),
        "title": phrases(1, 500),
        "description": html,
        "applicationInfo": st.sampled_from(WAYS_TO_APPLY),
    },
    optional={
        "addresses": lists() | st.just(["Seattle, WA", "Berlin, Germany"]),
        "compensationInfo": st.sampled_from(ENTRIES).map(lambda entries: {"entries": entries}),
        "customAttributes": st.just({"crew_size": {"longValues": [0], "filterable": True}}),
        "employmentTypes": st.lists(st.sampled_from(["FULL_TIME", "CONTRACT_TO_HIRE", "FLY_IN_FLY_OUT", "INTERN"])),
        "languageCode": st.just("sr_latn"),
        "qualifications": html,
        "postingRegion": st.sampled_from(["NATION", "TELECOMMUTE"]),
        "processingOptions": st.just({"htmlSanitization": "HTML_SANITIZATION_DISABLED"}),
        "jobStartTime": st.sampled_from(["2031-03-04T05:06:07.000000008Z", "0001-01-01T00:00:00Z"]),
        "jobEndTime": st.just({"seconds": "1900000000", "nanos": 5}),
        "postingPublishTime": st.just("2020-01-02T03:04:05.123456789Z"),
        "postingExpireTime": st.sampled_from(["2099-01-02T03:04:05.678901234Z", "9999-12-31T23:59:59.999999999Z"]),
    },
)

edits = [
    (
        {"description": "<p>Guide <b>ships</b>.</p>"},
        {"description": "<p>Guide <b>ships</b>.</p>", "description_format": "html"},
    ),
    ({"requisitionId": "PILOT-1"}, {"reference": "PILOT-1"}),
    ({"languageCode": "de_at"}, {"language": "de-AT"}),
]


def create(user, company, body):
    reply = Api(user).post(f"{PROJECT}/jobs", {"job": body | {"companyName": f"projects/p/companies/{company.pk}"}})
    assert reply.status_code == 200, reply.json()
    return reply.json()["name"].rpartition("/")[2]


def send_back(user, offer_id, **edit):
    api, path = Api(user), f"{PROJECT}/jobs/{offer_id}"
    reply = api.patch(path, {"job": api.get(path).json() | edit})
    assert reply.status_code == 200, reply.json()
