"""The two documents of sitemaps.org: a list of pages, and an index of such lists."""

from collections.abc import Iterable, Iterator
from datetime import datetime

from django.urls import reverse

from companies.mail import absolute_url
from offers.exchange.posting import local_time
from offers.exchange.xmltext import DECLARATION, element

NAMESPACE = 'xmlns="http://www.sitemaps.org/schemas/sitemap/0.9"'


def index(pages: int) -> Iterator[str]:
    yield f"{DECLARATION}<sitemapindex {NAMESPACE}>\n"
    for number in range(1, pages + 1):
        yield f"<sitemap>{element('loc', absolute_url(reverse('sitemap-page', args=[number])))}</sitemap>\n"
    yield "</sitemapindex>\n"


def urlset(offers: Iterable[tuple[str, datetime]]) -> Iterator[str]:
    """Takes each offer's id, and when its page last changed."""
    yield f"{DECLARATION}<urlset {NAMESPACE}>\n"
    yield "".join(
        f"<url>{element('loc', absolute_url(reverse('offer', args=[pk])))}{element('lastmod', local_time(at))}</url>\n"
        for pk, at in offers
    )
    yield "</urlset>\n"
