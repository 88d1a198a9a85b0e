"""A configuration on the heptagrid as runs along the rings round cell 0, which need not be listed.

A *run* is a row of cells on one ring, given by the indices that `tiling.rings` defines. A track of
any length takes few runs, but its milestones lie scattered. So a track that has milestones is held
as a *path*, which is its runs in the order of travel, and the milestones follow from its turns.
"""

from bisect import bisect_right
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import attrs

from hepta_kit.errors import InputError, shorten
from hepta_kit.limits import MAX_FILE_BYTES
from hepta_kit.model.track import TrackStyle
from hepta_kit.tiling.cell import CENTER, HEPTAGRID, Cell
from hepta_kit.tiling.digits import to_digits
from hepta_kit.tiling.fibonacci_tree import NEXT
from hepta_kit.tiling.regions import disc
from hepta_kit.tiling.rings import RingCell, cells_on_rings, ring_cells_of, ring_length

# A track with its border is four times its own cells. The rest is room for a layout's gadgets.
_CELLS_HELD_PER_CELL = 4.04

# A cell that is listed keeps all its ancestors in memory.
_MOST_ANCESTORS = MAX_FILE_BYTES // 16

# A line of a file has a run's ring, its quotation marks and some spaces too.
_BYTES_BESIDE_INDICES = 14


class RingRun(NamedTuple):
    """The cells of one ring from index `first` to index `last`, both included, in one state.

    Examples:
        >>> hk.RingRun(ring=2, first=3, last=7, state="Y").length
        5
    """

    ring: int
    first: int
    last: int
    state: str

    @property
    def length(self) -> int:
        """How many cells it has."""
        return self.last - self.first + 1


class PathRun(NamedTuple):
    """The cells that a path takes along one ring. It goes clockwise if `end` is below `start`."""

    ring: int
    start: int
    end: int

    @classmethod
    def of(cls, cell: RingCell) -> "PathRun":
        """Make a run of one cell."""
        ring, index = cell
        return cls(ring, index, index)

    def reversed(self) -> "PathRun":
        """Return the same cells, taken the other way."""
        return PathRun(self.ring, self.end, self.start)

    def in_state(self, state: str) -> RingRun:
        """Return the same cells as a run in some state."""
        return RingRun(self.ring, min(self.start, self.end), max(self.start, self.end), state)


class RingPath(NamedTuple):
    """The path of a track. The cells `before` and `after` it give the turns at its two ends."""

    before: RingCell
    runs: list[PathRun]
    after: RingCell

    @classmethod
    def through(cls, runs: Sequence[PathRun]) -> "RingPath":
        """Make a path from runs in the order of travel. The first and the last are single cells."""
        joined = [runs[1]]
        for run in runs[2:-1]:
            previous = joined[-1]
            if run.ring == previous.ring and abs(run.start - previous.end) == 1:
                joined[-1] = previous._replace(end=run.end)
            else:
                joined.append(run)
        return cls(runs[0][:2], joined, runs[-1][:2])

    def pieces(self) -> Iterator["_Piece"]:
        """Yield each run, with the cell before it and the cell after it."""
        befores = [self.before, *((run.ring, run.end) for run in self.runs[:-1])]
        afters = [*((run.ring, run.start) for run in self.runs[1:]), self.after]
        return map(_Piece, befores, self.runs, afters)


class _Piece(NamedTuple):
    before: RingCell
    run: PathRun
    after: RingCell

    def at(self, index: int) -> "_Piece":
        """Cut the piece down to one cell of its run."""
        ring, start, end = self.run
        step = 1 if start < end else -1
        before = self.before if index == start else (ring, index - step)
        after = self.after if index == end else (ring, index + step)
        return _Piece(before, PathRun(ring, index, index), after)


def most_listed(max_cells: int) -> int:
    """Return how many cells of track may be listed, so that with their border they fit a limit."""
    return int(max_cells / _CELLS_HELD_PER_CELL)


