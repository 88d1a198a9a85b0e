"""A whole rule set as one new TOML file."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import groupby
from typing import Any

import attrs

from hepta_kit.errors import InputError
from hepta_kit.formats.gadget_file import gadget_lines, track_lines
from hepta_kit.formats.scenario_file import scenario_lines
from hepta_kit.formats.sources import LISTS, Sources
from hepta_kit.formats.toml.node import FORMAT
from hepta_kit.formats.toml.writing import inline, key, pairs
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.rule import Rule

_TABLES_OF_THEIR_OWN = ("cells", "expect", "ports", "marks", "parts")


def rule_value(text: str, reason: str) -> str | dict[str, str]:
    return {"rule": text, "reason": reason} if reason else text


def rule_set_text(rules: RuleSet, sources: Sources | None = None) -> str:
    """A file that needs no other. Gadgets, scenarios and report are copied from `sources`.

    Without `sources`, each gadget is written as it is built by default, and the report is not.
    """
    blocks = [*_header(rules), *_rule_tables(rules)]
    if sources:
        if report := {name: node.value for name, node in sources.merged("report").items()}:
            blocks.append(["[report]", *pairs(report)])
        blocks += [list(_entry(name, n.value)) for name in LISTS for n in sources.listed(name)]
    else:
        blocks += [gadget_lines(g.name, g(), g.summary) for g in rules.own_gadgets]
        blocks += map(scenario_lines, rules.scenarios)
    return "\n\n".join(map("\n".join, blocks)) + "\n"


def _header(rules: RuleSet) -> Iterator[list[str]]:
    yield pairs(
        {
            "format": FORMAT,
            "name": rules.name,
            "title": rules.title or None,
            "source": rules.source or None,
            "family": rules.family if rules.family not in ("", rules.name) else None,
            "symmetry": rules.symmetry.value,
            "on_missing": rules.on_missing.value,
            "quiescent": rules.states.quiescent,
        }
    )
    states = {s.letter: {"colour": s.colour, "name": s.name or None} for s in rules.states}
    yield ["[states]", *pairs(states)]
    if variables := {
        v.letter: {"opposite": v.opposite} if v.opposite else list(v.states)
        for v in rules.variables
    }:
        yield ["[variables]", *pairs(variables)]
    if rules.track:
        yield track_lines(rules.track)


def _with_whole_schemes(rules: RuleSet) -> Iterator[Rule]:
    """The rules, each keeping its scheme only if reading that back would give the same."""
    notation, members = rules.notation(), defaultdict[tuple[int, str], set[str]](set)
    for rule in rules:
        if rule.scheme:
            members[rule.number, rule.scheme].add(str(rules.minimal_rule(rule)))
    whole = set()
    for (number, scheme), held in members.items():
        # The scheme may name a variable or a state that this rule set lacks.
        with suppress(InputError):
            if {str(rules.minimal_rule(rule)) for rule in notation.expand(scheme)} == held:
                whole.add((number, scheme))
    for rule in rules:
        is_part = rule.scheme and (rule.number, rule.scheme) not in whole
        yield attrs.evolve(rule, scheme="") if is_part else rule


def _rule_tables(rules: RuleSet) -> Iterator[list[str]]:
    lines: dict[int, Rule] = {}
    free = rules.next_number
    for rule in _with_whole_schemes(rules):
        first = lines.setdefault(rule.number or free, rule)
        if first is not rule and not (rule.scheme and rule.scheme == first.scheme):
            lines[free] = rule
        free += free in lines
    runs = [(group, list(run)) for group, run in groupby(lines.items(), lambda x: x[1].group)]
    if not runs:
        yield ["[rules]"]
    for index, (group, run) in enumerate(runs):
        heading = pairs({"title": group.title or None, "subtitle": group.subtitle or None})
        start = ["[[group]]", *heading, "[group.rules]"] if heading or index else ["[rules]"]
        yield start + [f"{n} = {inline(rule_value(r.scheme or str(r), r.reason))}" for n, r in run]


def _entry(path: str, values: Mapping[str, Any]) -> Iterator[str]:
    tables = {k: v for k, v in values.items() if k in _TABLES_OF_THEIR_OWN and isinstance(v, dict)}
    lists = {
        k: v for k, v in values.items() if v and isinstance(v, list) and isinstance(v[0], dict)
    }
    yield f"[[{path}]]"
    yield from pairs({k: v for k, v in values.items() if k not in tables and k not in lists})
    for name, table in tables.items():
        yield f"[{path}.{key(name)}]"
        yield from pairs(table)
    for name, entries in lists.items():
        for entry in entries:
            yield from _entry(f"{path}.{key(name)}", entry)
