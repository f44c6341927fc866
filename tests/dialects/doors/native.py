from hypothesis import strategies as st

from offers.choices import EmploymentType, PayPeriod, Workplace
from tests.clients import Api
from tests.dialects.texts import html, lists, phrases

PLACES = [
    {"text": "Porto, Portugal"},
    {"text": "Seattle WA"},
    {"text": "The <old> pier", "latitude": 41.1, "longitude": -8.6},
]
PAY = [
    {},
    {"pay_min": "0", "pay_currency": "JPY"},
    {"pay_max": "12.345", "pay_currency": "USD"},
    {"pay_min": "14", "pay_max": "14", "pay_currency": "USD"},
    {"pay_min": "42000", "pay_max": "99000000", "pay_currency": "EUR"},
]

bodies = st.builds(
    lambda values, pay: values | pay,
    st.fixed_dictionaries(
        {"title": phrases(1, 300), "description": html | phrases(1, 200)},
        optional={
            "description_format": st.sampled_from(["html", "text"]),
            "reference": phrases(),
            "language": st.sampled_from(["pt", "en-GB"]),
            "requirements": lists(600),
            "benefits": lists(),
            "tags": lists(60) | st.just(["Python", "Knots", "React"]),
            "categories": lists() | st.just(["Sailing", "BACKEND"]),
            "employment_types": st.lists(st.sampled_from(EmploymentType.values), max_size=3, unique=True),
            "vacancies": st.sampled_from([0, 3, 20_000]),
            "locations": st.lists(st.sampled_from(PLACES), max_size=3),
            "workplace": st.sampled_from(Workplace.values),
            "remote_countries": st.just(["PT", "ES"]),
            "pay_period": st.sampled_from(PayPeriod.values),
            "apply_url": st.sampled_from(["https://example.com/a?b=<c>&d", "mailto:a@example.com", "http://intranet"]),
            "apply_email": st.just("jobs@example.com"),
            "apply_instructions": phrases() | st.just(" Ring\ntwice "),
            "contacts": lists() | st.just(["Front desk", "a@example.com", "+351 555 0100", "b@example.com"]),
            "expires_at": st.just("2099-01-02T03:04:05.678901Z"),
            "starts_at": st.just("2031-03-04T05:06:07.000008Z"),
            "min_months": st.sampled_from([0, 2]),
            "max_months": st.sampled_from([2, 9]),
        },
    ),
    st.sampled_from(PAY),
)

edits = [(edit, edit) for edit in ({"vacancies": 77}, {"tags": ["Sextant"]}, {"apply_email": "crew@example.com"})]


def create(user, company, body):
    reply = Api(user).post("offers/", body | {"company": company.pk, "status": "open"})
    assert reply.status_code == 201, reply.json()
    return reply.json()["id"]


def send_back(user, offer_id, **edit):
    api = Api(user)
    body = api.get(f"offers/{offer_id}/").json()
    reply = api.patch(f"offers/{offer_id}/", body | edit)
    assert reply.status_code == 200, reply.json()
