"""A run of a layout that can say where its locomotives are, and what its parts hold."""

import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

from hepta_kit.circuits.circuit import End, Leaf
from hepta_kit.circuits.jump.events import Arrival
from hepta_kit.circuits.jump.simulation import JumpSimulation
from hepta_kit.circuits.layout.layout import Layout, blueprint_of
from hepta_kit.circuits.machines.machine import Machine
from hepta_kit.errors import AutomatonError
from hepta_kit.hooks.engine import Setup
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.program import Program
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.tiling.cell import Cell

_STOPS_REMEMBERED = 100_000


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


class CircuitRun:
    """A run on the jump engine, which notes the steps at which a person may want to stop.

    A machine's next instruction follows from what its registers' cells have done: a `dec` has
    found zero if it leaves them as they were.

    Attributes:
        stops: The latest steps at which a locomotive has entered a `gadget`, and at which an
            `instruction` has ended. The last few may still lie ahead.
        departures: The locomotives that have left the circuit, or are about to.
    """

    def __init__(self, layout: Layout, rules: RuleSet, machine: Machine | None) -> None:
        self._engine = JumpSimulation(Setup(Pattern(), rules, rules.on_missing), layout)
        self._engine.listen(self._note)
        self._layout = layout
        self._blueprint = blueprint_of(layout)
        self._source_named = {str(source): source for source in self._blueprint.tracks}
        self.stops: dict[str, deque[int]] = {
            "gadget": deque(maxlen=_STOPS_REMEMBERED),
            "instruction": deque(maxlen=_STOPS_REMEMBERED),
        }
        self.departures: deque[Departure] = deque(maxlen=_STOPS_REMEMBERED)
        self._program = machine.program if machine else Program(())
        self._register_parts = set(machine.register_parts.values()) if machine else set()
        # The instruction after each of the stops, and first that which comes before them all.
        self._instructions = deque([self._through_gotos(0)], maxlen=_STOPS_REMEMBERED + 1)

    # Going on

    @property
    def step(self) -> int:
        """The number of the present step."""
        return self._engine.step

    @property
    def is_still(self) -> bool:
        """Whether no cell will change again."""
        return self._engine.is_still

    @property
    def error(self) -> AutomatonError | None:
        """What keeps the run from taking another step, if that is known before it tries."""
        return self._engine.error

    def run_to(self, step: int, deadline: float) -> None:
        """Go on to a step, unless all is still before it, or this thread's time runs out."""
        engine = self._engine
        while engine.next_event is not None and engine.next_event < step:
            engine.advance(engine.next_event + 1 - engine.step)
            if engine.next_event is not None and time.thread_time() > deadline:
                step = min(step, engine.next_event)
        if engine.next_event is None:
            step = min(step, engine.last_change)
        engine.advance(max(step - engine.step, 0))

    def run_to_stop(self, unit: str, deadline: float) -> bool:
        """Go on to the next of some stops. Return whether it was reached in time."""
        stops = self.stops[unit]
        while not (stops and stops[-1] > self.step):
            if self._engine.next_event is None:
                self.run_to(self._engine.last_change, deadline)
                return False
            self.run_to(self._engine.next_event + 1, deadline)
            if time.thread_time() > deadline:
                return False
        stop = min(_from_the_end(stops, lambda step: step > self.step))
        self.run_to(stop, deadline)
        return self.step == stop

    def _note(self, arrival: Arrival) -> None:
        self.stops["gadget"].append(arrival.step)
        if not arrival.part:
            self.departures.append(Departure(arrival.step - 1, arrival.port, arrival.colour))
        if arrival.part in self._register_parts and arrival.still_at is not None:
            self._end_instruction(arrival.still_at, is_unchanged=not arrival.changes_part)

    def _end_instruction(self, step: int, is_unchanged: bool) -> None:
        index = self._instructions[-1]
        if index is None:
            return
        onward = self._program.instructions[index].jump if is_unchanged else index + 1
        self.stops["instruction"].append(step)
        self._instructions.append(self._through_gotos(onward))

    def _through_gotos(self, index: int) -> int | None:
        """Find where control comes to rest: None off the end, or a `goto` in a loop."""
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
        """Return the states of those of some cells that are not quiescent."""
        return self._engine.states(cells)

    def pattern(self) -> Pattern:
        """List every cell. A layout that is too large to list is refused."""
        return self._engine.pattern()

    def population(self) -> Mapping[str, int]:
        """Count the cells in each state."""
        return self._engine.population()

    def fronts(self) -> list[Cell]:
        """List the fronts that are on tracks, or else some cell that is changing."""
        fronts = [
            self._layout.track_cell(track, distance)
            for track, distance, _ in self._engine.locomotives()
            if distance < self._length_of(track)
        ]
        if fronts or self.is_still:
            return fronts
        changing = self._engine.front()
        return [changing] if changing else []

    def locomotives(self) -> list[Locomotive]:
        """List every locomotive. One that is inside a gadget is at the end of the track before."""
        return [
            Locomotive(self._source_named[track], colour, distance / self._length_of(track))
            for track, distance, colour in self._engine.locomotives()
        ]

    def _length_of(self, track: str) -> int:
        return self._blueprint.track_lengths[self._source_named[track]]

    def leaf(self, part: str) -> Leaf | None:
        """Return the state that a part's cells showed when they were last still, if any."""
        arguments = self._engine.arguments(part)
        return None if arguments is None else self._blueprint.leaves[part].changed(arguments)

    def changed_leaves(self) -> dict[str, Leaf]:
        """Find the parts that are in another state than they were laid out in."""
        now = {part: self.leaf(part) for part in self._engine.visited_parts}
        as_laid = self._blueprint.leaves
        return {part: leaf for part, leaf in now.items() if leaf and leaf != as_laid[part]}


def _from_the_end(stops: deque[int], holds: Callable[[int], bool]) -> Iterator[int]:
    for step in reversed(stops):
        if not holds(step):
            return
        yield step
