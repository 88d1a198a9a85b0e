"""Run one gadget cell by cell, with the ends of its tracks.

A track's *approach* is its few cells nearest a gadget:

      G  G |  approach  |  the rest of the track
      G  G   Y  Y  Y  Y   Y  Y  Y ...

The rule table decides every cell that sees the gadget. The approaches' other cells are moved as
plain track, which `TrackVerifier` vouches for. That division is sound only while the gadget keeps
to its footprint, and while the table makes the cells of the approaches do just what plain track
would. A run stops with a problem as soon as either fails.
"""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import NamedTuple

import attrs

from hepta_kit.circuits.layout.measure.shape import Shape, Socket
from hepta_kit.circuits.layout.measure.track_verifier import (
    TrackVerifier,
    longest_stretch,
    socket_margin,
    surroundings,
)
from hepta_kit.errors import shorten
from hepta_kit.model.rules.rule import Rule
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.model.track import TrackStyle
from hepta_kit.simulation.changes import ChangeStepper
from hepta_kit.tiling.cell import Cell

Body = frozenset[tuple[Cell, str]]
"""The cells of a gadget that are not quiescent, in its own coordinates, without its tracks."""

ApproachTurns = tuple[tuple[str, str], ...]
"""Each connected port, with the turn at each cell of its approach, going outwards."""

# A long tape is seldom in one state twice, and its passages take much memory.
_LARGEST_BODY_REMEMBERED = 400

# A run that never settles must be given up. A locomotive may walk a tape to its end and back, so
# the limits grow with the body, and they are many times what any bundled gadget takes.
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
        exits: The locomotives that leave.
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
        """The time reached by the last step that was worked out."""
        return self.start + len(self.changes)

    @property
    def is_arrival(self) -> bool:
        """Whether a locomotive started it. Otherwise the gadget was left to itself."""
        return self.start < 0

    @property
    def failed(self) -> bool:
        """Whether it stopped before the gadget was still."""
        return bool(self.missing or self.problem)

    def body_at(self, time: int) -> dict[Cell, str]:
        """Return the gadget's cells at some time. Some may be listed as quiescent."""
        if time >= self.end and not self.failed:
            return dict(self.after)
        cells = dict(self.before)
        for changes in self.changes[: max(time - self.start, 0)]:
            cells |= changes
        return cells

    def cells_changing_at(self, time: int) -> list[Cell]:
        """List the gadget's cells that change in the step before some time, or the step after."""
        index = time - self.start
        steps = self.changes[max(index - 1, 0) : index + 1]
        return [cell for changes in steps for cell in changes]


class _Locomotive(NamedTuple):
    """A locomotive on an approach. At `time`, its front is on the cell next to the port."""

    port: str
    states: str
    time: int
    is_leaving: bool


def approach_milestones(socket: Socket, turns: str, style: TrackStyle) -> dict[Cell, str]:
    """Return the milestones of an approach that takes these turns, going outwards."""
    outwards = [socket.inner, *socket.track(turns)]
    return style.milestones_along(outwards[::-1] if socket.is_way_in else outwards)


