"""`synthesize`, and its result."""

import math
import time
from collections.abc import Iterable, Mapping
from enum import StrEnum
from importlib.util import find_spec
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING

import attrs

from hepta_kit.authoring.synthesis.bounds import describe_widest
from hepta_kit.authoring.synthesis.milestones import MILESTONES_TRIED, choose_milestones
from hepta_kit.authoring.synthesis.obstacles import Obstacle, advice_for, find_obstacle
from hepta_kit.authoring.synthesis.problem import Answer, SearchProblem
from hepta_kit.authoring.synthesis.record import Checkpoint
from hepta_kit.authoring.synthesis.replay import replay
from hepta_kit.authoring.synthesis.tasks import build_problem
from hepta_kit.cancelling import stop_if_cancelled
from hepta_kit.checking.checker import check
from hepta_kit.errors import InputError, counted
from hepta_kit.formats.loading import with_plugin_gadgets
from hepta_kit.formats.text import PathLike
from hepta_kit.hooks.registry import Plugins
from hepta_kit.model.drawn_gadget import Unknown, with_chosen, with_track
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.rule import Group, Rule
from hepta_kit.model.track import TrackStyle
from hepta_kit.simulation.long_run import noting_interrupts

if TYPE_CHECKING:
    from hepta_kit.authoring.synthesis.search import Limits, Progress

FOUND = Group("found by synthesis")

DEFAULT_MAX_DELAY = 8
MAX_DELAY = 64

# With no budget, how long to look for an answer, and how long to go on reducing one.
_DEFAULT_SECONDS = 60.0
_DEFAULT_SECONDS_TO_REDUCE = 5.0

# A budget is turned into effort, so that a search is the same on every machine. The rate is a
# slow machine's, so that the effort nearly always runs out before the clock does.
_EFFORT_PER_SECOND = 350_000


class SynthesisStatus(StrEnum):
    """How a search ended."""

    FOUND = "found"
    IMPOSSIBLE = "impossible"
    OUT_OF_TIME = "out of time"
    REJECTED = "rejected"


@attrs.frozen
class Synthesis:
    """The result of `synthesize`.

    Attributes:
        status: `"found"`; `"impossible"` if there is no answer within `bounds`; `"out of time"`;
            or `"rejected"` if there were answers, but the checker failed a circuit's scenario.
        rules: The rule set with the answer in it, or as it was if there is none.
        added: The new rules.
        blocked_by: The gadgets or scenarios that could not be solved.
        bounds: The widest bounds of the search, in words.
        attempts: How many attempts were made.
        interrupted: Whether Ctrl-C ended the search.
        repeatable: Whether the same call will give the same result. It may not if the clock or
            Ctrl-C ended the search.
        conflicting: If there is no answer, scenarios that cannot hold together. None of them
            could be shown to be spare.
        reason: Why there is no answer, if that is plain without a search.
        advice: What to try, if there is no answer.

    Examples:
        >>> rules = hk.load_rules("margenstern6-complete").without_rules([99])
        >>> result = hk.synthesize(rules, attempts=1)
        >>> result.summary
        'found 1 rule, 1 of them state-changing; the checker confirms it'
        >>> hk.check(result.rules).passed
        True
    """

    status: SynthesisStatus
    rules: RuleSet = attrs.field(repr=False)
    added: tuple[Rule, ...] = ()
    _chosen: Mapping[Unknown, str] = attrs.field(factory=dict, repr=False, hash=False)
    blocked_by: tuple[str, ...] = ()
    bounds: str = attrs.field(default="", repr=False)
    attempts: int = 0
    interrupted: bool = False
    repeatable: bool = True
    conflicting: tuple[str, ...] = attrs.field(default=(), kw_only=True)
    reason: str = attrs.field(default="", kw_only=True, repr=False)
    advice: str = attrs.field(default="", kw_only=True, repr=False)
    _new_track: TrackStyle | None = attrs.field(default=None, kw_only=True, repr=False)

    @property
    def cells(self) -> dict[str, dict[str, str]]:
        """The states chosen for the unknown cells, by gadget and address.

        The cells of one choice of a parameter are under a name such as `"switch side=left"`, and
        those of a tape under `"register piece"` and `"register cap"`.
        """
        cells: dict[str, dict[str, str]] = {}
        for unknown, state in self._chosen.items():
            # A layer's path is ("parameters", name, choice) or ("tape", part).
            name = f"{unknown.gadget} {'='.join(unknown.layer[1:])}".rstrip()
            cells.setdefault(name, {})[str(unknown.cell)] = state
        return cells

    @property
    def summary(self) -> str:
        """The result in a sentence."""
        names = _quoted(self.blocked_by)
        if self.status is SynthesisStatus.IMPOSSIBLE:
            if self.reason:
                return f"none exists for {names}: {self.reason}. What to try: {self.advice}"
            together = " together" if len(self.conflicting) > 1 else ""
            return (
                f"{_quoted(self.conflicting)} cannot hold{together}. What to try: {self.advice}. "
                f"As it stands, none exists for {names} within these bounds: {self.bounds}"
            )
        if self.status is SynthesisStatus.OUT_OF_TIME:
            ending = "interrupted" if self.interrupted else "out of time"
            return f"{ending} on {names}; an answer may still exist"
        if self.status is SynthesisStatus.REJECTED:
            return f"the gadgets can be made to pass their scenarios, but {names} then fails"
        if not self.added and not self._chosen and not self._new_track:
            return "nothing to add: every scenario passes"
        if not self.added:
            cells = [counted(len(self._chosen), "unknown cell")] if self._chosen else []
            chosen = " and ".join(["the milestones", *cells] if self._new_track else cells)
            return f"chose {chosen}, with no new rule; the checker confirms it"
        changing = sum(rule.changes_state for rule in self.added)
        found = f"found {counted(len(self.added), 'rule')}, {changing} of them state-changing"
        return f"{found}; the checker confirms it"


