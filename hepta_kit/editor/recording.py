"""Turning the run that is showing into a scenario, or into frames for an export."""

from collections.abc import Iterator, Mapping
from itertools import combinations, islice, product

import attrs

from hepta_kit.checking.bench import Bench, set_up
from hepta_kit.checking.checker import try_scenario
from hepta_kit.checking.messages import verdict
from hepta_kit.editor.jobs import Jobs
from hepta_kit.editor.scene import Scene
from hepta_kit.errors import InputError
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.scenario import DEFAULT_MAX_STEPS, Scenario
from hepta_kit.parameters import Argument, Parameter, settle
from hepta_kit.simulation.history import History
from hepta_kit.simulation.timeline import Timeline

_MOST_FRAMES = 60
_MOST_CELLS_IN_FRAMES = 5_000_000
# Limits on the search for the arguments that describe a circuit after its run.
_MOST_ARGUMENTS_TRIED = 200
_FURTHEST_CHANGE_OF_A_NUMBER = 8


def history_of(timeline: Timeline, rules: RuleSet) -> History:
    """The run up to the step that is showing; of a long run, only the end."""
    last_step = timeline.step
    frame_count = min(last_step + 1, _MOST_FRAMES)
    if frame_count * len(timeline.cells) > _MOST_CELLS_IN_FRAMES:
        raise InputError("this run has too many cells to export whole; export one step")
    for _ in range(frame_count - 1):
        timeline.back()
    first_step = timeline.step
    frames = [Pattern(timeline.cells)]
    while timeline.step < last_step:
        timeline.forward()
        frames.append(Pattern(timeline.cells))
    return History(rules, tuple(frames), first_step=first_step)


def scenario_of(
    name: str, scene: Scene, timeline: Timeline, rules: RuleSet, jobs: Jobs
) -> Scenario:
    """The claim that a scene runs as it has done, up to the step that is showing."""
    scene.require_cells()
    if timeline.step == 0 and not timeline.is_quiet:
        raise InputError("first run to the step that the scenario should end at")
    end = Pattern(timeline.cells)
    if scene.origin is None or not scene.origin.gadget:
        return _ending_here(Scenario(name, cells=scene.pattern, expect=end), timeline)

    # A run of a gadget is described by its ports, which outlasts changes to the gadget's cells.
    start = attrs.evolve(scene.origin, name=name, about="", leave={}, after={}, expect=None)
    is_circuit = rules.is_about_circuit(start)
    if is_circuit and not timeline.is_quiet:
        raise InputError(
            f"{start.gadget} is a circuit, so its scenario cannot stop part way; "
            "first play on until nothing moves"
        )
    bench = jobs.run(lambda: set_up(rules, start))
    scenario = _ending_here(attrs.evolve(start, leave=_exits(bench, timeline)), timeline)
    if is_circuit:
        return jobs.run(lambda: _with_final_arguments(scenario, rules))
    if end.cells == bench.expected.cells:
        return scenario
    return attrs.evolve(scenario, expect=end)


def _ending_here(scenario: Scenario, timeline: Timeline) -> Scenario:
    if not timeline.is_quiet:
        return attrs.evolve(scenario, steps=timeline.step)
    # The run may get longer when a gadget changes, so it is given room to spare.
    return attrs.evolve(scenario, steps=None, max_steps=max(2 * timeline.step, DEFAULT_MAX_STEPS))


def _exits(bench: Bench, timeline: Timeline) -> dict[str, str]:
    """The colours of the locomotives that have left by each port. It winds through the run."""
    last_step = timeline.step
    while timeline.step > 0:
        timeline.back()
    exits: dict[str, str] = {}
    while timeline.step < last_step:
        gates = bench.approaching(timeline.cells.get)
        timeline.forward()
        for port, colour in bench.leaving(gates, timeline.cells.get):
            exits[port] = exits.get(port, "") + colour
    return exits


def _with_final_arguments(scenario: Scenario, rules: RuleSet) -> Scenario:
    """A circuit's scenario, with an `after` that makes it pass.

    Such a scenario cannot list the cells that are left. It must name the arguments that build
    them, as `selected = "right"` does for a flip-flop that has flipped.
    """
    unchanged = try_scenario(rules, scenario)
    if unchanged.passed:
        return scenario
    parameters = rules.gadget(scenario.gadget).parameters
    arguments = settle(parameters, scenario.arguments, scenario.gadget)
    for after in islice(_changes(parameters, arguments), _MOST_ARGUMENTS_TRIED):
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


def _changes(
    parameters: tuple[Parameter, ...], arguments: Mapping[str, Argument]
) -> Iterator[dict[str, Argument]]:
    """Ways to change some of the arguments: one at a time first, then two, and so on."""
    others = {each.name: _other_values(each, arguments[each.name]) for each in parameters}
    for how_many in range(1, len(others) + 1):
        for names in combinations(others, how_many):
            for values in product(*(others[name] for name in names)):
                yield dict(zip(names, values, strict=True))


def _other_values(parameter: Parameter, value: Argument) -> list[Argument]:
    if isinstance(parameter.choices, tuple):
        return [choice for choice in parameter.choices if choice != value]
    if isinstance(value, str):
        return []
    if isinstance(value, bool):
        return [not value]
    nearby: list[Argument] = []
    for distance in range(1, _FURTHEST_CHANGE_OF_A_NUMBER + 1):
        nearby += [value + distance, value - distance]
    return [number for number in nearby if parameter.choices is None or number in parameter.choices]
