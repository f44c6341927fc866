from hypothesis import strategies as st

from tests.clients import Api
from tests.dialects.texts import lists, phrases

ROOT = "/api/opportunities"

bodies = st.fixed_dictionaries(
    # Longer than Ring's minimum, because it counts "&lt;" as one character.
    {"title": phrases(40, 200), "description": phrases(200, 400)},
    optional={
        "type": st.just("request"),
        "category": phrases(),
        "industry": phrases(),
        "requirements": lists(),
        "tags": lists(),
        "location": st.sampled_from(
            [
                {"type": "remote", "remote": True},
                {"type": "onsite", "city": "Seattle"},
                {"type": "hybrid", "city": "The <old> pier", "state": "Norte", "country": "Portugal", "remote": False},
            ]
        ),
        "budget": st.sampled_from([{"type": "daily"}, {"min": 0}, {"min": 12.3456, "max": 20, "type": "hourly"}]),
        "contactInfo": st.sampled_from([{"preferredMethod": "platform"}, {"email": "a@example.com", "phone": "555"}]),
        "applicationProcess": st.sampled_from(
            [{"method": "internal"}, {"method": "email", "email": "a@example.com", "url": "https://example.com/?a=<b>"}]
        ),
    },
)

edits = [
    ({"tags": ["sextant"]}, {"tags": ["sextant"]}),
    ({"benefits": ["Free crossings"]}, {"benefits": ["Free crossings"]}),
    ({"description": "1 &lt; 2. " * 9 + "Yes"}, {"description": "1 < 2. " * 9 + "Yes", "description_format": "text"}),
]


def create(user, company, body):
    reply = Api(user).post(f"{ROOT}/create", body)
    assert reply.status_code == 201, reply.json()
    return reply.json()["data"]["id"].removeprefix("opp_")


def send_back(user, offer_id, **edit):
    api = Api(user)
    reply = api.patch(f"{ROOT}/update/{offer_id}", api.get(f"{ROOT}/{offer_id}").json()["data"] | edit)
    assert reply.status_code == 200, reply.json()
