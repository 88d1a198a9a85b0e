"""A run kept frame by frame."""

from collections.abc import Iterator, Mapping

import attrs

from hepta_kit.displayable import Displayable
from hepta_kit.errors import InputError
from hepta_kit.hooks.engine import CellLimitError, MissingRule, prepare
from hepta_kit.limits import MAX_CELLS
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.rule import Rule
from hepta_kit.model.rules.table import OnMissing, RuleTable
from hepta_kit.simulation.reference import ReferenceStepper
from hepta_kit.tiling.address import cell
from hepta_kit.tiling.cell import Cell

# A frame only refers to cells that exist already, so it costs a fraction of what they do.
_KEPT_PER_CELL = 5


@attrs.frozen(repr=False)
class History(Displayable):
    """`frames[t]` is the pattern at step t.

    If the run was recorded, `fired[t]` gives the rule that took each cell to step t + 1.
    `missing` lists the cells of the last frame that have no rule, if that is why it is the last.
    For a piece of a longer run, `first_step` is the number that pictures give to frame 0.
    """

    rules: RuleTable
    frames: tuple[Pattern, ...]
    fired: tuple[Mapping[Cell, Rule], ...] = ()
    missing: tuple[MissingRule, ...] = ()
    first_step: int = 0

    def neighbourhood(self, place: Cell | str, step: int) -> str:
        """What a cell sees at a step, spelled from its side 1."""
        place, cells, blank = cell(place), self.frames[step].cells, self.rules.states.quiescent
        around = "".join(cells.get(neighbour, blank) for neighbour in place.neighbours)
        return f"{cells.get(place, blank)}-{around}"

    def __getitem__(self, step: int) -> Pattern:
        return self.frames[step]

    def __iter__(self) -> Iterator[Pattern]:
        return iter(self.frames)

    def __len__(self) -> int:
        return len(self.frames)

    def __repr__(self) -> str:
        return f"<History: steps 0 to {len(self) - 1}>"


def run(
    pattern: Pattern,
    rules: RuleTable,
    steps: int,
    *,
    record: bool = False,
    on_missing: OnMissing | str | None = None,
    radius: int | None = None,
    max_cells: int = MAX_CELLS,
) -> History:
    """Run a pattern on the reference stepper and keep every frame.

    Raises `MissingRuleError`, `ConflictError` or `CellLimitError` if the automaton fails.
    """
    if steps < 0:
        raise InputError(f"steps cannot be negative, got {steps}")
    setup = prepare(pattern, rules, on_missing=on_missing, radius=radius, max_cells=max_cells)
    stepper, frames, fired = ReferenceStepper(setup), [setup.pattern], []
    kept = 0
    for step in range(steps):
        stepper.advance()
        frames.append(frames[-1] if stepper.quiet else stepper.pattern())
        if record:
            fired.append(stepper.fired)
        kept += 1 if stepper.quiet else 10 + len(stepper.cells) + record * len(stepper.fired)
        if kept > _KEPT_PER_CELL * max_cells:
            raise CellLimitError.too_many(step, _KEPT_PER_CELL * max_cells, "the frames kept")
    return History(rules, tuple(frames), tuple(fired))
