"""Ring and OpenTrain search for any part of a title or description."""

import pytest

from tests.clients import Api
from tests.factories import OfferFactory


@pytest.mark.parametrize(
    ("text", "found"),
    [
        *((text, True) for text in ("évora", "ÉVORA", "LOGÍST", "strasse", "ΛΙΜΆΝΙ", "r&d lab", "100%", "ide in", " ")),
        *(
            (text, False)
            for text in ("strong", "href", "amp", "<p>", "hidden", "1%0", "gu_de", "guide\0", "x" * 60_000)
        ),
    ],
    ids=lambda value: str(value)[:10].replace("\0", ""),
)
def test_any_part_matches_in_any_case_but_markup_never_does(db, text, found):
    OfferFactory(
        title="Guide in Évora",
        description='<p>Logística, Straße, λιμάνι: <a href="https://example.com">R&amp;D</a> <strong>la</strong>b, 100%'
        "<!-- hidden --></p>",
    )
    assert len(Api().get("/api/opportunities", search=text).json()["data"]["opportunities"]) == found
    assert len(Api().get("/api/public/v1/jobs", q=text).json()["jobs"]) == found
