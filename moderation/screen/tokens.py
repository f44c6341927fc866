"""Cuts folded text into lower-case words, numbers and punctuation, undoing spaced letters and digits for letters."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from moderation.screen.folding import INVISIBLE
from moderation.screen.lexicon import Lexicon

# A word, and where it starts and ends in the folded text. Plain words in a row are one token, with their spaces.
Token = tuple[str, int, int]

FULL_STOP, LINE_END, COMMA, COLON = ".", "¶", ",", ":"

# A letter by itself is plain only before a longer word: it may begin "f e e".
_PLAIN = r"[A-Za-z](?:[a-z]++(?![^ ,.\n])|(?=\ [A-Za-z]{2}))"
# Every repetition is possessive or bounded, so the scan is linear.
_TOKEN = re.compile(
    rf"(?P<plain>{_PLAIN}(?:\ {_PLAIN})*+)"
    r"""
  | (?P<spaced>(?<![\w'])(?:[^\W\d_]|\d(?=[ .*_-][^\W\d_][ .*_-]))
               (?:[ .,*_/|+~·•\0-]{1,4}+(?:[^\W_]|@)(?![^\W_]|')){2,}+)
  | (?P<number>\d++(?:[.,]\d++)*+(?![^\W_]|[@$\0]))
  | (?P<word>(?:[^\W_]|[@$](?=[^\W\d_]))(?:[^\W_]|\0|['@!|](?=[^\W_])|\$(?!\d))*+)
  | (?P<mark>:\s*+|[.!?;\n•|,()\[\]$%+/&<]|(?<=\ )-++(?=\ (?!\d)))
    """,
    re.VERBOSE,
)
_MARKS = {
    **dict.fromkeys(".!?;", FULL_STOP),
    **dict.fromkeys("\n•|", LINE_END),
    **dict.fromkeys(",()[]-", COMMA),
    "<": "≤",
}
_PAUSES = (FULL_STOP, LINE_END, COMMA, COLON)
_LETTER = re.compile(r"[^\W_]|@")
_PIECE = re.compile(r"[A-Z]?(?:'?[a-z])++|[A-Z]+(?![a-z])|\d+|\$|[^\W\d_]+")
_MASKED = re.compile(r"[\d@$!|]|[a-z]I|[A-Z]l[A-Z]")
# "10$", "40s" and "1st" would otherwise be read as words of one language or another.
_QUANTITY = re.compile(r"\d++(?:\$|s|st|h|k)")


def tokenize(folded: str, lexicon: Lexicon) -> list[Token]:
    tokens: list[Token] = []
    for found in _TOKEN.finditer(folded):
        kind, written = found.lastgroup, found[0]
        start, end = found.span()
        if kind == "plain" or kind == "number":
            tokens.append((written.lower(), start, end))
        elif kind == "word":
            tokens.extend(_read_word(written, start, lexicon))
        elif kind == "spaced":
            tokens.extend(_read_spaced(written, start, lexicon))
        else:
            mark = _MARKS.get(written[0], written[0])
            previous = tokens[-1][0] if tokens else FULL_STOP
            if written == "." and previous.rpartition(" ")[2] in lexicon.abbreviations:
                continue
            if mark in _PAUSES and previous in _PAUSES:
                # One pause is enough, and the stronger one counts.
                if previous != COMMA:
                    continue
                tokens.pop()
            tokens.append((mark, start, start + 1))
    return tokens


def word_spans(token: Token) -> Iterator[tuple[int, int]]:
    words, start, end = token
    for word in words.split(" ")[:-1]:
        yield start, start + len(word)
        start += len(word) + 1
    yield start, end


def _read_word(written: str, offset: int, lexicon: Lexicon) -> list[Token]:
    visible = written.replace(INVISIBLE, "").replace("'", "")
    word = visible.lower()
    end = offset + len(written)
    if word in lexicon.words or word.isdigit():
        return [(word, offset, end)]
    if (
        word.isascii()
        and _MASKED.search(visible)
        and not _QUANTITY.fullmatch(word)
        and (unmasked := lexicon.unmask(word))
    ):
        return [(unmasked, offset, end)]
    if INVISIBLE in written:
        places = [offset + letter.start() for letter in _LETTER.finditer(written)]
        words = list(_split("".join(_LETTER.findall(written)), places, lexicon))
        if not lexicon.terms_for(word) and all(lexicon.terms_for(piece) for piece, _, _ in words):
            return words
        return [(word, offset, end)]
    # Words that lost the space between them: "50USD", "onlyApply".
    return [
        (piece[0].replace("'", "").lower(), offset + piece.start(), offset + piece.end())
        for piece in _PIECE.finditer(written)
    ]


def _read_spaced(written: str, offset: int, lexicon: Lexicon) -> Iterator[Token]:
    """Reads "f.e.e d.u.e". A change of separator ends a word; where there is none, the lexicon decides."""
    places = [letter.start() for letter in _LETTER.finditer(written)]
    separators = [written[left + 1 : right].replace(INVISIBLE, "") for left, right in pairwise(places)]
    usual = Counter(separators).most_common(1)[0][0]
    first = 0
    for after, separator in enumerate([*separators, None], start=1):
        if separator == usual:
            continue
        group = places[first:after]
        yield from _split("".join(written[place] for place in group), [offset + place for place in group], lexicon)
        first = after
        for mark in (FULL_STOP, COMMA):
            if separator and mark in separator and mark not in usual:
                yield mark, offset + group[-1] + 1, offset + group[-1] + 2


def _split(letters: str, places: list[int], lexicon: Lexicon) -> Iterator[Token]:
    for word, start, end in lexicon.split(letters.lower()):
        yield word, places[start], places[end - 1] + 1
