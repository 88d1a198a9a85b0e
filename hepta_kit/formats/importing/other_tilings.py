"""Noticing that a file which cannot be imported is meant for another tiling."""

import re
from collections import Counter

from hepta_kit.errors import Location, Problem
from hepta_kit.formats.importing.life_like import is_life_like
from hepta_kit.hooks.draft import Draft
from hepta_kit.hooks.importer import ImportJob
from hepta_kit.hooks.registry import Plugins
from hepta_kit.tiling.cell import HEPTAGRID
from hepta_kit.tiling.interface import Tiling

_LINES_SAMPLED = 2000
_FEWEST_NEIGHBOURS = 3
_MOST_SUGGESTED = 3


def suggest_tiling(job: ImportJob, draft: Draft | None, plugins: Plugins) -> Problem | None:
    """Return a message that names likely tilings, if most of a file's rules have another length."""
    lines = [(" ".join(row.cells) or row.text, row.location) for row in draft.rows] if draft else []
    if not lines:
        numbered = enumerate(job.text.split("\n", _LINES_SAMPLED), start=1)
        # A comment is no rule, and nor is the name of a LaTeX command.
        lines = [(re.split(r"[#\\]", line)[0], Location(job.file, n)) for n, line in numbered]
    expected = job.tiling.neighbour_count
    sample = [(_neighbours_in(text, expected), where) for text, where in lines[:_LINES_SAMPLED]]
    lengths = Counter(length for length, _ in sample if length)
    if not lengths:
        return None
    [(length, times)] = lengths.most_common(1)
    if length == expected or times <= lengths.total() / 2:
        return None
    candidates = [HEPTAGRID] if length == HEPTAGRID.neighbour_count else _offered(length, plugins)
    if not candidates:
        return None
    first = next(where for found, where in sample if found == length)
    flags = " or ".join(map(_flags, candidates[:_MOST_SUGGESTED]))
    return Problem(
        f"the neighbourhoods have {length} letters, but a cell of {job.tiling} has "
        f"{job.tiling.neighbour_count} neighbours; if they are for another tiling, "
        f"run hepta import with {flags}",
        Location(first.file, first.line),
    )


def _neighbours_in(line: str, expected: int) -> int:
    """Count the neighbours between a line's two states, or return 0 if it looks like no rule."""
    if is_life_like(line):
        return 0
    words = re.findall("[A-Za-z0-9]+", line)
    lengths = list(map(len, words))
    if lengths == [1] * (expected + 2):
        # A first digit may be a state, so it is no sign of a number and one neighbour fewer.
        return expected
    for before, length, after in zip(lengths, lengths[1:], lengths[2:], strict=False):
        if before == after == 1 and length >= _FEWEST_NEIGHBOURS:
            return length
    is_numbered = bool(words) and words[0].isdecimal() and not words[-1].isdecimal()
    states = lengths[1:] if is_numbered else lengths
    if set(states) == {1} and len(states) - 2 >= _FEWEST_NEIGHBOURS:
        return len(states) - 2
    return 0


def _offered(neighbour_count: int, plugins: Plugins) -> list[Tiling]:
    tilings: list[Tiling] = []
    for family in plugins.tilings:
        with plugins.tilings.running(family.name):
            tilings += family.suggest(neighbour_count)
    return tilings


def _flags(tiling: Tiling) -> str:
    # A shell would expand the braces.
    flag = f"--tiling {tiling.name.strip('{}')}"
    return flag if tiling.neighbours == "sides" else f"{flag} --neighbours {tiling.neighbours}"
