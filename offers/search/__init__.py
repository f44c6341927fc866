"""Search as our own pages and the native API do it."""

from django.db.models import Case, Q, Value, When
from django.db.models.functions import StrIndex
from django.db.models.lookups import GreaterThan

from companies import limits
from companies.validators import UNSTORABLE
from offers.models import OfferQuerySet
from offers.search.documents import reindex_company
from offers.search.index import Column, Term, matches
from offers.search.nearby import near
from offers.search.words import facet, fold, words

__all__ = ["best_first", "matches_longer_words", "near", "reindex_company", "with_facet", "with_part", "with_words"]

TEXT = tuple(column for column in Column if column not in (Column.ATTRIBUTES, Column.FACETS))
# "engineer" should find "engineering", but "java" not "javascript".
SHORTEST_PREFIX = 5


def with_words(offers: OfferQuerySet, text: str) -> OfferQuerySet:
    """Those that hold every word of the text, anywhere."""
    if not text.strip():
        return offers
    query = _all_words(text, TEXT)
    return offers.filter(matches(query)) if query else offers.none()


def with_part(offers: OfferQuerySet, text: str) -> OfferQuerySet:
    """Those whose title or description holds the text, even inside a word. No index helps: it reads each offer."""
    if UNSTORABLE.search(text):
        return offers.none()
    if not (part := fold(text).strip()):
        return offers
    found = (GreaterThan(StrIndex(f"folded__{name}", Value(part)), 0) for name in ("title", "description"))
    return offers.filter(Q(*found, _connector=Q.OR))


def best_first(offers: OfferQuerySet, text: str) -> OfferQuerySet:
    """Those with every word in the title first, and otherwise the newest first."""
    query = _all_words(text, [Column.TITLE])
    in_title = [Case(When(matches(query), then=Value(0)), default=Value(1))] if query else []
    return offers.order_by(*in_title, "-publish_at", "id")


def with_facet(offers: OfferQuerySet, name: str, *values: str) -> OfferQuerySet:
    """Those that have any of these exact values as a tag, category, type or country. Case and accents are ignored."""
    return offers.filter(matches([[Term(facet(name, value), [Column.FACETS]) for value in values]]))


def matches_longer_words(word: str) -> bool:
    return word.isalpha() and len(word) >= SHORTEST_PREFIX


def _all_words(text: str, columns: tuple[Column, ...] | list[Column]) -> list[list[Term]]:
    found = words(text[: limits.SEARCH_CHARACTERS])
    return [[Term(word, columns, prefix=matches_longer_words(word))] for word in found]
