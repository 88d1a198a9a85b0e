"""One gadget with the ends of its tracks, run cell by cell on a rule table.

The simulator decides every cell that sees the gadget. The cells further along its tracks are
moved as plain track, which `TrackChecker` vouches for. That division is sound only while the
gadget keeps to the room that it was given, and while the first cell of each track does just what
plain track would. A run stops with a problem as soon as either fails.
"""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import NamedTuple

import attrs

from hepta_kit.circuits.layout.measure.shape import Shape
from hepta_kit.circuits.layout.measure.track_checker import (
    LONGEST_STRETCH,
    TrackChecker,
    track_state,
)
from hepta_kit.errors import shorten
from hepta_kit.model.rules.rule import Rule
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.model.structure import TrackStyle
from hepta_kit.simulation.changes import ChangeStepper
from hepta_kit.tiling.cell import Cell

APPROACH_LENGTH = LONGEST_STRETCH - 1
"""A track's *approach* is its cells nearest a gadget. No cell sees the gadget and any further."""

Body = frozenset[tuple[Cell, str]]
"""A gadget's cells that are not quiescent, in its own coordinates, without its tracks."""

ApproachTurns = tuple[tuple[str, str], ...]
"""Each connected port, with the turns that its approach takes going outwards."""

# A long tape is seldom in one state twice, and its passages are large.
_LARGEST_BODY_REMEMBERED = 400

# A run is given up if it takes more steps, or more cells, than a body of its size has reason to.
_SPARE_STEPS = 2000
_STEPS_PER_CELL = 20
_SPARE_CELLS = 2000


class Exit(NamedTuple):
    """A locomotive leaves by a port. At `time`, its front is on the first cell of the track."""

    port: str
    colour: str
    time: int


@attrs.define
class Passage:
    """All that follows from a locomotive's arrival at a gadget, until the gadget is still again.

    At time 0, the locomotive's front is on the last cell of its track.

    Attributes:
        before: The body at the start.
        after: The body at the end, unless the passage has failed.
        start: The time at which the front is about to enter the approach; 0 if there is no arrival.
        changes: The changes to the body. Entry i takes it to time `start + i + 1`.
        last_change: The time reached by the last change to the body or to an approach.
        rules: The rules that fired.
        missing: The cells that have no rule for the step after `end`, with what they see.
        problem: Any other reason why the step after `end` cannot be worked out.
    """

    before: Body
    after: Body
    start: int
    changes: list[dict[Cell, str]] = attrs.field(factory=list)
    last_change: int | None = None
    exits: list[Exit] = attrs.field(factory=list)
    rules: set[Rule] = attrs.field(factory=set)
    missing: dict[Cell, str] = attrs.field(factory=dict)
    problem: str = ""

    @property
    def end(self) -> int:
        return self.start + len(self.changes)

    @property
    def is_arrival(self) -> bool:
        return self.start < 0

    @property
    def failed(self) -> bool:
        return bool(self.missing or self.problem)

    def body_at(self, time: int) -> dict[Cell, str]:
        """The cells at some time. Those that have gone quiescent may be listed as such."""
        if time >= self.end and not self.failed:
            return dict(self.after)
        cells = dict(self.before)
        for changes in self.changes[: max(time - self.start, 0)]:
            cells |= changes
        return cells

    def cells_changing_at(self, time: int) -> list[Cell]:
        """The cells of the body that change in the step before some time, or in the step after."""
        index = time - self.start
        steps = self.changes[max(index - 1, 0) : index + 1]
        return [cell for changes in steps for cell in changes]


class _Locomotive(NamedTuple):
    """A locomotive on an approach. At `time`, its front is on the cell next to the port."""

    port: str
    colour: str
    time: int
    is_leaving: bool


