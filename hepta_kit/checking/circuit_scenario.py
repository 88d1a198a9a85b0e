"""Trying a scenario whose gadget is a circuit."""

import attrs

from hepta_kit.checking.bench import blaming, exit_faults, set_up
from hepta_kit.checking.outcome import Outcome, try_bench
from hepta_kit.circuits.circuit import flatten
from hepta_kit.circuits.elaboration import elaborate
from hepta_kit.circuits.jump.simulation import JumpSimulation
from hepta_kit.circuits.layout.layout import Layout
from hepta_kit.circuits.layout.pipeline import lay_out, outlines_for
from hepta_kit.errors import AutomatonError, InputError
from hepta_kit.hooks.engine import Engine, MissingRuleError, Setup
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.scenario import Scenario

_MOST_VISITS = 1_000_000


def try_circuit(rules: RuleSet, scenario: Scenario, engine: Engine | None) -> Outcome:
    """With an engine that is not symbolic, the circuit is listed and run cell by cell."""
    try:
        with blaming(scenario):
            if scenario.cells or scenario.expect or scenario.steps:
                raise InputError("a circuit's scenario cannot have cells, expect or steps")
            layout = lay_out(rules.gadget(scenario.gadget).circuit(**scenario.arguments), rules)
            for port, colour in scenario.enter.items():
                layout = layout.with_locomotive(port, colour)
            outcome = _jump(rules, scenario, layout)
            if engine is None or engine.symbolic or not outcome.passed:
                return outcome
        bench = set_up(rules, attrs.evolve(scenario, max_steps=2 * outcome.steps + 100))
        return attrs.evolve(try_bench(rules, bench, engine), scenario=scenario)
    except MissingRuleError as error:
        return Outcome(
            scenario, 0, (f"{error.context or 'the run'} cannot do without them",), error.missing
        )
    except AutomatonError as error:
        return Outcome(scenario, 0, (str(error),))


def _jump(rules: RuleSet, scenario: Scenario, layout: Layout) -> Outcome:
    run = JumpSimulation(Setup(Pattern(), rules, rules.on_missing), layout)
    run.advance_visits(_MOST_VISITS)
    if not run.quiet:
        return Outcome(
            scenario, run.step, (f"it is still moving after {_MOST_VISITS:,} visits to gadgets",)
        )
    outlines, blueprint = outlines_for(rules), layout._blueprint
    after = rules.gadget(scenario.gadget).circuit(**{**scenario.arguments, **scenario.after})
    faults = exit_faults(scenario, run.exits)
    expected = flatten(elaborate(after, outlines.catalogue)).leaves
    if wrong := [
        name
        for name, leaf in expected.items()
        if name not in blueprint.bodies
        or run.body(name) != dict(outlines.body(leaf, frozenset(blueprint.tracks_at[name])))
    ]:
        faults.append(f"the wrong cells are left in {', '.join(wrong[:5])}")
    return Outcome(
        scenario, run.step, tuple(faults), uses={rule.number: 1 for rule in run.rules_used()}
    )
