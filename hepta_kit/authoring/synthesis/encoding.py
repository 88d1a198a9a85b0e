"""A task's run, within some bounds, as slots and places of a formula.

This is bounded model checking. A cell of the window has a free slot at each step. A cell of plain
track has a variable for "a front arrives now", which is handed along the track, so the solver
chooses the timing. Every other cell keeps one slot throughout.
"""

from collections.abc import Mapping
from itertools import pairwise, repeat

from hepta_kit.authoring.synthesis.bounds import (
    Bounds,
    distances,
    entering_fronts,
    in_sight_of,
    last_step,
    leads,
    neighbours,
    steps_to_leave,
    track_cells,
    window,
)
from hepta_kit.authoring.synthesis.formula import FALSE, TRUE, Formula, Slot
from hepta_kit.authoring.synthesis.problem import Frame, Task
from hepta_kit.model.drawn_gadget import Unknown
from hepta_kit.model.rules.states import States
from hepta_kit.tiling.cell import Cell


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
        self._plain = dict.fromkeys(cell for cell in track_cells(task) if cell not in self._window)
        scenario = task.bench.scenario
        self._track_state = task.style.state if task.style else ""
        self._locomotives = task.locomotives
        self._arrivals: dict[tuple[Cell, int, str], int] = {}
        # No cell can stir before a signal could have reached it, at one cell a step.
        self._to_leave = steps_to_leave(task) if scenario.steps is None else {}
        if scenario.enter:
            self._earliest = distances(entering_fronts(task), {*self._window, *self._plain})
        else:
            self._earliest = dict.fromkeys(self._window, 0)

    def encode(self) -> None:
        self._make_arrivals()
        frames = [self._slots_of(self._task.start)]
        frames += [self._frame(step) for step in range(1, self._last)]
        frames.append(self._slots_of(self._task.goal))
        for step in range(1, self._last + 1):
            for cell in self._plain:
                self._hand_on_fronts(cell, step)
                self._show_locomotives(cell, step, frames[step][cell])
        self._count_exits()
        if self._task.bench.scenario.steps is None:
            frames.append(frames[-1])
        self._add_places(frames)

    def _slot_of(self, entry: str | Unknown) -> Slot:
        if isinstance(entry, str):
            return self._formula.constant(entry)
        return self._unknowns[entry]

    def _slots_of(self, frame: Frame) -> dict[Cell, Slot]:
        blank = self._states.quiescent
        cells = {**self._task.idle, **frame, **self._window}
        return {cell: self._slot_of(frame.get(cell, blank)) for cell in cells}

    def _frame(self, step: int) -> dict[Cell, Slot]:
        """The slots of a step between the first and the last."""
        frame = self._slots_of(self._task.idle)
        for cell, earliest in self._earliest.items():
            if cell in self._window and step >= self._settled(cell):
                frame[cell] = self._slot_of(self._task.goal.get(cell, self._states.quiescent))
            elif cell in self._window and step >= earliest:
                idle = self._task.idle.get(cell)
                likely = idle if isinstance(idle, str) else self._states.quiescent
                frame[cell] = self._formula.slot(list(dict.fromkeys(likely + self._states.letters)))
            elif cell in self._plain:
                shown = dict.fromkeys(state for state, _ in self._passing(cell, step))
                frame[cell] = self._formula.slot(list({self._track_state: None, **shown}))
        return frame

    def _settled(self, cell: Cell) -> int:
        """The step from which a cell of the window has its final state."""
        if cell in self._to_leave:
            return self._last - self._to_leave[cell]
        beside = [self._to_leave[near] for near in neighbours(cell) if near in self._to_leave]
        return self._last - min(beside, default=0)

    def _make_arrivals(self) -> None:
        task = self._task
        for port, colour in task.bench.scenario.enter.items():
            locomotive = task.locomotive(port, colour)
            # The rear of a waiting locomotive is where its front was before step 0.
            for behind, cell in enumerate(leads(task)[port][: len(locomotive)]):
                self._arrivals[cell, -behind, locomotive] = TRUE
        for step in range(1, self._last + 1):
            for cell in self._plain:
                if step >= self._earliest.get(cell, self._last + 1):
                    for locomotive in self._locomotives:
                        self._arrivals[cell, step, locomotive] = self._formula.variable()

    def _arrives(self, cell: Cell, step: int, locomotive: str) -> int:
        return self._arrivals.get((cell, step, locomotive), FALSE)

    def _passing(self, cell: Cell, step: int) -> list[tuple[str, int]]:
        """Each state that a locomotive could give a cell, with the arrival that would do it."""
        return [
            (state, self._arrivals[cell, step - behind, locomotive])
            for locomotive in self._locomotives
            for behind, state in enumerate(locomotive)
            if (cell, step - behind, locomotive) in self._arrivals
        ]

    def _show_locomotives(self, cell: Cell, step: int, slot: Slot) -> None:
        """A cell shows the locomotive that is passing, and is track if there is none."""
        formula = self._formula
        passing = self._passing(cell, step)
        for state, arrival in passing:
            formula.require([-arrival, formula.has(slot, state)])
        is_track = formula.has(slot, self._track_state)
        formula.require([is_track, *(arrival for _, arrival in passing)])

    def _hand_on_fronts(self, cell: Cell, step: int) -> None:
        """A front moves to the next cell of plain track, unless it has just come from there."""
        formula = self._formula
        just_passed = [
            self._arrives(cell, step - ago, locomotive)
            for locomotive in self._locomotives
            for ago in range(1, max(len(locomotive), 2) + 1)
        ]
        beside = [near for near in neighbours(cell) if near in self._plain]
        # What the window does to a cell beside it is for the rules to decide.
        touches_window = any(near in self._window for near in neighbours(cell))
        for locomotive in self._locomotives:
            arrives = self._arrives(cell, step, locomotive)
            fronts = [self._arrives(near, step - 1, locomotive) for near in beside]
            for front in fronts:
                formula.require([-front, *just_passed, arrives])
            for earlier in just_passed:
                formula.require([-arrives, -earlier])
            if not touches_window:
                formula.require([-arrives, *fronts])

    def _count_exits(self) -> None:
        task = self._task
        steps = range(1, self._last + 1)
        if not task.bench.scenario.enter:
            return
        # Ports that share a track share the first cell of its lead.
        outside = {port: lead[0] for port, lead in leads(task).items()}
        expected = [(outside[port], task.locomotive(port, c)) for port, c in task.bench.exits]
        for cell in dict.fromkeys(outside.values()):
            for locomotive in self._locomotives:
                arrivals = [self._arrives(cell, step, locomotive) for step in steps]
                self._formula.require_count(arrivals, expected.count((cell, locomotive)))

    def _add_places(self, frames: list[dict[Cell, Slot]]) -> None:
        blank = self._formula.constant(self._states.quiescent)
        neighbourhoods = in_sight_of([*frames[0], *frames[-1]])
        blanks = repeat(blank)
        for before, after in pairwise(frames):
            places = [
                (*map(before.get, cells, blanks), after.get(cells[0], blank))
                for cells in neighbourhoods
            ]
            self._formula.add_places(places)
