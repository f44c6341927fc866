"""Search as our own pages and the native API do it."""

from django.db.models import Q, Value
from django.db.models.functions import StrIndex
from django.db.models.lookups import GreaterThan

from companies.validators import UNSTORABLE
from offers.models import OfferQuerySet
from offers.search.documents import reindex_company
from offers.search.index import Column, Term, matches
from offers.search.nearby import near
from offers.search.sought import Sought
from offers.search.words import facet, fold

__all__ = ["near", "reindex_company", "with_facet", "with_part", "with_words"]


def with_words(offers: OfferQuerySet, text: str) -> OfferQuerySet:
    """Those that hold every word of the text, anywhere."""
    return Sought(text).filter(offers)


def with_part(offers: OfferQuerySet, text: str) -> OfferQuerySet:
    """Those whose title or description holds the text, even inside a word. No index helps: it reads each offer."""
    if UNSTORABLE.search(text):
        return offers.none()
    if not (part := fold(text).strip()):
        return offers
    found = (GreaterThan(StrIndex(f"folded__{name}", Value(part)), 0) for name in ("title", "description"))
    return offers.filter(Q(*found, _connector=Q.OR))


def with_facet(offers: OfferQuerySet, name: str, *values: str) -> OfferQuerySet:
    """Those that have any of these exact values as a tag, category, type or country. Case and accents are ignored."""
    return offers.filter(matches([[Term(facet(name, value), [Column.FACETS]) for value in values]]))
