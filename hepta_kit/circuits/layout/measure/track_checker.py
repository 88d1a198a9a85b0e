"""Whether a rule table makes a locomotive run along a track, told from the track's turns alone.

Along a plain track, only two kinds of cell see anything. A cell of the track sees the one before
and the one after it. A blank cell beside the track sees one *stretch* of it, a few cells long. So
a table covers a track if it covers each turn, and each length of stretch on either side.
"""

import re
from collections.abc import Iterator
from functools import cache
from typing import Literal, NamedTuple

from hepta_kit.circuits.layout.turns import TRACK_TURNS, mirrored
from hepta_kit.model.rules.rule import Rule
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.model.structure import TrackStyle
from hepta_kit.tiling.cell import SIDES

LONGEST_STRETCH = 5
"""The most cells of a plain track that one cell beside it may see."""

NO_LOCOMOTIVE = ""
"""Given as a colour, this stands for an idle track."""

TOO_TIGHT = "?"
"""The next state needed at a bend that is too tight for a plain track, which no rule gives."""

# A turn of 2 has one cell on its right, and the track curls round that cell. So a stretch seen
# from the right is a run of 2s with the cell before and the cell after it. Stretches overlap.
_STRETCH_ON_THE_RIGHT = re.compile("(?=([^2]2*[^2]))")
# A wider turn has a cell on its right that touches neither the cell before nor the cell after.
_LONE_CELL_ON_THE_RIGHT = re.compile("[456]")
_SIDE_OF_LONE_CELL = 2


class TrackFault(NamedTuple):
    """A cell that does not do what plain track needs of it.

    Attributes:
        front: The index on the track of the locomotive's front; None if the track is idle.
        place: The index of the track's cell that is at fault, or that the faulty cell touches.
        side: 0 for that cell itself; else the side that the faulty cell is behind, counted
            counter-clockwise from the track's previous cell.
        neighbourhood: What the faulty cell sees.
        needed: The state that it should take next.
    """

    front: int | None
    place: int
    side: int
    neighbourhood: str
    needed: str


class _View(NamedTuple):
    """What a cell sees of a track. On it, `size` is the turn; beside it, the stretch's length."""

    where: Literal["on", "right", "left"]
    size: int

    @property
    def is_plain(self) -> bool:
        if self.where == "on":
            return str(self.size) in TRACK_TURNS
        return self.size <= LONGEST_STRETCH


class _Viewer(NamedTuple):
    """A cell with a view that starts at index `first_seen`. It is located as a fault is."""

    view: _View
    first_seen: int
    place: int
    side: int


class _Need(NamedTuple):
    """A rule that must hold while the front is `front` cells past the first cell in view."""

    front: int | None
    neighbourhood: str
    next_state: str


class TrackChecker:
    """Holds tracks, given as turns, against one rule table."""

    def __init__(self, table: RuleTable, style: TrackStyle) -> None:
        self._table = table
        self._style = style
        self._needs = cache(self._work_out_needs)
        self.first_fault = cache(self._first_fault)
        self.rules_used = cache(self._rules_used)

    def allows(self, turns: str, colours: str) -> bool:
        """Whether a track stays still when idle, and carries locomotives of these colours."""
        return not any(self.first_fault(turns, colour) for colour in (NO_LOCOMOTIVE, *colours))

    def _first_fault(self, turns: str, colour: str) -> TrackFault | None:
        """The first thing to go wrong as a locomotive runs along a track."""
        faults = []
        for viewer in _viewers(turns):
            for front, neighbourhood, needed in self._needs(viewer.view, colour):
                if self._table.next_state(neighbourhood) == needed:
                    continue
                on_track = None if front is None else viewer.first_seen + front
                faults.append(
                    TrackFault(on_track, viewer.place, viewer.side, neighbourhood, needed)
                )
        return min(faults, key=lambda fault: fault.front or 0, default=None)

    def _rules_used(self, turns: str, colour: str) -> frozenset[Rule]:
        """The rules that fire as a locomotive runs along a track."""
        matches = [
            self._table.match(need.neighbourhood)
            for viewer in _viewers(turns)
            for need in self._needs(viewer.view, colour)
        ]
        return frozenset(rule for rule in matches if rule is not None)

    def _work_out_needs(self, view: _View, colour: str) -> list[_Need]:
        """What a cell needs of the table at each step while a locomotive is in its view."""
        cells_in_view = 3 if view.where == "on" else view.size
        if colour == NO_LOCOMOTIVE:
            return [self._need(view, None, colour)]
        fronts = range(cells_in_view + len(self._style.rear))
        return [self._need(view, front, colour) for front in fronts]

    def _need(self, view: _View, front: int | None, colour: str) -> _Need:
        blank = self._table.states.quiescent

        def state(index: int) -> str:
            if front is None:
                return self._style.state
            return track_state(self._style, colour, behind_front=front - index)

        if view.where == "on":
            own = state(1)
            around = state(0).ljust(view.size, blank) + state(2)
            # All moves on by one cell, so each cell takes the state of the one before it.
            needed = state(0)
        else:
            own = needed = blank
            stretch = "".join(map(state, range(view.size)))
            around = stretch[::-1] if view.where == "right" else stretch
        neighbourhood = self._table.minimal(f"{own}-{around[:SIDES].ljust(SIDES, blank)}")
        return _Need(front, neighbourhood, needed if view.is_plain else TOO_TIGHT)


def track_state(style: TrackStyle, colour: str, behind_front: int) -> str:
    """The state of the cell of a plain track that is so many cells behind a locomotive's front."""
    locomotive = colour + style.rear
    if 0 <= behind_front < len(locomotive):
        return locomotive[behind_front]
    return style.state


def _viewers(turns: str) -> Iterator[_Viewer]:
    """For each view that any cell has of a track, the first such cell.

    A stretch that runs past an end of the track is left to the simulator of the gadget there.
    """
    for turn in sorted(set(turns)):
        place = turns.index(turn)
        yield _Viewer(_View("on", int(turn)), place - 1, place, side=0)
    for size, place, side in _stretches_on_the_right(turns):
        yield _Viewer(_View("right", size), place, place, side % SIDES)
    for size, place, side in _stretches_on_the_right(mirrored(turns)):
        yield _Viewer(_View("left", size), place, place, -side % SIDES)


def _stretches_on_the_right(turns: str) -> Iterator[tuple[int, int, int]]:
    """For each length of stretch, where the first starts and the side that it is seen from."""
    lone = _LONE_CELL_ON_THE_RIGHT.search(turns)
    if lone:
        yield 1, lone.start(), _SIDE_OF_LONE_CELL
    sizes_seen = set()
    for match in _STRETCH_ON_THE_RIGHT.finditer(turns):
        size = len(match[1])
        if size not in sizes_seen:
            sizes_seen.add(size)
            side_of_next_cell = int(turns[match.start()])
            yield size, match.start(), side_of_next_cell - 1
