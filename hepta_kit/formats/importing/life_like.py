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
from hepta_kit.model.rules.spelling import life_like_counts
from hepta_kit.model.rules.states import States
from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.tiling.interface import Tiling

_PREFIX = re.compile(r"^rule(string)?\s*[:=]?", re.IGNORECASE)
_GAP = r"""[\s,;|"'`().{}\[\]]+"""
_COUNTS = r"(?:,?[0-9]+(?:-[0-9]+)?)*+,?"
_BIRTHS = rf"b(?:,?[:=])?(?P<births>{_COUNTS})"
_SURVIVALS = rf"s(?:,?[:=])?(?P<survivals>{_COUNTS})"
_STATES = r",?(?P<states>[0-9]{1,3}),?"
_SLASH = r"(?:[/_],?)?"
_LAST_STATES = rf"(?:(?:/|{_SLASH}[cg],?[:=]?){_STATES})?"
# These are matched once every gap in the text has become a comma.
_SPELLINGS = [
    re.compile(spelling)
    for spelling in (
        rf",?{_BIRTHS}{_SLASH}{_SURVIVALS}{_LAST_STATES}",
        rf",?{_SURVIVALS}{_SLASH}{_BIRTHS}{_LAST_STATES}",
        rf",?[cg]{_STATES}{_SLASH}{_BIRTHS}{_SLASH}{_SURVIVALS}",
        # With no letters, the survivals come first.
        rf"(?P<survivals>{_COUNTS})/(?P<births>{_COUNTS})(?:/{_STATES})?",
    )
]
# Longer lines are not tried, which keeps the import of a wide table quick.
_LONGEST_SPELLING = 400
_LETTERS = string.digits + string.ascii_uppercase
# Past this, a table is slow to load and of no use to read, and `permutation` says the same.
_MOST_RULES_UNDER_ROTATION = 10_000


class LifeLike(NamedTuple):
    """The counts for birth and for survival, as `23` or as `3,10`, and the number of states."""

    births: str
    survivals: str
    states: int

    def __str__(self) -> str:
        two_states = f"B{self.births}/S{self.survivals}"
        return two_states if self.states == 2 else f"{two_states}/C{self.states}"


def is_life_like(text: str) -> bool:
    """Say whether a text is spelled like `B3/S23`, `23/3` or `B2/S/C3`, whatever its counts."""
    return _match(text) is not None


def parse_life_like(text: str, neighbour_count: int = 7) -> LifeLike | None:
    """Return the rule that a text names, or None if it is not spelled like one.

    Raises `InputError` if a number could be either one count or two.
    """
    match = _match(text)
    if match is None:
        return None
    parts = [match["births"], match["survivals"]]
    # Only a comma that was typed marks a lone count. A space or a quote after it does not.
    lone = re.findall(r"([0-9]+),(?=\s*(?:/|$))", text)
    marked = tuple(f"{count}," for count in lone if int(count) <= neighbour_count)
    births, survivals = (part if part.endswith(marked) else part.rstrip(",") for part in parts)
    return LifeLike(
        _plain_counts(births, neighbour_count),
        _plain_counts(survivals, neighbour_count),
        int(match["states"] or 2),
    )


def _match(text: str) -> re.Match[str] | None:
    if len(text) > _LONGEST_SPELLING:
        return None
    squeezed = re.sub(_GAP, ",", _PREFIX.sub("", text.strip())).lower()
    match = next(filter(None, (spelling.fullmatch(squeezed) for spelling in _SPELLINGS)), None)
    if match is None or "/" in squeezed:
        return match
    # `B 0000001 S` is an ordinary rule whose states happen to be B and S.
    for part in (match["births"], match["survivals"]):
        numbers = re.findall("[0-9]+", part)
        counts = numbers[0] if len(numbers) == 1 and len(numbers[0]) > 2 else numbers
        if len(set(counts)) < len(counts):
            return None
    return match