@attrs.frozen
class RingRuns:
    """A configuration as runs. The paths are painted first, and then the runs over them.

    Attributes:
        runs: Runs that are sorted and do not overlap.
        paths: The paths of the tracks that have milestones.
        style: The style of those tracks.
        blank: The quiescent state, if the runs or the style use it. Such cells are never listed.
    """

    runs: list[RingRun]
    paths: Sequence[RingPath] = ()
    style: TrackStyle | None = None
    blank: str | None = None

    @cached_property
    def cell_count(self) -> int:
        """How many cells are not quiescent, leaving out the milestones of the paths."""
        return sum(run.length for run in self._all_runs if run.state != self.blank)

    @property
    def run_count(self) -> int:
        """How many runs there are, those of the paths included."""
        return len(self._all_runs)

    def count_others(self, listed: Collection[Cell]) -> int:
        """Count the cells that are not among some that were listed, leaving out milestones."""
        if not self.paths:
            return self.cell_count - len(listed)
        runs = [run for run in self._all_runs if run.state != self.blank]
        found = [_run_holding(ring_cell, runs) for ring_cell in ring_cells_of(listed).values()]
        return self.cell_count - (len(found) - found.count(None))

    def last_ring_listed(self, max_cells: int) -> int | None:
        """Return the last ring up to which the cells may be listed, or None if all may be."""
        most_milestones = 0
        if self.style:
            counts = [len(self.style.milestones_at(turn)) for turn in self.style.milestones]
            most_milestones = max(counts, default=0)
        count = 0
        for run in self._all_runs:
            count += run.length * (1 + most_milestones)
            if count > most_listed(max_cells):
                return run.ring - 1 - self._reach
        return None

    def cells(self, max_cells: int, last_ring: int | None = None) -> dict[Cell, str]:
        """List every cell, or every cell up to some ring."""
        runs = self.runs
        pieces = self._pieces
        if last_ring is not None:
            runs = [run for run in runs if run.ring <= last_ring]
            pieces = [piece for piece in pieces if piece.run.ring <= last_ring + self._reach]
        listed = [*runs, *(piece.run.in_state("") for piece in pieces)]
        _require_listable(sum(run.length for run in listed), max_cells, is_exact=not pieces)
        _require_few_ancestors(listed)
        cells = self._paint(pieces)
        first_cells = cells_on_rings([run[:2] for run in runs])
        for run in runs:
            cells.update(dict.fromkeys(_row(first_cells[run[:2]], run.length), run.state))
        if self.paths:
            cells = {
                cell: state
                for cell, state in cells.items()
                if state != self.blank and (last_ring is None or cell.level <= last_ring)
            }
            _require_listable(len(cells), max_cells, is_exact=True)
        return cells

    def cells_near(self, center: Cell, radius: int, max_cells: int) -> dict[Cell, str]:
        """List the cells within some distance of one."""
        if center is CENTER:
            return self.cells(max_cells, radius)
        in_sight = ring_cells_of(disc(radius, center, max_cells=max_cells))
        painted = {}
        if self.paths:
            beside = {near for cell in in_sight for near in (cell, *cell.neighbours)}
            path_runs = [piece.run.in_state("") for piece in self._pieces]
            painted = self._paint(
                [
                    self._pieces[found].at(ring_cell[1])
                    for ring_cell in ring_cells_of(beside).values()
                    if (found := _run_holding(ring_cell, path_runs)) is not None
                ]
            )
        cells = {}
        for cell, ring_cell in in_sight.items():
            found = _run_holding(ring_cell, self.runs)
            state = painted.get(cell) if found is None else self.runs[found].state
            if state is not None and state != self.blank:
                cells[cell] = state
        return cells

    @property
    def _reach(self) -> int:
        return self.style.reach if self.style else 0

    @cached_property
    def _pieces(self) -> list[_Piece]:
        """The runs of all the paths, sorted as other runs are."""
        pieces = (piece for path in self.paths for piece in path.pieces())
        return sorted(pieces, key=lambda piece: piece.run.in_state(""))

    @cached_property
    def _all_runs(self) -> list[RingRun]:
        if self.style is None:
            return self.runs
        on_paths = (piece.run.in_state(self.style.state) for piece in self._pieces)
        return sorted([*self.runs, *on_paths])

    def _paint(self, pieces: Sequence[_Piece]) -> dict[Cell, str]:
        """List the cells of some runs of paths, with their milestones."""
        if self.style is None:
            return {}
        runs = [piece.run.in_state(self.style.state) for piece in pieces]
        ends = [end for piece in pieces for end in (piece.before, piece.after)]
        cell_at = cells_on_rings([*ends, *(run[:2] for run in runs)])
        milestones: dict[Cell, str] = {}
        on_paths: dict[Cell, str] = {}
        for (before, (_, start, end), after), run in zip(pieces, runs, strict=True):
            row = list(_row(cell_at[run[:2]], run.length))
            if end < start:
                row.reverse()
            milestones |= self.style.milestones_along([cell_at[before], *row, cell_at[after]])
            on_paths |= dict.fromkeys(row, run.state)
        return milestones | on_paths


