"""Turning the run that is showing into a scenario."""

import attrs

from hepta_kit.checking.bench import set_up
from hepta_kit.checking.checker import try_scenario
from hepta_kit.checking.messages import verdict
from hepta_kit.editor.board.wiring import meaning_of
from hepta_kit.editor.circuits.arguments import changes_of
from hepta_kit.editor.circuits.laid_circuit import LaidCircuit
from hepta_kit.editor.jobs import Jobs
from hepta_kit.editor.plane.playback import Playback
from hepta_kit.editor.plane.scene import Scene
from hepta_kit.errors import InputError
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.scenario import DEFAULT_MAX_STEPS, Scenario
from hepta_kit.parameters import settle


def scenario_of(name: str, scene: Scene, run: Playback, rules: RuleSet, jobs: Jobs) -> Scenario:
    """Make the claim that a scene runs as it has done, up to the step that is showing."""
    scene.require_cells()
    if scene.circuit and not scene.origin:
        scene = attrs.evolve(scene, origin=origin_of(name, scene.circuit, rules))
        if scene.origin is None:
            raise InputError("only a circuit that is saved as a gadget can have a scenario")
    if run.step == 0 and not run.is_quiet:
        raise InputError("first run to the step that the scenario should end at")
    if scene.origin and scene.origin.bends:
        raise InputError("this is one track of a scenario with every bend, and has no gadget")
    if scene.origin is None or not scene.origin.gadget:
        return _ending_here(Scenario(name, cells=scene.pattern, expect=run.pattern()), run)

    # A run of a gadget is described by its ports, which outlasts changes to the gadget's cells.
    leave: dict[str, str] = {}
    for _, port, colour in run.departures:
        leave[port] = leave.get(port, "") + colour
    start = attrs.evolve(scene.origin, name=name, about="", leave=leave, after={}, expect=None)
    if scene.circuit:
        if not run.is_quiet:
            raise InputError(
                f"{start.gadget} is a circuit, so its scenario cannot stop part way; "
                "first play on until nothing moves"
            )
        return jobs.run(lambda: _with_final_arguments(start, rules))
    scenario = _ending_here(start, run)
    end = run.pattern()
    if end.cells == jobs.run(lambda: set_up(rules, attrs.evolve(start, leave={}))).expected.cells:
        return scenario
    return attrs.evolve(scenario, expect=end)


def origin_of(name: str, circuit: LaidCircuit, rules: RuleSet) -> Scenario | None:
    """Find the gadget, and its arguments, that a circuit tried from the board is saved as."""
    for gadget in rules.gadgets.values():
        is_candidate = gadget in rules.own_gadgets or gadget.name == circuit.netlist.name
        if gadget.netlist and is_candidate and not circuit.machine:
            for arguments in ({}, *changes_of(gadget.parameters, {})):
                if meaning_of(gadget.circuit(**arguments)) == meaning_of(circuit.netlist):
                    start = settle(gadget.parameters, arguments, gadget.name)
                    return Scenario(name, gadget.name, start, enter=circuit.enter)
    return None


def _ending_here(scenario: Scenario, run: Playback) -> Scenario:
    if not run.is_quiet:
        return attrs.evolve(scenario, steps=run.step)
    # The run may get longer when a gadget changes, so it is given room to spare.
    return attrs.evolve(scenario, steps=None, max_steps=max(2 * run.step, DEFAULT_MAX_STEPS))


def _with_final_arguments(scenario: Scenario, rules: RuleSet) -> Scenario:
    """Give a circuit's scenario an `after` that makes it pass.

    Such a scenario cannot list the cells that are left. It must name the arguments that build
    them, as `selected = "right"` does for a flip-flop that has flipped.
    """
    unchanged = try_scenario(rules, scenario)
    if unchanged.passed:
        return scenario
    for after in changes_of(rules.gadget(scenario.gadget).parameters, scenario.arguments):
        candidate = attrs.evolve(scenario, after=after)
        try:
            if try_scenario(rules, candidate).passed:
                return candidate
        except InputError:
            # Not every combination of arguments makes a circuit.
            continue
    raise InputError(
        f"this run cannot be saved as a scenario, as no arguments of {scenario.gadget} "
        f"were found that describe its end: {verdict(unchanged)}"
    )