def _quoted(names: Iterable[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)


def synthesize(
    rules: RuleSet,
    budget: float | None = None,
    *,
    seed: int = 0,
    attempts: int | None = None,
    max_delay: int = DEFAULT_MAX_DELAY,
    jobs: int = 1,
    cluster: str | None = None,
    checkpoint: PathLike | None = None,
    progress: "Progress" = lambda *_: None,
    plugins: Plugins | None = None,
    new_rules: bool = True,
    milestones: bool = False,
) -> Synthesis:
    """Find states for the unknown cells, and new rules, so that every scenario passes.

    A SAT solver finds an answer, and simulated annealing and restarts then reduce its rules. No
    rule of the table is changed. Ctrl-C ends the search and keeps the best answer so far. It
    needs the extra `hepta-kit[synthesis]`.

    Args:
        rules: The rule set, with the gadgets and scenarios to solve.
        budget: The most seconds to take. By default the search looks for up to a minute, and
            spends only a few seconds on reducing the rules.
        seed: Chooses among the ways that the search can go.
        attempts: Make exactly this many attempts, unless a budget that is given runs out first.
        max_delay: How many steps a run may take beyond those needed to cover the distance.
        jobs: How many processes to use, or 0 for one on each core.
        cluster: The address of a Dask scheduler, whose workers are then used instead.
        checkpoint: A file in which the search is saved as it goes, and from which it resumes.
        progress: Is called with a description, how much is done, and how much there is to do.
        plugins: Where the rule set's gadgets came from. By default, the installed plugins.
        new_rules: If false, the table stays as it is, and only cells are chosen.
        milestones: Whether to choose milestones for the turns of the track that have none.

    Examples:
        >>> rules = hk.load_rules("margenstern6-complete").without_rules([99])
        >>> print(*hk.synthesize(rules, attempts=1).added)
        Y-WWBWYWY:B
    """
    _check_settings(budget, attempts, max_delay)
    if find_spec("pysat") is None:
        raise InputError("synthesis needs python-sat: pip install 'hepta-kit[synthesis]'")
    from hepta_kit.authoring.synthesis.search import Search
    from hepta_kit.simulation.cluster import start_workers

    rules.require_consistent()
    unsolved = Synthesis(SynthesisStatus.OUT_OF_TIME, rules, bounds=describe_widest(max_delay))
    with noting_interrupts() as interrupted:
        if milestones:
            unsolved = _with_milestones(unsolved, new_rules, budget, interrupted)
            if unsolved.blocked_by:
                return unsolved
        wanted = with_track(rules, unsolved._new_track) if unsolved._new_track else rules  # noqa: SLF001
        problem = build_problem(wanted, max_delay, new_rules)
        if problem.stages and (obstacle := find_obstacle(wanted, new_rules)):
            return _blocked(unsolved, obstacle)
        saved = Checkpoint(Path(checkpoint), problem, seed) if checkpoint else None
        search = Search(problem, seed, saved)
        with start_workers(jobs, cluster, {"pysat": "python-sat"}) as workers:
            search.run(workers, _limits(budget, attempts, workers.count), interrupted, progress)
        result = attrs.evolve(
            unsolved,
            blocked_by=search.blocked_by,
            attempts=search.record.attempts,
            interrupted=interrupted.is_set(),
            repeatable=not search.was_cut_short,
        )
        if search.conflicting:
            scenarios = [each for each in rules.scenarios if each.name in search.conflicting]
            return attrs.evolve(
                result,
                status=SynthesisStatus.IMPOSSIBLE,
                conflicting=search.conflicting,
                advice=advice_for(wanted, scenarios, new_rules),
            )
        for answer in reversed(search.record.answers.values()):
            result = _confirmed(result, wanted, problem, answer, plugins)
            if result.status is SynthesisStatus.FOUND:
                break
    return result


def _with_milestones(
    unsolved: Synthesis, new_rules: bool, budget: float | None, interrupted: Event
) -> Synthesis:
    """Add the simplest milestones that serve to a result, or else say that it is blocked."""
    rules = unsolved.rules
    deadline = time.monotonic() + (budget or _DEFAULT_SECONDS)

    def should_stop() -> bool:
        stop_if_cancelled()
        return interrupted.is_set() or time.monotonic() > deadline

    style = next(choose_milestones(rules, new_rules, should_stop), None)
    if style is not None:
        return attrs.evolve(unsolved, new_track=None if style == rules.track else style)
    unsolved = attrs.evolve(unsolved, blocked_by=("track",), interrupted=interrupted.is_set())
    if should_stop():
        return attrs.evolve(unsolved, repeatable=False)
    return attrs.evolve(
        unsolved,
        status=SynthesisStatus.IMPOSSIBLE,
        reason=f"no milestones serve, with {MILESTONES_TRIED}",
        advice="list fewer turns in [track], or choose another locomotive",
    )


def _blocked(unsolved: Synthesis, obstacle: Obstacle) -> Synthesis:
    scenario = obstacle.scenario
    return attrs.evolve(
        unsolved,
        status=SynthesisStatus.IMPOSSIBLE,
        blocked_by=(scenario.gadget or scenario.name,),
        conflicting=(scenario.name,),
        reason=obstacle.reason,
        advice=obstacle.advice,
    )


def _check_settings(budget: float | None, attempts: int | None, max_delay: int) -> None:
    if budget is not None and not 0 < budget < math.inf:
        raise InputError(f"the time budget must be a positive number of seconds, got {budget}")
    if attempts is not None and attempts < 1:
        raise InputError(f"attempts must be at least 1, got {attempts}")
    if not 0 <= max_delay <= MAX_DELAY:
        raise InputError(f"the delay must be from 0 to {MAX_DELAY} steps, got {max_delay}")


def _limits(budget: float | None, attempts: int | None, workers: int) -> "Limits":
    from hepta_kit.authoring.synthesis.search import Limits

    if attempts is not None:
        return Limits(budget or math.inf, math.inf, attempts)
    seconds_to_reduce = budget or _DEFAULT_SECONDS_TO_REDUCE
    effort = _EFFORT_PER_SECOND * workers * seconds_to_reduce
    return Limits(budget or _DEFAULT_SECONDS, effort, math.inf)


def _confirmed(
    unsolved: Synthesis,
    rules: RuleSet,
    problem: SearchProblem,
    answer: Answer,
    plugins: Plugins | None,
) -> Synthesis:
    """Return the result for an answer, which the ordinary checker accepts or rejects."""
    gadgets = [with_chosen(gadget, answer.cells) for gadget in rules.own_gadgets]
    solved = attrs.evolve(rules, own_gadgets=gadgets).with_rules(_new_rules(problem, answer))
    solved = with_plugin_gadgets(solved, plugins)
    findings = check(solved, plugins=plugins)
    if not findings.passed:
        failed = [outcome for outcome in (*findings.outcomes, *findings.idle) if not outcome.passed]
        names = tuple(outcome.scenario.name for outcome in failed)
        return attrs.evolve(unsolved, status=SynthesisStatus.REJECTED, blocked_by=names)
    return attrs.evolve(
        unsolved,
        status=SynthesisStatus.FOUND,
        rules=solved,
        added=solved.rules[len(rules) :],
        chosen=answer.cells,
        blocked_by=(),
    )


def _new_rules(problem: SearchProblem, answer: Answer) -> list[Rule]:
    """List an answer's rules in order of first use, each with the scenario that needs it."""
    to_add = problem.rules_to_add(answer)
    rules = []
    for task in problem.tasks:
        run = replay(problem, task, answer)
        assert run is not None
        for seen in run.rules:
            if seen in to_add:
                reason = f"for {task.name}"
                rules.append(Rule(seen[0], seen[2:], to_add.pop(seen), 0, FOUND, reason))
    return rules
