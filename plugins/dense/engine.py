"""The dense engine's side of the `Simulation` interface."""

from collections.abc import Mapping

import numpy as np
from numba import get_num_threads
from numpy.typing import NDArray

from hepta_kit import Cell, MissingRuleError, Pattern, Setup, Simulation, disc

from . import kernels
from .rings import Rings
from .tables import NO_RULE, build_tables

_UPDATES_PER_CALL = 50_000_000


class DenseSimulation(Simulation):
    def __init__(self, setup: Setup, radius: int) -> None:
        super().__init__(setup)
        states, cells = setup.rules.states, setup.pattern.cells
        self._letters = states.quiescent + states.active
        self._rings, self._tables = Rings(radius), build_tables(setup, self._letters)
        digit = {letter: index for index, letter in enumerate(self._letters)}
        listed = self._disc(max((cell.level for cell in cells), default=0))
        values = np.zeros(self._rings.sizes.sum(), np.uint8)
        values[: len(listed)] = [digit[cells.get(cell, states.quiescent)] for cell in listed]
        self._old = self._rings.spread(values)
        self._new = np.zeros_like(self._old)

    def _disc(self, radius: int) -> list[Cell]:
        return disc(radius, max_cells=self.setup.max_cells)

    def _cells_at(self, indices: NDArray[np.intp]) -> list[Cell]:
        """Only as many rings are listed as the indices reach."""
        ends = np.cumsum(self._rings.sizes)
        listed = self._disc(int(np.searchsorted(ends, indices.max(initial=0), "right")))
        return [listed[index] for index in indices.tolist()]

    def advance(self, steps: int = 1) -> None:
        last, rings = self.step + steps, self._rings
        arrays = rings.black, rings.chunks, rings.starts, rings.sizes
        while self.step < last and not self.quiet:
            # Compiled code does not notice Ctrl-C, so it hands back now and then.
            stride = min(last - self.step, 1 + _UPDATES_PER_CALL // len(self._old))
            taken, flags = kernels.advance(
                self._old, self._new, arrays, self._tables, stride, get_num_threads()
            )
            if taken % 2:
                self._old, self._new = self._new, self._old
            self.step += taken
            self.quiet_since = None if flags else self.step - 1
            if flags & NO_RULE:
                raise self._missing()
        self.step = last

    def _missing(self) -> MissingRuleError:
        indices = np.flatnonzero(self._rings.gather(self._new) == NO_RULE)
        letters = np.frombuffer(self._letters.encode(), np.uint8)[
            np.append(self._rings.gather(self._old), 0)
        ]
        dashes = np.full(len(indices), ord("-"), np.uint8)
        rows = np.column_stack(
            [letters[indices], dashes, letters[self._rings.neighbours()[indices]]]
        )
        seen = (row.tobytes().decode() for row in rows)
        return MissingRuleError(
            self.setup.rules, self.step, dict(zip(self._cells_at(indices), seen, strict=True))
        )

    def pattern(self) -> Pattern:
        values = self._rings.gather(self._old)
        indices = np.flatnonzero(values)
        states = map(self._letters.__getitem__, values[indices].tolist())
        return Pattern(
            dict(zip(self._cells_at(indices), states, strict=True)), self.setup.pattern.marks
        )

    def state_at(self, cell: Cell) -> str:
        rings, level = self._rings, cell.level
        if level >= len(rings.sizes):
            return self._letters[0]
        # A level of a sector starts at the tile number that follows all the levels above it.
        offset = (
            (cell.sector - 1) * rings.sizes[level] // 7
            + cell.number
            - 1
            - rings.sizes[1:level].sum() // 7
        )
        return self._letters[self._old[rings.starts[level] + (offset if level else 0)]]

    def population(self) -> Mapping[str, int]:
        values = self._rings.gather(self._old)
        counts = {
            x: int(np.count_nonzero(values == digit))
            for digit, x in enumerate(self._letters)
            if digit
        }
        return {letter: count for letter, count in counts.items() if count}
