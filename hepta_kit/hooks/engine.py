"""What every engine provides, what some provide besides, and how a run can fail."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from typing import Protocol, Self, runtime_checkable

import attrs

from hepta_kit.errors import AutomatonError, InputError, require_between, shorten
from hepta_kit.hooks.tilings import ONLY_THE_HEPTAGRID, is_served, require_served, tiling_names
from hepta_kit.limits import MAX_CELLS, MAX_LEVEL, MAX_STEP, MAX_STEP_DIGITS
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.rule import Rule
from hepta_kit.model.rules.table import OnMissing, RuleTable, to_on_missing
from hepta_kit.parameters import Argument, Parameter, parameter_tuple, settle
from hepta_kit.tiling.address import addresses
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.interface import Tiling
from hepta_kit.tiling.regions import disc_size

DEFAULT_ENGINE = "auto"
_MOST_MISSING_SHOWN = 5


@attrs.frozen
class MissingRule:
    """A place and time at which a run needed a rule that the table lacks.

    Attributes:
        neighbourhood: What the cell saw, in minimal form.
        cell: The cell.
        step: The step at which it saw that. The start is step 0.

    Examples:
        >>> missing = hk.MissingRule("M-WWWWWWW", hk.CENTER, 4)
        >>> print(missing.describe(hk.load_rules("margenstern6"), nearest=0))
        step 4: no rule for cell 0
          it sees   M-WWWWWWW
    """

    neighbourhood: str
    cell: Cell
    step: int

    def describe(self, rules: RuleTable, nearest: int = 2) -> str:
        """Explain the missing rule to a person, and list the `nearest` most similar rules."""
        lines = [
            f"step {self.step}: no rule for cell {shorten(str(self.cell))}",
            f"  it sees   {self.neighbourhood}",
        ]
        for index, rule in enumerate(rules.nearest(self.neighbourhood, nearest)):
            label = "nearest" if index == 0 else ""
            lines.append(f"  {label:10}{rules.minimal_rule(rule).cite()}")
        return "\n".join(lines)


class MissingRuleError(AutomatonError):
    """A step met cells that no rule covers.

    Args:
        rules: The table that lacks the rules.
        step: The step that could not be taken.
        neighbourhoods: What each of those cells saw.

    Attributes:
        missing: A `MissingRule` for each cell, ring by ring.
        context: What was being run, if the message should start by saying so.

    Examples:
        >>> rules = hk.load_rules("margenstern6").without_rules([3])
        >>> try:
        ...     hk.run(hk.Pattern({"0": "Y"}), rules, steps=1)
        ... except hk.MissingRuleError as error:
        ...     print(error.missing[0].neighbourhood)
        Y-WWWWWWW
    """

    context = ""

    def __init__(self, rules: RuleTable, step: int, neighbourhoods: Mapping[Cell, str]) -> None:
        self.missing = tuple(
            MissingRule(rules.minimal(neighbourhoods[place]), place, step)
            for place in addresses(neighbourhoods)
        )
        # A whole rule set holds functions, and the error could then not be pickled.
        self._rules = rules.bare()
        super().__init__()

    def __str__(self) -> str:
        first_of_each: dict[str, MissingRule] = {}
        for missing in self.missing:
            first_of_each.setdefault(missing.neighbourhood, missing)
        shown = list(first_of_each.values())[:_MOST_MISSING_SHOWN]
        blocks = [missing.describe(self._rules) for missing in shown]
        if len(self.missing) > len(shown):
            blocks.append(f"... and {len(self.missing) - len(shown):,} more with no rule")
        message = "\n".join(blocks)
        return f"{self.context}, {message}" if self.context else message


class CellLimitError(AutomatonError):
    """A run grew too large to hold, or went too far out.

    Examples:
        >>> print(hk.CellLimitError.too_many(step=9, max_cells=1000))
        step 9: the pattern and its border grew past the limit of 1,000 cells; ...
    """

    @classmethod
    def too_many(cls, step: int, max_cells: int, what: str = "the pattern and its border") -> Self:
        """Make the error for more than `max_cells` cells. `what` says which cells were counted."""
        return cls(
            f"step {step}: {what} grew past the limit of {max_cells:,} cells; "
            "raise it with --max-cells, or confine the run with `hepta run --radius`"
        )

    @classmethod
    def too_far(cls, step: int, max_level: int = MAX_LEVEL) -> Self:
        """Make the error for a cell beyond the last ring, which is its tiling's `max_level`."""
        return cls(f"step {step}: the pattern has gone past ring {max_level:,}, which is the limit")


