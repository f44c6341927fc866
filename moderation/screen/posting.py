"""A submission as one run of words, so that the title can give context to the description."""

from bisect import bisect_right

from moderation.screen.folding import Origins, fold
from moderation.screen.lexicon import Lexicon
from moderation.screen.positions import Index
from moderation.screen.tokens import FULL_STOP, Token, tokenize
from offers.verdicts import Submission

LONGEST_EXCERPT = 200


class Posting:
    def __init__(self, submission: Submission, lexicon: Lexicon) -> None:
        self._texts = list(submission.texts.items())
        self._tokens: list[Token] = []
        self._field_starts: list[int] = []
        self._origins: dict[str, Origins] = {}
        for _, text in self._texts:
            self._field_starts.append(len(self._tokens))
            self._tokens += [(FULL_STOP, 0, 0), *tokenize(fold(text), lexicon), (FULL_STOP, 0, 0)]
        self.index = Index([word for word, _, _ in self._tokens], lexicon.words)

    def quote(self, start: int, end: int) -> tuple[str, str]:
        """The field that word `start` is in, and the author's own text from there to position `end`."""
        number = bisect_right(self._field_starts, start) - 1
        field, text = self._texts[number]
        field_end = self._field_starts[number + 1] if number + 1 < len(self._texts) else len(self._tokens)
        # The full stops added around each field have no width.
        spans = [(left, right) for _, left, right in self._tokens[start : min(end, field_end)] if right > left]
        if not spans:
            return field, ""
        if field not in self._origins:
            self._origins[field] = Origins(text)
        left, right = self._origins[field].span(spans[0][0], spans[-1][1])
        return field, text[left : min(right, left + LONGEST_EXCERPT)].strip()
