"""Writing a whole rule set as one new TOML file.

The file is put together from blocks. A block is a list of lines, and a blank line follows it.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Any

import attrs

from hepta_kit.errors import InputError
from hepta_kit.formats.gadget_file import gadget_lines
from hepta_kit.formats.scenario_file import scenario_lines
from hepta_kit.formats.sources import LISTS, Sources
from hepta_kit.formats.tiling_keys import tiling_values
from hepta_kit.formats.toml.node import FORMAT
from hepta_kit.formats.toml.writing import inline, key, pairs
from hepta_kit.formats.track_file import track_lines
from hepta_kit.model.rule_set import Borrowing, RuleSet
from hepta_kit.model.rules.notation import Variable
from hepta_kit.model.rules.rule import Rule

Block = list[str]

# These would be too long to read as inline tables.
_SUB_TABLES = ("cells", "expect", "ports", "marks", "parts")


def rule_value(text: str, reason: str) -> str | dict[str, str]:
    """Write what follows a rule's number in a file."""
    return {"rule": text, "reason": reason} if reason else text


def rule_set_text(rules: RuleSet, sources: Sources | None = None) -> str:
    """Write a file that needs no other. Gadgets, scenarios and report are copied from `sources`.

    Without `sources`, each gadget is written as it is built by default, and the report is not.
    """
    blocks = [_settings(rules), *_declarations(rules), *_rule_blocks(rules)]
    if sources:
        blocks += _copied_blocks(sources)
    else:
        for gadget in rules.own_gadgets:
            blocks.append(gadget_lines(gadget.name, gadget(), gadget.summary))
        blocks += map(scenario_lines, rules.scenarios)
    return "\n\n".join("\n".join(block) for block in blocks) + "\n"


def _settings(rules: RuleSet) -> Block:
    has_default_family = rules.family in ("", rules.name)
    return pairs(
        {
            "format": FORMAT,
            "name": rules.name,
            "title": rules.title or None,
            "source": rules.source or None,
            "family": None if has_default_family else rules.family,
            **tiling_values(rules.tiling),
            "symmetry": rules.symmetry.value,
            "on_missing": rules.on_missing.value,
            "quiescent": rules.states.quiescent,
            "machine_style": rules.machine_style or None,
        }
    )


def _declarations(rules: RuleSet) -> Iterator[Block]:
    """Write the tables that come before the rules."""
    states = {
        state.letter: {"colour": state.colour, "name": state.name or None} for state in rules.states
    }
    yield ["[states]", *pairs(states)]
    if rules.variables:
        variables = {variable.letter: _variable_value(variable) for variable in rules.variables}
        yield ["[variables]", *pairs(variables)]
    if rules.track:
        yield track_lines(rules.track)
    if rules.roles:
        yield ["[roles]", *pairs(rules.roles)]
    if rules.borrowed:
        borrowed = {borrowing.name: _borrowing_value(borrowing) for borrowing in rules.borrowed}
        yield ["[borrow]", *pairs(borrowed)]


def _variable_value(variable: Variable) -> object:
    if variable.opposite:
        return {"opposite": variable.opposite}
    return list(variable.states)


def _borrowing_value(borrowing: Borrowing) -> dict[str, str | None]:
    is_renamed = borrowing.gadget != borrowing.name
    return {
        "family": borrowing.family or None,
        "plugin": borrowing.plugin or None,
        "gadget": borrowing.gadget if is_renamed else None,
    }


def _rule_blocks(rules: RuleSet) -> Iterator[Block]:
    """Write a block for each run of rules that have the same heading."""
    lines = _numbered_lines(rules)
    if not lines:
        yield ["[rules]"]
    runs = groupby(lines, key=lambda number: lines[number].group)
    for index, (group, numbers) in enumerate(runs):
        heading = pairs({"title": group.title or None, "subtitle": group.subtitle or None})
        # `[rules]` is read before any group, so only the first run can go there.
        is_ungrouped = index == 0 and not heading
        block = ["[rules]"] if is_ungrouped else ["[[group]]", *heading, "[group.rules]"]
        for number in numbers:
            rule = lines[number]
            value = rule_value(rule.scheme or str(rule), rule.reason)
            block.append(f"{number} = {inline(value)}")
        yield block


def _numbered_lines(rules: RuleSet) -> dict[int, Rule]:
    """Choose the rule to write under each number. The first rule of a scheme stands for them all.

    A rule that has no number, or whose number is taken, gets a new one.
    """
    lines: dict[int, Rule] = {}
    free_number = rules.next_number
    for rule in _without_broken_schemes(rules):
        holder = lines.get(rule.number)
        if rule.number and holder is None:
            lines[rule.number] = rule
        elif holder is None or not rule.scheme or rule.scheme != holder.scheme:
            lines[free_number] = rule
            free_number += 1
    return lines


def _without_broken_schemes(rules: RuleSet) -> Iterator[Rule]:
    """Drop each rule's scheme, unless reading the scheme back would give the same rules."""
    notation = rules.notation()
    members: dict[tuple[int, str], set[str]] = defaultdict(set)
    for rule in rules:
        if rule.scheme:
            members[rule.number, rule.scheme].add(str(rules.minimal_rule(rule)))

    def read_back(scheme: str) -> set[str]:
        try:
            return {str(rules.minimal_rule(rule)) for rule in notation.expand(scheme)}
        except InputError:  # It names a variable or a state that this rule set lacks.
            return set()

    broken = {
        (number, scheme) for (number, scheme), held in members.items() if read_back(scheme) != held
    }
    for rule in rules:
        if (rule.number, rule.scheme) in broken:
            yield attrs.evolve(rule, scheme="")
        else:
            yield rule


def _copied_blocks(sources: Sources) -> Iterator[Block]:
    """Write the report, the gadgets and the scenarios, with the values that their files have."""
    report = {name: node.value for name, node in sources.merged("report").items()}
    if report:
        yield ["[report]", *pairs(report)]
    for name in LISTS:
        for node in sources.listed(name):
            yield list_entry(name, node.value)


def list_entry(path: str, values: Mapping[str, Any]) -> Block:
    """Write one `[[path]]` table.

    TOML wants its plain values first, and its sub-tables after them.
    """
    plain = {}
    tables: Block = []
    lists: Block = []
    for name, value in values.items():
        inner_path = f"{path}.{key(name)}"
        if name in _SUB_TABLES and isinstance(value, dict):
            tables += [f"[{inner_path}]", *pairs(value)]
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            for entry in value:
                lists += list_entry(inner_path, entry)
        else:
            plain[name] = value
    return [f"[[{path}]]", *pairs(plain), *tables, *lists]
