"""An index of a text's words. A set of positions is an int: bit n is the place just before word n.

Matching moves every position through a pattern at once with shifts and masks, so nothing ever backtracks.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence

NUMBER = "#"


class Index:
    def __init__(self, words: Sequence[str], known: frozenset[str]) -> None:
        size = len(words) // 8 + 1
        # Setting a bit of an int would copy the int, which is quadratic on a long text.
        bitmaps: defaultdict[str, bytearray] = defaultdict(lambda: bytearray(size))
        for position, word in enumerate(words):
            if word in known:
                bitmaps[word][position >> 3] |= 1 << (position & 7)
            if word.isdigit() or (word[:1].isdigit() and word[-1].isdigit()):
                bitmaps[NUMBER][position >> 3] |= 1 << (position & 7)
        self._positions = {word: int.from_bytes(bitmap, "little") for word, bitmap in bitmaps.items()}
        self._sets: dict[frozenset[str], int] = {}
        self.words = frozenset(self._positions)
        self.everywhere = (2 << len(words)) - 1
        # Results that patterns want to work out only once for this text.
        self.memo: dict[Hashable, int] = {}

    def before(self, words: frozenset[str]) -> int:
        positions = self._sets.get(words)
        if positions is None:
            positions = 0
            for word in words & self.words:
                positions |= self._positions[word]
            self._sets[words] = positions
        return positions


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
