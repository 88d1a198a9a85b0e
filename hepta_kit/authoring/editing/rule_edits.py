"""Adding, replacing and removing the rules of a rule set file."""

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

import attrs

from hepta_kit.authoring.completion.completing import ADDED
from hepta_kit.authoring.editing.open_file import OpenFile
from hepta_kit.authoring.editing.state_edits import set_track
from hepta_kit.authoring.synthesis.writing import cells_to_write
from hepta_kit.checking.checker import check
from hepta_kit.errors import AutomatonError, InputError, Location, Problem
from hepta_kit.formats.rule_set_reader import numbered_entries
from hepta_kit.model.rules.rule import Group, Rule
from hepta_kit.model.rules.table import ConflictError, RuleTable

if TYPE_CHECKING:
    from hepta_kit.authoring.synthesis.synthesizing import Synthesis

# The next state is the last letter of a rule, whatever punctuation follows it.
_NEXT_STATE = re.compile(r"[A-Za-z0-9=](?=[^A-Za-z0-9=]*$)")
_MOST_CHARACTERS_QUOTED = 60


def add_rules(
    file: OpenFile, rules: Iterable[Rule | str], *, group: str | None = None, reason: str = ""
) -> list[Rule]:
    """Add rules or schemes, numbered after the last. Those that the table has are skipped."""
    lines: dict[int, tuple[str, str]] = {}
    new_rules: dict[str, Rule] = {}
    number = file.rules.next_number
    for expanded in _expand(file, rules):
        minimal = [file.rules.minimal_rule(rule) for rule in expanded]
        if all(file.rules.says(rule) or str(rule) in new_rules for rule in minimal):
            continue
        lines[number] = (_spelling(file, minimal[0]), reason or minimal[0].reason)
        for typed, spelled in zip(expanded, minimal, strict=True):
            # A conflict shows a rule as it was typed. Schemes are told apart by number.
            shown = attrs.evolve(typed, number=number) if typed.scheme else typed
            new_rules.setdefault(str(spelled), shown)
        number += 1
    if not lines:
        return []
    _refuse_conflicts(file, file.rules, list(new_rules.values()))
    with file.splicing() as splicer:
        splicer.add_rules(lines, _heading(file, group))
    return file.rules.numbered(lines)


def remove_rules(file: OpenFile, numbers: Iterable[int]) -> list[Rule]:
    """Remove rules by number, and return them. The others keep their numbers."""
    distinct = list(dict.fromkeys(numbers))
    removed = file.rules.numbered(distinct)
    with file.splicing() as splicer:
        splicer.remove_rules(distinct)
    return removed


def set_rule(file: OpenFile, number: int, rule: str, *, reason: str | None = None) -> list[Rule]:
    """Put another rule or scheme under a number."""
    old = file.rules[number]
    if len(rule.strip()) == 1:
        new = _with_next_state(file, old, rule.strip())
    else:
        [new] = _expand(file, [rule])
    _refuse_conflicts(file, (kept for kept in file.rules if kept.number != number), new)
    text = _spelling(file, new[0])
    if text == _spelling(file, old) and reason is None:
        return file.rules.numbered([number])
    with file.splicing() as splicer:
        if number in splicer.own_rules():
            splicer.respell_rules({number: text})
            if reason is not None:
                splicer.set_reason(number, reason)
        else:
            why = reason or f"replaces {old.scheme or old}"
            splicer.remove_rules([number])
            splicer.add_rules({number: (text, why)}, ADDED)
    return file.rules.numbered([number])


def format_rules(file: OpenFile) -> list[int]:
    """Spell the file's own rules in minimal form, and return the numbers of those changed."""
    tidy = {rule.number: _spelling(file, rule) for rule in file.rules}
    changed = {}
    for number, entry in numbered_entries(file.sources).items():
        is_own = entry.text.source is file.sources.main.source
        if is_own and entry.text.value != tidy[number]:
            changed[number] = tidy[number]
    if changed:
        with file.splicing() as splicer:
            splicer.respell_rules(changed)
    return list(changed)


