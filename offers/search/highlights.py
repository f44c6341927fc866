"""Text as HTML, with the words that a search matched marked."""

import re
from collections.abc import Iterator

from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

from offers.search.sought import matches_longer_words
from offers.search.words import UNSPACED, words

LENGTH = 180
LEAD_IN = 50
# Reading every long description to its end would take longer than the search.
MOST_READ = 10_000
# As the tokeniser's word, but in text that still has its case and accents.
WORD = re.compile(rf"\.net\b|[{UNSPACED}]|(?:[^\W_{UNSPACED}]|[\u0300-\u036f])+(?:\+\+|[+#](?![^\W_]))?", re.IGNORECASE)


def marked(text: str, query: str) -> SafeString:
    pieces, done = [], 0
    for match in _matches(text, query):
        pieces += [escape(text[done : match.start()]), f"<mark>{escape(match[0])}</mark>"]
        done = match.end()
    return mark_safe("".join([*pieces, escape(text[done:])]))


def excerpt(text: str, query: str) -> str:
    """The words around the first match, or nothing."""
    text = " ".join(text[:MOST_READ].split())
    first = next(_matches(text, query), None)
    if first is None:
        return ""
    start = 0
    if first.start() > LEAD_IN:
        start = text.find(" ", first.start() - LEAD_IN, first.start()) + 1 or first.start()
    end = start + LENGTH
    if end < len(text):
        end = max(text.rfind(" ", start, end), first.end())
    return marked("…" * (start > 0) + text[start:end] + "…" * (end < len(text)), query)


def _matches(text: str, query: str) -> Iterator[re.Match[str]]:
    whole = set(words(query))
    starts = tuple(filter(matches_longer_words, whole))
    for match in WORD.finditer(text if whole else ""):
        if any(word in whole or word.startswith(starts) for word in words(match[0])):
            yield match