class GadgetSimulator:
    """Steps one gadget cell by cell, while the tracks that touch it are driven from outside."""

    def __init__(
        self, table: RuleTable, style: TrackStyle, shape: Shape, approach_turns: ApproachTurns
    ) -> None:
        self._style = style
        self._shape = shape
        self._approaches = {
            port: shape.sockets[port].track(turns) for port, turns in approach_turns
        }
        self._port_at = {approach[0]: port for port, approach in self._approaches.items()}
        self._idle_approaches = {
            cell: style.state for approach in self._approaches.values() for cell in approach
        }
        self._occupied = set(shape.occupied(self._approaches))
        self._plain_track = _surroundings(self._idle_approaches) - _surroundings(self._occupied)
        self._match = cache(table.match)
        self._look_up = cache(table.next_state)
        self._neighbourhoods_seen: set[str] = set()
        self._stepper = ChangeStepper(table.states.quiescent, self._next_state)
        self._passages: dict[tuple[Body, str, str], Passage] = {}

    def passage(self, body: Body, port: str = "", colour: str = "") -> Passage:
        """What follows when a locomotive arrives at a body that is still.

        With no port, the body is left to itself from time 0, and need not be still.
        """
        known = self._passages.get((body, port, colour))
        if known is not None:
            return known
        arrivals = [_Locomotive(port, colour, 0, is_leaving=False)] if port else []
        passage = Passage(before=body, after=body, start=-APPROACH_LENGTH if port else 0)
        self._neighbourhoods_seen.clear()
        self._run(passage, arrivals)
        passage.exits.sort()
        passage.rules.update(filter(None, map(self._match, self._neighbourhoods_seen)))
        if len(body) <= _LARGEST_BODY_REMEMBERED:
            self._passages[body, port, colour] = passage
        else:
            self._stepper.forget_cells()
        return passage

    def _next_state(self, neighbourhood: str) -> str | None:
        self._neighbourhoods_seen.add(neighbourhood)
        return self._look_up(neighbourhood)

    def _run(self, passage: Passage, locomotives: list[_Locomotive]) -> None:
        """Fill a passage in, step by step, until all is still or a step fails."""
        cells = dict(passage.before) | self._idle_approaches
        changed: Iterable[Cell] = () if locomotives else cells
        while changed or locomotives:
            time = passage.end + 1
            changes, passage.missing = self._stepper.next_step(cells, changed, self._plain_track)
            if passage.missing:
                return
            leaving = self._newly_leaving(changes, locomotives, time)
            locomotives = locomotives + leaving
            plain = self._plain_approaches(locomotives, time)
            passage.problem = (
                self._port_problem(cells, changes, plain)
                or self._room_problem(cells, changes)
                or _settling_problem(passage, cells)
            )
            if passage.problem:
                return
            passage.exits += [Exit(each.port, each.colour, time) for each in leaving]
            passage.changes.append(self._without_approaches(changes))
            changes |= {cell: state for cell, state in plain.items() if state != cells[cell]}
            if changes:
                passage.last_change = time
            self._stepper.apply(cells, changes)
            changed = changes
            locomotives = [each for each in locomotives if self._is_on_approach(each, time)]
        after = frozenset(self._without_approaches(cells).items())
        # An unchanged body stays the same object, which later look-ups compare at once.
        if after != passage.before:
            passage.after = after

    def _without_approaches(self, cells: Mapping[Cell, str]) -> dict[Cell, str]:
        return {cell: state for cell, state in cells.items() if cell not in self._idle_approaches}

    def _newly_leaving(
        self, changes: Mapping[Cell, str], locomotives: list[_Locomotive], time: int
    ) -> list[_Locomotive]:
        """The locomotives whose fronts the rules have just put on an empty approach."""
        busy_ports = {locomotive.port for locomotive in locomotives}
        return [
            _Locomotive(port, changes[cell], time, is_leaving=True)
            for cell, port in self._port_at.items()
            if cell in changes and changes[cell] in self._style.colours and port not in busy_ports
        ]

    def _plain_approaches(self, locomotives: list[_Locomotive], time: int) -> dict[Cell, str]:
        """The states that plain track would have on the busy approaches, and next to every port."""
        states = dict.fromkeys(self._port_at, self._style.state)
        for locomotive in locomotives:
            elapsed = time - locomotive.time
            for distance, cell in enumerate(self._approaches[locomotive.port]):
                behind_front = elapsed - distance if locomotive.is_leaving else elapsed + distance
                states[cell] = track_state(self._style, locomotive.colour, behind_front)
        return states

    def _is_on_approach(self, locomotive: _Locomotive, time: int) -> bool:
        cells_to_clear = APPROACH_LENGTH if locomotive.is_leaving else 1
        return time - locomotive.time < cells_to_clear + len(self._style.rear)

    def _port_problem(
        self, cells: Mapping[Cell, str], changes: Mapping[Cell, str], plain: Mapping[Cell, str]
    ) -> str:
        """The rules decide the cell next to each port, and must agree with plain track there."""
        for cell, port in self._port_at.items():
            if changes.get(cell, cells[cell]) != plain[cell]:
                return f"its port {port!r} does not behave as plain track"
        return ""

    def _room_problem(self, cells: Mapping[Cell, str], changes: Mapping[Cell, str]) -> str:
        """A cell outside the gadget's room may touch things that this simulator cannot see."""
        strays = [
            cell
            for cell in changes
            if cell not in cells
            and cell not in self._occupied
            and not self._shape.may_spread_to(cell)
        ]
        if not strays:
            return ""
        stray = min(strays, key=lambda cell: cell.route)
        return (
            f"its cell {shorten(str(stray))} turns {changes[stray]}, "
            "outside the room that the layout keeps for it"
        )


def _settling_problem(passage: Passage, cells: Mapping[Cell, str]) -> str:
    size = len(passage.before)
    is_too_long = len(passage.changes) > _SPARE_STEPS + _STEPS_PER_CELL * size
    is_too_large = len(cells) > _SPARE_CELLS + 2 * size
    return "it does not settle" if is_too_long or is_too_large else ""


def _surroundings(cells: Iterable[Cell]) -> set[Cell]:
    """Some cells, and all that see any of them."""
    return {near for cell in cells for near in (cell, *cell.neighbours)}


class Simulators:
    """All that is worked out from one rule table, about tracks and about gadgets.

    Nothing here is shared between tables, so a result for one cannot be taken for another's.
    """

    def __init__(self, table: RuleTable, style: TrackStyle) -> None:
        self.table = table
        self._style = style
        self.tracks = TrackChecker(table, style)
        self.gadget = cache(self._gadget)

    def _gadget(self, shape: Shape, approach_turns: ApproachTurns) -> GadgetSimulator:
        """The simulator for every part that has this shape and these approaches."""
        return GadgetSimulator(self.table, self._style, shape, approach_turns)
