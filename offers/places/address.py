"""Cuts an address into parts and words, and picks out the words that could name a city."""

import re
from collections.abc import Iterator

from offers.places.spelling import fold

Part = tuple[str, ...]

# Folded words never contain these, so they can stand in for numbers.
NUMBER = "#"
POSTCODE = "##"

_MAX_LENGTH = 500
_MAX_PARTS = 8
MAX_NAME_WORDS = 7

_SEPARATOR = re.compile(r"[,;:|/()\[\]\n–—·•]|\s-\s")
_INITIALS = re.compile(r"\b(?:[A-Za-z]\.){1,3}[A-Za-z]\b")
_SPLIT_POSTCODE = re.compile(r"\b(?:\d{4} [A-Z]{2}(?= [A-Z][a-z])|\d{2,5}-\d{3,4}|\d{3} \d{2})\b")
_WAY_OF_WORKING = re.compile(
    r"\b(?:(?:fully |100 )?remote(?:ly| only| ok)?|remoto|hybrid|hibrido|on ?site|home ?office|work from home|wfh"
    r"|anywhere|nationwide)(?: (?:in|from|within)(?: the)?(?= ))?\b"
)
_SURROUNDINGS = re.compile(r"^(?:greater|downtown|near) | (?:(?:bay|metro|metropolitan) )?area$| (?:office|hq|cedex)$")
_STREET_TYPE = re.compile(
    r"street|st|avenue|ave|road|rd|boulevard|blvd|drive|dr|lane|ln|way|parkway|pkwy|highway|hwy|court|ct|place|pl"
    r"|plaza|square|circle|terrace|floor"
)
_FOREIGN_STREET = re.compile(r"rua|rue|avenida|av|calle|praca|largo|via|ul|ulica|\w*(?:strasse|str|platz|straat)")
_COMPASS = {"n", "s", "e", "w", "ne", "nw", "se", "sw"}


def split(text: str) -> list[Part]:
    """The comma-separated parts as folded words, without what says how the work is done rather than where."""
    text = _INITIALS.sub(lambda match: match[0].replace(".", ""), text[-_MAX_LENGTH:])
    parts = (_words(part) for part in _SEPARATOR.split(_SPLIT_POSTCODE.sub("00000", text))[-2 * _MAX_PARTS :])
    return [part for part in parts if without_numbers(part)][-_MAX_PARTS:]


def without_numbers(part: Part) -> Part:
    """The part without the numbers at its end."""
    end = len(part)
    while end and part[end - 1] in (NUMBER, POSTCODE):
        end -= 1
    return part[:end]


def is_street(part: Part) -> bool:
    return any(
        word in (NUMBER, POSTCODE) or _FOREIGN_STREET.fullmatch(word) or (index and _STREET_TYPE.fullmatch(word))
        for index, word in enumerate(part)
    )


def city_names(part: Part) -> Iterator[str]:
    """The whole part, then whatever follows a street or a postcode in it.

    Any other ending is left alone: West Roxbury is not Roxbury, and Rue de Rome is not in Italy.
    """
    words = without_numbers(part)
    for start in range(max(0, len(words) - MAX_NAME_WORDS), len(words)):
        if start == 0 or _ends_street(words[:start]):
            yield " ".join(words[start:])


def _ends_street(words: Part) -> bool:
    *before, last = words
    if last in _COMPASS and before:
        *before, last = before
    if last == POSTCODE:
        return True
    if last == NUMBER:
        return bool(before)
    if last == "st":  # Without a house number it is a saint, as in East St Louis.
        return len(before) > 1 and before[0] in (NUMBER, POSTCODE)
    return bool(_STREET_TYPE.fullmatch(last) and without_numbers(tuple(before)))


def _words(part: str) -> Part:
    plain = _SURROUNDINGS.sub("", _WAY_OF_WORKING.sub("", fold(part)).strip())
    return tuple(_stand_in(word) for word in plain.split())


def _stand_in(word: str) -> str:
    if word.isalpha():
        return word
    return NUMBER if word.isdigit() and len(word) < 4 else POSTCODE
