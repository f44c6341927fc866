"""Loads a directory of rules: categories.toml, lists.toml, and a subdirectory of TOML files for each language."""

import tomllib
from collections.abc import Mapping, Set
from dataclasses import dataclass, fields
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from moderation.screen.disclaimers import Disclaimers
from moderation.screen.explanations import EXPLANATIONS
from moderation.screen.lexicon import Lexicon
from moderation.screen.rules import Category, Rule
from moderation.screen.shortlist import Shortlist
from moderation.screen.syntax import Parser, RuleError
from offers.verdicts import Decision

_RULE_KEYS = {field.name for field in fields(Rule)}
_DISCLAIMER_KEYS = {field.name for field in fields(Disclaimers)}


@dataclass(frozen=True)
class Language:
    rules: tuple[Rule, ...]
    disclaimers: Disclaimers


@dataclass(frozen=True)
class Rulebook:
    languages: tuple[Language, ...]
    lexicon: Lexicon

    @cached_property
    def shortlist(self) -> Shortlist:
        return Shortlist([rule for language in self.languages for rule in language.rules])


@cache
def built_in() -> Rulebook:
    return load(Path(__file__).parent / "rules")


def load(directory: Path) -> Rulebook:
    categories = {name: _category(name, table) for name, table in _read(directory / "categories.toml").items()}
    shared = {path.name: _read(path) for path in directory.glob("lists.toml")}
    languages = []
    vocabulary: set[str] = set()
    abbreviations: set[str] = set()
    for folder in sorted(path for path in directory.iterdir() if path.is_dir()):
        files = {f"{folder.name}/{path.name}": _read(path) for path in sorted(folder.glob("*.toml"))}
        parser = Parser(_merged(shared | files, "lists"))
        languages.append(_language(files, parser, categories))
        abbreviations |= parser.single_words("abbreviation")
        vocabulary |= parser.vocabulary
    return Rulebook(tuple(languages), Lexicon(vocabulary, abbreviations))


def _read(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(path.read_text(encoding="utf-8"))
    except tomllib.TOMLDecodeError as error:
        raise RuleError(f"{path}: {error}") from None


def _category(name: str, table: Mapping[str, Any]) -> Category:
    explanation = table.get("explanation", EXPLANATIONS.get(name))
    if table.get("decision") not in (Decision.REVIEW, Decision.BLOCK) or not explanation:
        raise RuleError(f"category {name} needs an explanation and a decision, REVIEW or BLOCK")
    odds = table.get("odds", 1)
    if not isinstance(odds, int | float) or not odds >= 1:
        raise RuleError(f"the odds of category {name} must be a number, 1 or more")
    return Category(name, Decision(table["decision"]), explanation, odds)


def _merged(files: Mapping[str, Mapping[str, Any]], section: str) -> dict[str, Any]:
    merged: dict[str, Any] = {}
    for name, content in files.items():
        if repeated := merged.keys() & content.get(section, {}).keys():
            raise RuleError(f"{name}: {min(repeated)} is defined twice")
        merged |= content.get(section, {})
    return merged


def _language(files: Mapping[str, Mapping[str, Any]], parser: Parser, categories: Mapping[str, Category]) -> Language:
    rules = []
    for name, content in files.items():
        try:
            _check_keys(content, {"lists", "disclaimers", "rule"})
            _check_keys(content.get("disclaimers", {}), _DISCLAIMER_KEYS)
            rules += [_rule(table, parser, categories) for table in content.get("rule", [])]
        except RuleError as error:
            raise RuleError(f"{name}: {error}") from None
    sources = _merged(files, "disclaimers")
    return Language(
        tuple(rules), Disclaimers(**{key: parser.any_of(_patterns(sources, key)) for key in _DISCLAIMER_KEYS})
    )


def _rule(table: Mapping[str, Any], parser: Parser, categories: Mapping[str, Category]) -> Rule:
    _check_keys(table, _RULE_KEYS)
    if table.get("category") not in categories:
        raise RuleError(f"unknown category {table.get('category')!r}")
    category = categories[table["category"]]
    decision = table.get("decision", category.decision)
    if decision not in (Decision.REVIEW, category.decision):
        raise RuleError("a rule's `decision` can only lower its category's to REVIEW")
    patterns = {key: parser.any_of(_patterns(table, key)) for key in table if key not in ("category", "decision")}
    # Without triggers a rule could match no words at all, and so every posting.
    if "match" not in patterns or not patterns["match"].triggers:
        raise RuleError("a rule needs `match` patterns that each require a word")
    return Rule(category, Decision(decision), **patterns)


def _patterns(table: Mapping[str, Any], key: str) -> list[str]:
    sources = table.get(key, [])
    if not isinstance(sources, list):
        raise RuleError(f"`{key}` must be a list of patterns")
    return sources


def _check_keys(table: Mapping[str, Any], known: Set[str]) -> None:
    if unknown := table.keys() - known:
        raise RuleError(f"unknown key {min(unknown)!r}")