def _plain_counts(typed: str, neighbour_count: int) -> str:
    """Spell counts as a rule set file does, with commas only if one of them has two digits."""
    if re.fullmatch(",?[0-9]*", typed):
        digits = typed.lstrip(",")
        if neighbour_count >= 10 and len(digits) > 2 and list(digits) != sorted(set(digits)):
            raise InputError(f"{digits} may hold a count of two digits; put commas between counts")
        if not (re.fullmatch("[1-9][0-9]", digits) and int(digits) <= neighbour_count):
            return digits
        # Single digits are listed in rising order, and straight after their letter.
        is_rising = digits[0] < digits[1]
        is_set_off = typed != digits
        if is_rising == is_set_off:
            raise InputError(
                f"{digits} may be one count or two; write '{digits},' with its comma for one, "
                f"or '{','.join(digits)}' for two"
            )
        return digits if is_rising else f"{digits},"
    counts: set[int] = set()
    for span in re.findall("[-0-9]+", typed):
        ends = life_like_counts(span.replace("-", ",") + ",", neighbour_count)
        counts.update(range(min(ends), max(ends) + 1))
    if max(counts, default=0) < 10:
        return "".join(map(str, sorted(counts)))
    return ",".join(map(str, sorted(counts))) + ("," if len(counts) == 1 else "")


def settle_life_like(draft: Draft, tiling: Tiling) -> Draft:
    """Give a Life-like rule a symmetry that keeps it small, and spell out a Generations rule."""
    for row in draft.rows:
        if "/C" in row.text and (rule := parse_life_like(row.text, tiling.neighbour_count)):
            try:
                return _spell_out_generations(draft, rule, tiling.neighbour_count)
            except InputError as error:
                raise error.at(row.location) from None
    if draft.symmetry or not draft.rows or not all(is_life_like(row.text) for row in draft.rows):
        return draft
    if 2 ** (tiling.neighbour_count + 1) // tiling.sides <= _MOST_RULES_UNDER_ROTATION:
        return draft
    note = f"took the symmetry permutation, as a cell has {tiling.neighbour_count} neighbours"
    return attrs.evolve(draft, symmetry=Symmetry.PERMUTATION, notes=[*draft.notes, note])


def _spell_out_generations(draft: Draft, rule: LifeLike, neighbour_count: int) -> Draft:
    if len(draft.rows) > 1:
        raise InputError(f"{rule} is a whole automaton, so it must be the only rule")
    states = _states_for(rule, draft.states, neighbour_count)
    where = draft.rows[0].location
    return attrs.evolve(
        draft,
        rows=[Row(scheme, where) for scheme in _schemes(rule, states, neighbour_count)],
        states=states,
        symmetry=draft.symmetry or Symmetry.PERMUTATION,
    )


def _states_for(rule: LifeLike, declared: States | None, neighbour_count: int) -> States:
    if rule.states < 2:
        raise InputError("a Generations rule has at least 2 states")
    rule_count = rule.states * comb(rule.states + neighbour_count - 1, neighbour_count)
    if rule_count > MAX_RULES:
        raise InputError(f"{rule} stands for {rule_count:,} rules; the limit is {MAX_RULES:,}")
    if declared is None and rule.states > len(_LETTERS):
        raise InputError(f"with more than {len(_LETTERS)} states, they must be declared")
    if declared is None:
        return States.of(_LETTERS[: rule.states])
    if len(declared) != rule.states:
        raise InputError(f"{rule} has {rule.states} states, but {len(declared)} are declared")
    return declared


def _schemes(rule: LifeLike, states: States, neighbour_count: int) -> list[str]:
    dead = states.quiescent
    live = states.active[0]
    dying = states.active[1:]
    every_count = frozenset(range(neighbour_count + 1))
    births = life_like_counts(rule.births, neighbour_count)
    survivals = life_like_counts(rule.survivals, neighbour_count)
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
