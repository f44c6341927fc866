"""Word-level differences between two texts."""

import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import Literal, NamedTuple

# Matching takes time in the product of the two lengths. Past this, a passage counts as replaced whole.
MOST_COMPARISONS = 250_000
CONTEXT_CHARACTERS = 120


class Piece(NamedTuple):
    kind: Literal["same", "removed", "added"]
    text: str


def word_diff(old: str, new: str) -> list[Piece]:
    """Lines are matched first, and then the words of the lines that differ."""
    pieces = []
    for same, old_lines, new_lines in _align(_lines(old), _lines(new)):
        runs = [(True, old_lines, new_lines)] if same else _align(_words(old_lines), _words(new_lines))
        for same_words, removed, added in runs:
            if not same_words:
                pieces += [Piece("removed", removed), Piece("added", added)]
            elif pieces and pieces[-1].kind == "same":
                pieces[-1] = Piece("same", pieces[-1].text + removed)
            else:
                pieces.append(Piece("same", removed))
    return [piece for piece in pieces if piece.text]


def abridged(pieces: Sequence[Piece]) -> list[Piece]:
    """With long unchanged passages cut down to the words around each change."""
    short = list(pieces)
    for position, (kind, text) in enumerate(pieces):
        if kind == "same" and len(text) > 3 * CONTEXT_CHARACTERS:
            head = text[:CONTEXT_CHARACTERS].rpartition(" ")[0] if position > 0 else ""
            tail = text[-CONTEXT_CHARACTERS:].partition(" ")[2] if position < len(pieces) - 1 else ""
            short[position] = Piece(kind, f"{head} […] {tail}")
    return short


def _lines(text: str) -> list[str]:
    return text.splitlines(keepends=True)


def _words(text: str) -> list[str]:
    return re.findall(r"\s+|\S+", text)


def _align(old: Sequence[str], new: Sequence[str]) -> Iterator[tuple[bool, str, str]]:
    """Runs of (alike, old text, new text)."""
    shortest = min(len(old), len(new))
    start = next((index for index in range(shortest) if old[index] != new[index]), shortest)
    end = next((index for index in range(shortest - start) if old[-1 - index] != new[-1 - index]), shortest - start)
    left, right = old[start : len(old) - end], new[start : len(new) - end]
    yield True, "".join(old[:start]), "".join(old[:start])
    if len(left) * len(right) > MOST_COMPARISONS:
        yield False, "".join(left), "".join(right)
    else:
        # White space is junk, so that two rewritten sentences are not chopped up at the spaces they share.
        for tag, i1, i2, j1, j2 in SequenceMatcher(str.isspace, left, right).get_opcodes():
            yield tag == "equal", "".join(left[i1:i2]), "".join(right[j1:j2])
    yield True, "".join(old[len(old) - end :]), "".join(old[len(old) - end :])
