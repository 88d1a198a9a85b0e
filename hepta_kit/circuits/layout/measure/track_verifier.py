"""Decide from a track's turns whether a rule table makes a locomotive run along it.

A cell's *view* is what it sees of a track. For itself and for each neighbour, that is a blank, a
milestone, or a cell of the path with its number along the path. Cells with the same view need the
same rules as a locomotive passes, and even the longest track has only a few views.

So a track hands over some *samples*: short parts of it that have all its views between them. Each
sample is laid on cells, its views are read off, and the rules for each view are looked up at each
step of a locomotive's passing. A track is *plain* if those rules move the locomotive on by one
cell a step, and change nothing else.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from hepta_kit.circuits.layout.turns import path_with, spell
from hepta_kit.model.rules.rule import Rule
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.model.track import TrackStyle
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.interface import Tiling

NO_LOCOMOTIVE = ""
"""Stands for an idle track, where the states of a locomotive are asked for."""

TOO_TIGHT = "?"
"""The state that is "needed" where the turns make no track at all. No rule gives it."""

_View = tuple[str | int, ...]


def longest_stretch(tiling: Tiling) -> int:
    """Return how long a part of a track one cell may see: 5 cells on the heptagrid.

    A track that went further round a cell would come back to touch itself.
    """
    return tiling.sides * (tiling.cells_at_vertex - 2) - 2


def socket_margin(style: TrackStyle, tiling: Tiling) -> int:
    """Return 1 if even straight track has milestones, and otherwise 0.

    A port's last cell then has milestones that mingle with those of the track joined to it, so
    the gadget's simulator takes charge of that much more round the port.
    """
    return int(any(map(style.milestones_at, style.straight_turns(tiling))))


class Sample(NamedTuple):
    """A part of a track.

    Attributes:
        start: The index on the track of the part's first cell.
        turns: The turn at each of its cells.
        is_last: Whether it goes on to the track's end.
    """

    start: int
    turns: str
    is_last: bool


class TrackFault(NamedTuple):
    """A cell that does not do what plain track needs of it.

    Attributes:
        front: The index on the track of the locomotive's front then, or None if the track is idle.
        start: The index of the track's cell from which `cell` is counted.
        cell: The faulty cell, when the track is laid from `start` on as `path_with` lays it.
        neighbourhood: What the faulty cell sees.
        needed: The state that it should take next.
    """

    front: int | None
    start: int
    cell: Cell
    neighbourhood: str
    needed: str


class _Viewer(NamedTuple):
    """A cell that has some view, whose cell number 0 is the track's cell `first_seen`.

    `start` and `cell` say where it is, as they do in a `TrackFault`. The view is empty where the
    turns make no track.
    """

    view: _View
    first_seen: int
    start: int
    cell: Cell


class _Need(NamedTuple):
    """A rule that must hold while the front is `front` cells past the first cell in view."""

    front: int | None
    neighbourhood: str
    next_state: str


class TrackVerifier:
    """Holds samples of tracks against one rule table, and remembers what it has found."""

    def __init__(self, table: RuleTable, style: TrackStyle) -> None:
        self._table = table
        self._style = style
        self._tiling = table.tiling
        self._blank = table.states.quiescent
        self._longest_stretch = longest_stretch(self._tiling)
        self._allowed_turns = set(spell(style.turns_on(self._tiling)))
        self._viewers = cache(self._find_viewers)
        self._viewers_on_cells = cache(self._lay_on_cells)
        self._needs = cache(self._list_needs)
        self._unmet_need = cache(self._first_unmet_need)
        self._fault_in = cache(self._first_fault_in)

    def allows(self, turns: str, locomotives: Iterable[str]) -> bool:
        """Tell whether some turns in mid-track stay still, and carry these locomotives."""
        return self.is_plain(Sample(1, turns, is_last=False), locomotives)

    def is_plain(self, sample: Sample, locomotives: Iterable[str]) -> bool:
        """Tell whether a part of a track stays still, and carries these locomotives."""
        return not any(self.first_fault([sample], each) for each in (NO_LOCOMOTIVE, *locomotives))

    def first_fault(self, samples: Iterable[Sample], locomotive: str) -> TrackFault | None:
        """Find the first thing to go wrong as a locomotive, given as its states, passes."""
        for start, turns, is_last in samples:
            fault = self._fault_in(turns, start == 0, is_last, locomotive)
            if fault is not None:
                front = None if fault.front is None else start + fault.front
                return fault._replace(front=front, start=start + fault.start)
        return None

    def rules_used(self, samples: Iterable[Sample], locomotive: str) -> set[Rule]:
        """Return the rules that fire as a locomotive, given as its states, passes."""
        views = {
            viewer.view
            for start, turns, is_last in samples
            for viewer in self._viewers(turns, start == 0, is_last)
        }
        seen = {need.neighbourhood for view in views for need in self._needs(view, locomotive)}
        return set(filter(None, map(self._table.match, seen)))

    def _first_fault_in(
        self, turns: str, is_first: bool, is_last: bool, locomotive: str
    ) -> TrackFault | None:
        faults = []
        for view, first_seen, start, cell in self._viewers(turns, is_first, is_last):
            need = self._unmet_need(view, locomotive)
            if need is not None:
                front = None if need.front is None else first_seen + need.front
                faults.append(TrackFault(front, start, cell, need.neighbourhood, need.next_state))
        return min(faults, key=lambda fault: fault.front or 0, default=None)

    def _first_unmet_need(self, view: _View, locomotive: str) -> _Need | None:
        for need in self._needs(view, locomotive):
            if self._table.next_state(need.neighbourhood) != need.next_state:
                return need
        return None

    def _list_needs(self, view: _View, locomotive: str) -> list[_Need]:
        """List what a cell needs of the table at each step while a locomotive is in its view."""
        if not view:
            return [_Need(None, self._table.quiescent_neighbourhood, TOO_TIGHT)]

        def state(entry: str | int, front: int) -> str:
            if isinstance(entry, str):
                return entry
            return self._style.state_behind(locomotive, front - entry)

        def need(front: int) -> _Need:
            own, *around = (state(entry, front) for entry in view)
            neighbourhood = self._table.minimal(f"{own}-{''.join(around)}")
            return _Need(front if locomotive else None, neighbourhood, state(view[0], front + 1))

        if locomotive == NO_LOCOMOTIVE:
            return [need(0)]
        numbers = [entry for entry in view if isinstance(entry, int)]
        return [need(front) for front in range(max(numbers) + len(locomotive))] if numbers else []

    def _find_viewers(self, turns: str, is_first: bool, is_last: bool) -> list[_Viewer]:
        """Find the first cell that has each view of a sample.

        Cells that may see past an end are left out. Past a cut, the next sample has their views.
        Past an end of the track, they see a gadget, and that gadget's simulator decides them.
        """
        if self._style.milestones:
            at_gadget = 1 + socket_margin(self._style, self._tiling)
            at_cut = 1 + self._style.reach
            sights = (at_gadget if is_first else at_cut, at_gadget if is_last else at_cut)
            return self._viewers_on_cells(turns, *sights)
        # With no milestones, a view depends on one short stretch, and few stretches differ.
        width = self._longest_stretch
        starts = range(max(len(turns) - width, 0), -1, -1)
        first_starts = {turns[start : start + width]: start for start in starts}
        return _first_of_each_view(
            _Viewer(view, start + first_seen, start, cell)
            for stretch, start in first_starts.items()
            for view, first_seen, _, cell in self._viewers_on_cells(stretch, 1, 1)
        )

    def _lay_on_cells(self, turns: str, sight_at_start: int, sight_at_end: int) -> list[_Viewer]:
        """Lay a path, and find its viewers, but for those within some distance of each end."""
        path = path_with(turns, self._tiling)
        no_track = [_Viewer((), 0, 0, path[1])]
        if not self._allowed_turns.issuperset(turns) or self._style.fault_along(path):
            return no_track
        left_out = surroundings(path[:1], sight_at_start) | surroundings(path[-1:], sight_at_end)
        viewers = []
        for cell, seen in self._what_each_cell_sees(path):
            numbers = [entry for entry in seen if isinstance(entry, int)]
            first = min(numbers, default=0)
            if max(numbers, default=0) - first >= self._longest_stretch:
                return no_track
            if cell not in left_out:
                view = tuple(entry - first if isinstance(entry, int) else entry for entry in seen)
                viewers.append(_Viewer(view, first, 0, cell))
        return _first_of_each_view(viewers)

    def _what_each_cell_sees(self, path: list[Cell]) -> Iterator[tuple[Cell, list[str | int]]]:
        contents: dict[Cell, str | int] = dict(self._style.milestones_along(path))
        contents.update((cell, number) for number, cell in enumerate(path, -1))
        size = 1 + self._tiling.neighbour_count
        seen_from: dict[Cell, list[str | int]] = defaultdict(lambda: [self._blank] * size)
        for cell, entry in contents.items():
            seen_from[cell][0] = entry
            for viewer, side in zip(cell.neighbours, cell.facing_sides, strict=True):
                seen_from[viewer][1 + side] = entry
        return iter(seen_from.items())


def _first_of_each_view(viewers: Iterable[_Viewer]) -> list[_Viewer]:
    firsts: dict[_View, _Viewer] = {}
    for viewer in sorted(viewers, key=lambda viewer: viewer.first_seen):
        firsts.setdefault(viewer.view, viewer)
    return list(firsts.values())


def surroundings(cells: Iterable[Cell], distance: int = 1) -> set[Cell]:
    """Return some cells, with all that are within a distance of them, neighbour by neighbour."""
    found = set(cells)
    for _ in range(distance):
        found |= {near for cell in found for near in cell.neighbours}
    return found
