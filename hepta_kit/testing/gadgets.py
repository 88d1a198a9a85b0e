"""The contract of `hepta_gadgets`."""

from collections.abc import Mapping

import attrs

from hepta_kit.checking.checker import check
from hepta_kit.checking.findings import Findings
from hepta_kit.checking.messages import findings_text
from hepta_kit.checking.outcome import Outcome
from hepta_kit.circuits.layout.pipeline import lay_out
from hepta_kit.formats.loading import load_rules
from hepta_kit.hooks.engine import DEFAULT_ENGINE
from hepta_kit.hooks.registry import Plugins, default_plugins
from hepta_kit.model.gadget import Gadget
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.model.scenario import Scenario
from hepta_kit.model.structure import Structure
from hepta_kit.parameters import Argument, settle
from hepta_kit.tiling.address import cell
from hepta_kit.tiling.motion import Motion

# Any cell would do that is well away from the centre.
_PLACE = "1000(3)"
_MOST_CELLS_TURNED = 3000
_SPARE_STEPS = 100


def check_gadget(name: str, rules: RuleSet | str, *, plugins: Plugins | None = None) -> None:
    """Check that a gadget stays still when idle, and passes its scenarios however it is turned.

    Its extra rules must bring no conflict, and its `behaviour`, if it has one, must agree with
    its scenarios. A circuit of over 3,000 cells is tried only the way round that it is laid out.

    Args:
        name: The gadget.
        rules: A rule set of the gadget's family, or its name or path.
        plugins: Where to find the gadget and engines. By default, the installed plugins.

    Raises:
        AssertionError: If the gadget breaks the contract, or has no scenario.

    Examples:
        >>> from hepta_kit.testing import check_gadget
        >>> check_gadget("fork", "margenstern6-complete")
    """
    plugins = plugins or default_plugins()
    rule_set = load_rules(rules, plugins=plugins) if isinstance(rules, str) else rules
    rule_set = rule_set.using(name)
    gadget = rule_set.gadget(name)
    scenarios = [scenario for scenario in rule_set.scenarios if scenario.gadget == name]
    if not scenarios:
        raise AssertionError(f"gadget {name!r} has no scenario")
    findings = check(attrs.evolve(rule_set, scenarios=scenarios))
    if not findings.passed:
        raise AssertionError(findings_text(findings))
    for scenario in scenarios:
        _check_behaviour(gadget, scenario)
    if _can_be_turned(gadget, rule_set):
        _check_orientations(gadget, findings, plugins)


def _check_behaviour(gadget: Gadget, scenario: Scenario) -> None:
    """Circuits trust `behaviour`, so it must say what the cells have been seen to do."""
    is_one_visit = len(scenario.enter) == 1 and not scenario.cells and scenario.expect is None
    if gadget.behaviour is None or not is_one_visit:
        return
    [(port, colour)] = scenario.enter.items()
    before = settle(gadget.parameters, scenario.arguments, gadget.name)
    declared = gadget.behaviour(before, port, colour)
    if declared is None:  # It keeps this case out of circuits.
        return
    leave, changes = declared
    after = settle(gadget.parameters, {**before, **changes}, gadget.name)
    expected_after = settle(gadget.parameters, {**before, **scenario.after}, gadget.name)
    if _exits(leave) != _exits(scenario.leave) or after != expected_after:
        raise AssertionError(
            f"the behaviour of gadget {gadget.name!r} gives {dict(leave)} and {after}, where "
            f"scenario {scenario.name!r} has {dict(scenario.leave)} and {expected_after}"
        )


def _exits(leave: Mapping[str, str]) -> list[tuple[str, str]]:
    return sorted((port, colour) for port, colours in leave.items() for colour in colours)


def _can_be_turned(gadget: Gadget, rules: RuleSet) -> bool:
    if rules.symmetry is Symmetry.NONE:
        return False
    if gadget.netlist is None:
        return True
    return lay_out(gadget.circuit(), rules).cell_count <= _MOST_CELLS_TURNED


def _check_orientations(gadget: Gadget, findings: Findings, plugins: Plugins) -> None:
    """Run the scenarios again with the gadget moved far away, and turned every way."""
    # A circuit would take long on the reference stepper.
    is_hurried = gadget.netlist is not None and DEFAULT_ENGINE in plugins.engines.items
    engine = DEFAULT_ENGINE if is_hurried else None
    tiling = findings.rules.tiling
    for orientation in range(tiling.sides):
        motion = Motion(cell(_PLACE, tiling), orientation)
        turned = attrs.evolve(
            findings.rules,
            own_gadgets=[_moved_gadget(gadget, motion)],
            scenarios=[_moved_scenario(outcome, motion) for outcome in findings.outcomes],
        )
        result = check(turned, engine, plugins=plugins)
        if not result.passed:
            raise AssertionError(f"in orientation {orientation}:\n{findings_text(result)}")


def _moved_gadget(gadget: Gadget, motion: Motion) -> Gadget:
    def build(**arguments: Argument) -> Structure:
        return gadget(**arguments).moved(motion)

    return Gadget(gadget.name, build, gadget.parameters)


def _moved_scenario(outcome: Outcome, motion: Motion) -> Scenario:
    """Move an outcome's scenario, and give it ample time to do the same again."""
    scenario = outcome.scenario
    return attrs.evolve(
        scenario,
        cells=scenario.cells.moved(motion),
        expect=None if scenario.expect is None else scenario.expect.moved(motion),
        max_steps=2 * outcome.steps + _SPARE_STEPS,
    )
