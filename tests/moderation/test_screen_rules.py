"""The rule files as an operator meets them: the pattern signs, more languages, and mistakes."""

from pathlib import Path

import pytest

from moderation.screen.engine import judge
from moderation.screen.rulebook import Rulebook, load
from moderation.screen.syntax import RuleError
from offers.verdicts import Decision, Submission

CATEGORIES = """
fee = {decision = "BLOCK", explanation = "No fees.", odds = 100}
chat = {decision = "REVIEW", explanation = "No chat apps.", odds = 3}
"""
LISTS = '[lists]\nnegation = "not"\npet = "cat|guinea pig"\n'


def rulebook(directory: Path, **languages: str) -> Rulebook:
    (directory / "categories.toml").write_text(CATEGORIES)
    for language, content in languages.items():
        (directory / language).mkdir()
        (directory / language / "rules.toml").write_text(content, encoding="utf-8")
    return load(directory)


def rule(pattern: str, category: str = "fee", extra: str = "") -> str:
    return f'[[rule]]\ncategory = "{category}"\nmatch = ["{pattern}"]\n{extra}\n'


def decide(rules: Rulebook, text: str) -> Decision:
    return judge(Submission({"description": text}), rules).decision


@pytest.mark.parametrize(
    ("pattern", "extra", "matching", "other"),
    [
        ("feed/s/ing it", "", "Feeding it", "Feeder it"),
        ("feed [the] @pet", "", "feed the guinea pig", "feed the pig"),
        ("feed ~2 cat", "", "feed my old cat", "feed me, cat"),
        ("feed ~~2 cat", "", "feed me, cat", "feed me. Cat"),
        ("feed ~2 cat", "", "feed a cat", "feed not a cat"),
        ("$ #", "", "€1,200.50", "1,200"),
        ("aged #20-30", "", "aged 30", "aged 31"),
        ("gat=o/a", "", "gata", "gat"),
        ("recrut*", "", "r3crut4mos", "recreio"),
        ("*gebühr/en", "", "K u r s g e b ü h r e n", "Gebührenordnung"),
        ("*gebühr", "", "Kursgebuehr", "Kursgeber"),
        ("$ #500+", "", "$1,200.50", "$499.99"),
        ("<old cat", "", "old cat", "young cat"),
        ("cat !>(food|bed)", "", "cat nap", "cat food"),
        ("cat", 'beside = ["old"]', "Old and a cat", "Old. A cat"),
        ("cat", 'near = ["old"]', "Old. A cat", "Old" + " so" * 50 + " cat"),
        ("cat", 'unless = ["toy"]', "A cat. A toy", "A cat as a toy"),
        ("cat", 'unless_anywhere = ["toy"]', "A cat", "A cat. A toy"),
    ],
)
def test_a_pattern_means_what_the_manual_says(tmp_path, pattern, extra, matching, other):
    rules = rulebook(tmp_path, en=LISTS + rule(pattern, extra=extra))

    assert (decide(rules, matching), decide(rules, other)) == (Decision.BLOCK, Decision.ALLOW)


def test_the_most_severe_finding_of_any_language_decides(tmp_path):
    german = '[disclaimers]\nnext_word = ["keine"]\n' + rule("gebühr")
    rules = rulebook(tmp_path, en=rule("telegram", "chat"), de=german)

    review = judge(Submission({"title": "Telegram, keine Gebühr"}), rules)
    block = judge(Submission({"title": "Telegram, Gebühr"}), rules)

    assert (review.decision, block.decision) == (Decision.REVIEW, Decision.BLOCK)
    assert [(reason.category, reason.decision) for reason in block.reasons] == [("fee", "BLOCK"), ("chat", "REVIEW")]
    assert 0 < review.score < block.score <= 1


def test_loose_or_doubtful_wording_is_reviewed_and_not_blocked(tmp_path):
    content = '[disclaimers]\ndoubt = ["myth"]\n' + rule("pay us") + rule("pay", extra='decision = "REVIEW"')
    rules = rulebook(tmp_path, en=content)

    (reason,) = judge(Submission({"title": "Pay us"}), rules).reasons
    assert (reason.excerpt, reason.decision) == ("Pay us", Decision.BLOCK)
    assert decide(rules, "Pay") == decide(rules, "That you pay us is a myth") == Decision.REVIEW
    assert decide(rules, "A myth. Pay us") == Decision.BLOCK


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (rule("@missing"), "unknown list @missing"),
        (rule("(a|b"), "unbalanced brackets"),
        (rule("a|"), "a word is missing"),
        (rule("*fee*"), "cannot read"),
        (rule("fee", "chat", 'decision = "BLOCK"'), "only lower"),
        (rule("fe*"), "at least 3 letters"),
        (rule("[fee]"), "require a word"),
        (rule("fee", "missing"), "unknown category"),
        (rule("fee", extra='unles = ["x"]'), "unknown key"),
        (rule("fee", extra='unless = "x"'), "must be a list"),
        ('[lists]\nloop = "a @loop"\n' + rule("@loop"), "contains itself"),
        ("[[rule", "rules.toml"),
    ],
)
def test_a_mistake_is_reported_with_its_file(tmp_path, content, complaint):
    with pytest.raises(RuleError, match=complaint) as caught:
        rulebook(tmp_path, en=content)

    assert "rules.toml" in str(caught.value)
