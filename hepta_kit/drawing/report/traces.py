"""Traces: the rules that fire at one cell, step by step, as a scenario runs."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

import attrs

from hepta_kit.checking.outcome import replay
from hepta_kit.displayable import Tabular
from hepta_kit.model.report_plan import ColumnPlan, Span, Watch
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.rule import Rule
from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.simulation.history import History
from hepta_kit.tiling.address import cell
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.interface import Tiling

_NO_RULE = "?"
_PUNCTUATION = "-:" + _NO_RULE


@attrs.frozen
class TraceRow:
    """One row of a trace: a rule that fired at a cell, once or several times in a row.

    Attributes:
        text: The rule, such as `Y-WWWBWWY:B`. If several scenarios are merged, it is a scheme, with
            a variable wherever they differ. It ends in a question mark if no rule matched.
        rules: The rule that fired, or each of the merged scenarios' rules. Empty if none matched.
        repeats: For how many steps in a row it fired.
        step: The first of those steps, as a film of the scenario numbers them.

    Examples:
        >>> rules = hk.load_rules("margenstern6")
        >>> row = hk.trace(rules, ["fork, B", "fork, G"], ["0"]).columns[0].rows[1]
        >>> row.text, [rule.number for rule in row.rules]
        ('Y-WWFWYWY:F', [99, 111])
    """

    text: str
    rules: tuple[Rule, ...]
    repeats: int = 1
    step: int | None = attrs.field(default=None, kw_only=True, eq=False, repr=False)


@attrs.frozen
class TraceColumn:
    """The trace of one cell.

    Attributes:
        title: Its heading.
        rows: The rules that fired, in order of time.
        section: A heading that it shares with the columns beside it.
        cut_short: Whether the run ended early, for want of a rule.

    Examples:
        >>> column = hk.trace(hk.load_rules("margenstern6"), "increment 1", ["0"]).columns[0]
        >>> column.title, column.cut_short
        ('cell 0', True)
    """

    title: str
    rows: tuple[TraceRow, ...]
    section: str = ""
    cut_short: bool = False


@attrs.frozen
class TraceTable(Tabular):
    """The traces of some cells, side by side. `export` writes one as `latex` or `text`.

    Attributes:
        columns: A trace for each cell.

    Examples:
        >>> table = hk.trace(hk.load_rules("margenstern6"), "fork, B", ["0", "1(1)"])
        >>> [column.title for column in table.columns]
        ['cell 0', 'cell 1(1)']
    """

    columns: tuple[TraceColumn, ...]


def trace(
    rules: RuleSet, scenarios: str | Iterable[str], cells: Iterable[Cell | str]
) -> TraceTable:
    """List the rules that fire at some cells as a scenario runs.

    A cell's trace starts just before its neighbourhood first changes, and ends at the last change.

    Args:
        rules: The rule set.
        scenarios: The name of a scenario, or several names. Their runs are merged step by step,
            into one scheme wherever the rule set's variables can spell the difference.
        cells: The cells to watch, or their addresses.

    Returns:
        A table with a column for each cell.

    Examples:
        >>> table = hk.trace(hk.load_rules("margenstern6"), "fork, B", ["0"])
        >>> [row.text for row in table.columns[0].rows[:3]]
        ['Y-WWYWYWY:Y', 'Y-WWBWYWY:B', 'B-WWRWYWY:R']
    """
    names = (scenarios,) if isinstance(scenarios, str) else tuple(scenarios)
    runs = Runs(rules)
    places = [cell(place, rules.tiling) for place in cells]
    plans = [ColumnPlan(f"cell {place}", (Watch(names, place),)) for place in places]
    return TraceTable(tuple(runs.column(plan) for plan in plans))


@attrs.frozen
class Firing:
    """What a cell saw at one step, spelled from its side 1, and the rule for that, if any."""

    neighbourhood: str
    rule: Rule | None

    @property
    def next_state(self) -> str:
        """The state that the rule gives, or a question mark."""
        return self.rule.next_state if self.rule else _NO_RULE

    def spelled(self, sides: Sequence[int]) -> str:
        """Write the firing as a rule, with the neighbours read in some order."""
        state, neighbours = self.neighbourhood.split("-")
        return f"{state}-{''.join(neighbours[side] for side in sides)}:{self.next_state}"


class Watched(NamedTuple):
    """For each scenario of a watch, a firing for each step from `first_step` on."""

    runs: list[list[Firing]]
    cut_short: bool
    first_step: int


class Runs:
    """The recorded runs of a rule set's scenarios, each made once."""

    def __init__(self, rules: RuleSet) -> None:
        self.rules = rules
        self._histories: dict[tuple[str, int | None], History] = {}

    def history(self, scenario: str, span: Span | None = None) -> History:
        """Return the run of a scenario, carried on past its own end if `span` goes further."""
        whole = self._replay(scenario, None)
        if span is None or whole.missing:
            return whole
        _, last = span
        return whole if last < len(whole) else self._replay(scenario, last)

    def _replay(self, scenario: str, steps: int | None) -> History:
        if (scenario, steps) not in self._histories:
            self._histories[scenario, steps] = replay(self.rules, scenario, steps)
        return self._histories[scenario, steps]

    def watch(self, watch: Watch) -> Watched:
        """Find what fires at one cell."""
        histories = [self.history(name, watch.steps) for name in watch.scenarios]
        length = min(len(history) for history in histories)
        seen_by_run = [
            [history.neighbourhood(watch.cell, step) for step in range(length)]
            for history in histories
        ]
        first, last = watch.steps or eventful_span(list(zip(*seen_by_run, strict=True)))
        runs = [
            [Firing(seen, self.rules.match(seen)) for seen in run[first : last + 1]]
            for run in seen_by_run
        ]
        watches_the_end = watch.steps is None or last >= length
        lacks_a_rule = any(history.missing for history in histories)
        return Watched(runs, cut_short=watches_the_end and lacks_a_rule, first_step=first)

    def column(self, plan: ColumnPlan) -> TraceColumn:
        """Make the trace that a plan asks for, with equal steps in a row counted as repeats."""
        rows: list[TraceRow] = []
        cut_short = False
        for watch in plan.watches:
            watched = self.watch(watch)
            rows_of = _apart if watch.apart else _merge
            rows_by_step = (rows_of(self.rules, step) for step in zip(*watched.runs, strict=True))
            at_step = watched.first_step
            for step_rows, equal_steps in groupby(rows_by_step):
                repeats = len(list(equal_steps))
                rows += [attrs.evolve(row, repeats=repeats, step=at_step) for row in step_rows]
                at_step += repeats
            cut_short = cut_short or watched.cut_short
        return TraceColumn(plan.title, tuple(rows), plan.section, cut_short)


