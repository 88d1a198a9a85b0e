"""The event-driven stepper for the heptagrid.

Each node holds its whole neighbourhood as one integer, its code. A cell that changes adds the
difference to its neighbours' codes, and only the codes that were added to are looked up at the
next step.
"""

from collections.abc import Collection, Iterable, Mapping
from itertools import compress

from hepta_kit import (
    CENTER,
    MAX_LEVEL,
    Cell,
    CellLimitError,
    MissingRuleError,
    Pattern,
    Setup,
    Simulation,
)

from .codes import NO_RULE, Differences
from .forest import HEADS, NONE, SIDES, Forest

# Counter-clockwise from its father, a cell sees: its father's previous cell, if it is black; its
# previous cell; its sons; its nephew, who is the first son of its next cell; and that next cell.
_FATHER = 0
_FATHERS_PREVIOUS = 1
_PREVIOUS_BY_KIND = tuple(sides[0] - 1 for sides in CENTER.tiling.tree.son_sides)
_NEPHEW = SIDES - 2
_NEXT = SIDES - 1


class SparseSimulation(Simulation):
    """A run whose steps cost in proportion to the cells that they change."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._table = Differences(setup)
        self._shifts = [self._table.shift_of_side(side) for side in range(SIDES)]
        self._forest = Forest(setup.radius, self._table.outside)
        self._watched: dict[Cell, int] = {}
        self._counts = [0] * len(self._table.letters)
        self._is_too_far = False
        # How many more cells can certainly be touched before the limit needs a recount.
        self._allowance = -1
        # The start is a change from quiescent, which is state 0, to each cell's state.
        cells = setup.pattern.cells
        numbers = map(self._table.letters.index, cells.values())
        self._apply(zip(self._forest.nodes(cells), numbers, strict=True), None)
        self._dirty: Collection[int] = range(len(self._forest.codes))

    def advance(self, steps: int = 1) -> None:
        last = self.step_after(steps)
        codes = self._forest.codes
        table = self._table
        while self.step < last and not self.quiet:
            if self._allowance < 0 or self._is_too_far:
                self._check_limits()
            changes = {}
            for node in self._dirty:
                difference = table[codes[node]]
                if difference:
                    changes[node] = difference
            if NO_RULE in changes.values():
                raise self._missing_rule_error(changes)
            dirty: set[int] = set()
            self._apply(changes.items(), dirty)
            self._dirty = dirty
            self._allowance -= len(dirty)
            self.quiet_since = None if changes else self.step
            self.step += 1
        self.step = last

    def _apply(self, changes: Iterable[tuple[int, int]], dirty: set[int] | None) -> None:
        """Add each node's difference to its own code and its neighbours', and note them as dirty.

        This is the hot loop, so it is written out for the sides of the heptagrid.
        """
        forest = self._forest
        codes = forest.codes
        first_son = forest.first_son
        kind = forest.kind
        counts = self._counts
        mask = self._table.mask
        shifts = self._shifts
        for node, difference in changes:
            state = codes[node] & mask
            counts[state] -= 1
            counts[state + difference] += 1
            codes[node] += difference
            as_father = difference << shifts[_FATHER]
            if node == 0:
                for head in HEADS:
                    codes[head] += as_father
                if dirty is not None:
                    dirty.update((node, *HEADS))
                continue

            son = first_son[node]
            if son == NONE:
                son = forest.sons_of(node)
            father = forest.father[node]
            before = forest.previous[node]
            after = forest.following[node]
            nephew = first_son[after]
            if nephew == NONE:
                nephew = forest.sons_of(after)

            # Each neighbour takes the difference at the side where it sees this node.
            codes[father] += difference << shifts[forest.side[node]]
            codes[before] += difference << shifts[_NEXT]
            codes[son] += as_father
            codes[son + 1] += as_father
            codes[nephew] += difference << shifts[_FATHERS_PREVIOUS]
            codes[after] += difference << shifts[_PREVIOUS_BY_KIND[kind[after]]]
            # The last neighbour is a black node's uncle, or a white node's third son.
            if kind[node]:
                other = forest.previous[father]
                codes[other] += difference << shifts[_NEPHEW]
            else:
                other = son + 2
                codes[other] += as_father

            if not state and forest.level[node] > MAX_LEVEL:
                self._is_too_far = True
            if dirty is not None:
                dirty.update((node, father, before, son, son + 1, other, nephew, after))

    def _check_limits(self) -> None:
        if self._is_too_far:
            raise CellLimitError.too_far(self.step)
        codes = self._forest.codes
        limit = self.setup.max_cells
        # The number of nodes is a bound that costs nothing, and will do until it nears the limit.
        held = len(codes)
        if held > limit // 2:
            held = sum(0 < code < self._table.outside for code in codes)
        if held > limit:
            raise CellLimitError.too_many(self.step, limit)
        self._allowance = limit - held

    def _missing_rule_error(self, changes: Mapping[int, int]) -> MissingRuleError:
        nodes = [node for node, difference in changes.items() if difference == NO_RULE]
        seen = (self._table.spell(self._forest.codes[node]) for node in nodes)
        neighbourhoods = dict(zip(self._forest.cells(nodes), seen, strict=True))
        return MissingRuleError(self.setup.rules, self.step, neighbourhoods)

    def pattern(self) -> Pattern:
        codes = self._forest.codes
        mask = self._table.mask
        own_states = map(mask.__and__, codes)
        active_nodes = list(compress(range(len(codes)), own_states))
        letters = (self._table.letters[codes[node] & mask] for node in active_nodes)
        cells = dict(zip(self._forest.cells(active_nodes), letters, strict=True))
        return Pattern(cells, self.setup.pattern.marks)

    def state_at(self, cell: Cell) -> str:
        if cell not in self._watched:
            self._watched[cell] = self._forest.nodes([cell])[0]
        code = self._forest.codes[self._watched[cell]]
        return self._table.letters[code & self._table.mask]

    def population(self) -> Mapping[str, int]:
        return self._table.population(self._counts)
