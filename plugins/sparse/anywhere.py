"""The event-driven stepper for any tiling. It knows of a cell only what `Cell` tells.

As on the heptagrid, each node holds its whole neighbourhood as one integer, its code. Here a cell
may have over a hundred neighbours, so a step changes only the cells' own states, and the
neighbours are told at the start of the next one. A run that grows too large is so stopped between
two steps, before it has taken the memory.
"""

import math
from collections.abc import Iterable, Mapping
from itertools import compress

from hepta_kit import Cell, CellLimitError, MissingRuleError, Pattern, Setup, Simulation

from .codes import NO_RULE, Differences

# A cell's neighbours as nodes, and for each, where the field that sees the cell starts.
_Links = tuple[list[int], tuple[int, ...]]


class AnyTilingSimulation(Simulation):
    """A run whose steps cost in proportion to the cells that they change.

    A *node* is the index of a cell that the run has touched.
    """

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._table = Differences(setup)
        self._radius = math.inf if setup.radius is None else setup.radius
        self._max_level = setup.rules.tiling.max_level
        self._shifts: dict[tuple[int, ...], tuple[int, ...]] = {}
        start = setup.pattern.cells
        self._cells = list(start)
        self._nodes = {cell: node for node, cell in enumerate(start)}
        self._codes = [self._table.letters.index(state) for state in start.values()]
        self._links: dict[int, _Links] = {}
        self._counts = [self._codes.count(state) for state in range(len(self._table.letters))]
        # The changes of state that the neighbours have not been told of.
        self._untold = dict(enumerate(self._codes))
        self._dirty: set[int] = set()
        # How many more cells can certainly be touched before the limit needs a recount.
        self._allowance = -1

    def advance(self, steps: int = 1) -> None:
        last = self.step_after(steps)
        while self.step < last and not self.quiet:
            self._link(self._untold)
            self._tell_neighbours()
            if self._allowance < 0:
                self._check_size()
            self._change_states()
            self.quiet_since = None if self._untold else self.step
            self.step += 1
        self.step = last

    def _link(self, nodes: Iterable[int]) -> None:
        """Find the neighbours of those of some nodes that have never been active before."""
        cells = self._cells
        node_of = self._nodes
        # Every new node is beside an active cell, so it counts towards the limit.
        most_cells = len(cells) + self.setup.max_cells
        for node in nodes:
            if node in self._links:
                continue
            cell = cells[node]
            if cell.level > self._max_level:
                raise CellLimitError.too_far(self.step, self._max_level)
            around = []
            sides = cell.facing_sides
            neighbours = cell.neighbours
            if self._radius < math.inf:
                neighbours, sides = self._within_radius(neighbours, sides)
            for neighbour in neighbours:
                near = node_of.get(neighbour)
                if near is None:
                    near = node_of[neighbour] = len(cells)
                    cells.append(neighbour)
                    self._codes.append(0)
                around.append(near)
            self._links[node] = around, self._shifts_of(sides)
            if len(cells) > most_cells:
                raise CellLimitError.too_many(self.step, self.setup.max_cells)

    def _within_radius(
        self, neighbours: tuple[Cell, ...], sides: tuple[int, ...]
    ) -> tuple[tuple[Cell, ...], tuple[int, ...]]:
        """Keep the cells within the radius. The others never change, so they need no nodes."""
        is_inside = [cell.level <= self._radius for cell in neighbours]
        return tuple(compress(neighbours, is_inside)), tuple(compress(sides, is_inside))

    def _shifts_of(self, sides: tuple[int, ...]) -> tuple[int, ...]:
        """Cells face their neighbours in only a few ways, so they share these tuples."""
        if sides not in self._shifts:
            self._shifts[sides] = tuple(map(self._table.shift_of_side, sides))
        return self._shifts[sides]

    def _tell_neighbours(self) -> None:
        codes = self._codes
        dirty = self._dirty
        dirty.update(self._untold)
        for node, difference in self._untold.items():
            around, shifts = self._links[node]
            for near, shift in zip(around, shifts, strict=True):
                codes[near] += difference << shift
            dirty.update(around)
        self._untold = {}
        self._allowance -= len(dirty)

    def _check_size(self) -> None:
        held = len(self._codes) - self._codes.count(0)
        if held > self.setup.max_cells:
            raise CellLimitError.too_many(self.step, self.setup.max_cells)
        self._allowance = self.setup.max_cells - held

    def _change_states(self) -> None:
        codes = self._codes
        table = self._table
        changes = {}
        for node in self._dirty:
            difference = table[codes[node]]
            if difference:
                changes[node] = difference
        if NO_RULE in changes.values():
            raise self._missing_rule_error(changes)
        counts = self._counts
        for node, difference in changes.items():
            state = codes[node] & table.mask
            counts[state] -= 1
            counts[state + difference] += 1
            codes[node] += difference
        self._untold = changes
        self._dirty = set()

    def _missing_rule_error(self, changes: Mapping[int, int]) -> MissingRuleError:
        neighbourhoods = {
            self._cells[node]: self._table.spell(self._codes[node])
            for node, difference in changes.items()
            if difference == NO_RULE
        }
        return MissingRuleError(self.setup.rules, self.step, neighbourhoods)

    def pattern(self) -> Pattern:
        letters = self._table.letters
        states = zip(self._cells, map(self._table.mask.__and__, self._codes), strict=True)
        cells = {cell: letters[state] for cell, state in states if state}
        return Pattern(cells, self.setup.pattern.marks, tiling=self.setup.rules.tiling)

    def state_at(self, cell: Cell) -> str:
        code = self._codes[self._nodes[cell]] if cell in self._nodes else 0
        return self._table.letters[code & self._table.mask]

    def population(self) -> Mapping[str, int]:
        return self._table.population(self._counts)
