"""Running one scenario, to judge it or to record it."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from operator import attrgetter
from typing import cast

import attrs

from hepta_kit.cancelling import stop_if_cancelled
from hepta_kit.checking.bench import Bench, Exit, set_up_all
from hepta_kit.checking.open_ends import OpenEnds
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
from hepta_kit.model.rules.rule import Rule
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


class _Notes:
    """The rules that a run on the reference stepper has used and lacked so far."""

    def __init__(self, rules: RuleSet) -> None:
        self._rules = rules
        self.missing: dict[str, MissingRule] = {}
        self.uses: Counter[int] = Counter()
        self.first_use: dict[int, tuple[int, Cell]] = {}

    def take(self, stepper: ReferenceStepper, ends: OpenEnds) -> None:
        """Note the step that has just been taken."""
        step = stepper.step - 1
        self._note_uses(ends.without_held(stepper.fired), step)
        if self._rules.on_missing is OnMissing.ERROR:
            self._note_missing(ends.without_held(stepper.unmatched), step)

    def _note_uses(self, fired: Mapping[Cell, Rule], step: int) -> None:
        self.uses.update(map(attrgetter("number"), fired.values()))
        has_new_rule = len(self.uses) > len(self.first_use)
        if has_new_rule:
            for cell, rule in fired.items():
                self.first_use.setdefault(rule.number, (step, cell))

    def _note_missing(self, unmatched: Mapping[Cell, str], step: int) -> None:
        new = {}
        for cell, seen in unmatched.items():
            neighbourhood = self._rules.minimal(seen)
            if neighbourhood not in self.missing:
                new[cell] = neighbourhood
        # `addresses` goes ring by ring, so the cell that is named is the nearest to the centre.
        for cell in addresses(new):
            self.missing.setdefault(new[cell], MissingRule(new[cell], cell, step))
        if len(self.missing) > _MOST_MISSING:
            raise AutomatonError(f"given up at step {step}: too many rules are missing")


class _Run:
    """A bench's run on some engine, which counts the locomotives that leave.

    Attributes:
        simulation: The run as it stands. An engine cannot be told to hold cells, so it is started
            anew after each step in which the open ends have to be put right.
        exits: The locomotives that have left.
    """

    def __init__(self, bench: Bench, setup: Setup, begin: Callable[[Setup], Simulation]) -> None:
        self._bench = bench
        self._begin = begin
        self._is_quiet = False
        self.simulation = begin(setup)
        self.exits: list[Exit] = []

    def steps(self, last: int) -> Iterator[Simulation]:
        """Run until step `last` or until all is still, and yield what took each step."""
        while self.simulation.step < last and not self._is_quiet:
            stop_if_cancelled()
            stepped = self.simulation
            gates = self._bench.approaching(stepped.state_at)
            if self._bench.ends.held:
                self._advance_with_ends_held()
            else:
                stepped.advance()
                self._is_quiet = stepped.quiet
            self.exits += self._bench.leaving(gates, self.simulation.state_at)
            yield stepped

    def _advance_with_ends_held(self) -> None:
        simulation = self.simulation
        before = simulation.pattern()
        simulation.advance()
        by_the_rules = simulation.pattern()
        held = self._bench.ends.next_states(before.cells)
        after = by_the_rules.painted(held).in_states(simulation.setup.rules.states)
        self._is_quiet = after.cells == before.cells
        if after.cells != by_the_rules.cells:
            setup = attrs.evolve(simulation.setup, pattern=after, first_step=simulation.step)
            self.simulation = self._begin(setup)

    def faults(self) -> list[str]:
        """Judge the run, once it is over."""
        return self._bench.faults(self.simulation.pattern().cells, self.exits, self._is_quiet)


def try_bench(rules: RuleSet, bench: Bench, engine: Engine | None = None) -> Outcome:
    """Run a scenario that has been set up, by default on the reference stepper, and judge it."""
    if engine is None:
        return _try_on_reference(rules, bench)
    on_missing = rules.on_missing
    if bench.ends.held:
        # Held cells need no rule. Only the reference stepper can say whether others lack one.
        outcome = _try_on_reference(rules, bench)
        if outcome.missing:
            return Outcome(bench.scenario, outcome.steps, outcome.faults, outcome.missing)
        on_missing = OnMissing.KEEP
    run = _Run(
        bench, Setup(bench.start, rules, on_missing, max_cells=bench.max_cells), engine.begin
    )
    return _judged(bench, run, lambda _: None)


def _try_on_reference(rules: RuleSet, bench: Bench) -> Outcome:
    notes = _Notes(rules)
    run = _reference_run(rules, bench, bench.max_cells)
    outcome = _judged(bench, run, lambda step: notes.take(cast(ReferenceStepper, step), bench.ends))
    missing = tuple(notes.missing.values())
    return attrs.evolve(outcome, missing=missing, uses=notes.uses, first_use=notes.first_use)


def _reference_run(rules: RuleSet, bench: Bench, max_cells: int) -> _Run:
    setup = Setup(bench.start, rules, OnMissing.KEEP, max_cells=max_cells)
    return _Run(bench, setup, ReferenceStepper)


def _judged(bench: Bench, run: _Run, after_each_step: Callable[[Simulation], None]) -> Outcome:
    """Take a run to its end, and say how it went."""
    try:
        for stepped in run.steps(bench.last_step):
            after_each_step(stepped)
        faults = run.faults()
    except MissingRuleError as error:
        fault = "the run cannot go on without them"
        return Outcome(bench.scenario, run.simulation.step, (fault,), error.missing)
    except CellLimitError:
        faults = [f"it runs away: over {bench.max_cells:,} cells at step {run.simulation.step}"]
    except AutomatonError as error:
        faults = [str(error)]
    return Outcome(bench.scenario, run.simulation.step, tuple(faults))


def try_benches(
    rules: RuleSet, scenario: Scenario, benches: Sequence[Bench], engine: Engine | None = None
) -> Outcome:
    """Try all the runs of a scenario, and sum them up. Only the first to go wrong is described."""
    outcomes = [try_bench(rules, bench, engine) for bench in benches]
    if not scenario.bends:
        return outcomes[0]
    uses: Counter[int] = Counter()
    first_use: dict[int, tuple[int, Cell]] = {}
    missing: dict[str, MissingRule] = {}
    for outcome in outcomes:
        uses.update(outcome.uses)
        first_use = {**outcome.first_use, **first_use}
        for lacking in outcome.missing:
            missing.setdefault(lacking.neighbourhood, lacking)
    wrong = [outcome for outcome in outcomes if outcome.faults]
    faults = [f"{run.scenario.about}: {fault}" for run in wrong[:1] for fault in run.faults]
    steps = max(outcome.steps for outcome in outcomes)
    return Outcome(scenario, steps, tuple(faults), tuple(missing.values()), uses, first_use)


def replay(rules: RuleSet, scenario: Scenario | str, steps: int | None = None) -> History:
    """Run a scenario on the reference stepper, and keep every frame and the rules that fired.

    Args:
        rules: The rule set.
        scenario: A scenario, or the name of one. Of one with `bends`, the first track that fails
            is run, or else the longest.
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
    bench = bench_to_show(rules, scenario)
    if steps is None:
        steps = _natural_length(rules, bench)
    if bench.ends.held and steps > 0:
        return _replay_with_ends_held(rules, bench, steps)
    try:
        return run(bench.start, rules, steps, record=True)
    except MissingRuleError as error:
        history = run(bench.start, rules, error.missing[0].step, record=True)
        return attrs.evolve(history, missing=error.missing)


