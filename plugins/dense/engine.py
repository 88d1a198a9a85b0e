"""The dense engine's side of the `Simulation` interface."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from hepta_kit import Cell, MissingRuleError, Pattern, Setup, Simulation, disc

from . import kernels
from .rings import Rings
from .runtime import thread_count
from .tables import NO_RULE, build_tables

# Compiled code does not notice Ctrl-C, so it hands back after about this many cells.
_UPDATES_PER_CALL = 50_000_000


class DenseSimulation(Simulation):
    """A run that looks up every cell of a disc at every step, in compiled code."""

    def __init__(self, setup: Setup, radius: int) -> None:
        super().__init__(setup)
        states = setup.rules.states
        self._letters = states.quiescent + states.active
        self._rings = Rings(radius)
        self._tables = build_tables(setup, self._letters)

        cells = setup.pattern.cells
        digits = {letter: digit for digit, letter in enumerate(self._letters)}
        listed = self._disc(max((cell.level for cell in cells), default=0))
        values = np.zeros(self._rings.sizes.sum(), np.uint8)
        values[: len(listed)] = [digits[cells.get(cell, states.quiescent)] for cell in listed]
        self._old = self._rings.spread(values)
        self._new = np.zeros_like(self._old)

    def advance(self, steps: int = 1) -> None:
        last = self.step_after(steps)
        rings = self._rings
        geometry = rings.black, rings.chunks, rings.starts, rings.sizes
        steps_per_call = 1 + _UPDATES_PER_CALL // len(self._old)
        while self.step < last and not self.quiet:
            stride = min(last - self.step, steps_per_call)
            taken, flags = kernels.advance(
                self._old, self._new, geometry, self._tables, stride, thread_count()
            )
            # The arrays changed roles at each step.
            if taken % 2:
                self._old, self._new = self._new, self._old
            self.step += taken
            self.quiet_since = None if flags else self.step - 1
            if flags & NO_RULE:
                raise self._missing_rule_error()
        self.step = last

    def pattern(self) -> Pattern:
        values = self._rings.gather(self._old)
        indices = np.flatnonzero(values)
        letters = [self._letters[digit] for digit in values[indices].tolist()]
        cells = dict(zip(self._cells_at(indices), letters, strict=True))
        return Pattern(cells, self.setup.pattern.marks)

    def state_at(self, cell: Cell) -> str:
        if cell.level > self._rings.radius:
            return self.setup.rules.states.quiescent
        return self._letters[self._old[self._rings.place_of(cell)]]

    def population(self) -> Mapping[str, int]:
        values = self._rings.gather(self._old)
        counts = {}
        for digit in range(1, len(self._letters)):
            count = int(np.count_nonzero(values == digit))
            if count:
                counts[self._letters[digit]] = count
        return counts

    def _missing_rule_error(self) -> MissingRuleError:
        indices = np.flatnonzero(self._rings.gather(self._new) == NO_RULE)
        # One more quiescent cell at the end stands for all those beyond the disc.
        digits = np.append(self._rings.gather(self._old), 0)
        letters = np.frombuffer(self._letters.encode(), np.uint8)[digits]
        dashes = np.full(len(indices), ord("-"), np.uint8)
        neighbours = self._rings.neighbours()[indices]
        rows = np.column_stack([letters[indices], dashes, letters[neighbours]])
        seen = (row.tobytes().decode() for row in rows)
        neighbourhoods = dict(zip(self._cells_at(indices), seen, strict=True))
        return MissingRuleError(self.setup.rules, self.step, neighbourhoods)

    def _cells_at(self, indices: NDArray[np.intp]) -> list[Cell]:
        """Return the cells of some indices, listing only as many rings as those reach."""
        listed = self._disc(self._rings.ring_of(int(indices.max(initial=0))))
        return [listed[index] for index in indices.tolist()]

    def _disc(self, radius: int) -> list[Cell]:
        return disc(radius, max_cells=self.setup.max_cells)
