"""The contract of `hepta_gadgets`."""

import attrs

from hepta_kit.checking.checker import check
from hepta_kit.checking.messages import findings_text
from hepta_kit.circuits.layout.pipeline import lay_out
from hepta_kit.formats.loading import load_rules
from hepta_kit.hooks.registry import Plugins
from hepta_kit.model.gadget import Gadget
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.model.scenario import Scenario
from hepta_kit.model.structure import Structure
from hepta_kit.parameters import Argument
from hepta_kit.tiling.cell import SIDES
from hepta_kit.tiling.motion import Motion

_PLACE = "1000(3)"
_LARGEST_TURNED = 3000


def check_gadget(name: str, rules: RuleSet | str, *, plugins: Plugins | None = None) -> None:
    """The gadget's extra rules do not conflict, and it stays still and passes its scenarios.

    It must do so in all seven orientations. A circuit of over 3,000 cells is tried only as laid.
    """
    whole = (load_rules(rules, plugins=plugins) if isinstance(rules, str) else rules).using(name)
    gadget, own = whole.gadget(name), [s for s in whole.scenarios if s.gadget == name]
    if not own:
        raise AssertionError(f"gadget {name!r} has no scenario")
    findings = check(attrs.evolve(whole, scenarios=own))
    if not findings.passed:
        raise AssertionError(findings_text(findings))
    if whole.symmetry is Symmetry.NONE or (
        gadget.netlist and lay_out(gadget.circuit(), whole).cell_count > _LARGEST_TURNED
    ):
        return
    for orientation in range(SIDES):
        motion = Motion(_PLACE, orientation)
        scenarios = [
            _moved(outcome.scenario, motion, outcome.steps) for outcome in findings.outcomes
        ]
        turned = attrs.evolve(whole, own_gadgets=[_placed(gadget, motion)], scenarios=scenarios)
        if not (result := check(turned, "sparse" if gadget.netlist else None)).passed:
            raise AssertionError(f"in orientation {orientation}:\n{findings_text(result)}")


def _placed(gadget: Gadget, motion: Motion) -> Gadget:
    def build(**arguments: Argument) -> Structure:
        return gadget(**arguments).moved(motion)

    return Gadget(gadget.name, build, gadget.parameters)


def _moved(scenario: Scenario, motion: Motion, steps: int) -> Scenario:
    expect = None if scenario.expect is None else scenario.expect.moved(motion)
    return attrs.evolve(
        scenario, cells=scenario.cells.moved(motion), expect=expect, max_steps=2 * steps + 100
    )
