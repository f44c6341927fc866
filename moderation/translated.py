"""The built-in screen, which knows nothing of Django, with its explanations in the reader's language."""

from dataclasses import replace

from django.utils.translation import gettext as _

from moderation.screen import screen
from offers.verdicts import Submission, Verdict


def screen_translated(submission: Submission) -> Verdict:
    verdict = screen(submission)
    if not verdict.reasons:
        return verdict
    reasons = tuple(replace(reason, explanation=_(reason.explanation)) for reason in verdict.reasons)
    return replace(verdict, reasons=reasons)
