"""Checking, with the engines that plugins provide."""

from functools import partial

from hepta_kit.checking.bench import set_up
from hepta_kit.checking.findings import Findings, check_with
from hepta_kit.checking.outcome import Outcome, try_bench
from hepta_kit.hooks.registry import default_plugins
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.scenario import Scenario


def try_scenario(rules: RuleSet, scenario: Scenario | str, engine: str | None = None) -> Outcome:
    """Run a scenario and judge it.

    By default it runs on the reference stepper, and a circuit on the jump engine. On another
    engine the run ends at the first missing rule, and no uses are counted.
    """
    scenario = rules.scenario(scenario) if isinstance(scenario, str) else scenario
    chosen = default_plugins().engines[engine] if engine else None
    if rules.is_about_circuit(scenario):
        from hepta_kit.checking.circuit_scenario import try_circuit

        return try_circuit(rules, scenario, chosen)
    return try_bench(rules, set_up(rules, scenario), chosen)


def check(rules: RuleSet, engine: str | None = None) -> Findings:
    """Look for conflicts and duplicates, try every scenario, and leave every structure idle."""
    chosen = default_plugins().engines[engine] if engine else None
    return check_with(rules, chosen, partial(try_scenario, rules, engine=engine))
