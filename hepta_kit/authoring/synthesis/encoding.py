"""A task's run, within some bounds, as slots and places of a formula.

This is bounded model checking. A cell of the window has a free slot at each step. The plain track
outside the window falls into *stretches*. A *trip* is a locomotive's run along a whole stretch,
from some step on, and has one variable, so the solver chooses the timing. Every other cell keeps
one slot throughout.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise, repeat
from typing import NamedTuple

from hepta_kit.authoring.synthesis.bounds import (
    Bounds,
    distances,
    entering_fronts,
    in_sight_of,
    last_step,
    neighbours,
    side_neighbours,
    steps_to_leave,
    window,
)
from hepta_kit.authoring.synthesis.formula import TRUE, Formula
from hepta_kit.authoring.synthesis.places import Slot
from hepta_kit.authoring.synthesis.problem import Frame, Task
from hepta_kit.checking.gates import Gate
from hepta_kit.model.drawn_gadget import Unknown
from hepta_kit.model.rules.states import States
from hepta_kit.tiling.cell import Cell

Route = Mapping[Cell, int]
"""A stretch in one direction: its cells in order, each with its distance from the first."""


class _Trip(NamedTuple):
    """A locomotive whose front is on the first cell of a route at step `start`, if `literal`."""

    route: Route
    locomotive: str
    start: int
    literal: int


def encode(
    formula: Formula, task: Task, bounds: Bounds, states: States, unknowns: Mapping[Unknown, Slot]
) -> None:
    """Add a task's run to a formula. `unknowns` has a slot for each of its unknown cells."""
    _Encoder(formula, task, bounds, states, unknowns).encode()


