"""Finding the rules that a table lacks."""

import time
from collections.abc import Callable, Iterable
from enum import StrEnum
from itertools import chain
from typing import NamedTuple

import attrs

from hepta_kit.authoring.completion.partial_run import PartialRunner, Pause
from hepta_kit.authoring.completion.search import Task
from hepta_kit.authoring.completion.solving import Answer, Solver, UnsolvedError, count_changes
from hepta_kit.authoring.plain_running import Clash, rules_for, rules_for_leads, runs_through
from hepta_kit.checking.bench import Bench
from hepta_kit.checking.findings import benches
from hepta_kit.checking.outcome import try_bench
from hepta_kit.errors import InputError, counted
from hepta_kit.model.bends import bends_of
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.rule import Group, Rule
from hepta_kit.model.rules.table import OnMissing

DEFAULT_BUDGET = 60.0
ADDED = Group("added")

Progress = Callable[[str, int, int], None]


class CompletionStatus(StrEnum):
    """How a search ended."""

    COMPLETE = "complete"
    IMPOSSIBLE = "impossible"
    OUT_OF_TIME = "out of time"


@attrs.frozen
class Completion:
    """The result of `complete`: the rules that it found, or why it found none.

    Attributes:
        status: "complete", "impossible" or "out of time".
        added: The new rules, numbered after the table's last. Each has a reason.
        is_fewest: Whether it is proved that no completion has fewer state-changing rules.
        blocked_by: The names of the scenarios that cannot pass together, or that time ran out on.

    Examples:
        >>> completion = hk.complete(hk.load_rules("pulse").without_rules([4]))
        >>> print(completion.status)
        complete
        >>> completion.summary
        'found 1 rule, 0 of them state-changing (the fewest possible)'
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
        found = counted(len(self.added), "rule")
        changing = sum(rule.changes_state for rule in self.added)
        proof = "the fewest possible" if self.is_fewest else "not proved to be the fewest"
        return f"found {found}, {changing} of them state-changing ({proof})"


class _Need(NamedTuple):
    """The next state that a neighbourhood must be given, and a scenario that needs it."""

    next_state: str
    scenario: str


def complete(
    rules: RuleSet,
    budget: float = DEFAULT_BUDGET,
    progress: Progress = lambda *_: None,
) -> Completion:
    """Search for rules that make every scenario pass, with few that change a state.

    No rule of the table is changed, and the scenarios of circuits are left aside. The search is
    iterative deepening over the next states of the neighbourhoods that the runs meet.

    Args:
        rules: A rule set with scenarios.
        budget: The most seconds to search for.
        progress: Called with a scenario's name, how many are done, and how many there are.

    Returns:
        The rules to add, or the scenarios that stand in the way.

    Raises:
        ConflictError: If the table contradicts itself.

    Examples:
        >>> dot, nothing = hk.Pattern({"0": "B"}), hk.Pattern()
        >>> fades = hk.Scenario("a dot fades", cells=dot, expect=nothing, steps=1)
        >>> rules = hk.RuleSet(hk.States.of("WB"), scenarios=[fades])
        >>> [str(rule) for rule in hk.complete(rules).added]
        ['B-WWWWWWW:W', 'W-WWWWWWB:W']
    """
    # Written so as to refuse NaN too.
    if not budget > 0:
        raise InputError(f"the time budget must be positive, got {budget}")
    rules.require_consistent()
    deadline = time.monotonic() + budget
    plain = _rules_for_a_first_track(rules)
    if plain:
        completion = _complete(rules, plain, deadline, progress)
        if completion.status is not CompletionStatus.IMPOSSIBLE:
            return completion
    return _complete(rules, {}, deadline, progress)


def _rules_for_a_first_track(rules: RuleSet) -> dict[str, str]:
    """Return the rules for plain tracks, if the scenarios ask for bends or nothing can run yet.

    A search would take minutes to find so many rules at once, and they can simply be read off.
    """
    needs = rules_for_leads(rules)
    if isinstance(needs, Clash) or rules.track is None:
        return {}
    moving = [seen for seen, state in needs.items() if state != seen[0]]
    if any(seen in rules.by_neighbourhood for seen in moving):
        needs = {}
    if any(scenario.bends for scenario in rules.scenarios):
        locomotives = [rules.track.locomotive(colour) for colour in rules.track.colours]
        runs = runs_through(rules, rules.track, bends_of(rules.track, rules.tiling), locomotives)
        for_bends = rules_for(rules, rules.track, runs)
        needs = {} if isinstance(for_bends, Clash) else needs | for_bends
    return {seen: state for seen, state in needs.items() if seen not in rules.by_neighbourhood}


def _complete(
    rules: RuleSet, assumed: dict[str, str], deadline: float, progress: Progress
) -> Completion:
    """Complete a table, taking the next states of some neighbourhoods for granted."""
    scenarios, idle = benches(rules)

    # What stands still has no choice, and knowing that first spares the search most of its work.
    needs = _needs_of_idle(rules, idle)
    decided = assumed | {seen: need.next_state for seen, need in needs.items()}
    runner = PartialRunner(_extended(rules, decided))

    tasks = []
    hopeless = []
    for bench in chain(idle, *scenarios):
        start = runner.start(bench)
        if isinstance(start, Pause):
            tasks.append(Task(bench, start))
        elif start is False:
            hopeless.append(bench.scenario.name)
    if hopeless:
        return Completion(CompletionStatus.IMPOSSIBLE, blocked_by=tuple(dict.fromkeys(hopeless)))

    solver = Solver(rules, runner, deadline)
    try:
        for done, task in enumerate(tasks):
            progress(task.name, done, len(tasks))
            solver.add(task)
    except UnsolvedError as error:
        names = tuple(dict.fromkeys(task.name for task in error.tasks))
        if error.ran_out_of_time:
            return Completion(CompletionStatus.OUT_OF_TIME, blocked_by=names)
        return Completion(CompletionStatus.IMPOSSIBLE, blocked_by=names)

    for answer in solver.answers:
        for neighbourhood, state in answer.choices.items():
            needs.setdefault(neighbourhood, _Need(state, answer.tasks[0].name))
    if assumed:
        whole = _extended(rules, decided | {seen: need.next_state for seen, need in needs.items()})
        for bench in chain(*scenarios):
            for number in try_bench(whole, bench).uses:
                seen = whole.minimal(whole[number].neighbourhood)
                if seen in assumed:
                    needs.setdefault(seen, _Need(assumed[seen], bench.scenario.name))
    added = _new_rules(rules, needs)
    return Completion(CompletionStatus.COMPLETE, added, _is_fewest(added, solver.answers))


def _extended(rules: RuleSet, next_states: dict[str, str]) -> RuleSet:
    written = [f"{seen}:{state}" for seen, state in next_states.items()]
    return rules.with_rules([Rule.parse(text, tiling=rules.tiling) for text in written])


def _needs_of_idle(rules: RuleSet, idle: Iterable[Bench]) -> dict[str, _Need]:
    """Find the witness rules that the table lacks for its idle structures to stay still."""
    runner = PartialRunner(rules)
    needs: dict[str, _Need] = {}
    for bench in idle:
        start = runner.start(bench)
        if isinstance(start, Pause):
            for neighbourhood in start.undecided.values():
                needs.setdefault(neighbourhood, _Need(neighbourhood[0], bench.scenario.name))
    return needs


def _new_rules(rules: RuleSet, needs: dict[str, _Need]) -> tuple[Rule, ...]:
    """Number the needs as rules. Where a cell with no rule keeps its state, none says so."""
    added: list[Rule] = []
    first_number = rules.next_number
    for neighbourhood, need in needs.items():
        number = first_number + len(added)
        rule = Rule.parse(f"{neighbourhood}:{need.next_state}", number, tiling=rules.tiling)
        if rule.changes_state or rules.on_missing is OnMissing.ERROR:
            reason = f"found by completion, for {need.scenario}"
            added.append(attrs.evolve(rule, group=ADDED, reason=reason))
    return tuple(added)


def _is_fewest(added: Iterable[Rule], answers: Iterable[Answer]) -> bool:
    # Whatever one group provably needs, the whole needs too.
    proved = [count_changes(answer.choices) for answer in answers if answer.is_fewest]
    return sum(rule.changes_state for rule in added) == max(proved, default=0)
