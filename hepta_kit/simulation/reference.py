"""The reference stepper: the definition of what a rule set does."""

from collections import defaultdict
from functools import lru_cache

from hepta_kit.hooks.engine import CellLimitError, MissingRuleError, Setup, Simulation
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.rule import Rule
from hepta_kit.model.rules.table import OnMissing
from hepta_kit.tiling.cell import Cell

_MATCHES_REMEMBERED = 2**18

# In `Y-WWWBWWY`, the neighbours start after the cell's own state and the dash.
_FIRST_NEIGHBOUR = 2


class ReferenceStepper(Simulation):
    """The plain engine, which every other engine must agree with.

    At every step, it looks up the rule of every cell that is not quiescent or has such a neighbour.

    Args:
        setup: The pattern, the table and the limits of the run.

    Attributes:
        cells: The state of each cell that is not quiescent.
        fired: The rule that each cell used in the last step.
        unmatched: The neighbourhood of each cell that had no rule in the last step.

    Examples:
        >>> rules = hk.RuleSet(hk.States.of("WB")).with_rules(["B-WWWWWWW:W", "W-BWWWWWW:W"])
        >>> stepper = hk.ReferenceStepper(hk.Setup(hk.Pattern({"0": "B"}), rules, rules.on_missing))
        >>> stepper.advance()
        >>> stepper.state_at(hk.CENTER), stepper.fired[hk.CENTER].number
        ('W', 1)
    """

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self.cells = dict(setup.pattern.on(setup.rules.tiling).cells)
        self.fired: dict[Cell, Rule] = {}
        self.unmatched: dict[Cell, str] = {}
        self._match = lru_cache(_MATCHES_REMEMBERED)(setup.rules.match)
        self._neighbours: dict[Cell, tuple[Cell, ...]] = {}

    def advance(self, steps: int = 1) -> None:
        """Take `steps` steps. Once one has changed nothing, the rest take no time."""
        last = self.step_after(steps)
        while self.step < last and not self.quiet:
            self._step()
        self.step = last

    def pattern(self) -> Pattern:
        """Return the cells as they are now, with the marks of the start."""
        rules = self.setup.rules
        marks = self.setup.pattern.marks
        return Pattern(self.cells, marks, tiling=rules.tiling, states=rules.states)

    def state_at(self, cell: Cell) -> str:
        """Return the state of one cell."""
        return self.cells.get(cell, self.setup.rules.states.quiescent)

    def _step(self) -> None:
        quiescent = self.setup.rules.states.quiescent
        cells = {}
        fired = {}
        unmatched = {}
        for cell, neighbourhood in self.neighbourhoods().items():
            rule = self._match(neighbourhood)
            if rule is None:
                unmatched[cell] = neighbourhood
                state = neighbourhood[0]
            else:
                fired[cell] = rule
                state = rule.next_state
            if state != quiescent:
                cells[cell] = state
        if unmatched and self.setup.on_missing is OnMissing.ERROR:
            raise MissingRuleError(self.setup.rules, self.step, unmatched)
        self.quiet_since = self.step if cells == self.cells else None
        self.cells = cells
        self.fired = fired
        self.unmatched = unmatched
        self.step += 1

    def neighbourhoods(self) -> dict[Cell, str]:
        """Spell what each cell sees, from its side 1, unless all of that is quiescent."""
        radius = self.setup.radius
        max_cells = self.setup.max_cells
        max_level = self.setup.rules.tiling.max_level
        # Every neighbourhood starts quiescent. Each active cell then writes its state into its
        # own, and into each neighbour's at the side that faces it.
        all_quiescent = list(self.setup.rules.quiescent_neighbourhood)
        seen: dict[Cell, list[str]] = defaultdict(all_quiescent.copy)
        # Neighbours are kept from one step to the next, but only for cells that are still active.
        earlier_neighbours = self._neighbours
        self._neighbours = {}
        for cell, state in self.cells.items():
            seen[cell][0] = state
            neighbours = earlier_neighbours.get(cell) or cell.neighbours
            self._neighbours[cell] = neighbours
            for neighbour, side in zip(neighbours, cell.facing_sides, strict=True):
                if radius is None or neighbour.level <= radius:
                    seen[neighbour][_FIRST_NEIGHBOUR + side] = state
            if len(seen) > max_cells:
                raise CellLimitError.too_many(self.step, max_cells)
            if cell.level > max_level:
                raise CellLimitError.too_far(self.step, max_level)
        return {cell: "".join(letters) for cell, letters in seen.items()}
