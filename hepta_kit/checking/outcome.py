"""Trying a scenario."""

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
    """What came of a scenario.

    On the reference stepper, a cell with no rule is listed in `missing` and keeps its state, so
    that one run finds all it can; `faults` then says what goes wrong even so. `uses` counts the
    firings of each rule number, and `first_use` gives a step and a cell for each.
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


class _Log(ReferenceStepper):
    """The reference stepper, taking note of the rules that it uses and lacks."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(attrs.evolve(setup, on_missing=OnMissing.KEEP))
        self.missing: dict[str, MissingRule] = {}
        self.uses: Counter[int] = Counter()
        self.first_use: dict[int, tuple[int, Cell]] = {}

    def _step(self) -> None:
        step, rules = self.step, self.setup.rules
        super()._step()
        self.uses.update(map(attrgetter("number"), self.fired.values()))
        if len(self.uses) > len(self.first_use):
            for cell, rule in self.fired.items():
                self.first_use.setdefault(rule.number, (step, cell))
        if rules.on_missing is OnMissing.ERROR:
            lacking = {cell: rules.minimal(seen) for cell, seen in self.unmatched.items()}
            for cell in addresses(c for c, seen in lacking.items() if seen not in self.missing):
                self.missing.setdefault(lacking[cell], MissingRule(lacking[cell], cell, step))
            if len(self.missing) > _MOST_MISSING:
                raise AutomatonError(f"given up at step {step}: too many rules are missing")


def try_bench(rules: RuleSet, bench: Bench, engine: Engine | None = None) -> Outcome:
    setup = Setup(bench.start, rules, rules.on_missing, max_cells=bench.max_cells)
    simulation = engine.begin(setup) if engine else _Log(setup)
    try:
        faults = _judge(bench, simulation)
    except MissingRuleError as error:
        fault = "the run cannot go on without them"
        return Outcome(bench.scenario, simulation.step, (fault,), error.missing)
    except CellLimitError:
        faults = [f"it runs away: over {bench.max_cells:,} cells at step {simulation.step}"]
    except AutomatonError as error:
        faults = [str(error)]
    outcome = Outcome(bench.scenario, simulation.step, tuple(faults))
    if isinstance(simulation, _Log):
        return attrs.evolve(
            outcome,
            missing=tuple(simulation.missing.values()),
            uses=simulation.uses,
            first_use=simulation.first_use,
        )
    return outcome


def _judge(bench: Bench, simulation: Simulation) -> list[str]:
    exits: list[Exit] = []
    while simulation.step < bench.last_step and not simulation.quiet:
        gates = bench.approaching(simulation.state_at)
        simulation.advance()
        if gates and not simulation.quiet:
            exits += bench.leaving(gates, simulation.state_at)
    return bench.faults(simulation.pattern().cells, exits, simulation.quiet)


def replay(rules: RuleSet, scenario: Scenario | str, steps: int | None = None) -> History:
    """A scenario's run, recorded, to its end or for `steps` steps.

    Where a missing rule is an error, the history ends at the frame that lacks it.
    """
    scenario = rules.scenario(scenario) if isinstance(scenario, str) else scenario
    bench = set_up(rules, scenario)
    if steps is None and scenario.steps is None:
        # The last step of such a run only shows that nothing moves any more.
        outcome = try_bench(rules, bench)
        steps = outcome.steps if outcome.missing else max(outcome.steps - 1, 0)
    try:
        return run(bench.start, rules, bench.last_step if steps is None else steps, record=True)
    except MissingRuleError as error:
        history = run(bench.start, rules, error.missing[0].step, record=True)
        return attrs.evolve(history, missing=error.missing)