class GadgetSimulator:
    """Steps one gadget cell by cell, while the tracks that touch it are driven from outside."""

    def __init__(
        self, simulators: "Simulators", shape: Shape, approach_turns: ApproachTurns
    ) -> None:
        table = simulators.table
        self._style = simulators.style
        self._blank = table.states.quiescent
        self._approach_length = simulators.approach_length
        self._shape = shape
        self._approaches = {
            port: shape.sockets[port].track(turns[:-1]) for port, turns in approach_turns
        }
        self._port_at = {approach[0]: port for port, approach in self._approaches.items()}
        self._occupied = set(shape.occupied(self._approaches))

        # A milestone inside the footprint counts as a cell of the body.
        self._idle_tracks: dict[Cell, str] = {}
        port_of: dict[Cell, str] = {}
        for port, turns in approach_turns:
            milestones = approach_milestones(shape.sockets[port], turns, self._style)
            own = {cell: state for cell, state in milestones.items() if cell not in self._occupied}
            own |= dict.fromkeys(self._approaches[port], self._style.state)
            self._idle_tracks |= own
            port_of |= dict.fromkeys(own, port)
        decided = surroundings(self._occupied)
        self._plain_track = surroundings(self._idle_tracks) - decided
        self._decided_on_tracks = {cell: port for cell, port in port_of.items() if cell in decided}

        self._match = cache(table.match)
        self._look_up = cache(table.next_state)
        self._neighbourhoods_seen: set[str] = set()
        self._stepper = ChangeStepper(self._blank, self._next_state)
        self._passages: dict[tuple[Body, str, str], Passage] = {}

    def passage(self, body: Body, port: str = "", colour: str = "") -> Passage:
        """Work out what follows when a locomotive arrives at a body that is still.

        With no port, the body is left to itself from time 0, and need not be still.
        """
        known = self._passages.get((body, port, colour))
        if known is not None:
            return known
        arrivals = [self._locomotive(port, colour, 0, is_leaving=False)] if port else []
        passage = Passage(before=body, after=body, start=-self._approach_length if port else 0)
        self._neighbourhoods_seen.clear()
        self._run(passage, arrivals)
        passage.exits.sort()
        passage.rules.update(filter(None, map(self._match, self._neighbourhoods_seen)))
        if len(body) <= _LARGEST_BODY_REMEMBERED:
            self._passages[body, port, colour] = passage
        else:
            self._stepper.forget_cells()
        return passage

    def _locomotive(self, port: str, colour: str, time: int, is_leaving: bool) -> _Locomotive:
        return _Locomotive(port, colour + self._shape.sockets[port].rear, time, is_leaving)

    def _next_state(self, neighbourhood: str) -> str | None:
        self._neighbourhoods_seen.add(neighbourhood)
        return self._look_up(neighbourhood)

    def _run(self, passage: Passage, locomotives: list[_Locomotive]) -> None:
        """Fill a passage in, step by step, until all is still or a step fails."""
        cells = dict(passage.before)
        self._stepper.apply(cells, self._idle_tracks)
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
                or self._footprint_problem(cells, changes)
                or _settling_problem(passage, cells)
            )
            if passage.problem:
                return
            passage.exits += [Exit(each.port, each.states[0], time) for each in leaving]
            passage.changes.append(self._without_tracks(changes))
            for cell, state in plain.items():
                if state != cells.get(cell, self._blank):
                    changes[cell] = state
            if changes:
                passage.last_change = time
            self._stepper.apply(cells, changes)
            changed = changes
            locomotives = [each for each in locomotives if self._is_on_approach(each, time)]
        after = frozenset(self._without_tracks(cells).items())
        # An unchanged body stays the same object, which later look-ups compare at once.
        if after != passage.before:
            passage.after = after

    def _without_tracks(self, cells: Mapping[Cell, str]) -> dict[Cell, str]:
        return {cell: state for cell, state in cells.items() if cell not in self._idle_tracks}

    def _newly_leaving(
        self, changes: Mapping[Cell, str], locomotives: list[_Locomotive], time: int
    ) -> list[_Locomotive]:
        """Find the locomotives whose fronts the rules have just put on an empty approach."""
        busy_ports = {locomotive.port for locomotive in locomotives}
        return [
            self._locomotive(port, changes[cell], time, is_leaving=True)
            for cell, port in self._port_at.items()
            if cell in changes and changes[cell] in self._style.colours and port not in busy_ports
        ]

    def _plain_approaches(self, locomotives: list[_Locomotive], time: int) -> dict[Cell, str]:
        """Return the states that plain track would have on the approaches that are in use."""
        states = {}
        for locomotive in locomotives:
            elapsed = time - locomotive.time
            for distance, cell in enumerate(self._approaches[locomotive.port]):
                behind_front = elapsed - distance if locomotive.is_leaving else elapsed + distance
                states[cell] = self._style.state_behind(locomotive.states, behind_front)
        return states

    def _is_on_approach(self, locomotive: _Locomotive, time: int) -> bool:
        cells_to_clear = self._approach_length if locomotive.is_leaving else 1
        return time - locomotive.time < cells_to_clear + len(locomotive.states) - 1

    def _port_problem(
        self, cells: Mapping[Cell, str], changes: Mapping[Cell, str], plain: Mapping[Cell, str]
    ) -> str:
        """Name a port at which the rules make a track's cell differ from plain track."""
        for cell, port in self._decided_on_tracks.items():
            state = changes.get(cell) or cells.get(cell, self._blank)
            if state != (plain.get(cell) or self._idle_tracks[cell]):
                return f"its port {port!r} does not behave as plain track"
        return ""

    def _footprint_problem(self, cells: Mapping[Cell, str], changes: Mapping[Cell, str]) -> str:
        """Name a cell that the gadget takes outside its footprint, where it may touch anything."""
        strays = [
            cell
            for cell in changes
            if cell not in cells
            and cell not in self._occupied
            and cell not in self._idle_tracks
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


class Simulators:
    """All that is worked out from one rule table, about tracks and about gadgets.

    Nothing here is shared between tables, so a result for one cannot be taken for another's.

    Attributes:
        table: The rule table.
        style: The style of the tracks.
        tracks: The verifier of tracks.
        gadget: Returns the simulator for every part that has some shape and some approaches.
        approach_length: How many cells an approach has. No cell that sees a gadget may see
            further along its tracks.
    """

    def __init__(self, table: RuleTable, style: TrackStyle) -> None:
        self.table = table
        self.style = style
        self.tracks = TrackVerifier(table, style)
        self.gadget = cache(self._gadget)
        # A cell sees at most one stretch, of which one cell is the gadget's. With milestones all
        # round a port, the gadget and the track each reach one cell further.
        tiling = table.tiling
        self.approach_length = longest_stretch(tiling) - 1 + 2 * socket_margin(style, tiling)

    def _gadget(self, shape: Shape, approach_turns: ApproachTurns) -> GadgetSimulator:
        return GadgetSimulator(self, shape, approach_turns)
