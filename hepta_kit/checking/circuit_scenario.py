"""Trying a scenario whose gadget is given by a netlist."""

import attrs

from hepta_kit.checking.bench import blaming, exit_faults, set_up
from hepta_kit.checking.open_ends import OpenEnds
from hepta_kit.checking.outcome import Outcome, try_bench
from hepta_kit.circuits.circuit import flatten
from hepta_kit.circuits.elaboration import elaborate
from hepta_kit.circuits.jump.simulation import JumpSimulation
from hepta_kit.circuits.layout.layout import Layout, blueprint_of
from hepta_kit.circuits.layout.pipeline import lay_out
from hepta_kit.errors import AutomatonError, InputError
from hepta_kit.hooks.engine import Engine, MissingRuleError, Setup
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.scenario import Scenario

_MOST_VISITS = 1_000_000
_MOST_PARTS_NAMED = 5
_SPARE_STEPS = 100


def try_circuit(rules: RuleSet, scenario: Scenario, engine: Engine | None) -> Outcome:
    """Lay the scenario's gadget out, and run it on the jump engine.

    If that passes and `engine` is not symbolic, the layout is then listed and run on it too.
    """
    try:
        with blaming(scenario):
            outcome = _try_on_jump(rules, scenario, _starting_layout(rules, scenario))
        if engine is None or engine.symbolic or not outcome.passed:
            return outcome
        # A test bench adds track to the layout, so the run takes longer there.
        max_steps = 2 * outcome.steps + _SPARE_STEPS
        bench = set_up(rules, attrs.evolve(scenario, max_steps=max_steps))
        # A layout has dead ends of its own, so the table has rules for them. Holding the leads open
        # would mean stepping every cell of the layout on the reference stepper.
        bench = attrs.evolve(bench, ends=OpenEnds(bench.ends.lead_length))
        return attrs.evolve(try_bench(rules, bench, engine), scenario=scenario)
    except MissingRuleError as error:
        fault = f"{error.context or 'the run'} cannot do without them"
        return Outcome(scenario, 0, (fault,), error.missing)
    except AutomatonError as error:
        return Outcome(scenario, 0, (str(error),))


def _starting_layout(rules: RuleSet, scenario: Scenario) -> Layout:
    if scenario.cells or scenario.expect or scenario.steps:
        raise InputError("a circuit's scenario cannot have cells, expect or steps")
    netlist = rules.gadget(scenario.gadget).circuit(**scenario.arguments)
    layout = lay_out(netlist, rules)
    for port, colour in scenario.enter.items():
        layout = layout.with_locomotive(port, colour)
    return layout


def _try_on_jump(rules: RuleSet, scenario: Scenario, layout: Layout) -> Outcome:
    run = JumpSimulation(Setup(Pattern(), rules, rules.on_missing), layout)
    run.advance_visits(_MOST_VISITS)
    if not run.quiet:
        fault = f"it is still moving after {_MOST_VISITS:,} visits to gadgets"
        return Outcome(scenario, run.step, (fault,))
    faults = exit_faults(scenario, run.exits)
    wrong = _parts_left_wrong(rules, scenario, layout, run)
    if wrong:
        faults.append(f"the wrong cells are left: {'; '.join(wrong[:_MOST_PARTS_NAMED])}")
    uses = {rule.number: 1 for rule in run.rules_used()}
    return Outcome(scenario, run.step, tuple(faults), uses=uses)


def _parts_left_wrong(
    rules: RuleSet, scenario: Scenario, layout: Layout, run: JumpSimulation
) -> list[str]:
    """Describe each part that is not left in the state that the scenario's `after` gives."""
    blueprint = blueprint_of(layout)
    netlist = rules.gadget(scenario.gadget).circuit(**{**scenario.arguments, **scenario.after})
    expected = flatten(elaborate(netlist, blueprint.catalogue)).leaves
    wrong = []
    for name, leaf in expected.items():
        if name not in blueprint.bodies:
            wrong.append(f"there is no part {name}")
        elif run.body(name) != dict(blueprint.idle_body(name, leaf)):
            found = blueprint.state_of(name, run.body(name))
            if found in (None, leaf):
                wrong.append(f"{name} is not an idle {leaf}")
            else:
                wrong.append(f"{name} is {found}, not {leaf}")
    return wrong
