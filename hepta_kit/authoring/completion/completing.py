"""Finding the rules that a table lacks.

Each failing scenario is solved alone. Two whose answers disagree are then solved together, and
so on until all agree. On each group, the three searches of `prices.py` take turns. Each of them
is exhaustive, so any can prove that there is no answer.
"""

import time
from collections.abc import Callable, Sequence
from enum import StrEnum
from functools import partial

import attrs

from hepta_kit.authoring.completion.costs import by_analogy, by_changes, by_count
from hepta_kit.authoring.completion.partial_run import Choices, Pause, Prober
from hepta_kit.authoring.completion.search import Prices, Task, deepen
from hepta_kit.checking.findings import benches
from hepta_kit.errors import InputError, counted
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.rule import Group, Rule
from hepta_kit.model.rules.table import OnMissing

DEFAULT_BUDGET = 60.0
ADDED = Group("added")

# How long to go on looking for fewer state-changing rules once there is an answer. It is counted
# in cells looked at, not seconds, so that the result is the same on every machine.
_WORK_TO_IMPROVE = 600_000


class CompletionStatus(StrEnum):
    """How a search ended."""

    COMPLETE = "complete"
    IMPOSSIBLE = "impossible"
    OUT_OF_TIME = "out of time"


@attrs.frozen
class Completion:
    """The result of `complete`.

    `is_fewest` says that no completion has fewer state-changing rules, as far as was proved.
    `blocked_by` names the scenarios that cannot pass together, or that time ran out on.
    """

    status: CompletionStatus
    added: tuple[Rule, ...] = ()
    is_fewest: bool = False
    blocked_by: tuple[str, ...] = ()

    @property
    def summary(self) -> str:
        """The result in a sentence."""
        names = ", ".join(f'"{name}"' for name in self.blocked_by)
        if self.status is CompletionStatus.IMPOSSIBLE:
            return f"no completion exists for {names}; a rule or a scenario must change"
        if self.status is CompletionStatus.OUT_OF_TIME:
            return f"ran out of time on {names}; a completion may still exist"
        if not self.added:
            return "nothing to add: every scenario passes"
        changing = sum(rule.changes_state for rule in self.added)
        proof = "the fewest possible" if self.is_fewest else "not proved to be the fewest"
        return (
            f"found {counted(len(self.added), 'rule')}, {changing} of them state-changing ({proof})"
        )


@attrs.frozen(eq=False)
class _Answer:
    tasks: tuple[Task, ...]
    choices: Choices
    is_fewest: bool


class _Stop(Exception):
    def __init__(self, status: CompletionStatus, tasks: Sequence[Task]) -> None:
        self.result = Completion(status, blocked_by=tuple(t.bench.scenario.name for t in tasks))


def complete(
    rules: RuleSet,
    budget: float = DEFAULT_BUDGET,
    progress: Callable[[str, int, int], None] = lambda *_: None,
) -> Completion:
    """Search, for at most `budget` seconds, for rules that make every scenario pass.

    No rule of the table is changed. `progress` gets a scenario's name, and how many of how many
    are done.
    """
    if not budget > 0:
        raise InputError(f"the time budget must be positive, got {budget}")
    rules.require_consistent()
    deadline, (scenarios, idle) = time.monotonic() + budget, benches(rules)
    # What stands still has no choice, and knowing that first spares the search most of its work.
    forced, prober = dict[str, str](), Prober(rules)
    for bench in idle:
        if isinstance(start := prober.start(bench), Pause):
            forced |= {x: bench.scenario.name for x in start.undecided.values() if x not in forced}
    prober = Prober(rules.with_rules(Rule(x[0], x[2:], x[0]) for x in forced))
    starts = [(bench, prober.start(bench)) for bench in (*idle, *scenarios)]
    if hopeless := tuple(bench.scenario.name for bench, start in starts if start is False):
        return Completion(CompletionStatus.IMPOSSIBLE, blocked_by=hopeless)
    tasks = [Task(bench, start) for bench, start in starts if isinstance(start, Pause)]
    pricings = by_changes(rules), by_count(rules), by_analogy(rules)
    answers: list[_Answer] = []
    try:
        for done, task in enumerate(tasks):
            progress(task.bench.scenario.name, done, len(tasks))
            answers = _joined(answers, task, partial(_solve, prober, pricings, deadline), prober)
    except _Stop as stop:
        return stop.result
    return _completion(rules, forced, answers)


def _joined(
    answers: list[_Answer], task: Task, solve: Callable[[tuple[Task, ...]], _Answer], prober: Prober
) -> list[_Answer]:
    for answer in answers:
        if prober.resume(*task, answer.choices) is True:
            wider = attrs.evolve(answer, tasks=(*answer.tasks, task))
            return [wider if other is answer else other for other in answers]
    new = solve((task,))
    while clash := next((other for other in answers if _disagree(other, new)), None):
        answers = [other for other in answers if other is not clash]
        new = solve((*new.tasks, *clash.tasks))
    return [*answers, new]


def _disagree(first: _Answer, second: _Answer) -> bool:
    return any(second.choices.get(key, state) != state for key, state in first.choices.items())


def _changes(choices: Choices) -> int:
    return sum(neighbourhood[0] != state for neighbourhood, state in choices.items())


def _solve(
    prober: Prober, pricings: Sequence[Prices], deadline: float, tasks: tuple[Task, ...]
) -> _Answer:
    exact, by_rules, by_likeness = (deepen(prober, tasks, prices) for prices in pricings)
    # Counting rules gives the tidiest answers, so it gets the largest share of the work.
    shares = {by_rules: 3, exact: 1, by_likeness: 1}
    spent = dict.fromkeys(shares, 0.0)
    best, spare_work = None, _WORK_TO_IMPROVE
    while spare_work > 0 and time.monotonic() < deadline:
        search, before = min(spent, key=spent.__getitem__), prober.work
        try:
            bound = next(search)
        except StopIteration as end:
            if end.value is None:
                raise _Stop(CompletionStatus.IMPOSSIBLE, tasks) from None
            if search is exact:
                return _Answer(tasks, end.value, is_fewest=True)
            best = min(best or end.value, end.value, key=lambda x: (_changes(x), len(x)))
            spent = {other: spent[other] for other in spent if other not in (search, by_likeness)}
            continue
        spent[search] += (prober.work - before) / shares[search]
        if best is not None:
            spare_work -= prober.work - before
            if search is exact and bound >= _changes(best):
                return _Answer(tasks, best, is_fewest=True)
    if best is None:
        raise _Stop(CompletionStatus.OUT_OF_TIME, tasks)
    return _Answer(tasks, best, is_fewest=False)


def _completion(rules: RuleSet, forced: dict[str, str], answers: list[_Answer]) -> Completion:
    needed = {neighbourhood: (neighbourhood[0], name) for neighbourhood, name in forced.items()}
    for answer in answers:
        for neighbourhood, state in answer.choices.items():
            needed.setdefault(neighbourhood, (state, answer.tasks[0].bench.scenario.name))
    if rules.on_missing is OnMissing.KEEP:
        needed = {key: entry for key, entry in needed.items() if entry[0] != key[0]}
    added = [
        Rule(key[0], key[2:], state, number, ADDED, f"found by completion, for {name}")
        for number, (key, (state, name)) in enumerate(needed.items(), rules.next_number)
    ]
    # Whatever one group provably needs, the whole needs too.
    floor = max((_changes(answer.choices) for answer in answers if answer.is_fewest), default=0)
    is_fewest = sum(rule.changes_state for rule in added) == floor
    return Completion(CompletionStatus.COMPLETE, tuple(added), is_fewest)
