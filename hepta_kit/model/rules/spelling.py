"""Splitting a typed rule into its terms, whatever separates them.

A *term* is a letter, a wildcard, a set such as `[BG]`, or counts such as `{B=2}`. A *run* is terms
with no separator between them: `Y-WWWBWWY:B` has three runs and nine terms.
"""

import re
from typing import NamedTuple

import attrs

from hepta_kit.errors import InputError, Location, Problem, shorten
from hepta_kit.model.rules.states import name_too_long

LIFE_LIKE = re.compile(r"\s*B((?:[0-9]+,?)*+)\s*/\s*S((?:[0-9]+,?)*+)\s*", re.IGNORECASE)

# Dashes and arrows include those that word processors put in.
SEPARATORS = r"\s,;:|\"'()>\-\u2010-\u2015\u2018-\u201d\u2192\u21d2\u21a6\u2212"
_SET = r"\[[^\][]*\]"
_COUNTS = r"\{[^{}]*\}"
_SEPARATOR_OR_TERM = re.compile(rf"(?:=>|[{SEPARATORS}])+|({_SET}|{_COUNTS}|.)", re.DOTALL)

# A rule has a state and a next state, with either each neighbour or their counts in between.
TERMS_OF_A_COUNTING_RULE = 3

_EXAMPLE_ENDING = "BWWY"


class Term(NamedTuple):
    """A term, and how many characters come before it."""

    text: str
    offset: int


def terms_of_a_rule(neighbour_count: int) -> int:
    """Count the terms of a rule: the cell's state, each neighbour's, and the next state."""
    return neighbour_count + 2


def example_neighbours(neighbour_count: int) -> str:
    """Neighbours of the right length for a message to show: `WWWBWWY`."""
    return _EXAMPLE_ENDING.rjust(neighbour_count, "W")[-neighbour_count:]


def life_like_counts(text: str, neighbour_count: int) -> frozenset[int]:
    """Read the counts after a B or an S: one digit each, as in `23`, or with commas: `3,10`."""
    counts = re.findall("[0-9]+" if "," in text else "[0-9]", text)
    if any(len(count) > 3 or int(count) > neighbour_count for count in counts):
        raise InputError(
            f"a cell has {neighbour_count} neighbours, so counts run from 0 to {neighbour_count}"
        )
    return frozenset(map(int, counts))


def is_counts(term: str) -> bool:
    """Say whether a term is counts, such as `{B=2}`."""
    return term.startswith("{")


def shifted(location: Location | None, offset: int) -> Location | None:
    """Return the place `offset` characters into the text that starts at `location`."""
    if location is None or location.column is None:
        return location
    return attrs.evolve(location, column=location.column + offset)


def split_terms(text: str) -> list[list[Term]]:
    """Return the runs of a text."""
    runs: list[list[Term]] = [[]]
    for match in _SEPARATOR_OR_TERM.finditer(text):
        if match[1]:
            runs[-1].append(Term(match[1], match.start()))
        else:
            runs.append([])
    return [run for run in runs if run]


def joined(runs: list[list[Term]]) -> list[Term]:
    """Return the terms of some runs, in one list."""
    return [term for run in runs for term in run]


def shape_problem(
    text: str, runs: list[list[Term]], location: Location | None, neighbour_count: int
) -> Problem | None:
    """Say why the terms are not a state, the neighbours or their counts, and a next state."""
    lengths = [len(run) for run in runs]
    whole = terms_of_a_rule(neighbour_count)
    if lengths in ([whole], [whole - 1, 1], [1, whole - 1]):
        return None
    ends_stand_apart = len(runs) >= 3 and lengths[0] == lengths[-1] == 1
    if not ends_stand_apart:
        return Problem(not_a_rule(text, neighbour_count), location)
    neighbours = joined(runs[1:-1])
    if len(neighbours) == neighbour_count:
        return None
    if len(neighbours) == 1 and is_counts(neighbours[0].text):
        return None
    word = shorten("".join(term.text for term in neighbours))
    return Problem(
        f"the neighbourhood {word} has {len(neighbours)} letters; it needs {neighbour_count}",
        shifted(location, neighbours[0].offset),
    )


def long_state_name(runs: list[list[Term]], neighbour_count: int) -> Term | None:
    """Find a name such as `W0` where one state belongs, if the runs would otherwise make a rule."""
    if len(runs) == terms_of_a_rule(neighbour_count):
        one_state_each = runs
    elif len(runs) >= 3 and len(joined(runs[1:-1])) >= neighbour_count:
        one_state_each = [runs[0], runs[-1]]
    else:
        return None
    for run in one_state_each:
        name = "".join(term.text for term in run)
        if len(name) > 1 and name.isalnum():
            return Term(name, run[0].offset)
    return None


def not_a_rule(text: str, neighbour_count: int) -> str:
    """Return the message for a text that cannot be read as a rule."""
    example = example_neighbours(neighbour_count)
    message = f"{shorten(text.strip())!r} is not a rule such as Y-{example}:B"
    name = long_state_name(split_terms(text), neighbour_count)
    return f"{message}; {name_too_long(name.text)}" if name else message


def neighbourhood_terms(text: str, neighbour_count: int) -> list[Term]:
    """Return the terms of a neighbourhood, with or without a next state."""
    terms = joined(split_terms(text))
    whole = TERMS_OF_A_COUNTING_RULE if "{" in text else terms_of_a_rule(neighbour_count)
    if len(terms) not in (whole - 1, whole):
        example = example_neighbours(neighbour_count)
        raise InputError(f"{shorten(text)!r} is not a neighbourhood such as Y-{example}")
    return terms
