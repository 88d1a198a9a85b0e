"""A run of a layout that can say where its locomotives are, and what its parts hold."""

import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from hepta_kit.circuits.circuit import End, Leaf
from hepta_kit.circuits.jump.simulation import JumpSimulation, _Journey, _TimedPassage
from hepta_kit.circuits.layout.layout import Layout
from hepta_kit.circuits.layout.measure.terminal import TERMINAL, port_of_terminal
from hepta_kit.circuits.machines.machine import Machine
from hepta_kit.errors import AutomatonError
from hepta_kit.hooks.engine import Setup
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.program import Program
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.tiling.cell import Cell

_STOPS_REMEMBERED = 100_000
_CELLS_REMEMBERED = 50_000


class Locomotive(NamedTuple):
    """A front on the track from `source`. `along` is the share of that track behind it."""

    source: End
    colour: str
    along: float


class Departure(NamedTuple):
    """A locomotive has left a gadget or a circuit by one of its ports."""

    step: int
    port: str
    colour: str


class CircuitRun(JumpSimulation):
    """A jump simulation that notes the steps at which a person may want to stop.

    A machine's next instruction follows from what its registers' cells have done: a `dec` has
    found zero if it leaves them as they were.

    Attributes:
        stops: The latest steps at which a locomotive has entered a `gadget`, and at which an
            `instruction` has ended. The last few may still lie ahead.
        departures: The locomotives that have left the circuit, or are about to.
    """

    def __init__(self, layout: Layout, rules: RuleSet, machine: Machine | None) -> None:
        super().__init__(Setup(Pattern(), rules, rules.on_missing), layout)
        self.stops: dict[str, deque[int]] = {
            "gadget": deque(maxlen=_STOPS_REMEMBERED),
            "instruction": deque(maxlen=_STOPS_REMEMBERED),
        }
        self.departures: deque[Departure] = deque(maxlen=_STOPS_REMEMBERED)
        self._program = machine.program if machine else Program(())
        self._register_parts = set(machine.register_parts.values()) if machine else set()
        # The instruction after each of the stops, and first that which comes before them all.
        self._instructions = deque([self._through_gotos(0)], maxlen=_STOPS_REMEMBERED + 1)
        self._as_laid: dict[Cell, str] = {}
        self._came_by: dict[str, _Journey] = {}
        self._before_latest: dict[str, _TimedPassage] = {}
        self._last_read: dict[str, tuple[_TimedPassage, Leaf | None]] = {}

    # Going on

    @property
    def is_still(self) -> bool:
        """Whether no cell will change again."""
        return not self._agenda and self._last_change() <= self.step

    @property
    def error(self) -> AutomatonError | None:
        """What keeps the run from taking another step, if that is known before it tries."""
        if self._has_event_before(self.step + 1) and isinstance(
            self._agenda[0].what, AutomatonError
        ):
            return self._agenda[0].what
        return None

    def run_to(self, step: int, deadline: float) -> None:
        """Go on to a step, unless all is still before it, or this thread's time runs out."""
        while self._has_event_before(step):
            self._handle_next_event()
            if self._agenda and time.thread_time() > deadline:
                step = min(step, max(self._agenda[0].step, self.step))
        if not self._agenda:
            step = min(step, max(self._last_change(), self.step))
        self._move_to(step)

    def run_to_stop(self, unit: str, deadline: float) -> bool:
        """Go on to the next of some stops. Returns whether it was reached in time."""
        stops = self.stops[unit]
        while not (stops and stops[-1] > self.step):
            if not self._agenda:
                self.run_to(self._last_change(), deadline)
                return False
            self.run_to(max(self._agenda[0].step, self.step) + 1, deadline)
            if time.thread_time() > deadline:
                return False
        stop = min(_from_the_end(stops, lambda step: step > self.step))
        self.run_to(stop, deadline)
        return self.step == stop

    def _arrive(self, journey: _Journey, step: int) -> None:
        part, _ = self._tracks[journey.source].link.target
        before = self._latest[part]
        super()._arrive(journey, step)
        now = self._latest[part]
        self._came_by[part] = journey
        self._before_latest[part] = before
        self.stops["gadget"].append(now.origin + 1)
        if self._blueprint.geometry.leaves[part] == TERMINAL:
            self.departures.append(Departure(now.origin, port_of_terminal(part), journey.colour))
        if part in self._register_parts and not now.passage.failed:
            self._end_instruction(now.end, is_unchanged=now.passage.after == before.passage.after)

    def _end_instruction(self, step: int, is_unchanged: bool) -> None:
        index = self._instructions[-1]
        if index is None:
            return
        onward = self._program.instructions[index].jump if is_unchanged else index + 1
        self.stops["instruction"].append(step)
        self._instructions.append(self._through_gotos(onward))

    def _through_gotos(self, index: int) -> int | None:
        """Where control comes to rest: None off the end, and at a `goto` if they form a loop."""
        instructions = self._program.instructions
        for _ in instructions:
            if index < len(instructions) and instructions[index].operation == "goto":
                index = instructions[index].jump
        return index if index < len(instructions) else None

    # Looking

    @property
    def instruction(self) -> int | None:
        """The index of a machine's present instruction."""
        if self.is_still:
            return self._instructions[-1]
        ahead = list(_from_the_end(self.stops["instruction"], lambda step: step > self.step))
        return self._instructions[-1 - len(ahead)]

    def states(self, cells: Iterable[Cell]) -> dict[Cell, str]:
        """The states of some cells. Those in sight are asked for again at every step."""
        cells = list(cells)
        if len(self._as_laid) > _CELLS_REMEMBERED:
            self._as_laid.clear()
        new = [cell for cell in cells if cell not in self._as_laid]
        self._as_laid |= dict.fromkeys(new, self._quiescent) | self._blueprint.states(new)
        changed = self._changed_cells()
        states = {cell: changed.get(cell) or self._as_laid[cell] for cell in cells}
        return self._without_quiescent(states)

    def fronts(self) -> list[Cell]:
        """The fronts that are on tracks, or else some cell that is changing."""
        fronts = [self._tracks[source].cell(index) for source, index, _ in self._fronts()]
        if fronts or self.is_still:
            return fronts
        changing = self.front()
        return [changing] if changing else []

    def locomotives(self) -> list[Locomotive]:
        """Every locomotive. One that is inside a gadget is at the end of the track before it."""
        found = [
            Locomotive(source, colour, index / self._tracks[source].length)
            for source, index, colour in self._fronts()
        ]
        for part, journey in self._came_by.items():
            origin, passage = self._latest[part]
            leaving = min((each.time for each in passage.exits), default=passage.end)
            if origin < self.step < origin + leaving and not self.is_still:
                found.append(Locomotive(journey.source, journey.colour, 1.0))
        return found

    def _fronts(self) -> Iterator[tuple[End, int, str]]:
        for source, journeys in self._journeys.items():
            for journey in journeys:
                index = self.step - journey.departure
                if 0 <= index < self._tracks[source].length:
                    yield source, index, journey.colour

    def leaf(self, part: str) -> Leaf | None:
        """The state that a part's cells showed when they were last still, if they showed any."""
        settled = self._latest[part]
        if self.step < settled.end and not self.is_still:
            settled = self._before_latest.get(part, settled)
        if part not in self._last_read or self._last_read[part][0] is not settled:
            self._last_read[part] = settled, self._read(part, settled)
        return self._last_read[part][1]

    def changed_leaves(self) -> dict[str, Leaf]:
        """The parts that are in another state than they were laid out in."""
        as_laid = self._blueprint.geometry.leaves
        now = {part: self.leaf(part) for part in self._came_by if as_laid[part] != TERMINAL}
        return {part: leaf for part, leaf in now.items() if leaf and leaf != as_laid[part]}

    def _read(self, part: str, settled: _TimedPassage) -> Leaf | None:
        if settled.passage.failed:
            return None
        blueprint = self._blueprint
        as_laid = blueprint.geometry.leaves[part]
        body = settled.passage.body_at(settled.passage.end)
        tape = blueprint.catalogue.gadget(as_laid).tape
        if tape:
            return as_laid.changed({tape.parameter: tape.read(body.get)})
        states = (as_laid, *blueprint.measurements.states(as_laid))
        cells = frozenset(body.items())
        return next((each for each in states if blueprint.idle_body(part, each) == cells), None)


def _from_the_end(stops: deque[int], holds: Callable[[int], bool]) -> Iterator[int]:
    for step in reversed(stops):
        if not holds(step):
            return
        yield step
