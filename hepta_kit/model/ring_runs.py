"""A configuration as runs along the rings round cell 0, which need not be listed cell by cell.

The *place* of a cell on its ring counts from 0, counter-clockwise from the first cell of sector 1.
"""

from bisect import bisect_right
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import NamedTuple

import attrs

from hepta_kit.errors import InputError, shorten
from hepta_kit.limits import MAX_FILE_BYTES
from hepta_kit.tiling.address import Coordinates, cells_at, tile_numbers
from hepta_kit.tiling.cell import CENTER, HEPTAGRID, SIDES, Cell
from hepta_kit.tiling.digits import to_digits
from hepta_kit.tiling.fibonacci_tree import BLACK, NEXT, TREE, WHITE
from hepta_kit.tiling.regions import disc

# A track with its border is four times its own cells. The rest is room for a layout's gadgets.
_CELLS_HELD_PER_CELL = 4.04

# Each ring is over 2 ** 1.38 times as long as the one before.
_LEAST_BITS_PER_RING = 1.38

# A cell that is listed keeps all its ancestors in memory.
_MOST_ANCESTORS = MAX_FILE_BYTES // 16

# A line of a file has a run's ring, its quotation marks and some spaces too.
_BYTES_BESIDE_PLACES = 14


class RingRun(NamedTuple):
    """The cells of one ring from place `first` to place `last`, both included, in one state."""

    ring: int
    first: int
    last: int
    state: str

    @property
    def length(self) -> int:
        return self.last - self.first + 1


def most_listed(max_cells: int) -> int:
    """How many cells of track may be listed, so that with their border they are within a limit."""
    return int(max_cells / _CELLS_HELD_PER_CELL)


def is_on_ring(ring: int, place: int) -> bool:
    """Whether a ring is long enough to have a place."""
    if ring == 0:
        return place == 0
    # This spares working out the length of a far ring for a short number.
    if place.bit_length() < _LEAST_BITS_PER_RING * ring:
        return True
    return place < _ring_length(ring)


def _ring_length(ring: int) -> int:
    return SIDES * TREE.descendants(ring - 1)[WHITE]


def _place(ring: int, sector: int, number: int) -> int:
    """The place on its ring of the cell that has some address."""
    if ring == 0:
        return 0
    # A sector's first number on a ring is also how many descendants a black cell has so far down.
    counts = TREE.descendants(ring - 1)
    return (sector - 1) * counts[WHITE] + number - counts[BLACK]


def _coordinates(ring: int, place: int) -> Coordinates:
    """The inverse of `_place`."""
    if ring == 0:
        return 0, 0
    counts = TREE.descendants(ring - 1)
    sectors_before, offset = divmod(place, counts[WHITE])
    return sectors_before + 1, counts[BLACK] + offset


@attrs.frozen
class RingRuns:
    """Runs that are sorted and do not overlap."""

    runs: list[RingRun]

    @cached_property
    def cell_count(self) -> int:
        return sum(run.length for run in self.runs)

    def up_to(self, ring: int) -> "RingRuns":
        """The runs that are no further out than a ring."""
        return RingRuns([run for run in self.runs if run.ring <= ring])

    def last_ring_listed(self, max_cells: int) -> int | None:
        """The last ring up to which the cells may be listed, or None if all of them may be."""
        count = 0
        for run in self.runs:
            count += run.length
            if count > most_listed(max_cells):
                return run.ring - 1
        return None

    def cells(self, max_cells: int) -> dict[Cell, str]:
        """Every cell, listed."""
        if self.cell_count > most_listed(max_cells):
            raise InputError(
                f"the pattern has {shorten(to_digits(self.cell_count))} cells, which with their "
                f"border is past the limit of {max_cells:,}; "
                "`hepta run PATTERN --rules RULES --radius R --steps 0 -o FILE` "
                "saves a part of it, and --max-cells raises the limit"
            )
        self._require_few_ancestors()
        starts = [_coordinates(run.ring, run.first) for run in self.runs]
        cell_at = cells_at(starts)
        cells = {}
        for run, start in zip(self.runs, starts, strict=True):
            cell = cell_at[start]
            for _ in range(run.length):
                cells[cell] = run.state
                cell = cell.neighbour(NEXT)
        return cells

    def cells_near(self, center: Cell, radius: int, max_cells: int) -> dict[Cell, str]:
        """The cells within some distance of one."""
        if center is CENTER:
            return self.up_to(radius).cells(max_cells)
        cells = {}
        for cell, place in places(disc(radius, center, max_cells=max_cells)).items():
            index = bisect_right(self.runs, (cell.level, place), key=lambda run: run[:2])
            if index == 0:
                continue
            run = self.runs[index - 1]
            if run.ring == cell.level and place <= run.last:
                cells[cell] = run.state
        return cells

    def _require_few_ancestors(self) -> None:
        """A short line of a file can name a cell that is very far out, and so costs much."""
        # Runs of neighbouring rings share most of their ancestors, so each ring is counted once.
        ancestors = sum({run.ring for run in self.runs})
        if ancestors > _MOST_ANCESTORS:
            raise InputError(
                f"these runs are so far out that {ancestors:,} cells lead to them; "
                f"the limit is {_MOST_ANCESTORS:,}"
            )


def places(cells: Iterable[Cell]) -> dict[Cell, int]:
    """The place of each of some cells on its ring."""
    numbers = tile_numbers(cells)
    return {cell: _place(cell.level, cell.sector, number) for cell, number in numbers.items()}


def runs_between(ring: int, start: int, end: int, state: str) -> list[RingRun]:
    """The cells of a ring from place `start` counter-clockwise to the one before place `end`."""
    if start < end:
        return [RingRun(ring, start, end - 1, state)]
    # They pass the end of the last sector, where places start again.
    runs = [RingRun(ring, start, _ring_length(ring) - 1, state)]
    if end > 0:
        runs.append(RingRun(ring, 0, end - 1, state))
    return runs


def runs_of(cells: Mapping[Cell, str], runs: Iterable[RingRun] = ()) -> list[RingRun]:
    """The fewest runs that hold some cells and some runs besides, sorted."""
    single = [
        RingRun(cell.level, place, place, cells[cell]) for cell, place in places(cells).items()
    ]
    return _joined(sorted([*single, *runs]))


def require_writable(run_count: int, ring_total: int) -> None:
    """Refuse runs that no file could hold, given their number and the sum of their rings."""
    digits = 2 * HEPTAGRID.digits_per_ring * ring_total
    size = digits + _BYTES_BESIDE_PLACES * run_count
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"these cells make over {run_count:,} runs along rings, which would take about "
            f"{size / 2**20:,.0f} MiB; the limit is {MAX_FILE_BYTES // 2**20} MiB"
        )


def _joined(runs: list[RingRun]) -> list[RingRun]:
    """Sorted runs, with those that touch and have one state made into one."""
    joined = runs[:1]
    for run in runs[1:]:
        previous = joined[-1]
        touches = previous.ring == run.ring and previous.last + 1 == run.first
        if touches and previous.state == run.state:
            joined[-1] = previous._replace(last=run.last)
        else:
            joined.append(run)
    return joined
