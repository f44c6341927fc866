import json
import sys
from argparse import ArgumentParser
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from offers import richtext
from offers.screening import configured_screen
from offers.verdicts import Submission, Verdict

FIELDS = ("title", "description", "requirements", "benefits")


class Command(BaseCommand):
    help = "Screen postings, given as JSON lines, and print a verdict for each. Nothing is stored."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", help=f"JSON lines with any of {', '.join(FIELDS)}; - for standard input")

    def handle(self, *args: Any, file: str, **options: Any) -> None:
        screen = configured_screen()
        try:
            source = nullcontext(sys.stdin.buffer) if file == "-" else Path(file).open("rb")  # noqa: SIM115
        except OSError as error:
            raise CommandError(f"Cannot read {file}: {error.strerror}.") from None
        with source as lines:
            for number, line in enumerate(lines, 1):
                if line.strip():
                    self.stdout.write(_as_json(screen(_submission(line, f"{file}, line {number}"))))


def _as_json(verdict: Verdict) -> str:
    reasons = [{"category": reason.category, "excerpt": reason.excerpt} for reason in verdict.reasons]
    return json.dumps({"decision": verdict.decision, "score": verdict.score, "reasons": reasons})


def _submission(line: bytes, where: str) -> Submission:
    try:
        posting = json.loads(line.decode("utf-8-sig"))
    except UnicodeDecodeError:
        raise CommandError(f"{where}: not UTF-8 text. A compressed file must be unpacked first.") from None
    except (ValueError, RecursionError):
        posting = None
    if not isinstance(posting, dict):
        raise CommandError(f"{where}: expected one JSON object on the line.")
    texts = {}
    for name in FIELDS:
        value = posting.get(name)
        if not isinstance(value, str | None):
            raise CommandError(f"{where}: {name} must be a string.")
        if value:
            texts[name] = richtext.to_text(value.encode(errors="replace").decode())
    return Submission(texts)