def prune_rules(file: OpenFile) -> list[Rule]:
    """Remove the rules that no scenario uses, and return them. The check must pass first."""
    if not file.rules.scenarios:
        raise InputError("there are no scenarios, so every rule would go", Location(file.file.name))
    findings = check(file.rules, plugins=file.plugins)
    if not findings.passed:
        raise AutomatonError("the check fails, so it cannot tell which rules are needed")
    return remove_rules(file, findings.unused) if findings.unused else []


def add_synthesis(file: OpenFile, result: "Synthesis") -> list[Rule]:
    """Add what `synthesize` found: its rules, and its states in place of `unknown`."""
    if result._new_track:  # noqa: SLF001
        set_track(file, result._new_track)  # noqa: SLF001
    before = file.rules
    layers = dict.fromkeys((unknown.gadget, unknown.layer) for unknown in result._chosen)  # noqa: SLF001
    lists = cells_to_write(before, result._chosen)  # noqa: SLF001
    with file.splicing() as splicer:
        for (gadget, layer, state), listed in lists.items():
            splicer.extend_in_gadget(gadget, (*layer, "cells", state), listed)
        for gadget, layer in layers:
            splicer.delete_in_gadget(gadget, (*layer, "unknown"))
    if not result.added:
        return []
    return add_rules(file, result.added, group=result.added[0].group.title)


def _spelling(file: OpenFile, rule: Rule) -> str:
    """Say how a rule is written in a file: as its scheme, or else in minimal form."""
    return rule.scheme or str(file.rules.minimal_rule(rule))


def _heading(file: OpenFile, title: str | None) -> Group:
    if title is not None:
        return Group(title)
    # Under no heading, a new rule would seem to belong to whichever group came last.
    no_heading = Group()
    has_groups = any(rule.group != no_heading for rule in file.rules)
    return ADDED if has_groups else no_heading


def _expand(file: OpenFile, rules: Iterable[Rule | str]) -> list[list[Rule]]:
    """Return the rules that each text stands for. All the texts' problems are raised at once."""
    rules = list(rules)
    notation = file.rules.notation()
    notation.require_within_limits((str(rule), None) for rule in rules)
    expanded = []
    problems: list[Problem] = []
    for rule in rules:
        text = str(rule)
        reason = "" if isinstance(rule, str) else rule.reason
        # The text stands in for a file's name, so that a problem has a column.
        start = Location(text[:_MOST_CHARACTERS_QUOTED], None, 1)
        try:
            members = notation.expand(text, reason=reason, location=start)
        except InputError as error:
            problems += map(_about_typed_text, error.problems)
        else:
            expanded.append([attrs.evolve(member, location=None) for member in members])
    if problems:
        raise InputError(problems)
    return expanded


def _with_next_state(file: OpenFile, old: Rule, letter: str) -> list[Rule]:
    """Return a rule, or all the rules of its scheme, with another next state."""
    text = _NEXT_STATE.sub(lambda _: letter, old.scheme or str(old))
    [new] = _expand(file, [text])
    # The last character of a scheme such as B3/S23 is a count, and so may a state's be.
    if letter in file.rules.states and any(rule.next_state != letter for rule in new):
        raise InputError(f"{old.scheme} does not end in a next state; give a whole rule")
    return new


def _refuse_conflicts(file: OpenFile, kept: Iterable[Rule], new: list[Rule]) -> None:
    """Raise for the conflicts that new rules bring. Older ones do not stop an edit."""
    table = RuleTable(
        file.rules.states, [*kept, *new], file.rules.symmetry, tiling=file.rules.tiling
    )
    new_ids = set(map(id, new))
    conflicts = [overlap for overlap in table.conflicts if id(overlap.second) in new_ids]
    if conflicts:
        raise ConflictError(conflicts)


def _about_typed_text(problem: Problem) -> Problem:
    where = problem.location
    if where is None or where.column == 1:
        return Problem(problem.message)
    return Problem(f"{where.file}, column {where.column}: {problem.message}")
