"""Turning a rule set's scenarios into the tasks that synthesis must solve."""

from collections.abc import Iterator

from hepta_kit.authoring.synthesis.bounds import last_step
from hepta_kit.authoring.synthesis.problem import Answer, Frame, SearchProblem, Stage, Task
from hepta_kit.authoring.synthesis.replay import replay
from hepta_kit.checking.bench import Bench, set_up_all, set_up_idle
from hepta_kit.errors import InputError
from hepta_kit.model.drawn_gadget import Unknown, unknown_cells, unknowns_of
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.table import OnMissing
from hepta_kit.model.scenario import Scenario
from hepta_kit.tiling.cell import Cell

MAX_CELL_STEPS = 50_000
"""The cells of one scenario times the steps of its run. A register holding 20 has about 3,000."""


def build_problem(rules: RuleSet, max_delay: int, may_add_rules: bool = True) -> SearchProblem:
    """State the problem of making every scenario pass. Those that pass already are left out."""
    table = rules.bare()
    as_it_stands = SearchProblem(table, {}, (), max_delay)
    implied: dict[str, str] = {}
    stages = []
    for stage in _stages_of(rules):
        tasks = []
        for task in stage.tasks:
            run = None if task.unknowns else replay(as_it_stands, task, Answer())
            if run is None or (run.rules and rules.on_missing is OnMissing.ERROR):
                _refuse_if_too_large(task, max_delay)
                tasks.append(task)
            else:
                implied.update(run.rules)
        if tasks:
            stages.append(Stage(stage.name, tuple(tasks)))
    problem = SearchProblem(table, implied, tuple(stages), max_delay, may_add_rules)
    _refuse_unused_unknowns(rules, problem)
    return problem


def _refuse_if_too_large(task: Task, max_delay: int) -> None:
    cells = len({**task.start, **task.goal})
    # The steps take a while to work out, so too many cells are refused without them.
    if cells > MAX_CELL_STEPS or cells * last_step(task, max_delay) > MAX_CELL_STEPS:
        raise InputError(
            f"scenario {task.name!r} is too large for synthesis: its {cells:,} cells, times the "
            f"steps of its run, are past the limit of {MAX_CELL_STEPS:,}",
            task.bench.scenario.location,
        )


def _refuse_unused_unknowns(rules: RuleSet, problem: SearchProblem) -> None:
    """No state can be chosen for a cell that no scenario has."""
    used = set(problem.unknowns)
    for gadget in rules.own_gadgets:
        for unknown in unknowns_of(gadget):
            if unknown not in used:
                raise InputError(
                    f"gadget {gadget.name!r}: cell {unknown.cell} of {'.'.join(unknown.layer)} is "
                    "unknown, but no scenario has the gadget in a state with that cell"
                )


def _stages_of(rules: RuleSet) -> list[Stage]:
    """Make a stage for each gadget, and for each scenario that has none. Leave circuits out."""
    drawn = [gadget for gadget in rules.own_gadgets if gadget.netlist is None]
    rears = {port.rear for gadget in drawn for port in gadget.ports if port.rear is not None}

    def tasks_of(scenario: Scenario) -> Iterator[Task]:
        for bench in set_up_all(rules, scenario):
            yield from _tasks_of(rules, bench, tuple(sorted(rears)))

    tasks: dict[tuple[str, str], list[Task]] = {}
    for scenario in rules.scenarios:
        if not rules.is_about_circuit(scenario):
            key = ("gadget", scenario.gadget) if scenario.gadget else ("scenario", scenario.name)
            tasks.setdefault(key, []).extend(tasks_of(scenario))
    # The checker also leaves each of the rule set's own gadgets idle in its default state.
    for gadget in drawn:
        idle = Scenario(f"idle {gadget.name}", gadget.name, steps=1)
        tasks.setdefault(("gadget", gadget.name), []).extend(tasks_of(idle))
    # A gadget may extend those before it, so the rule set's own go last and in their order.
    own = [("gadget", gadget.name) for gadget in rules.own_gadgets]
    order = [key for key in tasks if key not in own] + [key for key in own if key in tasks]
    return [Stage(name, tuple(tasks[kind, name])) for kind, name in order]


def _tasks_of(rules: RuleSet, bench: Bench, rears: tuple[str, ...]) -> Iterator[Task]:
    """Yield a run's own task, then one for each state in which its gadget must stay still."""
    scenario = bench.scenario
    before: dict[Cell, Unknown] = {}
    after: dict[Cell, Unknown] = {}
    if scenario.gadget:
        gadget = rules.gadget(scenario.gadget)
        before = unknown_cells(gadget, scenario.arguments)
        if scenario.expect is None:
            after = unknown_cells(gadget, {**scenario.arguments, **scenario.after})
    # Cells that the scenario paints lie over the gadget's, unknown or not.
    for cell in scenario.cells.cells:
        before.pop(cell, None)
        after.pop(cell, None)
    start: Frame = {**bench.start.cells, **before}
    goal: Frame = {**bench.expected.cells, **after}
    idle: Frame = {**bench.idle[0].cells, **before} if bench.idle else start
    yield Task(bench, start, idle, goal, rears)
    if scenario.bends:
        return
    for pattern, frame in zip(bench.idle, (idle, goal), strict=False):
        still = set_up_idle(rules, f"idle {scenario.gadget}", pattern, bench.ends)
        yield Task(still, frame, frame, frame)
