"""Golly-style tables for hyperbolic tilings, read as Golly's page on file formats describes them.

The first transition that matches wins, and a cell that matches none keeps its state.
"""

import re
from typing import NamedTuple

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
    Tiling,
)

from .sections import LETTERS, Sections, SourceLine, read_states, split_sections
from .transitions import Transitions
from .writer import MOORE_NOTE, symmetry_names

_DESCRIPTORS = ("n_states", "neighborhood", "symmetries")
_DESCRIPTOR = re.compile(r"\s*(n_states|neighbou?rhood|symmetries)\s*:(.*)", re.IGNORECASE)
_FIRST_LINES = re.compile(r"^[ \t]*(@RULE|@TABLE|n_states\s*:)", re.MULTILINE | re.IGNORECASE)
_RULE_NAME = re.compile(r"^[ \t]*@RULE[ \t]+(\S+)", re.MULTILINE | re.IGNORECASE)


class _Descriptor(NamedTuple):
    """The value on a line such as `n_states:3`."""

    value: str
    location: Location


def recognises(job: ImportJob) -> bool:
    """Say whether a file is Golly's, by its name or by a line that only Golly's files have."""
    return job.file.lower().endswith((".rule", ".table")) or bool(_FIRST_LINES.search(job.text))


def read(job: ImportJob) -> Draft:
    """Return the rules of a `.rule` or `.table` file."""
    sections = split_sections(job)
    table = _table_lines(sections, job.file)
    descriptors, body = _split_descriptors(table, job.file)

    # Our exports say in comments what Golly's syntax cannot.
    declarations = Declarations()
    comments = [line for line in table if not declarations.take(line.comment, line.location)]
    declared = declarations.draft([])
    is_moore = _is_folded_into_moore(descriptors["neighborhood"], job.text, declared.tiling)
    tiling = declared.tiling or _symbol_in(descriptors["neighborhood"])
    problems: list[Problem] = []
    symmetry = _symmetry(descriptors["symmetries"], is_moore, job.tiling, problems)
    if is_moore:
        symmetry = declared.symmetry or symmetry

    skipped = [
        Problem("Golly uses only the first section of each name", line.location)
        for line in sections.repeated
        if line.text.strip()
    ]
    count = _state_count(descriptors["n_states"])
    states, letters = read_states(count, sections, declared.states, skipped)
    transitions = Transitions(letters, job.tiling.neighbour_count, is_moore)
    for line in body:
        try:
            transitions.take(line)
        except InputError as error:
            problems += error.at(line.location).problems

    name = _RULE_NAME.search(job.text)
    # Where the rotations are written out, one that differs must not hide behind another.
    is_written_out = is_moore and symmetry is not Symmetry.NONE
    return Draft(
        transitions.rows,
        states,
        symmetry,
        declared.on_missing or OnMissing.KEEP,
        name=name[1] if name else "",
        first_match_wins=not is_written_out,
        problems=problems,
        notes=[f"ignored the comment at {problem}" for problem in declared.problems],
        skipped=skipped,
        asides=_asides(sections, table, comments),
        tiling=tiling,
    )


def _table_lines(sections: Sections, file: str) -> list[SourceLine]:
    # Of a table and a tree, Golly uses the one that comes first.
    headings = [heading for heading in sections.first if heading in ("@TABLE", "@TREE")]
    if not headings:
        return sections.first[""]
    if headings[0] == "@TREE":
        message = "has a @TREE, which is for a square grid, and no @TABLE before it"
        raise InputError(message, Location(file))
    return sections.first["@TABLE"]


def _asides(sections: Sections, table: list[SourceLine], comments: list[SourceLine]) -> list[Row]:
    """Return the places where a transition may have been left, though Golly does not look there."""
    asides = [Row(line.comment, line.location, reason="in a comment") for line in comments]
    for heading, lines in sections.first.items():
        if lines is not table and heading not in ("@ICONS", "@TREE"):
            asides += [Row(line.text, line.location, reason="outside @TABLE") for line in lines]
    return asides


def _split_descriptors(
    table: list[SourceLine], file: str
) -> tuple[dict[str, _Descriptor], list[SourceLine]]:
    """Return the three descriptors, and the lines of variables and transitions."""
    descriptors: dict[str, _Descriptor] = {}
    body = []
    for line in table:
        match = _DESCRIPTOR.fullmatch(line.text)
        if match:
            name = match[1].lower().replace("neighbour", "neighbor")
            descriptor = _Descriptor(match[2].strip(), line.location)
            first = descriptors.setdefault(name, descriptor)
            if first.value != descriptor.value:
                message = f"{name} is given another value on line {first.location.line}"
                raise InputError(message, line.location)
        elif line.text.strip():
            body.append(line)
    missing = [name for name in _DESCRIPTORS if name not in descriptors]
    if missing:
        where = body[0].location if body else Location(file, 1)
        raise InputError(f"the table has no {missing[0]} line", where)
    return descriptors, body


def _symbol_in(neighbourhood: _Descriptor) -> str:
    """Return the name of the tiling, if it is given as `{5,4}` or as `pentagrid`."""
    name = neighbourhood.value
    return name if name.lower().startswith(("{", "pentagrid")) else ""


def _is_folded_into_moore(neighbourhood: _Descriptor, text: str, declared: str) -> bool:
    """Say whether golly-moore wrote the table. Refuse any other table for a square grid."""
    name = neighbourhood.value.lower()
    if name in ("heptagrid", "heptagonal", declared.lower()) or _symbol_in(neighbourhood):
        return False
    if name == "moore" and MOORE_NOTE.lower() in text.lower():
        return True
    raise InputError(
        f"this table is for the {neighbourhood.value[:40]} neighbourhood, which is not the "
        "heptagrid's; a table for seven neighbours says neighborhood:heptagrid, "
        "and one for another tiling names it, as in neighborhood:{5,4}",
        neighbourhood.location,
    )


def _state_count(n_states: _Descriptor) -> int:
    typed = n_states.value
    if re.fullmatch("[0-9]{1,3}", typed) and 1 <= int(typed) <= len(LETTERS):
        return int(typed)
    raise InputError(
        f"n_states must be from 1 to {len(LETTERS)}, got {typed[:20]!r}; "
        "here a state is one character, a letter or a digit",
        n_states.location,
    )


def _symmetry(
    symmetries: _Descriptor, is_moore: bool, tiling: Tiling, problems: list[Problem]
) -> Symmetry:
    """Return the symmetry that a line names.

    A fault is only noted, as `tiling` may yet be corrected.
    """
    by_name = {name: symmetry for symmetry, name in symmetry_names(tiling).items()}
    # A symmetry of eight neighbours would bring the eighth into play.
    allowed = ["none"] if is_moore else list(by_name)
    if symmetries.value.lower() not in allowed:
        message = f"symmetries must be {' or '.join(allowed)}, got {symmetries.value[:40]!r}"
        problems.append(Problem(message, symmetries.location))
        return Symmetry.NONE
    return by_name[symmetries.value.lower()]
