"""The two documents of sitemaps.org: a list of pages, and an index of such lists."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from django.urls import reverse

from companies.mail import absolute_url
from offers.exchange.posting import local_time
from offers.exchange.xmltext import DECLARATION, element

NAMESPACE = 'xmlns="http://www.sitemaps.org/schemas/sitemap/0.9"'
BATCH = 200


def index(pages: int) -> Iterator[str]:
    yield f"{DECLARATION}<sitemapindex {NAMESPACE}>\n"
    for number in range(1, pages + 1):
        yield f"<sitemap>{element('loc', absolute_url(reverse('sitemap-page', args=[number])))}</sitemap>\n"
    yield "</sitemapindex>\n"


def urlset(offers: Sequence[str]) -> Iterator[str]:
    """Takes what `entry` makes of each offer."""
    yield f"{DECLARATION}<urlset {NAMESPACE}>\n"
    for start in range(0, len(offers), BATCH):
        yield "".join(
            f"<url>{element('loc', absolute_url(reverse('offer', args=[pk])))}{element('lastmod', at)}</url>\n"
            for pk, at, _microsecond in map(str.split, offers[start : start + BATCH])
        )
    yield "</urlset>\n"


def entry(offer_id: str, changed: datetime) -> str:
    """One short string, because a whole page of them is held until it is sent. It differs after any edit."""
    return f"{offer_id} {local_time(changed)} {changed.microsecond}"
