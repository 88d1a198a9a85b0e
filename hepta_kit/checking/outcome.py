"""Running one scenario, to judge it or to record it."""

from collections import Counter
from collections.abc import Mapping
from operator import attrgetter

import attrs

from hepta_kit.checking.bench import Bench, Exit, set_up
from hepta_kit.errors import AutomatonError
from hepta_kit.hooks.engine import (
    CellLimitError,
    Engine,
    MissingRule,
    MissingRuleError,
    Setup,
    Simulation,
)
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.table import OnMissing
from hepta_kit.model.scenario import Scenario
from hepta_kit.simulation.history import History, run
from hepta_kit.simulation.reference import ReferenceStepper
from hepta_kit.tiling.address import addresses
from hepta_kit.tiling.cell import Cell

# A run that lacks this many rules has nothing more to teach.
_MOST_MISSING = 500


@attrs.frozen
class Outcome:
    """What came of running a scenario.

    On the reference stepper, a cell with no rule is listed in `missing` and keeps its state, so
    that one run finds all it can. `faults` then says what goes wrong even so.

    Attributes:
        scenario: The scenario that was run.
        steps: How many steps were taken.
        faults: What went wrong, in words.
        missing: For each neighbourhood with no rule, the first cell and step that met it.
        uses: How often each rule fired, by number.
        first_use: The step and the cell at which each rule first fired, by number.

    Examples:
        >>> rules = hk.load_rules("pulse")
        >>> hk.try_scenario(rules, "a spark runs along").passed
        True
        >>> outcome = hk.try_scenario(rules.without_rules([1]), "a spark runs along")
        >>> outcome.passed, outcome.missing[0].step
        (False, 0)
    """

    scenario: Scenario
    steps: int
    faults: tuple[str, ...] = ()
    missing: tuple[MissingRule, ...] = ()
    uses: Mapping[int, int] = attrs.field(factory=dict, repr=False)
    first_use: Mapping[int, tuple[int, Cell]] = attrs.field(factory=dict, repr=False)

    @property
    def passed(self) -> bool:
        """Whether the scenario holds, with no rule missing."""
        return not self.faults and not self.missing


class _RecordingStepper(ReferenceStepper):
    """The reference stepper, taking note of the rules that it uses and lacks."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(attrs.evolve(setup, on_missing=OnMissing.KEEP))
        self.missing: dict[str, MissingRule] = {}
        self.uses: Counter[int] = Counter()
        self.first_use: dict[int, tuple[int, Cell]] = {}

    def _step(self) -> None:
        step = self.step
        super()._step()
        self._note_uses(step)
        if self.setup.rules.on_missing is OnMissing.ERROR:
            self._note_missing(step)

    def _note_uses(self, step: int) -> None:
        self.uses.update(map(attrgetter("number"), self.fired.values()))
        has_new_rule = len(self.uses) > len(self.first_use)
        if has_new_rule:
            for cell, rule in self.fired.items():
                self.first_use.setdefault(rule.number, (step, cell))

    def _note_missing(self, step: int) -> None:
        new = {}
        for cell, seen in self.unmatched.items():
            neighbourhood = self.setup.rules.minimal(seen)
            if neighbourhood not in self.missing:
                new[cell] = neighbourhood
        # `addresses` goes ring by ring, so the cell that is named is the nearest to the centre.
        for cell in addresses(new):
            self.missing.setdefault(new[cell], MissingRule(new[cell], cell, step))
        if len(self.missing) > _MOST_MISSING:
            raise AutomatonError(f"given up at step {step}: too many rules are missing")


def try_bench(rules: RuleSet, bench: Bench, engine: Engine | None = None) -> Outcome:
    """Run a scenario that has been set up, by default on the reference stepper, and judge it."""
    setup = Setup(bench.start, rules, rules.on_missing, max_cells=bench.max_cells)
    simulation = engine.begin(setup) if engine else _RecordingStepper(setup)
    try:
        faults = _run_to_end(bench, simulation)
    except MissingRuleError as error:
        fault = "the run cannot go on without them"
        return Outcome(bench.scenario, simulation.step, (fault,), error.missing)
    except CellLimitError:
        faults = [f"it runs away: over {bench.max_cells:,} cells at step {simulation.step}"]
    except AutomatonError as error:
        faults = [str(error)]
    outcome = Outcome(bench.scenario, simulation.step, tuple(faults))
    if isinstance(simulation, _RecordingStepper):
        return attrs.evolve(
            outcome,
            missing=tuple(simulation.missing.values()),
            uses=simulation.uses,
            first_use=simulation.first_use,
        )
    return outcome


def _run_to_end(bench: Bench, simulation: Simulation) -> list[str]:
    """Step while watching the ports, and return the faults of the run."""
    exits: list[Exit] = []
    while simulation.step < bench.last_step and not simulation.quiet:
        gates = bench.approaching(simulation.state_at)
        simulation.advance()
        if gates and not simulation.quiet:
            exits += bench.leaving(gates, simulation.state_at)
    return bench.faults(simulation.pattern().cells, exits, simulation.quiet)


def replay(rules: RuleSet, scenario: Scenario | str, steps: int | None = None) -> History:
    """Run a scenario on the reference stepper, and keep every frame and the rules that fired.

    Args:
        rules: The rule set.
        scenario: A scenario, or the name of one.
        steps: How many steps to take; by default, to the scenario's end.

    Returns:
        The run. Where a missing rule is an error, it ends at the frame that lacks the rule, and
        its `missing` says so.

    Examples:
        >>> hk.replay(hk.load_rules("pulse"), "a spark runs along", steps=4)
        <History: steps 0 to 4>
    """
    if isinstance(scenario, str):
        scenario = rules.scenario(scenario)
    bench = set_up(rules, scenario)
    if steps is None:
        steps = _natural_length(rules, bench)
    try:
        return run(bench.start, rules, steps, record=True)
    except MissingRuleError as error:
        history = run(bench.start, rules, error.missing[0].step, record=True)
        return attrs.evolve(history, missing=error.missing)


def _natural_length(rules: RuleSet, bench: Bench) -> int:
    """The steps that a scenario asks for, or else those that it takes to come to rest."""
    if bench.scenario.steps is not None:
        return bench.scenario.steps
    outcome = try_bench(rules, bench)
    if outcome.missing:
        return outcome.steps
    # The last step only shows that nothing moves any more.
    return max(outcome.steps - 1, 0)
