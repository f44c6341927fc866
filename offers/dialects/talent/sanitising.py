"""The HTML that a job keeps in its default mode, and the board's plain texts as HTML."""

import re

import nh3
from django.utils.translation import gettext as _

from companies import limits
from offers import richtext
from offers.dialects.talent.errors import invalid

SIMPLE = "SIMPLE_FORMATTING_ONLY"
TAG = re.compile("<[a-zA-Z/!]")
MOST_PASSES = 8

_cleaner = nh3.Cleaner(
    tags={"b", "strong", "i", "em", "ul", "ol", "li", "p", "br"},
    clean_content_tags={"script", "style"},
    attributes={"*": set()},
    link_rel=None,
)


def check_depth(field: str, html: str) -> None:
    if richtext.nests_too_deep(html):
        raise invalid(field, _("HTML may nest at most %(limit_value)s tags deep.") % {"limit_value": limits.HTML_DEPTH})


def simplified(html: str) -> str:
    """Dropping a tag can leave others nested in a way that a parser would change, so this repeats until it settles."""
    for _pass in range(MOST_PASSES):
        if not TAG.search(html) or (cleaned := _cleaner.clean(html)) == html:
            break
        html = cleaned
    return html


def from_text(text: str) -> str:
    """A line that reads the same as HTML is left as it is."""
    return richtext.paragraphs(text) if re.search("[<&\n]", text) else text
