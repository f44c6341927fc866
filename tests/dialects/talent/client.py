"""Shorthands for the dialect's calls, through Django's test client."""

import itertools

from tests.clients import Api

ROOT = "/v3/projects/p"
SEARCHER = {"domain": "example.com", "sessionId": "s", "userId": "u"}
PAST, FUTURE = "2020-01-01T00:00:00Z", "2099-01-01T00:00:00Z"


class Talent(Api):
    numbers = itertools.count()

    def __init__(self, user, company):
        super().__init__(user)
        self.company = f"projects/p/companies/{company.pk}"

    def posting(self, **fields):
        return {
            "companyName": self.company,
            "requisitionId": f"req-{next(self.numbers)}",
            "title": "Timetable Planner",
            "description": "Plan the crossings.",
            "applicationInfo": {"uris": ["https://example.com/apply"]},
            **fields,
        }

    def try_create(self, **fields):
        return self.post(f"{ROOT}/jobs", {"job": self.posting(**fields)})

    def create(self, **fields):
        """The new offer's id."""
        return ok(self.try_create(**fields))["name"].rpartition("/")[2]

    def read(self, offer_id):
        return ok(self.get(f"{ROOT}/jobs/{offer_id}"))

    def edit(self, offer_id, **fields):
        return self.patch(f"{ROOT}/jobs/{offer_id}", {"job": fields, "updateMask": ",".join(fields)})

    def listed(self, status):
        reply = ok(self.get(f"{ROOT}/jobs", filter=f'companyName="{self.company}" AND status="{status}"'))
        return [job["title"] for job in reply.get("jobs", [])]

    def search(self, **request):
        return self.post(f"{ROOT}/jobs:search", {"requestMetadata": SEARCHER, **request})

    def titles(self, **request):
        return [match["job"]["title"] for match in ok(self.search(**request)).get("matchingJobs", [])]

    def found(self, **query):
        return set(self.titles(jobQuery=query, pageSize=100))


def ok(reply):
    assert reply.status_code == 200, reply.content
    return reply.json()


def refusal(reply):
    """The reason of a failed precondition, else the field at fault, else the status."""
    error = reply.json()["error"]
    assert error["code"] == reply.status_code
    (detail,) = error.get("details", [{}])
    return detail.get("reason") or detail.get("fieldViolations", [{}])[0].get("field") or error["status"]


def usd(units, nanos=0):
    return {"currencyCode": "USD", "units": str(units), **({"nanos": nanos} if nanos else {})}


def pay(*entries):
    return {"entries": list(entries)}


def base(unit, units, nanos=0, **more):
    return {"type": "BASE", "unit": unit, "amount": usd(units, nanos), **more}


def filterable(*values):
    return {"stringValues" if isinstance(values[0], str) else "longValues": list(values), "filterable": True}
