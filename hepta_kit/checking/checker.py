"""Checking a rule set, with the engines that plugins provide."""

from functools import partial

from hepta_kit.checking.bench import set_up_all
from hepta_kit.checking.findings import Findings, check_with
from hepta_kit.checking.outcome import Outcome, try_benches
from hepta_kit.hooks.engine import Engine
from hepta_kit.hooks.registry import Plugins, default_plugins
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.scenario import Scenario


def try_scenario(
    rules: RuleSet,
    scenario: Scenario | str,
    engine: str | None = None,
    *,
    plugins: Plugins | None = None,
) -> Outcome:
    """Run one scenario, and judge whether it holds.

    Args:
        rules: The rule set.
        scenario: A scenario, or the name of one.
        engine: By default the reference stepper runs it, and a circuit is run gadget by gadget.
            On a named engine the run ends at the first missing rule, and no uses are counted.
        plugins: Where to find the engine. By default, the installed plugins.

    Examples:
        >>> rules = hk.load_rules("margenstern6")
        >>> hk.try_scenario(rules, "fork, B").passed
        True
        >>> hk.try_scenario(rules.without_rules([99]), "fork, B").missing[0].neighbourhood
        'Y-WWBWYWY'
    """
    if isinstance(scenario, str):
        scenario = rules.scenario(scenario)
    chosen = _find_engine(engine, plugins)
    if rules.is_about_circuit(scenario):
        # Layout is slow to import, and most rule sets have no circuit.
        from hepta_kit.checking.circuit_scenario import try_circuit

        return try_circuit(rules, scenario, chosen)
    return try_benches(rules, scenario, set_up_all(rules, scenario), chosen)


def check(rules: RuleSet, engine: str | None = None, *, plugins: Plugins | None = None) -> Findings:
    """Look for conflicts and duplicates, try every scenario, and see that idle gadgets stay still.

    Args:
        rules: The rule set.
        engine: The engine that runs the scenarios, as for `try_scenario`.
        plugins: Where to find the engine. By default, the installed plugins.

    Examples:
        >>> rules = hk.load_rules("life")
        >>> hk.check(rules).passed
        True
        >>> hk.check(rules.with_rules(["1-0000000:1"])).passed
        False
    """
    try_circuit = partial(try_scenario, rules, engine=engine, plugins=plugins)
    return check_with(rules, _find_engine(engine, plugins), try_circuit)


def _find_engine(name: str | None, plugins: Plugins | None) -> Engine | None:
    if not name:
        return None
    return (plugins or default_plugins()).engines[name]
