"""Golly-style tables for the heptagrid, with Golly's meaning: the first match wins."""

import re
import string
from collections import Counter
from collections.abc import Iterator
from itertools import product
from math import prod

import attrs

from hepta_kit import (
    Declarations,
    Draft,
    ImportJob,
    InputError,
    Location,
    OnMissing,
    Problem,
    Row,
    Symmetry,
)

from .sections import Line, read_states, split_sections
from .writer import MOORE_NOTE, SYMMETRIES

_SETTING = re.compile(r"\s*(n_states|neighbou?rhood|symmetries)\s*:\s*(.*?)\s*", re.IGNORECASE)
_VARIABLE = re.compile(r"\s*var\s+([^\s=]+)\s*=\s*(.*?)\s*", re.IGNORECASE)
_TERM = re.compile(r"\{[^{}]*\}|[^\s,;{}]+")
_MOST_BINDINGS = 100_000
_MOST_STATES = len(string.digits + string.ascii_letters)


def recognises(job: ImportJob) -> bool:
    return job.file.lower().endswith((".rule", ".table")) or bool(
        re.search(r"^\s*(@RULE|@TABLE|n_states\s*:)", job.text, re.MULTILINE | re.IGNORECASE)
    )


def read(job: ImportJob) -> Draft:
    sections = split_sections(job)
    if "@TABLE" not in sections and "@TREE" in sections:
        raise InputError("has a @TREE for a square grid, and no @TABLE", Location(job.file))
    declarations, settings, body = Declarations(), {}, []
    for line in sections.get("@TABLE", sections[""]):
        declarations.take(line.comment, line.location)
        if setting := _SETTING.fullmatch(line.text):
            settings[setting[1].lower().replace("ou", "o")] = setting[2], line.location
        elif line.text.strip():
            body.append(line)
    for name in (
        name for name in ("n_states", "neighborhood", "symmetries") if name not in settings
    ):
        raise InputError(
            f"the table has no {name} line",
            Location(job.file, body[0].location.line if body else 1),
        )
    is_moore = _is_folded_into_moore(*settings["neighborhood"], job.text)
    declared = declarations.draft([])
    states, letters = read_states(_state_count(*settings["n_states"]), sections, declared.states)
    table = _Table(letters, is_moore)
    for line in body:
        try:
            table.take(line)
        except InputError as error:
            table.problems += error.at(line.location).problems
    symmetry = _symmetry(*settings["symmetries"])
    title = re.search(r"^\s*@RULE[ \t]+(\S+)", job.text, re.MULTILINE | re.IGNORECASE)
    return Draft(
        table.rows,
        states,
        (declared.symmetry if is_moore else None) or symmetry,
        declared.on_missing or OnMissing.KEEP,
        title[1] if title else "",
        first_match_wins=True,
        problems=[*declared.problems, *table.problems],
    )


def _is_folded_into_moore(neighbourhood: str, where: Location, text: str) -> bool:
    if neighbourhood.lower() in ("heptagrid", "heptagonal"):
        return False
    if neighbourhood.lower() == "moore" and MOORE_NOTE.lower() in text.lower():
        return True
    raise InputError(
        f"this table is for the {neighbourhood[:40]} neighbourhood, which is not the heptagrid's; "
        "a table for seven neighbours says neighborhood:heptagrid",
        where,
    )


def _state_count(typed: str, where: Location) -> int:
    if not re.fullmatch("[0-9]{1,3}", typed) or not 1 <= int(typed) <= _MOST_STATES:
        raise InputError(f"n_states must be from 1 to {_MOST_STATES}, got {typed[:20]!r}", where)
    return int(typed)


def _symmetry(typed: str, where: Location) -> Symmetry:
    for symmetry, name in SYMMETRIES.items():
        if name == typed.lower():
            return symmetry
    raise InputError(
        f"symmetries must be {' or '.join(SYMMETRIES.values())}, got {typed[:40]!r}", where
    )


@attrs.define
class _Table:
    letters: str
    is_moore: bool
    variables: dict[str, str] = attrs.field(factory=dict)
    rows: list[Row] = attrs.field(factory=list)
    problems: list[Problem] = attrs.field(factory=list)
    last_label: str = ""

    def take(self, line: Line) -> None:
        if variable := _VARIABLE.fullmatch(line.text):
            self.variables[variable[1]] = self.states_of("{" + variable[2].strip("{}") + "}")
            return
        label = re.match(r"\s*rule ([0-9]{1,9})\b( \(added\))?", line.comment)
        # The rotations that golly-moore writes out all carry one number.
        number = (
            int(label[1]) if label and not (self.is_moore and label[1] == self.last_label) else 0
        )
        self.last_label = label[1] if label else ""
        reason = "marked as an addition in the imported table" if label and label[2] else ""
        for text in self.schemes(line):
            self.rows.append(Row(text, line.location, number, reason=reason))
            number = 0

    def states_of(self, term: str) -> str:
        if term in self.variables:
            return self.variables[term]
        if term[0] == "{" and (inner := re.findall(r"[^\s,;{}]+", term)):
            return "".join(dict.fromkeys("".join(map(self.states_of, inner))))
        if re.fullmatch("[0-9]{1,3}", term) and int(term) < len(self.letters):
            return self.letters[int(term)]
        raise InputError(
            f"{term[:40]!r} is neither a variable nor a state from 0 to {len(self.letters) - 1}"
        )

    def terms(self, line: Line) -> list[str]:
        found = [(match[0], match.start()) for match in _TERM.finditer(line.text)]
        if len(found) == 1 or ("," not in line.text and len(found) == 3):
            found = [(match[0], match.start()) for match in re.finditer(r"\S", line.text)]
        problems, wanted = [], 9 + self.is_moore
        if len(found) != wanted:
            message = (
                f"a row needs {wanted} entries, from the cell to its next state, not {len(found)}"
            )
            problems.append(Problem(message, attrs.evolve(line.location, column=1)))
        for term, offset in found[: wanted + 2]:
            try:
                self.states_of(term)
            except InputError as error:
                problems.append(Problem(str(error), attrs.evolve(line.location, column=offset + 1)))
        if problems:
            raise InputError(problems)
        terms = [term for term, _ in found]
        if self.is_moore and (
            terms.count(terms[8]) > 1 or set(self.states_of(terms.pop(8))) != set(self.letters)
        ):
            raise InputError("this row depends on the eighth neighbour, which the heptagrid lacks")
        return terms

    def schemes(self, line: Line) -> Iterator[str]:
        """A variable that a row repeats is bound: it takes the same state at each place."""
        terms = self.terms(line)
        bound = [
            term for term, count in Counter(terms).items() if count > 1 and term in self.variables
        ]
        if terms[-1] not in bound and len(self.states_of(terms[-1])) > 1:
            raise InputError(
                f"the next state {terms[-1][:40]!r} is a variable that the inputs do not bind"
            )
        if prod(len(self.variables[name]) for name in bound) > _MOST_BINDINGS:
            raise InputError(
                f"its bound variables have over {_MOST_BINDINGS:,} combinations, the limit"
            )
        for values in product(*(self.variables[name] for name in bound)):
            binding = dict(zip(bound, values, strict=True))
            sets = (binding.get(term) or self.states_of(term) for term in terms)
            cell, *around, result = (
                f"[{states}]" if len(states) > 1 else states for states in sets
            )
            yield f"{cell}-{''.join(around)}:{result}"
