"""Finds a literal phrase in a text, through the disguises that the rules see through."""

import re
from functools import cached_property, lru_cache

from moderation.screen.folding import INVISIBLE, Origins, fold

_STAND_INS = {"a": "4@", "b": "8", "e": "3", "i": "1!|", "l": "1!|I", "o": "0", "s": "5$", "t": "7"}
# "i" and "l" are left out of an outline, because "!" and "|" may be either of them or mere punctuation.
_OUTLINE = str.maketrans("034578@$", "oeastbas", "il1")
_NOT_OUTLINED = re.compile(r"[^\w@$]+|_+")

_BREAK = re.compile(r"[\s,_-]+")
# Every repetition is possessive, so a search is linear.
_HIDDEN = r"[\0']*+"
_BETWEEN_LETTERS = r"[ .,*_/|+~·•\0-]{1,4}+"
_BETWEEN_WORDS = r"(?:[\s,*_/+~·\0-]|\.(?!\s))++"
_WORD_START = r"(?<![^\W_])(?<![^\W_]\0)"
_WORD_END = r"(?!\0*+[^\W_])"


class _Text:
    def __init__(self, written: str) -> None:
        self.written = written
        self.folded = fold(written)
        self.outline = _NOT_OUTLINED.sub("", self.folded).lower().translate(_OUTLINE)

    @cached_property
    def origins(self) -> Origins:
        return Origins(self.written)


# A caller tries each of its phrases on the few fields of one offer.
_text = lru_cache(maxsize=16)(_Text)
_phrase = lru_cache(maxsize=4096)(_Text)


def find_phrase(phrase: str, text: str) -> str | None:
    """The first place where `text` has `phrase` as whole words, as it was written there."""
    wanted, searched = _phrase(phrase), _text(text)
    if wanted.outline not in searched.outline or not (pattern := _pattern(wanted.folded)):
        return None
    for found in pattern.finditer(searched.folded):
        # "505" is a number, and no way to write "SOS".
        if not found[0].isdigit() or found[0] == wanted.folded.strip():
            start, end = searched.origins.span(*found.span())
            return text[start:end]
    return None


@lru_cache(maxsize=4096)
def _pattern(phrase: str) -> re.Pattern[str] | None:
    words = [word for word in _BREAK.split(phrase.lower().replace(INVISIBLE, "").replace("'", "")) if word]
    if not words:
        return None
    return re.compile(_WORD_START + _BETWEEN_WORDS.join(map(_spellings, words)) + _WORD_END)


def _spellings(word: str) -> str:
    letters = [f"[{re.escape(letter + letter.upper() + _STAND_INS.get(letter, ''))}]" for letter in word]
    return f"(?>{_HIDDEN.join(letters)}|{_BETWEEN_LETTERS.join(letters)})"
