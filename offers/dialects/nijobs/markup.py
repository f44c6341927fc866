"""Descriptions as the front end's editor writes them. It shows our HTML as it gets it, so it gets nothing else."""

import re

import nh3

from offers import richtext
from offers.choices import TextFormat

EDITOR_TAGS = richtext.HEADINGS | {
    "p",
    "br",
    "strong",
    "em",
    "u",
    "s",
    "ul",
    "ol",
    "li",
    "blockquote",
    "code",
    "pre",
    "hr",
}
OTHER_MARKUP = re.compile(rf"<(?!/?(?:{'|'.join(EDITOR_TAGS)})(?: ?/)?>)[a-zA-Z/!?]")

_cleaner = nh3.Cleaner(
    tags=EDITOR_TAGS | {"a", "b", "i", "div"},
    clean_content_tags=richtext.UNSHOWN,
    attributes={"*": set(), "a": {"href"}},
    url_schemes={"http", "https", "mailto"},
    link_rel=None,
)


def safe_html(value: str, text_format: str = TextFormat.HTML) -> str:
    """The editor's own markup comes back to the letter."""
    if text_format == TextFormat.HTML and not OTHER_MARKUP.search(value):
        return value
    if richtext.has_markup(value, text_format):
        return _cleaner.clean(value)
    return richtext.paragraphs(richtext.to_text(value, text_format))


def counted_text(html: str) -> str:
    """What NIJobs' limit applies to: the text of `safe_html`, with nothing in place of a tag."""
    return richtext.decode_entities(re.sub("</?[a-z][^>]*>", "", html))
