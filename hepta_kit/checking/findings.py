"""Checking a whole rule set: its conflicts, its scenarios, and its structures left idle."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain

import attrs

from hepta_kit.checking.bench import Bench, set_up_all, set_up_idle
from hepta_kit.checking.open_ends import OpenEnds, ends_of
from hepta_kit.checking.outcome import Outcome, try_bench, try_benches
from hepta_kit.hooks.engine import Engine
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.table import Overlap
from hepta_kit.model.scenario import Scenario
from hepta_kit.parameters import Argument


@attrs.frozen(repr=False)
class Findings:
    """All that `check` found out about a rule set.

    Attributes:
        rules: The rule set that was checked.
        conflicts: Pairs of rules that give one neighbourhood two next states.
        duplicates: Pairs of rules that say the same.
        outcomes: What came of each scenario, in the rule set's order.
        idle: What came of leaving each structure alone, with no locomotive, for one step.

    Examples:
        >>> findings = hk.check(hk.load_rules("pulse"))
        >>> findings
        <Findings: passed, 0 conflicts, 3 of 3 scenarios pass>
        >>> findings.unstable
        []
    """

    rules: RuleSet
    conflicts: tuple[Overlap, ...]
    duplicates: tuple[Overlap, ...]
    outcomes: tuple[Outcome, ...]
    idle: tuple[Outcome, ...]

    @property
    def passed(self) -> bool:
        """Whether all is well. Duplicates and unused rules are reported, but do not fail."""
        every_run_passed = all(outcome.passed for outcome in (*self.outcomes, *self.idle))
        return every_run_passed and not self.conflicts

    @property
    def unstable(self) -> list[Outcome]:
        """The idle structures that move, or lack a rule."""
        return [outcome for outcome in self.idle if not outcome.passed]

    @property
    def uses(self) -> Counter[int]:
        """How often each rule fired, by number."""
        total: Counter[int] = Counter()
        for outcome in (*self.outcomes, *self.idle):
            total.update(outcome.uses)
        return total

    @property
    def unused(self) -> list[int]:
        """The numbers of the rules that never fired. The quiescent rule fires everywhere."""
        used = set(self.uses)
        quiescent_rule = self.rules.match(self.rules.quiescent_neighbourhood)
        if quiescent_rule is not None:
            used.add(quiescent_rule.number)
        return sorted({rule.number for rule in self.rules} - used)

    def __repr__(self) -> str:
        passing = sum(outcome.passed for outcome in self.outcomes)
        return (
            f"<Findings: {'passed' if self.passed else 'failed'}, {len(self.conflicts)} conflicts, "
            f"{passing} of {len(self.outcomes)} scenarios pass>"
        )


def benches(rules: RuleSet) -> tuple[list[list[Bench]], list[Bench]]:
    """Return the runs of each scenario, and a run of one step for each distinct idle structure.

    The scenarios of circuits are left out, as a circuit may be too large to list.
    """
    runs = [
        set_up_all(rules, scenario)
        for scenario in rules.scenarios
        if not rules.is_about_circuit(scenario)
    ]
    idle: dict[frozenset[object], Bench] = {}
    for name, pattern, ends in _idle_structures(rules, chain.from_iterable(runs)):
        cells = frozenset(pattern.cells.items())
        if cells not in idle:
            idle[cells] = set_up_idle(rules, name, pattern, ends)
    return runs, list(idle.values())


def _idle_structures(
    rules: RuleSet, runs: Iterable[Bench]
) -> Iterator[tuple[str, Pattern, OpenEnds]]:
    """Yield each gadget as it is by default, then as it is before and after each scenario."""
    for gadget in rules.own_gadgets:
        if gadget.netlist is None:
            structure = gadget()
            ends = ends_of(structure, rules.states.quiescent)
            pattern = structure.on_test_bench(lead_length=ends.lead_length)
            yield _idle_name(gadget.name, {}), pattern, ends
    for bench in runs:
        scenario = bench.scenario
        if scenario.bends:
            # The run itself shows that each bend is still before and after the locomotive.
            continue
        before_and_after = (scenario.arguments, {**scenario.arguments, **scenario.after})
        # A bench has no idle patterns, or the one before, or both.
        for arguments, pattern in zip(before_and_after, bench.idle, strict=False):
            yield _idle_name(scenario.gadget, arguments), pattern, bench.ends


def _idle_name(gadget: str, arguments: Mapping[str, Argument]) -> str:
    settings = [f"{name}={value}" for name, value in arguments.items()]
    return " ".join(["idle", gadget, *settings])


def check_with(
    rules: RuleSet, engine: Engine | None, try_circuit: Callable[[Scenario], Outcome]
) -> Findings:
    """Check on an engine, or on the reference stepper if it is None."""
    runs, idle = benches(rules)
    remaining = iter(runs)
    outcomes = []
    for scenario in rules.scenarios:
        if rules.is_about_circuit(scenario):
            outcomes.append(try_circuit(scenario))
        else:
            outcomes.append(try_benches(rules, scenario, next(remaining), engine))
    return Findings(
        rules,
        conflicts=tuple(rules.conflicts),
        duplicates=tuple(rules.duplicates),
        outcomes=tuple(outcomes),
        idle=tuple(try_bench(rules, bench, engine) for bench in idle),
    )
