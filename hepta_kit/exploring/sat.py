"""A run inside a disc as a SAT formula, on the encoding of rules that synthesis has.

A *frame* is the disc at one step. Each frame follows from the one before by the table, and the
cells outside the disc stay quiescent. The last frame is the first again, or for a glider, the first
moved by one of the motions that could keep it in the disc.
"""

import random
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import combinations, islice, pairwise

from hepta_kit.authoring.synthesis.effort import Effort
from hepta_kit.authoring.synthesis.formula import Formula, Slot, Verdict
from hepta_kit.exploring.automaton import Automaton
from hepta_kit.exploring.counting import clauses_per_cell, needs_counting, require_counted
from hepta_kit.exploring.identifying import GLIDER, Cycle, Identity, follow
from hepta_kit.exploring.motions import is_rotation
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.tiling.interface import Cell, Tiling
from hepta_kit.tiling.motion import Motion
from hepta_kit.tiling.regions import disc, disc_size

_Frame = dict[Cell, Slot]

# These keep the formula for a table of two states to some millions of clauses.
_MOST_CELL_STEPS = 20_000
_MOST_COUNTING_CLAUSES = 3_000_000
# The search is ended by its `Effort`, and never by an allowance.
_NO_LIMIT = 2**62
# Moving a cell costs about this many units of effort.
_COST_OF_MOVING = 4
# Each takes two clauses or so, which keeps the motions of one formula within 50 MB.
_CELLS_MOVED_PER_FORMULA = 200_000


def objects_of_period(
    automaton: Automaton, kind: str, radius: int, period: int, effort: Effort
) -> Iterator[Identity]:
    """Yield, once each, the objects of one kind and least period that stay within a radius."""
    seen: list[Cycle] = []
    groups = _groups_of_slides(automaton.table.tiling, radius, effort) if kind == GLIDER else [[]]
    for slides in groups:
        with _run(automaton, radius, period, effort, is_closed=not slides) as run:
            if slides:
                run.require_a_move(slides)
            else:
                run.require_no_early_return()
            for earlier in seen:
                run.forbid(earlier)
            while run.solve():
                cycle = follow(run.first_pattern(), automaton, max_steps=period)
                if not isinstance(cycle, Cycle) or cycle.start:
                    raise AssertionError("the reference stepper does not confirm a solution")
                identity = cycle.identity()
                seen.append(cycle)
                # A glider that is back after half of the steps fits the formula too.
                if (identity.kind, identity.period) == (kind, period):
                    yield identity
                run.forbid(cycle)


