"""The checker."""

from collections import Counter
from collections.abc import Callable, Iterator

import attrs

from hepta_kit.checking.bench import Bench, set_up
from hepta_kit.checking.outcome import Outcome, try_bench
from hepta_kit.hooks.engine import Engine
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.table import Overlap
from hepta_kit.model.scenario import Scenario


@attrs.frozen(repr=False)
class Findings:
    """All that `check` found. `idle` holds the outcome of leaving each idle structure alone."""

    rules: RuleSet
    conflicts: tuple[Overlap, ...]
    duplicates: tuple[Overlap, ...]
    outcomes: tuple[Outcome, ...]
    idle: tuple[Outcome, ...]

    @property
    def passed(self) -> bool:
        """Whether all is well. Duplicates and unused rules are reported, but do not fail."""
        return not self.conflicts and all(o.passed for o in (*self.outcomes, *self.idle))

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
        if everywhere := self.rules.match(self.rules.quiescent_neighbourhood):
            used.add(everywhere.number)
        return sorted({rule.number for rule in self.rules} - used)

    def __repr__(self) -> str:
        passing = sum(outcome.passed for outcome in self.outcomes)
        return (
            f"<Findings: {'passed' if self.passed else 'failed'}, {len(self.conflicts)} conflicts, "
            f"{passing} of {len(self.outcomes)} scenarios pass>"
        )


def benches(rules: RuleSet) -> tuple[list[Bench], list[Bench]]:
    """The scenarios, circuits' aside, and a one-step one for each distinct idle structure."""
    scenarios = [
        set_up(rules, scenario)
        for scenario in rules.scenarios
        if not rules.is_about_circuit(scenario)
    ]
    idle: dict[frozenset[object], Scenario] = {}
    for name, pattern in _idle_structures(rules, scenarios):
        idle.setdefault(frozenset(pattern.cells.items()), Scenario(name, cells=pattern, steps=1))
    return scenarios, [set_up(rules, scenario) for scenario in idle.values()]


def _idle_structures(rules: RuleSet, scenarios: list[Bench]) -> Iterator[tuple[str, Pattern]]:
    for gadget in (gadget for gadget in rules.own_gadgets if not gadget.netlist):
        yield f"idle {gadget.name}", gadget().on_test_bench()
    for bench in scenarios:
        scenario = bench.scenario
        for changes, pattern in zip(({}, scenario.after), bench.idle, strict=False):
            settings = (f" {k}={v}" for k, v in {**scenario.arguments, **changes}.items())
            yield f"idle {scenario.gadget}{''.join(settings)}", pattern


def check_with(
    rules: RuleSet, engine: Engine | None, try_circuit: Callable[[Scenario], Outcome]
) -> Findings:
    scenarios, idle = benches(rules)
    tried = (try_bench(rules, bench, engine) for bench in scenarios)
    outcomes = [
        try_circuit(s) if rules.is_about_circuit(s) else next(tried) for s in rules.scenarios
    ]
    return Findings(
        rules,
        tuple(rules.conflicts),
        tuple(rules.duplicates),
        tuple(outcomes),
        tuple(try_bench(rules, bench, engine) for bench in idle),
    )
