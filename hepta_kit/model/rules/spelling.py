"""Splitting a typed rule into its terms, whatever separates them."""

import re
from typing import NamedTuple

import attrs

from hepta_kit.errors import InputError, Location, Problem, shorten
from hepta_kit.tiling.cell import SIDES

LIFE_LIKE = re.compile(r"\s*B([0-9]*)\s*/\s*S([0-9]*)\s*", re.IGNORECASE)

# Dashes and arrows include those that word processors put in.
SEPARATORS = r"\s,;:|\"'()>\-\u2010-\u2015\u2018-\u201d\u2192\u21d2\u21a6\u2212"
_TERM = re.compile(rf"(?:=>|[{SEPARATORS}])+|(\[[^\][]*\]|\{{[^{{}}]*\}}|.)", re.DOTALL)


class Term(NamedTuple):
    """A letter, wildcard, set or count, and how many characters come before it."""

    text: str
    offset: int


def shifted(location: Location | None, offset: int) -> Location | None:
    """The place `offset` characters into the text that starts at `location`."""
    if location is None or location.column is None:
        return location
    return attrs.evolve(location, column=location.column + offset)


def split_terms(text: str) -> list[list[Term]]:
    """The terms of a text, in runs that no separator breaks."""
    runs: list[list[Term]] = [[]]
    for match in _TERM.finditer(text):
        if match[1]:
            runs[-1].append(Term(match[1], match.start()))
        else:
            runs.append([])
    return [run for run in runs if run]


def shape_problem(text: str, runs: list[list[Term]], location: Location | None) -> Problem | None:
    """Why the terms are not a state, seven neighbours or one count, and a next state."""
    terms = [term for run in runs for term in run]
    if len(runs) >= 3 and len(runs[0]) == len(runs[-1]) == 1:
        neighbours = terms[1:-1]
        if len(neighbours) == SIDES or (len(neighbours) == 1 and neighbours[0].text[0] == "{"):
            return None
        word = shorten("".join(term.text for term in neighbours))
        return Problem(
            f"the neighbourhood {word} has {len(neighbours)} letters; it needs {SIDES}",
            shifted(location, neighbours[0].offset),
        )
    if [len(run) for run in runs] in ([9], [8, 1], [1, 8]):
        return None
    return Problem(f"{shorten(text.strip())!r} is not a rule such as Y-WWWBWWY:B", location)


def neighbourhood_terms(text: str) -> list[Term]:
    """The terms of a neighbourhood, with or without a next state."""
    terms = [term for run in split_terms(text) for term in run]
    if len(terms) not in ((2, 3) if "{" in text else (SIDES + 1, SIDES + 2)):
        raise InputError(f"{shorten(text)!r} is not a neighbourhood such as Y-WWWBWWY")
    return terms