class _Encoder:
    def __init__(
        self,
        formula: Formula,
        task: Task,
        bounds: Bounds,
        states: States,
        unknowns: Mapping[Unknown, Slot],
    ) -> None:
        self._formula = formula
        self._task = task
        self._states = states
        self._unknowns = unknowns
        self._last = last_step(task, bounds.delay)
        self._window = dict.fromkeys(window(task, bounds.reach))
        self._plain = dict.fromkeys(cell for cell in task.track if cell not in self._window)
        scenario = task.bench.scenario
        self._must_rest = scenario.steps is None
        self._to_leave = steps_to_leave(task) if self._must_rest else {}
        # No cell can stir before a signal could have reached it, at one cell a step.
        if scenario.enter:
            self._earliest = distances(entering_fronts(task), {*self._window, *self._plain})
            under_rears = [c for c in self._window if task.start.get(c) != task.idle.get(c)]
            self._earliest.update(dict.fromkeys(under_rears, 0))
        else:
            self._earliest = dict.fromkeys(self._window, 0)

    def encode(self) -> None:
        idle = self._slots_of(self._task.idle)
        frames = [self._slots_of(self._task.start)]
        frames += [{**idle, **self._window_at(step)} for step in range(1, self._last)]
        frames.append(self._slots_of(self._task.goal))
        trips = [trip for route in self._routes() for trip in self._trips_along(route)]
        self._show(trips, frames)
        if self._task.bench.scenario.enter:
            for gate in self._task.bench.gates:
                self._count_exits(gate, trips, frames)
        if self._must_rest:
            frames.append(frames[-1])
        self._add_places(frames)

    def _slot_of(self, entry: str | Unknown) -> Slot:
        if isinstance(entry, str):
            return self._formula.constant(entry)
        return self._unknowns[entry]

    def _slots_of(self, frame: Frame) -> dict[Cell, Slot]:
        blank = self._states.quiescent
        cells = {**self._task.idle, **frame, **self._window, **self._plain}
        return {cell: self._slot_of(frame.get(cell, blank)) for cell in cells}

    def _window_at(self, step: int) -> dict[Cell, Slot]:
        """Make the slots of the window's cells that may have stirred by a step."""
        slots = {}
        for cell in self._window:
            if cell not in self._earliest:
                continue
            if step >= self._settled(cell):
                slots[cell] = self._slot_of(self._task.goal.get(cell, self._states.quiescent))
            elif step >= self._earliest[cell]:
                idle = self._task.idle.get(cell)
                likely = idle if isinstance(idle, str) else self._states.quiescent
                slots[cell] = self._formula.slot(list(dict.fromkeys(likely + self._states.letters)))
        return slots

    def _settled(self, cell: Cell) -> int:
        """Return the step from which a cell has its final state."""
        if cell in self._to_leave:
            return self._last - self._to_leave[cell]
        beside = [self._to_leave[near] for near in neighbours(cell) if near in self._to_leave]
        return self._last - min(beside, default=0)

    def _routes(self) -> Iterator[Route]:
        """Yield each stretch of plain track, once from each of its ends."""
        for cell in self._plain:
            if sum(near in self._plain for near in side_neighbours(cell)) < 2:
                yield distances([cell], self._plain)

    def _trips_along(self, route: Route) -> Iterator[_Trip]:
        task = self._task
        leads = task.bench.leads
        first, *_ = route
        *_, last = route
        if any(first in lead for lead in leads.values()):
            # From outside there comes only what the scenario sends in.
            for port, colour in task.bench.scenario.enter.items():
                if first in leads[port]:
                    yield _Trip(route, task.locomotive(port, colour), -route[leads[port][0]], TRUE)
            return
        locomotives = task.inner_locomotives
        if any(last in lead for lead in leads.values()):
            leaving = [way for way in task.bench.exits if last in leads[way[0]]]
            locomotives = sorted({task.locomotive(*way) for way in leaving})
        for locomotive in locomotives:
            latest = self._last
            if self._must_rest:
                latest = self._settled(last) - route[last] - len(locomotive)
            for start in range(self._earliest.get(first, latest + 1), latest + 1):
                yield _Trip(route, locomotive, start, self._formula.variable())

    def _count_exits(self, gate: Gate, trips: list[_Trip], frames: list[dict[Cell, Slot]]) -> None:
        """Require that what leaves by a gate is just what the scenario expects."""
        task = self._task
        formula = self._formula
        shown_by = dict(gate.ports)
        expected = [(port, colour) for port, colour in task.bench.exits if port in shown_by]
        behind = {task.locomotive(port, colour): shown_by[port] for port, colour in expected}
        leaving: dict[str, list[int]] = {locomotive: [] for locomotive in task.locomotives}
        for route, locomotive, start, literal in trips:
            is_outward = route.get(gate.lead[0], -1) > route.get(gate.track[0], -1)
            if not is_outward or start + route[gate.lead[0]] > self._last:
                continue
            leaving[locomotive].append(literal)
            # The checker tells locomotives apart by the port's track, which may be in the window.
            frame = frames[start + route[gate.lead[0]]]
            for cell, state in zip(gate.track, behind.get(locomotive, ""), strict=False):
                formula.require([-literal, formula.has(frame[cell], state)])
        for locomotive, literals in leaving.items():
            count = sum(task.locomotive(*way) == locomotive for way in expected)
            formula.require_count(literals, count)

    def _show(self, trips: list[_Trip], frames: list[dict[Cell, Slot]]) -> None:
        """Let each cell of plain track show the locomotive that passes, or else be track."""
        formula = self._formula
        passing: dict[tuple[Cell, int], list[tuple[str, int]]] = defaultdict(list)
        for trip in trips:
            for cell, distance in trip.route.items():
                for step, state in enumerate(trip.locomotive, trip.start + distance):
                    if 0 < step <= self._last:
                        passing[cell, step].append((state, trip.literal))
        for (cell, step), shown in passing.items():
            assert self._task.style is not None
            track = self._task.style.state
            if step < self._last:
                certain = [state for state, literal in shown if literal == TRUE]
                possible = dict.fromkeys([track, *(state for state, _ in shown)])
                frames[step][cell] = formula.slot(certain[:1] or list(possible))
            slot = frames[step][cell]
            for state, literal in shown:
                formula.require([-literal, formula.has(slot, state)])
            formula.require([formula.has(slot, track), *(literal for _, literal in shown)])

    def _add_places(self, frames: list[dict[Cell, Slot]]) -> None:
        blank = self._formula.constant(self._states.quiescent)
        neighbourhoods = in_sight_of([*frames[0], *frames[-1]], self._task.bench.ends.held)
        blanks = repeat(blank)
        for before, after in pairwise(frames):
            places = [
                (*map(before.get, cells, blanks), after.get(cells[0], blank))
                for cells in neighbourhoods
            ]
            self._formula.add_places(places)