def eventful_span(seen: Sequence[object]) -> Span:
    """Return the last step before anything changes, and the first after which nothing does."""
    changes = [step for step in range(1, len(seen)) if seen[step] != seen[step - 1]]
    if not changes:
        return 0, 0
    return changes[0] - 1, changes[-1]


def _merge(rules: RuleSet, firings: Sequence[Firing]) -> list[TraceRow]:
    """Write what several runs did at a step in one row or, if no scheme says it, in a row each."""
    # The runs see one cell from one side, so all are turned the way that makes the first minimal.
    sides = _minimal_order(
        firings[0].neighbourhood, rules.states.letters, rules.symmetry, rules.tiling
    )
    spellings = [firing.spelled(sides) for firing in firings]

    # At each place in the text, the runs' letters must all agree, or be some variable's states.
    letter_for = {variable.states: variable.letter for variable in rules.variables}
    for letter in rules.states.letters + _PUNCTUATION:
        letter_for[letter * len(firings)] = letter
    places = ["".join(letters) for letters in zip(*spellings, strict=True)]
    if not all(place in letter_for for place in places):
        return _apart(rules, firings)

    text = "".join(letter_for[place] for place in places)
    fired = dict.fromkeys(firing.rule for firing in firings if firing.rule)
    return [TraceRow(text, tuple(fired))]


def _apart(rules: RuleSet, firings: Sequence[Firing]) -> list[TraceRow]:
    """Write a row for what each of several runs did at a step."""
    return [row for firing in firings for row in _merge(rules, [firing])]


@lru_cache(maxsize=4096)
def _minimal_order(
    neighbourhood: str, letters: str, symmetry: Symmetry, tiling: Tiling
) -> Sequence[int]:
    """Return the order of the sides in which a neighbourhood reads as its minimal form.

    It is cached, since a long trace repeats itself.
    """
    _, neighbours = neighbourhood.split("-")
    ranks = [letters.index(state) for state in neighbours]
    if symmetry is Symmetry.PERMUTATION:
        return sorted(range(len(ranks)), key=ranks.__getitem__)
    return min(symmetry.arrangements(tiling), key=lambda sides: [ranks[side] for side in sides])
