"""The words that the rules know, and how to recognise them in disguise."""

from collections.abc import Iterable

# "1" can stand for either "i" or "l", so the two letters share a shape.
_SHAPES = str.maketrans("0134578@$!|l", "oieastbasiii")
_UNKNOWN_LETTER_COST = 2


class Lexicon:
    def __init__(self, words: Iterable[str], abbreviations: Iterable[str] = ()) -> None:
        self.words = frozenset(words)
        self.abbreviations = frozenset(abbreviations)
        self._by_shape = {word.translate(_SHAPES): word for word in sorted(self.words) if word.isalpha()}
        self._beginnings = {shape[:length] for shape in self._by_shape for length in range(1, len(shape) + 1)}

    def unmask(self, written: str) -> str | None:
        """The known word that `written` spells with digits or signs for letters."""
        return self._by_shape.get(written.translate(_SHAPES))

    def split(self, letters: str) -> list[tuple[str, int, int]]:
        """Cuts letters without spaces into as few words as possible, each with its start and end."""
        shapes = letters.translate(_SHAPES)
        size = len(shapes)
        costs = [0] * (size + 1)
        word_ends = [0] * size
        for start in reversed(range(size)):
            costs[start] = costs[start + 1] + _UNKNOWN_LETTER_COST
            end = start + 1
            while end <= size and (shape := shapes[start:end]) in self._beginnings:
                if shape in self._by_shape and costs[end] < costs[start] and not letters[start:end].isdigit():
                    costs[start], word_ends[start] = costs[end] + 1, end
                end += 1

        words = []
        start = 0
        while start < size:
            if end := word_ends[start]:
                written = letters[start:end]
                words.append((written if written in self.words else self._by_shape[shapes[start:end]], start, end))
            else:
                end = next((index for index in range(start + 1, size) if word_ends[index]), size)
                words.append((letters[start:end], start, end))
            start = end
        return words
