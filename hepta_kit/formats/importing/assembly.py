"""Checking, numbering and merging the rows of a draft."""

from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

import attrs

from hepta_kit.errors import InputError, Location, Problem, counted
from hepta_kit.formats.importing.inference import infer_states
from hepta_kit.hooks.draft import Draft, Row
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.notation import Notation
from hepta_kit.model.rules.rule import Rule
from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.model.rules.table import OnMissing, RuleTable


@attrs.frozen
class Imported:
    """An imported rule set. `notes` says what was guessed, and `merged` counts the repeats."""

    rules: RuleSet
    importer: str
    merged: int
    notes: tuple[str, ...]


def assemble(draft: Draft, file: str, importer: str) -> Imported:
    if not draft.rows and not (draft.states and not draft.problems):
        raise InputError(draft.problems or [Problem("holds no rules", Location(file))])
    notes, states = list(draft.notes), draft.states
    if states is None:
        states = infer_states(draft.rows)
        notes.append(
            f"the states are not declared; guessed {' '.join(states.letters)}, "
            f"with {states.quiescent} quiescent"
        )
    table = RuleTable(states, symmetry=draft.symmetry or Symmetry.ROTATION)
    rules = _expand(draft, _numbers(draft.rows, notes), Notation(states, table.symmetry))
    kept = _merge(rules, table, draft.first_match_wins)
    if merged := len(rules) - len(kept):
        notes.append(f"merged {counted(merged, 'rule')} that earlier ones already cover")
    name = draft.name or Path(file).stem
    policy = draft.on_missing or OnMissing.ERROR
    rule_set = RuleSet(states, kept, table.symmetry, policy, name=name, family=name)
    return Imported(rule_set, importer, merged, tuple(notes))


def _numbers(rows: Sequence[Row], notes: list[str]) -> Iterable[int]:
    """The rows' own numbers. A row with none, or with one that is taken, gets the next free."""
    free, seen, numbers = max((row.number for row in rows), default=0) + 1, {0}, []
    for row in rows:
        numbers.append(free if row.number in seen else row.number)
        free += row.number in seen
        seen.add(row.number)
    if repeats := sum(0 < row.number != n for row, n in zip(rows, numbers, strict=True)):
        notes.append(f"gave new numbers to {counted(repeats, 'row')} whose number was taken")
    return numbers


def _expand(draft: Draft, numbers: Iterable[int], notation: Notation) -> list[Rule]:
    rules, problems = [], list(draft.problems)
    for row, number in zip(draft.rows, numbers, strict=True):
        try:
            rules += notation.expand(row.text, number, row.group, row.reason, row.location)
        except InputError as error:
            problems += error.at(row.location).problems
    if problems:
        raise InputError(sorted(dict.fromkeys(problems), key=_in_file_order))
    return rules


def _in_file_order(problem: Problem) -> tuple[int, int]:
    where = problem.location or Location("")
    return where.line or 0, where.column or 0


def _merge(rules: list[Rule], table: RuleTable, first_match_wins: bool) -> list[Rule]:
    distinct: dict[str, Rule] = {}
    for rule in map(table.minimal_rule, rules):
        distinct.setdefault(rule.neighbourhood if first_match_wins else str(rule), rule)
    before, after = (Counter(rule.number for rule in some) for some in (rules, distinct.values()))
    free, kept = max(before, default=0) + 1, []
    for rule in distinct.values():
        if after[rule.number] == before[rule.number]:
            kept.append(rule)
        else:
            # What is left of a scheme is no longer that scheme, so each rule stands alone.
            kept.append(attrs.evolve(rule, scheme="", number=free))
            free += 1
    return kept
