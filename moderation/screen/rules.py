"""A rule, and how it finds the words that break it."""

from collections.abc import Iterator
from dataclasses import dataclass

from moderation.screen.patterns import Pattern
from moderation.screen.positions import Index, first, last, spread
from moderation.screen.syntax import SENTENCE_ENDS
from offers.verdicts import Decision

# How many words away `beside`, `near` and `unless` look.
NEAR = 40


@dataclass(frozen=True)
class Category:
    name: str
    decision: Decision
    explanation: str
    # By how much a finding multiplies the odds that the posting is a scam.
    odds: float


@dataclass(frozen=True)
class Rule:
    category: Category
    # The category's own, unless the wording is too loose to block on.
    decision: Decision
    match: Pattern
    # Must occur in the same sentence, in any order.
    beside: Pattern | None = None
    # Must occur close by, in any sentence or field.
    near: Pattern | None = None
    # Must not occur in the same sentence, unless a "but" lies between.
    unless: Pattern | None = None
    # Must not occur in the whole posting.
    unless_anywhere: Pattern | None = None

    def may_match(self, index: Index) -> bool:
        return all(pattern.ends(index) for pattern in (self.match, self.beside, self.near) if pattern)

    def find(self, index: Index, covered: int, contrasts: int) -> Iterator[tuple[int, int]]:
        """Gives the first word of each match and the position after its last, from left to right."""
        if self.unless_anywhere and self.unless_anywhere.ends(index):
            return
        starts = self.match.starts(index) & ~covered
        same_sentence = index.everywhere & ~index.before(SENTENCE_ENDS)
        if self.beside:
            starts &= around(self.beside.starts(index), same_sentence)
        if self.near:
            starts &= around(self.near.starts(index), index.everywhere)
        if self.unless:
            starts &= ~around(self.unless.starts(index), same_sentence & ~contrasts)
        while starts:
            start = first(starts)
            end = max(last(self.match.step(index, 1 << start, True)), start + 1)
            yield start, end
            starts = starts >> end << end


def around(positions: int, passable: int) -> int:
    return spread(positions, passable, NEAR, forward=True) | spread(positions, passable, NEAR, forward=False)
