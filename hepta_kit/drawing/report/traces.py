"""Traces: the rules that fire at one cell as a scenario runs."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

import attrs

from hepta_kit.checking.outcome import replay
from hepta_kit.model.report_plan import ColumnPlan, Span, Watch
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.rule import Rule
from hepta_kit.simulation.history import History
from hepta_kit.tiling.address import cell
from hepta_kit.tiling.cell import Cell


@attrs.frozen
class Firing:
    """What a cell saw at one step, spelled from its side 1, and the rule for that, if any."""

    neighbourhood: str
    rule: Rule | None

    @property
    def spelled(self) -> str:
        return f"{self.neighbourhood}:{self.rule.next_state if self.rule else '?'}"


@attrs.frozen
class TraceRow:
    """A rule, or a scheme with one rule for each run, that fired `repeats` times in a row.

    If no rule matched, `rules` is empty and `text` ends in a question mark.
    """

    text: str
    rules: tuple[Rule, ...]
    repeats: int = 1


@attrs.frozen
class TraceColumn:
    """The rows of one cell. `cut_short` says that the run ended early, for want of a rule."""

    title: str
    rows: tuple[TraceRow, ...]
    section: str = ""
    cut_short: bool = False


@attrs.frozen
class TraceTable:
    """Columns of traces."""

    columns: tuple[TraceColumn, ...]


class Runs:
    """The recorded runs of a rule set's scenarios, each made once."""

    def __init__(self, rules: RuleSet) -> None:
        self.rules = rules
        self._histories: dict[tuple[str, int | None], History] = {}

    def history(self, scenario: str, span: Span | None = None) -> History:
        if (scenario, None) not in self._histories:
            self._histories[scenario, None] = replay(self.rules, scenario)
        whole = self._histories[scenario, None]
        if span is None or span[1] < len(whole) or whole.missing:
            return whole
        if (scenario, span[1]) not in self._histories:
            self._histories[scenario, span[1]] = replay(self.rules, scenario, span[1])
        return self._histories[scenario, span[1]]

    def firings(self, watch: Watch) -> tuple[list[list[Firing]], bool]:
        """For each scenario, a firing for each step; and whether a run was cut short."""
        histories = [self.history(name, watch.steps) for name in watch.scenarios]
        length = min(map(len, histories))
        seen = [[h.neighbourhood(watch.cell, step) for step in range(length)] for h in histories]
        first, last = watch.steps or _eventful(list(zip(*seen, strict=True)))
        runs = [[Firing(x, self.rules.match(x)) for x in run[first : last + 1]] for run in seen]
        reaches_end = watch.steps is None or last >= length
        return runs, reaches_end and any(history.missing for history in histories)

    def column(self, plan: ColumnPlan) -> TraceColumn:
        rows: list[TraceRow] = []
        cut_short = False
        for watch in plan.watches:
            runs, stopped = self.firings(watch)
            steps = (tuple(_merged(self.rules, step)) for step in zip(*runs, strict=True))
            for same, repeats in groupby(steps):
                count = len(list(repeats))
                rows += [attrs.evolve(row, repeats=count) for row in same]
            cut_short |= stopped
        return TraceColumn(plan.title, tuple(rows), plan.section, cut_short)


def _eventful(seen: Sequence[object]) -> Span:
    """From the last step before anything changes to the first after which nothing does."""
    changes = [step for step in range(1, len(seen)) if seen[step] != seen[step - 1]]
    return (changes[0] - 1, changes[-1]) if changes else (0, 0)


def _merged(rules: RuleSet, firings: Sequence[Firing]) -> Iterator[TraceRow]:
    """One row for what parallel runs did at a step, if the variables can spell it."""
    fired = tuple(dict.fromkeys(firing.rule for firing in firings if firing.rule))
    letter_for = {v.states: v.letter for v in rules.variables if len(v.states) == len(firings)}
    letter_for |= {state * len(firings): state for state in rules.states.letters + "-:?"}
    # The runs see the same cell from the same side, so one turn makes the first minimal.
    first = firings[0].neighbourhood
    order = min(
        rules.symmetry.arrangements(),
        key=lambda order: [rules.states.letters.index(first[2 + side]) for side in order],
    )
    words = [
        f.spelled[:2] + "".join(f.spelled[2 + i] for i in order) + f.spelled[-2:] for f in firings
    ]
    letters = [letter_for.get("".join(place), "") for place in zip(*words, strict=True)]
    if all(letters):
        yield TraceRow("".join(letters), fired)
        return
    for firing in firings:
        yield from _merged(rules, [firing])


def trace(
    rules: RuleSet, scenarios: str | Iterable[str], cells: Iterable[Cell | str]
) -> TraceTable:
    """The rules that fire at each of some cells. Several scenarios are merged into schemes."""
    names = (scenarios,) if isinstance(scenarios, str) else tuple(scenarios)
    runs = Runs(rules)
    plans = (ColumnPlan(f"cell {at}", (Watch(names, at),)) for at in map(cell, cells))
    return TraceTable(tuple(map(runs.column, plans)))