def bench_to_show(rules: RuleSet, scenario: Scenario) -> Bench:
    """Set a scenario up. Of many bends, take the first that fails, or else the longest."""
    *shorter, longest = set_up_all(rules, scenario)
    return next((bench for bench in shorter if not try_bench(rules, bench).passed), longest)


def _replay_with_ends_held(rules: RuleSet, bench: Bench, steps: int) -> History:
    rules.require_consistent()
    frames = [bench.start]
    fired: list[Mapping[Cell, Rule]] = []
    held_run = _reference_run(rules, bench, bench.max_cells)
    for stepped in held_run.steps(steps):
        stepper = cast(ReferenceStepper, stepped)
        unmatched = bench.ends.without_held(stepper.unmatched)
        if unmatched and rules.on_missing is OnMissing.ERROR:
            missing = MissingRuleError(rules, len(fired), unmatched).missing
            return History(rules, tuple(frames), tuple(fired), missing)
        fired.append(bench.ends.without_held(stepper.fired))
        frames.append(held_run.simulation.pattern())
    at_rest = steps - len(fired)
    return History(rules, (*frames, *frames[-1:] * at_rest), (*fired, *fired[-1:] * at_rest))


def _natural_length(rules: RuleSet, bench: Bench) -> int:
    """Count the steps that a scenario asks for, or else those that it takes to come to rest."""
    if bench.scenario.steps is not None:
        return bench.scenario.steps
    outcome = try_bench(rules, bench)
    if outcome.missing:
        return outcome.steps
    # The last step only shows that nothing moves any more.
    return max(outcome.steps - 1, 0)
