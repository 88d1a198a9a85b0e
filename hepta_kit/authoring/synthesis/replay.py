"""Running a task under a proposed answer."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from hepta_kit.authoring.synthesis.problem import Answer, Frame, SearchProblem, Task
from hepta_kit.checking.bench import Exit
from hepta_kit.model.drawn_gadget import Unknown
from hepta_kit.model.rules.table import OnMissing
from hepta_kit.simulation.changes import ChangeStepper
from hepta_kit.tiling.cell import Cell

# A wrong answer often grows without end. A right one stays about the size of its gadget.
_SPARE_CELLS = 300


class Run(NamedTuple):
    """A run that came out right.

    Attributes:
        task: What was run.
        start: The cells at step 0.
        changes: The cells that each step changed, with their new states.
        rules: The rules that it used which are not fixed: the answer's, and witness rules.
    """

    task: Task
    start: dict[Cell, str]
    changes: list[dict[Cell, str]]
    rules: dict[str, str]


def painted(frame: Frame, chosen: Mapping[Unknown, str], quiescent: str) -> dict[Cell, str]:
    """Return a frame's cells that are not quiescent. An unknown with no state yet is quiescent."""
    cells = {}
    for cell, entry in frame.items():
        state = entry if isinstance(entry, str) else chosen.get(entry, quiescent)
        if state != quiescent:
            cells[cell] = state
    return cells


def replay(problem: SearchProblem, task: Task, answer: Answer) -> Run | None:
    """Run a task. Return None if it goes wrong.

    A cell that has no rule keeps its state, and the witness rule for that is noted as needed.
    """
    needed: dict[str, str] = {}
    known: dict[str, str] = {}

    def next_state(seen: str) -> str:
        if seen not in known:
            minimal = problem.table.minimal(seen)
            if minimal in problem.fixed_rules:
                known[seen] = problem.fixed_rules[minimal]
            else:
                known[seen] = needed[minimal] = answer.rules.get(minimal, seen[0])
        return known[seen]

    bench = task.bench
    stepper = ChangeStepper(bench.quiescent, next_state)
    start = painted(task.start, answer.cells, bench.quiescent)
    goal = painted(task.goal, answer.cells, bench.quiescent)
    cells = dict(start)
    changed = start
    history: list[dict[Cell, str]] = []
    exits: list[Exit] = []
    while changed and len(history) < bench.last_step:
        if len(cells) > 2 * max(len(start), len(goal)) + _SPARE_CELLS:
            return None
        gates = bench.approaching(cells.get)
        by_rules = stepper.next_step(cells, changed, ignoring=bench.ends.held)
        changed = bench.ends.amend(cells, by_rules).changes
        stepper.apply(cells, changed)
        if changed:
            history.append(changed)
            exits += bench.leaving(gates, cells.get)
    is_still_moving = bool(changed) and bench.scenario.steps is None
    if is_still_moving or cells != goal or sorted(exits) != bench.exits:
        return None
    if needed and not problem.may_add_rules and problem.table.on_missing is OnMissing.ERROR:
        return None
    return Run(task, start, history, needed)


def replay_all(problem: SearchProblem, tasks: Iterable[Task], answer: Answer) -> list[Run] | Task:
    """Return the runs of all the tasks, or else the first task that goes wrong."""
    runs = []
    for task in tasks:
        run = replay(problem, task, answer)
        if run is None:
            return task
        runs.append(run)
    return runs


def answer_of(runs: Iterable[Run], chosen: Mapping[Unknown, str]) -> Answer:
    """Collect just the rules and the unknown cells that some runs need."""
    rules: dict[str, str] = {}
    cells: dict[Unknown, str] = {}
    for run in runs:
        rules.update(run.rules)
        for unknown in run.task.unknowns:
            cells[unknown] = chosen.get(unknown, run.task.bench.quiescent)
    return Answer(rules, cells)
