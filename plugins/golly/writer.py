"""Rule tables in Golly's syntax. Golly numbers the states, and its state 0 is quiescent."""

import logging
import re
from collections.abc import Iterable, Iterator

from hepta_kit import (
    HEPTAGRID,
    Credit,
    Declarations,
    ExportJob,
    InputError,
    RuleTable,
    State,
    Symmetry,
    Tiling,
    credit,
)

logger = logging.getLogger(__name__)

MOORE_NOTE = "hepta-kit: sides 1 to 7 are N, NE, E, SE, S, SW, W; NW is ignored"
_MAX_MOORE_ROWS = 2_000_000
_FEWEST_STATES = 2


def symmetry_names(tiling: Tiling) -> dict[Symmetry, str]:
    """Name each symmetry, after the pattern of Golly's own names."""
    return {
        Symmetry.ROTATION: f"rotate{tiling.sides}",
        Symmetry.REFLECTION: f"rotate{tiling.sides}reflect",
        Symmetry.PERMUTATION: "permute",
        Symmetry.NONE: "none",
    }


def hyperbolic(job: ExportJob) -> str:
    """Write the table with its tiling's own neighbours, which Golly itself cannot load."""
    rules = _consistent_table(job)
    descriptors = [
        f"neighborhood:{rules.tiling.full_name}",
        f"symmetries:{symmetry_names(rules.tiling)[rules.symmetry]}",
    ]
    table = [*descriptors, *_transitions(rules, credit(job.rules), for_moore=False)]
    return _rule_file(job, rules, _about(rules.tiling), table)


def _about(tiling: Tiling) -> list[str]:
    no_such = "Golly has no such neighbourhood and cannot load this file"
    if tiling is HEPTAGRID:
        return [
            "Each row is a cell, its seven neighbours counter-clockwise, and its next state.",
            f"{no_such}; golly-moore writes one it can.",
        ]
    lines = ["Each row is a cell, its side neighbours counter-clockwise, and its next state."]
    if tiling.neighbours == "vertices":
        lines.append("The vertex neighbours follow the others, from between sides 1 and 2.")
    return [*lines, f"{no_such}."]


def moore(job: ExportJob) -> str:
    """Write the same function on Golly's eight neighbours, of which the last is ignored."""
    rules = _consistent_table(job)
    row_count = sum(
        rules.symmetry.image_count(rule.neighbours) for rule in rules.by_neighbourhood.values()
    )
    if row_count > _MAX_MOORE_ROWS:
        raise InputError(
            f"with its symmetry written out, the table has {row_count:,} rows; "
            f"the limit is {_MAX_MOORE_ROWS:,}"
        )
    name = _rule_name(job)
    if name != job.name:
        logger.warning(
            "Golly will load this rule only from a file named %s.rule: it looks for a file with "
            "the rule's name, and %r has characters other than letters, digits, - and _",
            name,
            job.name,
        )
    about = [
        MOORE_NOTE,
        "This lets Golly confirm each transition. Its square grid cannot run a heptagrid pattern.",
        "In Golly, a cell that matches no row keeps its state.",
    ]
    every_state = ",".join(map(str, range(_state_count(rules))))
    descriptors = ["neighborhood:Moore", "symmetries:none", f"var any={{{every_state}}}"]
    return _rule_file(
        job, rules, about, [*descriptors, *_transitions(rules, credit(job.rules), for_moore=True)]
    )


def _consistent_table(job: ExportJob) -> RuleTable:
    assert isinstance(job.subject, RuleTable)
    # In Golly the first match wins, which would hide a conflict.
    job.subject.require_consistent()
    return job.subject


def _rule_name(job: ExportJob) -> str:
    return re.sub(r"[^A-Za-z0-9_-]+", "-", job.name)


def _state_count(rules: RuleTable) -> int:
    return max(len(rules.states), _FEWEST_STATES)


def _in_gollys_order(rules: RuleTable) -> list[State]:
    return [rules.states[letter] for letter in rules.states.quiescent + rules.states.active]


def _transitions(rules: RuleTable, whose: Credit, for_moore: bool) -> Iterator[str]:
    """Write a row for each rule.

    For Moore, a row for each image of it, with any eighth neighbour.
    """
    number_of = {state.letter: str(number) for number, state in enumerate(_in_gollys_order(rules))}
    eighth = ["any"] if for_moore else []
    for rule in map(rules.minimal_rule, rules.by_neighbourhood.values()):
        label = f"rule {rule.number} (added)" if whose.mark(rule) else f"rule {rule.number}"
        images = rules.symmetry.images(rule.neighbours) if for_moore else [rule.neighbours]
        for neighbours in images:
            inputs = [number_of[letter] for letter in rule.state + neighbours]
            entries = ",".join([*inputs, *eighth, number_of[rule.next_state]])
            yield f"{entries} # {label}"


def _rule_file(job: ExportJob, rules: RuleTable, about: list[str], table: Iterable[str]) -> str:
    credits = [_on_one_line(text) for text in (job.rules.title, job.rules.source) if text]
    lines = [f"@RULE {_rule_name(job)}", ""]
    lines += [f"# {line}" for line in credits + about]

    lines += ["", "@TABLE"]
    lines += [f"# {line}" for line in Declarations.lines(rules)]
    lines += [f"n_states:{_state_count(rules)}", *table]

    states = _in_gollys_order(rules)
    lines += ["", "@COLORS"]
    for number, state in enumerate(states):
        red, green, blue = bytes.fromhex(state.colour.removeprefix("#"))
        lines.append(f"{number} {red} {green} {blue}")

    lines += ["", "@NAMES"]
    for number, state in enumerate(states):
        lines.append(_on_one_line(f"{number} {state.letter} {state.name}"))
    return "\n".join(lines) + "\n"


def _on_one_line(text: str) -> str:
    """Join the lines of a user's text, since a new line could pass for a heading."""
    return " ".join(text.split())