def _row(cell: Cell, length: int) -> Iterator[Cell]:
    for _ in range(length):
        yield cell
        cell = cell.neighbour(NEXT)


def _run_holding(ring_cell: RingCell, runs: Sequence[RingRun]) -> int | None:
    """Find which of some sorted runs has a cell, if any has."""
    ring, index = ring_cell
    found = bisect_right(runs, ring_cell, key=lambda run: run[:2]) - 1
    return found if found >= 0 and runs[found].ring == ring and index <= runs[found].last else None


def _require_listable(count: int, max_cells: int, is_exact: bool) -> None:
    if count > most_listed(max_cells):
        counted = "cells" if is_exact else "cells besides its milestones"
        raise InputError(
            f"the pattern has {shorten(to_digits(count))} {counted}, which with their "
            f"border is past the limit of {max_cells:,}; "
            "`hepta run PATTERN --rules RULES --radius R --steps 0 -o FILE` "
            "saves a part of it, and --max-cells raises the limit"
        )


def _require_few_ancestors(runs: Iterable[RingRun]) -> None:
    """Refuse runs that are very far out, as a short line of a file can name a costly cell."""
    # Runs of neighbouring rings share most of their ancestors, so each ring is counted once.
    ancestors = sum({run.ring for run in runs})
    if ancestors > _MOST_ANCESTORS:
        raise InputError(
            f"these runs are so far out that {ancestors:,} cells lead to them; "
            f"the limit is {_MOST_ANCESTORS:,}"
        )


def runs_between(ring: int, start: int, end: int) -> list[PathRun]:
    """Return the cells of a ring from index `start` counter-clockwise to the one before `end`."""
    if start < end:
        return [PathRun(ring, start, end - 1)]
    # They pass the end of the last sector, where the indices start again.
    runs = [PathRun(ring, start, ring_length(ring) - 1)]
    if end > 0:
        runs.append(PathRun(ring, 0, end - 1))
    return runs


def runs_of(cells: Mapping[Cell, str], runs: Iterable[RingRun] = ()) -> list[RingRun]:
    """Return the fewest runs that hold some cells and some runs besides, sorted."""
    single = [
        RingRun(ring, index, index, cells[cell])
        for cell, (ring, index) in ring_cells_of(cells).items()
    ]
    return _joined(sorted([*single, *runs]))


def require_writable(run_count: int, ring_total: int) -> None:
    """Refuse runs that no file could hold, given their number and the sum of their rings."""
    digits = 2 * HEPTAGRID.digits_per_ring * ring_total
    size = digits + _BYTES_BESIDE_INDICES * run_count
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"these cells make over {run_count:,} runs along rings, which would take about "
            f"{size / 2**20:,.0f} MiB; the limit is {MAX_FILE_BYTES // 2**20} MiB"
        )


def _joined(runs: list[RingRun]) -> list[RingRun]:
    """Make one run of any sorted runs that touch and have one state."""
    joined = runs[:1]
    for run in runs[1:]:
        previous = joined[-1]
        touches = previous.ring == run.ring and previous.last + 1 == run.first
        if touches and previous.state == run.state:
            joined[-1] = previous._replace(last=run.last)
        else:
            joined.append(run)
    return joined
