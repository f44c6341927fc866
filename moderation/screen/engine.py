"""Applies a rulebook to a submission and sums up the findings."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from moderation.screen.posting import Posting
from moderation.screen.rulebook import Rulebook
from moderation.screen.rules import Category
from offers.verdicts import Decision, Reason, Submission, Verdict

MOST_REASONS = 10
MOST_REASONS_PER_CATEGORY = 3

# A score is a rank, not a probability: the lowest and highest for each decision.
_SCORES = {Decision.REVIEW: (0.4, 0.7), Decision.BLOCK: (0.9, 1.0)}


class Finding(NamedTuple):
    category: Category
    start: int
    end: int


def judge(submission: Submission, rulebook: Rulebook) -> Verdict:
    posting = Posting(submission, rulebook.lexicon)
    findings = _select(list(_find(posting, rulebook)))
    if not findings:
        return Verdict(Decision.ALLOW)

    reasons = []
    for category, start, end in findings:
        field, excerpt = posting.quote(start, end)
        reasons.append(Reason(category.name, excerpt, field, category.explanation, category.decision))
    decision = findings[0].category.decision
    lowest, highest = _SCORES[decision]
    score = highest - (highest - lowest) / len({reason.category for reason in reasons})
    return Verdict(decision, round(score, 3), tuple(dict.fromkeys(reasons)))


def _find(posting: Posting, rulebook: Rulebook) -> Iterator[Finding]:
    # Every language applies to every posting: an offence can be in another language than the rest.
    for language in rulebook.languages:
        rules = [rule for rule in language.rules if rule.may_match(posting.index)]
        if not rules:
            continue
        covered = language.disclaimers.covered(posting.index)
        contrasts = language.disclaimers.contrast.starts(posting.index)
        for rule in rules:
            for start, end in islice(rule.find(posting.index, covered, contrasts), MOST_REASONS_PER_CATEGORY):
                yield Finding(rule.category, start, end)


def _select(findings: list[Finding]) -> list[Finding]:
    """Puts BLOCK first, then orders so that the limit cuts repeats of a category before the first of another."""
    by_category: dict[Category, list[Finding]] = {}
    for finding in sorted(findings, key=lambda finding: finding.start):
        kept = by_category.setdefault(finding.category, [])
        # Several rules often match one phrase, and its author should be told once.
        if kept and finding.start < kept[-1].end:
            kept[-1] = kept[-1]._replace(end=max(kept[-1].end, finding.end))
        elif len(kept) < MOST_REASONS_PER_CATEGORY:
            kept.append(finding)
    ranked = [(rank, finding) for kept in by_category.values() for rank, finding in enumerate(kept)]
    ranked.sort(key=lambda entry: (entry[1].category.decision != Decision.BLOCK, entry[0]))
    return [finding for _, finding in ranked[:MOST_REASONS]]
