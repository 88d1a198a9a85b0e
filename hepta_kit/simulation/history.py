"""A run kept frame by frame."""

from collections.abc import Iterator, Mapping

import attrs

from hepta_kit.displayable import Displayable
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
# Even an empty frame takes about as much memory as this many references to cells.
_FRAME_OVERHEAD = 10


@attrs.frozen(repr=False)
class History(Displayable):
    """A run with all its frames. It is a sequence: `history[t]` is the pattern at step t.

    Attributes:
        rules: The table that it ran under.
        frames: The pattern at each step, from the start.
        fired: If the run was recorded, `fired[t]` gives the rule that took each cell to step t + 1.
        missing: The cells of the last frame that have no rule, if that is why it is the last.
        first_step: For a piece of a longer run, the number that pictures give to frame 0.

    Examples:
        >>> history = hk.run(hk.Pattern({"0": "B"}), hk.RuleSet(hk.States.of("WB")), 2,
        ...                  on_missing="keep")
        >>> len(history), history[2]
        (3, Pattern({'0': 'B'}))
        >>> history.neighbourhood("1(1)", 0)
        'W-BWWWWWW'
    """

    rules: RuleTable
    frames: tuple[Pattern, ...]
    fired: tuple[Mapping[Cell, Rule], ...] = ()
    missing: tuple[MissingRule, ...] = ()
    first_step: int = 0

    def neighbourhood(self, place: Cell | str, step: int) -> str:
        """Spell what a cell sees at a step, from its side 1."""
        place = cell(place, self.rules.tiling)
        cells = self.frames[step].cells
        quiescent = self.rules.states.quiescent
        around = "".join(cells.get(neighbour, quiescent) for neighbour in place.neighbours)
        return f"{cells.get(place, quiescent)}-{around}"

    def __getitem__(self, step: int) -> Pattern:
        try:
            return self.frames[step]
        except IndexError:
            raise IndexError(f"the history has steps 0 to {len(self) - 1}, not {step}") from None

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

    For a long run, of which only the end matters, use `simulate`.

    Args:
        pattern: The start.
        rules: The table.
        steps: How many steps to take.
        record: Whether to keep the rule that each cell used at each step.
        on_missing: "error" or "keep", in place of the table's own choice.
        radius: If given, the cells beyond this ring are held quiescent.
        max_cells: The most cells that a frame may have, with its border. All the frames together
            may have five times as many.

    Returns:
        The `steps + 1` frames.

    Raises:
        MissingRuleError: If a cell has no rule, and that is an error.
        ConflictError: If the table contradicts itself.
        CellLimitError: If the run outgrows `max_cells`.

    Examples:
        >>> rules = hk.RuleSet(hk.States.of("WB"), on_missing="keep").with_rules(["W-BWWWWWW:B"])
        >>> [len(frame) for frame in hk.run(hk.Pattern({"0": "B"}), rules, steps=1)]
        [1, 8]
    """
    setup = prepare(pattern, rules, on_missing=on_missing, radius=radius, max_cells=max_cells)
    stepper = ReferenceStepper(setup)
    stepper.step_after(steps)  # This refuses a number that is out of range.
    frames = [setup.pattern]
    fired = []
    kept = 0
    most_kept = _KEPT_PER_CELL * max_cells
    for step in range(steps):
        stepper.advance()
        if record:
            fired.append(stepper.fired)
        if stepper.quiet:
            frames.append(frames[-1])
            kept += 1
        else:
            frames.append(stepper.pattern())
            kept += _FRAME_OVERHEAD + len(stepper.cells)
            if record:
                kept += len(stepper.fired)
        if kept > most_kept:
            raise CellLimitError.too_many(step, most_kept, "the frames kept")
    return History(rules, tuple(frames), tuple(fired))
