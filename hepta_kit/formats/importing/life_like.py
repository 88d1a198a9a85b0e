"""Life-like and Generations rules, in their usual spellings.

A Life-like rule lists the counts of live neighbours at which a dead cell is born (B) and a live
one survives (S). Generations adds a count of states (C): a live cell that does not survive passes
through each of the further states, one a step, and then is dead.
"""

import re
import string
from math import comb
from typing import NamedTuple

import attrs

from hepta_kit.errors import InputError
from hepta_kit.hooks.draft import Draft, Row
from hepta_kit.limits import MAX_RULES
from hepta_kit.model.rules.states import States
from hepta_kit.model.rules.symmetry import Symmetry

_PREFIX = re.compile(r"^rule(string)?\s*[:=]?", re.IGNORECASE)
_BIRTHS = r"b[:=]?(?P<births>[0-9]*)"
_SURVIVALS = r"s[:=]?(?P<survivals>[0-9]*)"
_STATES = r"(?P<states>[0-9]{1,3})"
_SPELLINGS = [
    re.compile(spelling)
    for spelling in (
        rf"{_BIRTHS}[/_]?{_SURVIVALS}(?:(?:/|[/_]?[cg][:=]?){_STATES})?",
        rf"{_SURVIVALS}[/_]?{_BIRTHS}(?:(?:/|[/_]?[cg][:=]?){_STATES})?",
        rf"[cg]{_STATES}/?{_BIRTHS}/?{_SURVIVALS}",
        # With no letters, the survivals come first.
        rf"(?P<survivals>[0-9]*)/(?P<births>[0-9]*)(?:/{_STATES})?",
    )
]
_LONGEST_SPELLING = 100


class LifeLike(NamedTuple):
    """The counts for birth and for survival, as digits, and the number of states."""

    births: str
    survivals: str
    states: int

    def __str__(self) -> str:
        two_states = f"B{self.births}/S{self.survivals}"
        return two_states if self.states == 2 else f"{two_states}/C{self.states}"


def parse_life_like(text: str) -> LifeLike | None:
    """The rule that a text such as `B3/S23`, `23/3` or `B2/S/C3` names, if it is one."""
    if len(text) > _LONGEST_SPELLING:
        return None
    squeezed = re.sub(r"""[\s,;|"'`().]""", "", _PREFIX.sub("", text.strip())).lower()
    for spelling in _SPELLINGS:
        match = spelling.fullmatch(squeezed)
        if match is None:
            continue
        rule = LifeLike(match["births"], match["survivals"], int(match["states"] or 2))
        # `B 0000001 S` is an ordinary rule whose states happen to be B and S.
        repeats = any(len(set(counts)) < len(counts) for counts in (rule.births, rule.survivals))
        return None if repeats and "/" not in squeezed else rule
    return None


def spell_out_generations(draft: Draft, neighbour_count: int) -> Draft:
    """The draft with schemes in the place of a Generations rule, if it has one."""
    for row in draft.rows:
        rule = parse_life_like(row.text) if "/C" in row.text else None
        if rule is None:
            continue
        try:
            if len(draft.rows) > 1:
                raise InputError(f"{rule} is a whole automaton, so it must be the only rule")
            states = _states_for(rule, draft.states, neighbour_count)
        except InputError as error:
            raise error.at(row.location) from None
        return attrs.evolve(
            draft,
            rows=[Row(scheme, row.location) for scheme in _schemes(rule, states, neighbour_count)],
            states=states,
            symmetry=draft.symmetry or Symmetry.PERMUTATION,
        )
    return draft


def _states_for(rule: LifeLike, declared: States | None, neighbour_count: int) -> States:
    if any(int(count) > neighbour_count for count in rule.births + rule.survivals):
        raise InputError(
            f"a cell has {neighbour_count} neighbours, so counts run from 0 to {neighbour_count}"
        )
    if rule.states < 2:
        raise InputError("a Generations rule has at least 2 states")
    rule_count = rule.states * comb(rule.states + neighbour_count - 1, neighbour_count)
    if rule_count > MAX_RULES:
        raise InputError(f"{rule} stands for {rule_count:,} rules; the limit is {MAX_RULES:,}")
    if declared is None:
        return States.of((string.digits + string.ascii_uppercase)[: rule.states])
    if len(declared) != rule.states:
        raise InputError(f"{rule} has {rule.states} states, but {len(declared)} are declared")
    return declared


def _schemes(rule: LifeLike, states: States, neighbour_count: int) -> list[str]:
    dead = states.quiescent
    live = states.active[0]
    dying = states.active[1:]
    every_count = set(range(neighbour_count + 1))
    births = set(map(int, rule.births))
    survivals = set(map(int, rule.survivals))
    cases = [
        (dead, births, live),
        (dead, every_count - births, dead),
        (live, survivals, live),
        (live, every_count - survivals, dying[0]),
    ]
    for state, older in zip(dying, [*dying[1:], dead], strict=True):
        cases.append((state, every_count, older))
    return [
        f"{state}-{{{live}={'|'.join(map(str, sorted(counts)))}}}:{next_state}"
        for state, counts, next_state in cases
        if counts
    ]