class Unlisted(Protocol):
    """A configuration, such as a `Layout`, whose cells are listed only when they are asked for.

    It is on the heptagrid, unless it has an attribute `tiling` that names another.

    Examples:
        >>> rules = hk.load_rules("margenstern6-complete")
        >>> start: hk.Unlisted = hk.Machine(hk.Program.parse("inc a"), rules).layout
        >>> hk.simulate(start, rules, engine="sparse").pattern() == start.pattern()
        True
    """

    def pattern(self, max_cells: int = ...) -> Pattern:
        """List every cell, or raise an `InputError` if a run could not hold them all."""


@attrs.frozen
class Setup:
    """Everything that an engine needs to start a run. `simulate` makes it, and checks it.

    Attributes:
        pattern: The cells at the start.
        rules: The table to apply.
        on_missing: Whether a cell with no rule stops the run or keeps its state.
        radius: Cells beyond this ring stay quiescent. None means that there is no edge.
        max_cells: The most cells that the engine may hold.
        first_step: The number of the starting step.
        engine: The name of the engine that was given this setup.
        layout: For a `symbolic` engine, a `Layout` to run. `pattern` is then empty.
        options: A value for each option that the engine declares.
        engines: The caller's engines by name, for an engine that hands the run on to another.

    Examples:
        >>> rules = hk.load_rules("life")
        >>> setup = hk.Setup(hk.Pattern({"0": "1"}), rules, rules.on_missing, first_step=10)
        >>> hk.ReferenceStepper(setup).step
        10
    """

    pattern: Pattern
    rules: RuleTable
    on_missing: OnMissing
    radius: int | None = None
    max_cells: int = MAX_CELLS
    first_step: int = 0
    engine: str = "reference"
    layout: Unlisted | None = None
    options: Mapping[str, Argument] = attrs.field(factory=dict, hash=False)
    engines: Mapping[str, "Engine"] = attrs.field(factory=dict, eq=False, repr=False, kw_only=True)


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
    require_between("the limit on cells", max_cells, 1)
    _require_step_number(first_step)
    rules.require_consistent()
    pattern = pattern.under(rules)
    if radius is not None:
        disc_size(radius, max_cells, rules.tiling)  # This refuses a disc that is too large.
        inside = {place: state for place, state in pattern.cells.items() if place.level <= radius}
        if len(inside) < len(pattern):
            pattern = Pattern(inside, pattern.marks, tiling=rules.tiling)
    policy = to_on_missing(on_missing or rules.on_missing)
    return Setup(pattern, rules, policy, radius, max_cells, first_step)


def _require_step_number(step: int) -> None:
    require_between("a step's number", step, 0)
    if step > MAX_STEP:
        raise InputError(f"a step's number has at most {MAX_STEP_DIGITS} digits, the limit")


class Simulation(ABC):
    """A run in progress, which keeps only its present state. An engine subclasses this.

    Attributes:
        setup: What the run started from.
        step: The number of the present step.
        quiet_since: None until a step has changed nothing. The engine must then set it to the
            step at which the pattern came to rest.

    Examples:
        >>> simulation = hk.simulate(hk.Pattern({"0": "1"}), hk.load_rules("life"))
        >>> simulation.advance(5)
        >>> simulation.step, simulation.quiet_since, len(simulation.pattern())
        (5, 1, 0)
    """

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self.step = setup.first_step
        self.quiet_since: int | None = None

    @property
    def quiet(self) -> bool:
        """Whether a step has changed nothing, so that none ever will."""
        return self.quiet_since is not None

    def step_after(self, steps: int) -> int:
        """Return the step that `steps` more would reach. An engine's `advance` starts with this.

        Raises:
            InputError: If `steps` is negative, or would lead past the limit.
        """
        require_between("the number of steps", steps, 0)
        _require_step_number(self.step + steps)
        return self.step + steps

    @abstractmethod
    def advance(self, steps: int = 1) -> None:
        """Take `steps` steps. After an `AutomatonError`, the last whole step still stands."""

    @abstractmethod
    def pattern(self) -> Pattern:
        """Return the cells as they are now."""

    def state_at(self, cell: Cell) -> str:
        """Return the state of one cell. Engines override this to spare listing the pattern."""
        return self.pattern().cells.get(cell, self.setup.rules.states.quiescent)

    @property
    def engine(self) -> str:
        """The name of the engine at work. After `auto`, it is the one that `auto` chose."""
        return self.setup.engine

    def population(self) -> Mapping[str, int]:
        """Count the cells in each state that occurs, except the quiescent state."""
        return Counter(self.pattern().cells.values())


