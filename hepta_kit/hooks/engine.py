"""What every engine provides, and how a run can fail."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Mapping
from typing import Self

import attrs

from hepta_kit.errors import AutomatonError, InputError, shorten
from hepta_kit.limits import MAX_CELLS, MAX_LEVEL
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.table import OnMissing, RuleTable, to_on_missing
from hepta_kit.parameters import Argument, Parameter, parameter_tuple, settle
from hepta_kit.tiling.address import addresses
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.regions import disc_size


@attrs.frozen
class MissingRule:
    """At `step` (0 is the start), `cell` sees a `neighbourhood` that no rule covers."""

    neighbourhood: str
    cell: Cell
    step: int

    def describe(self, rules: RuleTable, nearest: int = 2) -> str:
        """A few lines for a person, with the nearest rules."""
        lines = [
            f"step {self.step}: no rule for cell {shorten(str(self.cell))}",
            f"  it sees   {self.neighbourhood}",
        ]
        for index, rule in enumerate(rules.nearest(self.neighbourhood, nearest)):
            lines.append(f"  {'' if index else 'nearest':10}{rules.minimal_rule(rule).cite()}")
        return "\n".join(lines)


class MissingRuleError(AutomatonError):
    """A step met cells with no rule. `missing` lists them all, ring by ring."""

    context = ""

    def __init__(self, rules: RuleTable, step: int, neighbourhoods: Mapping[Cell, str]) -> None:
        self.missing = tuple(
            MissingRule(rules.minimal(neighbourhoods[place]), place, step)
            for place in addresses(neighbourhoods)
        )
        self._rules = rules
        super().__init__()

    def __str__(self) -> str:
        firsts: dict[str, MissingRule] = {}
        for missing in self.missing:
            firsts.setdefault(missing.neighbourhood, missing)
        blocks = [missing.describe(self._rules) for missing in list(firsts.values())[:5]]
        if len(self.missing) > len(blocks):
            blocks.append(f"... and {len(self.missing) - len(blocks):,} more with no rule")
        return f"{self.context}, " * bool(self.context) + "\n".join(blocks)


class CellLimitError(AutomatonError):
    """A run outgrew its cell limit."""

    @classmethod
    def too_many(cls, step: int, max_cells: int, what: str = "the pattern and its border") -> Self:
        """The error for more than `max_cells` cells."""
        return cls(
            f"step {step}: {what} grew past the limit of {max_cells:,} cells; "
            "raise it with --max-cells, or confine the run with --radius"
        )

    @classmethod
    def too_far(cls, step: int) -> Self:
        """The error for a cell beyond ring `MAX_LEVEL`."""
        return cls(f"step {step}: the pattern has gone past ring {MAX_LEVEL:,}, which is the limit")


@attrs.frozen
class Setup:
    """A run, checked and ready for an engine. Cells beyond ring `radius` stay quiescent.

    A `symbolic` engine may be given a `Layout` as `layout`, and `pattern` is then empty.
    """

    pattern: Pattern
    rules: RuleTable
    on_missing: OnMissing
    radius: int | None = None
    max_cells: int = MAX_CELLS
    first_step: int = 0
    engine: str = "reference"
    layout: object = None
    options: Mapping[str, Argument] = attrs.field(factory=dict, hash=False)


def prepare(
    pattern: Pattern,
    rules: RuleTable,
    *,
    on_missing: OnMissing | str | None = None,
    radius: int | None = None,
    max_cells: int = MAX_CELLS,
    first_step: int = 0,
) -> Setup:
    """Check a run's ingredients, so that no engine has to."""
    if not isinstance(pattern, Pattern):
        raise InputError(f"a run starts from a Pattern, not from a {type(pattern).__name__}")
    rules.require_consistent()
    pattern = pattern.in_states(rules.states)
    if radius is not None:
        disc_size(radius, max_cells)
        inside = {place: state for place, state in pattern.cells.items() if place.level <= radius}
        pattern = Pattern(inside, pattern.marks) if len(inside) < len(pattern) else pattern
    policy = to_on_missing(on_missing or rules.on_missing)
    return Setup(pattern, rules, policy, radius, max_cells, first_step)


class Simulation(ABC):
    """A run in progress. An engine subclasses this.

    `step` counts the steps taken. Once a step has changed nothing, `quiet_since` must be the step
    at which the pattern came to rest.
    """

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self.step = setup.first_step
        self.quiet_since: int | None = None

    @property
    def quiet(self) -> bool:
        """Whether a step has changed nothing, so that none ever will."""
        return self.quiet_since is not None

    @abstractmethod
    def advance(self, steps: int = 1) -> None:
        """Take `steps` steps. After an `AutomatonError`, the last whole step still stands."""

    @abstractmethod
    def pattern(self) -> Pattern:
        """The cells as they are now."""

    def state_at(self, cell: Cell) -> str:
        """The state of one cell. Engines override this to spare listing the pattern."""
        return self.pattern().cells.get(cell, self.setup.rules.states.quiescent)

    @property
    def engine(self) -> str:
        """The name of the engine that is really at work, which `auto` chooses."""
        return self.setup.engine

    def population(self) -> Mapping[str, int]:
        """How many cells each state has, the quiescent one and those with none aside."""
        return Counter(self.pattern().cells.values())


@attrs.frozen
class Engine:
    """A named way to run patterns. It must give exactly what the reference stepper gives."""

    name: str
    start: Callable[[Setup], Simulation] = attrs.field(repr=False)
    summary: str = ""
    options: tuple[Parameter, ...] = attrs.field(default=(), converter=parameter_tuple)
    symbolic: bool = False

    def begin(self, setup: Setup) -> Simulation:
        """`start`, with the options checked and their defaults filled in."""
        options = settle(self.options, setup.options, f"engine {self.name!r}")
        return self.start(attrs.evolve(setup, engine=self.name, options=options))
