"""Texts that tempt a door to escape, trim or rewrite them."""

from hypothesis import strategies as st

WORDS = ["ferry", "R&D", "<Porto>", "&lt;", "&amp;", '"night"', "it's", "Évora", "C++", "a, b", "1 < 2", "開発", "🚀"]


def phrases(shortest=1, longest=30):
    """No space at either end, and from `shortest` to `longest` characters."""
    words = st.lists(st.sampled_from(WORDS), min_size=1, max_size=max(longest // 8, 1))
    return words.map(lambda chosen: " ".join(chosen)[:longest].strip().ljust(shortest, "x"))


def lists(longest=30, fewest=0, most=3):
    return st.lists(phrases(1, longest), min_size=fewest, max_size=most, unique=True)


html = st.sampled_from(
    [
        "<h1>The role</h1><p>Work with <strong>R&amp;D</strong>.</p><ul><li><p>By day</p></li></ul>",
        '<div class="x" style="color:red">A <a href="https://example.com/?a=1&b=2">link</a><img src="a.png"></div>\n',
        "No tags, but R&D and 1 < 2.\n\nA second paragraph.",
        "<p>" + "A long description. " * 300 + "</p>",
    ]
)