def most_cell_steps(table: RuleTable) -> int:
    """Return the limit on the cells of the disc times the period."""
    if needs_counting(table):
        return min(_MOST_CELL_STEPS, _MOST_COUNTING_CLAUSES // clauses_per_cell(table))
    return _MOST_CELL_STEPS


def may_last_longer(automaton: Automaton, radius: int, period: int, effort: Effort) -> bool:
    """Say whether any pattern stays within a radius for longer than a period, without repeating.

    If none does, then no object in the disc has a longer period.
    """
    with _run(automaton, radius, period + 1, effort, is_closed=False) as run:
        for first, second in combinations(run.frames[:-1], 2):
            run.require_difference(first, second)
        return run.solve()


def _groups_of_slides(tiling: Tiling, radius: int, effort: Effort) -> Iterator[list[Motion]]:
    """Yield the motions that a glider might make, the shortest first, in groups for one formula."""
    size = _CELLS_MOVED_PER_FORMULA // disc_size(radius, tiling=tiling)
    for distance in range(1, 2 * radius + 1):
        slides = _slides(tiling, distance, effort)
        while group := list(islice(slides, size)):
            yield group


def _slides(tiling: Tiling, distance: int, effort: Effort) -> Iterator[Motion]:
    """Yield the motions that are no rotations, and take cell 0 into sector 1 at some distance.

    The other sectors are not needed, as an object can be turned about cell 0 and stay in the disc.
    """

    def descendants(cell: Cell) -> Iterator[Cell]:
        if cell.level == distance:
            yield cell
        else:
            for son in cell.sons:
                yield from descendants(son)

    for target in descendants(tiling.center.neighbour(0)):
        for orientation in range(tiling.sides):
            effort.spend(_COST_OF_MOVING * distance * tiling.sides)
            motion = Motion(target, orientation)
            if not is_rotation(motion):
                yield motion


@contextmanager
def _run(
    automaton: Automaton, radius: int, steps: int, effort: Effort, *, is_closed: bool
) -> Iterator["_Run"]:
    table = automaton.table
    known = {seen: rule.next_state for seen, rule in table.by_neighbourhood.items()}
    known[table.quiescent_neighbourhood] = table.states.quiescent
    with Formula(table, known, random.Random(0), effort, may_add_rules=False) as formula:
        yield _Run(automaton, formula, effort, radius, steps, is_closed)


class _Run:
    """The frames of a run whose last frame has a cell. If it `is_closed`, that is the first."""

    def __init__(
        self,
        automaton: Automaton,
        formula: Formula,
        effort: Effort,
        radius: int,
        steps: int,
        is_closed: bool,
    ) -> None:
        self._automaton = automaton
        self._formula = formula
        self._effort = effort
        self._radius = radius
        self._states = automaton.table.states
        self._cells = disc(radius, automaton.table.tiling.center)
        self.frames = [self._new_frame() for _ in range(steps)]
        self.frames.append(self.frames[0] if is_closed else self._new_frame())
        self._require_steps()
        formula.require(-self._is_blank(slot) for slot in self.frames[-1].values())

    def _new_frame(self) -> _Frame:
        letters = self._states.quiescent + self._states.active
        return {cell: self._formula.slot(letters) for cell in self._cells}

    def _is_blank(self, slot: Slot) -> int:
        return self._formula.has(slot, self._states.quiescent)

    def _require_steps(self) -> None:
        blank = self._formula.constant(self._states.quiescent)
        in_sight = {near: None for cell in self._cells for near in (cell, *cell.neighbours)}
        neighbourhoods = [(cell, *cell.neighbours) for cell in in_sight]
        for before, after in pairwise(self.frames):
            places = [
                (*(before.get(cell, blank) for cell in cells), after.get(cells[0], blank))
                for cells in neighbourhoods
            ]
            if not needs_counting(self._automaton.table):
                self._formula.add_places(places)
                continue
            for place in places:
                require_counted(self._formula, self._automaton, place)

    def require_difference(self, first: _Frame, second: _Frame) -> None:
        """Require that two frames differ in some cell."""
        formula = self._formula
        differences = []
        for cell in self._cells:
            differs = formula.variable()
            differences.append(differs)
            for state in self._states.letters:
                has = formula.has(first[cell], state), formula.has(second[cell], state)
                formula.require([-differs, -has[0], -has[1]])
        formula.require(differences)

    def require_no_early_return(self) -> None:
        """Require that the first frame does not come again before the last."""
        period = len(self.frames) - 1
        for step in range(1, period):
            if period % step == 0:
                self.require_difference(self.frames[0], self.frames[step])

    def require_a_move(self, motions: Iterable[Motion]) -> None:
        """Require that one of some motions lays the first frame on the last."""
        formula = self._formula
        first = self.frames[0]
        choices = []
        for motion in motions:
            chosen = formula.variable()
            choices.append(chosen)
            uncovered = dict(self.frames[-1])
            for cell, image in motion.map(self._cells).items():
                if image not in uncovered:
                    formula.require([-chosen, self._is_blank(first[cell])])
                    continue
                slot = uncovered.pop(image)
                for state in self._states.letters:
                    had = formula.has(first[cell], state)
                    formula.require([-chosen, -had, formula.has(slot, state)])
            for slot in uncovered.values():
                formula.require([-chosen, self._is_blank(slot)])
        formula.require(choices)

    def forbid(self, cycle: Cycle) -> None:
        """Keep every phase of an object out of the first frame, wherever it might lie."""
        patterns = [phase.pattern for phase in cycle.phases]
        if self._automaton.allows_mirrors:
            patterns += [pattern.mirrored() for pattern in patterns]
        for pattern in patterns:
            for copy in self._copies_inside(pattern):
                self._formula.require(
                    -self._formula.has(slot, copy.get(cell, self._states.quiescent))
                    for cell, slot in self.frames[0].items()
                )

    def _copies_inside(self, pattern: Pattern) -> Iterator[dict[Cell, str]]:
        if not self._automaton.allows_motions:
            yield dict(pattern.cells)
            return
        tiling = pattern.tiling
        anchor = next(iter(pattern.cells))
        centred = pattern.moved(Motion.taking(anchor, 0, tiling.center, 0))
        # The cells furthest from the anchor are the likeliest to fall outside.
        cells = sorted(centred.cells, key=lambda cell: -cell.level)
        for target in self._cells:
            for orientation in range(tiling.sides):
                self._effort.spend(_COST_OF_MOVING * len(cells))
                move = Motion(target, orientation).mover()
                if all(move(cell).level <= self._radius for cell in cells):
                    yield {move(cell): centred.cells[cell] for cell in cells}

    def solve(self) -> bool:
        """Say whether the formula has a solution."""
        return self._formula.solve(_NO_LIMIT) is Verdict.SOLVED

    def first_pattern(self) -> Pattern:
        """Read the first frame of the solution."""
        cells = {cell: self._formula.states[slot] for cell, slot in self.frames[0].items()}
        return Pattern(cells, tiling=self._automaton.table.tiling).in_states(self._states)
