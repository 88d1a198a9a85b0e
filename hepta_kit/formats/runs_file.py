"""The tables with which a pattern file holds its cells as runs along rings.

Format 2 has `[runs]`. Format 3 adds `[track]` and `[[path]]`, for tracks that have milestones.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

from hepta_kit.errors import shorten
from hepta_kit.formats.toml.node import Node, each
from hepta_kit.formats.toml.writing import pairs, wrapped_list
from hepta_kit.formats.track_file import read_letters, read_track, track_lines
from hepta_kit.limits import MAX_ADDRESS_DIGITS, MAX_LEVEL
from hepta_kit.model.ring_runs import PathRun, RingPath, RingRun, RingRuns
from hepta_kit.model.rules.states import States
from hepta_kit.tiling.digits import from_digits, to_digits
from hepta_kit.tiling.rings import RingCell, are_neighbours, is_on_ring

RUNS_FORMAT = 2
"""The version of a file that holds runs along rings. One that lists its cells is still format 1."""

PATHS_FORMAT = 3
"""The version of a file of runs that has paths too."""

PATH_KEYS = ("blank", "track", "path")

_RUN = re.compile(r"\s*([0-9]{1,9})[\s,]+([0-9]+)[\s,]+([0-9]+)\s*")
_CELL = re.compile(r"\s*([0-9]{1,9})[\s,]+([0-9]+)\s*")


def read_runs(root: Node, states: States | None, version: int) -> RingRuns:
    """Read the runs of a pattern file, and its paths if its version has any."""
    runs = _read_plain_runs(root["runs"], states)
    if version < PATHS_FORMAT:
        quiescent = states.quiescent if states else None
        return RingRuns([run for run in runs if run.state != quiescent])
    if not root["track"].present:
        root.fail(f"a file of format {version} needs a [track], to say how its paths are painted")
    style = read_track(root["track"], states)
    blank = read_letters(root["blank"], states)
    if len(blank) != 1:
        root["blank"].fail('blank must name the quiescent state, as in blank = "W"')
    if states and blank != states.quiescent:
        root["blank"].fail(f"blank is {blank}, but the quiescent state is {states.quiescent}")
    tables = root["path"].entries()
    paths = each(tables, _read_path)
    _require_apart(
        (run.in_state(style.state), node)
        for path, table in zip(paths, tables, strict=True)
        for run, node in zip(path.runs, table["runs"].entries(), strict=True)
    )
    return RingRuns(runs, paths, style, blank)


def _read_plain_runs(table: Node, states: States | None) -> list[RingRun]:
    """Read a `[runs]` table, which lists "ring first last" under each state."""
    found: list[tuple[RingRun, Node]] = []

    def read_run(node: Node, state: str) -> None:
        ring, first, last = _read_run(node)
        if first > last:
            node.fail(f"the run {shorten(node.text())!r} ends before it starts")
        found.append((RingRun(ring, first, last, state), node))

    def read_state(item: tuple[str, Node]) -> None:
        typed, node = item
        with node.blamed():
            state = states.resolve(typed) if states else typed
        each(node.entries(), lambda entry: read_run(entry, state))

    each(table.items(), read_state)
    _require_apart(found)
    return sorted(run for run, _ in found)


def _require_apart(runs: Iterable[tuple[RingRun, Node]]) -> None:
    for (earlier, _), (later, node) in pairwise(sorted(runs, key=lambda pair: pair[0])):
        if earlier.ring == later.ring and earlier.last >= later.first:
            node.fail(f"the run {shorten(node.text())!r} overlaps a run of {earlier.state}")


def _read_path(table: Node) -> RingPath:
    table.only("from", "runs", "to")
    nodes = table["runs"].entries()
    if not nodes:
        table.fail("a path needs at least one run")
    path = RingPath(_read_cell(table["from"]), each(nodes, _read_run), _read_cell(table["to"]))
    previous = path.before
    for (ring, start, end), node in zip(path.runs, nodes, strict=True):
        if not are_neighbours(previous, (ring, start)):
            node.fail(f"the run {shorten(node.text())!r} does not start beside the cell before it")
        previous = ring, end
    if not are_neighbours(previous, path.after):
        table["to"].fail("this cell is not beside the end of the path's last run")
    return path


def _read_run(node: Node) -> PathRun:
    return PathRun(*_read_numbers(node, _RUN, 'a run is "ring first last", as in "3 0 12"'))


def _read_cell(node: Node) -> RingCell:
    ring, index = _read_numbers(node, _CELL, 'a cell is "ring index" here, as in "3 12"')
    return ring, index


def _read_numbers(node: Node, form: re.Pattern[str], explanation: str) -> list[int]:
    """Read a ring, and then some indices on it."""
    match = form.fullmatch(node.text())
    if match is None:
        node.fail(f"{explanation}, not {shorten(node.text())!r}")
    if int(match[1]) > MAX_LEVEL or max(map(len, match.groups())) > MAX_ADDRESS_DIGITS:
        node.fail(
            f"the limits of a run are ring {MAX_LEVEL:,} and numbers of "
            f"{MAX_ADDRESS_DIGITS:,} digits"
        )
    ring, *indices = map(from_digits, match.groups())
    if not is_on_ring(ring, max(indices)):
        highest = shorten(to_digits(max(indices)))
        node.fail(f"ring {ring} has no cell {highest}; its cells are counted from 0")
    return [ring, *indices]


def runs_lines(runs: RingRuns) -> list[str]:
    """Write the lines of a pattern file that holds runs, less its marks."""
    if runs.style is None:
        lines = pairs({"format": RUNS_FORMAT})
    else:
        lines = [*pairs({"format": PATHS_FORMAT, "blank": runs.blank}), ""]
        lines += track_lines(runs.style)
    by_state = defaultdict(list)
    for ring, first, last, state in runs.runs:
        by_state[state].append(_numbers((ring, first, last)))
    lines += ["", "[runs]"]
    lines += [wrapped_list(state, texts) for state, texts in sorted(by_state.items())]
    for path in runs.paths:
        lines += ["", "[[path]]", *pairs({"from": _numbers(path.before)})]
        lines += [wrapped_list("runs", map(_numbers, path.runs))]
        lines += pairs({"to": _numbers(path.after)})
    return lines


def _numbers(numbers: Iterable[int]) -> str:
    return " ".join(map(to_digits, numbers))
