"""The reference stepper: the definition of what a rule set does."""

from collections import defaultdict
from functools import lru_cache

from hepta_kit.hooks.engine import CellLimitError, MissingRuleError, Setup, Simulation
from hepta_kit.limits import MAX_LEVEL
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.rule import Rule
from hepta_kit.model.rules.table import OnMissing
from hepta_kit.tiling.cell import Cell


class ReferenceStepper(Simulation):
    """At every step, looks up every cell that is not quiescent or has such a neighbour."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self.cells = dict(setup.pattern.cells)
        self.fired: dict[Cell, Rule] = {}
        """The rule that each cell used in the last step."""
        self.unmatched: dict[Cell, str] = {}
        """The neighbourhood of each cell that had no rule in the last step."""
        self._match = lru_cache(maxsize=2**18)(setup.rules.match)
        self._neighbours: dict[Cell, tuple[Cell, ...]] = {}

    def advance(self, steps: int = 1) -> None:
        last = self.step + steps
        while self.step < last and not self.quiet:
            self._step()
        self.step = last

    def pattern(self) -> Pattern:
        return Pattern(self.cells, self.setup.pattern.marks)

    def state_at(self, cell: Cell) -> str:
        return self.cells.get(cell, self.setup.rules.states.quiescent)

    def _step(self) -> None:
        quiescent = self.setup.rules.states.quiescent
        cells, fired, unmatched = {}, {}, {}
        for cell, neighbourhood in self.neighbourhoods().items():
            rule = self._match(neighbourhood)
            if rule is None:
                unmatched[cell], state = neighbourhood, neighbourhood[0]
            else:
                fired[cell], state = rule, rule.next_state
            if state != quiescent:
                cells[cell] = state
        if unmatched and self.setup.on_missing is OnMissing.ERROR:
            raise MissingRuleError(self.setup.rules, self.step, unmatched)
        self.quiet_since = self.step if cells == self.cells else None
        self.cells, self.fired, self.unmatched = cells, fired, unmatched
        self.step += 1

    def neighbourhoods(self) -> dict[Cell, str]:
        """What each cell sees, spelled from its side 1, unless all of that is quiescent."""
        radius, max_cells = self.setup.radius, self.setup.max_cells
        seen: dict[Cell, list[str]] = defaultdict(
            list(self.setup.rules.quiescent_neighbourhood).copy
        )
        known, self._neighbours = self._neighbours, {}
        for cell, state in self.cells.items():
            seen[cell][0] = state
            neighbours = self._neighbours[cell] = known.get(cell) or cell.neighbours
            for neighbour, side in zip(neighbours, cell.facing_sides, strict=True):
                if radius is None or neighbour.level <= radius:
                    seen[neighbour][2 + side] = state
            if len(seen) > max_cells:
                raise CellLimitError.too_many(self.step, max_cells)
            if cell.level > MAX_LEVEL:
                raise CellLimitError.too_far(self.step)
        return {cell: "".join(letters) for cell, letters in seen.items()}
