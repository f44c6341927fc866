"""An index of a text's words. A set of positions is an int: bit n is the place just before word n.

Matching moves every position through a pattern at once with shifts and masks, so nothing ever backtracks.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import compress, count

from moderation.screen.lexicon import Lexicon


class Index:
    def __init__(self, words: Sequence[str], lexicon: Lexicon) -> None:
        self._places: defaultdict[str, list[int]] = defaultdict(list)
        # Most words are in no rule, so they are passed over without a step of Python each.
        terms_at = list(map(lexicon.terms_for, words))
        for position in compress(count(), terms_at):
            for term in terms_at[position]:
                self._places[term].append(position)
        self._bytes = len(words) // 8 + 1
        self._bitmaps: dict[str, int] = {}
        self._sets: dict[frozenset[str], int] = {}
        self.words = frozenset(self._places)
        self.everywhere = (2 << len(words)) - 1
        # Results that patterns want to work out only once for this text.
        self.memo: dict[Hashable, int] = {}

    def before(self, words: frozenset[str]) -> int:
        positions = self._sets.get(words)
        if positions is None:
            positions = 0
            for word in words & self.words:
                positions |= self._bitmaps.get(word) or self._bitmap(word)
            self._sets[words] = positions
        return positions

    def _bitmap(self, word: str) -> int:
        # Setting a bit of an int would copy the int, which is quadratic on a long text.
        bitmap = bytearray(self._bytes)
        for position in self._places[word]:
            bitmap[position >> 3] |= 1 << (position & 7)
        self._bitmaps[word] = int.from_bytes(bitmap, "little")
        return self._bitmaps[word]


def spread(positions: int, passable: int, steps: int, *, forward: bool) -> int:
    """Adds the positions that lie up to `steps` words away, stepping only over `passable` words."""
    frontier = positions
    for _ in range(steps):
        frontier = (frontier & passable) << 1 if forward else (frontier >> 1) & passable
        if not frontier:
            break
        positions |= frontier
    return positions


def first(positions: int) -> int:
    return (positions & -positions).bit_length() - 1


def last(positions: int) -> int:
    return positions.bit_length() - 1
