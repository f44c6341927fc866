"""Partial responses: the `fields` parameter, which picks parts of a reply."""

import re
from typing import Any

from django.utils.translation import gettext as _

from companies import limits
from offers.dialects.talent import checks
from offers.dialects.talent.scanner import Scanner
from offers.dialects.talent.wire import camel_case

# The ways down from one value. An empty one takes the value whole.
Selection = list[tuple[str, ...]]

TOKEN = re.compile(r"[,/()*]|[^\s,/()*]+")
NAME = re.compile(r"\*|[\w.$@-]+")
LONGEST = 10_000
EVERYTHING: Selection = [()]


def parse(text: str) -> Selection:
    if not text.strip():
        return EVERYTHING
    checks.max_length("fields", text, LONGEST)
    scanner = Scanner("fields", text, TOKEN)
    selection = _list(scanner, ())
    scanner.expect_end()
    return selection


def _list(scanner: Scanner, above: tuple[str, ...]) -> Selection:
    selection: Selection = []
    while not selection or scanner.accept(","):
        path = (*above, scanner.take(NAME, _("a field's name")))
        while scanner.accept("/") and len(path) <= limits.JSON_DEPTH:
            path = (*path, scanner.take(NAME, _("a field's name")))
        if len(path) > limits.JSON_DEPTH:
            raise scanner.error(_("At most %(limit)s levels deep.") % {"limit": limits.JSON_DEPTH})
        if scanner.accept("("):
            selection += _list(scanner, path)
            scanner.expect(")")
        else:
            selection.append(path)
    return selection


def pick(value: Any, selection: Selection) -> Any:
    """None or an empty value, where nothing is picked."""
    if () in selection:
        return value
    if isinstance(value, list):
        # An element keeps its place even if nothing in it is picked.
        return [pick(item, selection) for item in value if isinstance(item, dict)]
    if not isinstance(value, dict):
        return None
    below: dict[str, Selection] = {}
    for name, *rest in selection:
        for key in value if name == "*" else [name if name in value else camel_case(name)]:
            below.setdefault(key, []).append(tuple(rest))
    picked = {key: pick(item, below[key]) for key, item in value.items() if key in below}
    return {key: item for key, item in picked.items() if item or () in below[key]}