@runtime_checkable
class GadgetSimulation(Protocol):
    """What a `Simulation` may offer besides, if it runs a layout gadget by gadget.

    A machine uses these members wherever a simulation has them all, and so never lists its
    cells. There is no need to inherit from this class. A *visit* is the arrival of a
    locomotive at a gadget.

    Examples:
        >>> rules = hk.load_rules("margenstern6-complete")
        >>> layout = hk.Machine(hk.Program.parse("inc a"), rules).layout
        >>> simulation = hk.simulate(layout, rules, engine="jump")
        >>> isinstance(simulation, hk.GadgetSimulation)
        True
        >>> simulation.advance_visits(100)
        >>> simulation.quiet, simulation.visit_count
        (True, 2)
    """

    @property
    def visit_count(self) -> int:
        """How many visits there have been."""

    @property
    def visits(self) -> list[tuple[int, str, str]] | None:
        """The step, part and port of each visit, if the engine's option `events` is set."""

    def advance_visits(self, visits: int, last: int | None = None) -> None:
        """Go on for about so many visits, but no further than quiet or step `last`."""

    def body(self, part: str) -> dict[Cell, str]:
        """Return a part's non-quiescent cells as they are now, in its gadget's own coordinates."""

    def states(self, cells: Iterable[Cell]) -> dict[Cell, str]:
        """Look up some cells' states, and leave out the quiescent ones."""

    def front(self) -> Cell | None:
        """Find a locomotive's front, or else a cell that is changing.

        It is None if all is still.
        """

    def rules_used(self) -> set[Rule]:
        """Return the rules that the run has needed so far."""


@attrs.frozen
class Engine:
    """A named way to run patterns. It must give exactly what the reference stepper gives.

    Attributes:
        name: What `--engine` calls it.
        start: Makes a `Simulation` from a `Setup`. A subclass of `Simulation` will do.
        summary: One line for `hepta plugins`.
        options: The settings that it takes.
        symbolic: Whether it takes a layout as it is. Otherwise the cells are listed for it.
        by_gadget: Whether it is symbolic, runs every layout as a `GadgetSimulation`, and has the
            option `events`. A machine's windows and events need such an engine.
        tilings: The full names of the tilings that it serves, or `EVERY_TILING`. By default it
            serves the heptagrid alone.

    Examples:
        >>> engine = hk.Engine("slow", hk.ReferenceStepper, "Every cell, at every step.")
        >>> rules = hk.load_rules("life")
        >>> engine.begin(hk.Setup(hk.Pattern(), rules, rules.on_missing)).engine
        'slow'
    """

    name: str
    start: Callable[[Setup], Simulation] = attrs.field(repr=False)
    summary: str = ""
    options: tuple[Parameter, ...] = attrs.field(default=(), converter=parameter_tuple)
    symbolic: bool = False
    by_gadget: bool = attrs.field(default=False, kw_only=True)
    tilings: tuple[str, ...] = attrs.field(
        default=ONLY_THE_HEPTAGRID, converter=tiling_names, kw_only=True
    )
    _peers: Mapping[str, "Engine"] = attrs.field(factory=dict, eq=False, repr=False, kw_only=True)

    def among(self, engines: Mapping[str, "Engine"]) -> Self:
        """Return this engine as one of `engines`, which it will find in `Setup.engines`."""
        return attrs.evolve(self, peers=engines)

    def serves(self, tiling: Tiling) -> bool:
        """Tell whether the engine can run patterns on a tiling."""
        return is_served(tiling, self.tilings)

    def begin(self, setup: Setup) -> Simulation:
        """Start a run, with the options checked and their defaults filled in."""
        require_served(setup.rules.tiling, self.tilings, f"the engine {self.name!r}")
        options = settle(self.options, setup.options, f"engine {self.name!r}")
        return self.start(
            attrs.evolve(setup, engine=self.name, options=options, engines=self._peers)
        )
