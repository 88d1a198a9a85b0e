"""The rules that a sequence of frames implies."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from hepta_kit.errors import AutomatonError, InputError, shorten
from hepta_kit.hooks.engine import prepare
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.rule import Rule
from hepta_kit.model.rules.table import OnMissing, RuleTable
from hepta_kit.simulation.reference import ReferenceStepper
from hepta_kit.tiling.address import addresses

_MOST_CLASHES_SHOWN = 20


class ClashError(AutomatonError):
    """No rules can take a pattern through the frames given to `rules_from_frames`.

    Attributes:
        clashes: In words, each rule that a cell needs, and what contradicts it.

    Examples:
        >>> rules = hk.RuleSet(hk.States.of("WB"))
        >>> try:
        ...     hk.rules_from_frames(rules, [hk.Pattern(), hk.Pattern({"0": "B"})])
        ... except hk.ClashError as error:
        ...     print(error.clashes[0])
        cell 0 of frame 0 needs W-WWWWWWW:B, but a quiescent cell among quiescent ones stays so
    """

    def __init__(self, clashes: Sequence[str]) -> None:
        self.clashes = tuple(clashes)
        lines = list(clashes[:_MOST_CLASHES_SHOWN])
        if len(clashes) > len(lines):
            lines.append(f"... and {len(clashes) - len(lines):,} more")
        super().__init__("\n".join(lines))


class _Demand(NamedTuple):
    """A next state for a minimal neighbourhood, and in words what asks for it."""

    neighbourhood: str
    next_state: str
    source: str


def rules_from_frames(rules: RuleTable, frames: Sequence[Pattern]) -> list[Rule]:
    """Find the rules that a table needs so that each frame leads to the next.

    Args:
        rules: The table so far.
        frames: Two or more patterns, one for each step.

    Returns:
        The rules to add, in minimal form and without numbers.

    Raises:
        ClashError: If the frames contradict the table, or each other.

    Examples:
        >>> rules = hk.RuleSet(hk.States.of("WB"))
        >>> found = hk.rules_from_frames(rules, [hk.Pattern({"0": "B"}), hk.Pattern()])
        >>> [str(rule) for rule in found]
        ['B-WWWWWWW:W', 'W-WWWWWWB:W']
    """
    if len(frames) < 2:
        raise InputError("give at least two frames")
    implied: dict[str, _Demand] = {}
    clashes: dict[tuple[str, str], str] = {}
    for demand in _demands_of_frames(rules, frames):
        neighbourhood = demand.neighbourhood
        first = _demand_of_table(rules, neighbourhood) or implied.setdefault(neighbourhood, demand)
        if first.next_state != demand.next_state:
            clash = f"{demand.source}, but {first.source}"
            clashes.setdefault((neighbourhood, demand.next_state), clash)
    if clashes:
        raise ClashError(list(clashes.values()))
    found = [
        Rule.parse(f"{each.neighbourhood}:{each.next_state}", tiling=rules.tiling)
        for each in implied.values()
    ]
    return [rule for rule in found if rule.changes_state or rules.on_missing is OnMissing.ERROR]


def _demands_of_frames(rules: RuleTable, frames: Sequence[Pattern]) -> Iterator[_Demand]:
    """Return what each cell must do at each step, ring by ring."""
    checked = (frame.under(rules) for frame in frames)
    for step, (before, after) in enumerate(pairwise(checked)):
        # A cell may also appear far from everything.
        seen = dict.fromkeys(after.cells, rules.quiescent_neighbourhood)
        seen.update(ReferenceStepper(prepare(before, rules)).neighbourhoods())
        for cell, address in addresses(seen).items():
            neighbourhood = rules.minimal(seen[cell])
            next_state = after.cells.get(cell, rules.states.quiescent)
            source = f"cell {shorten(address)} of frame {step} needs {neighbourhood}:{next_state}"
            yield _Demand(neighbourhood, next_state, source)


def _demand_of_table(rules: RuleTable, neighbourhood: str) -> _Demand | None:
    rule = rules.match(neighbourhood)
    if rule is not None:
        return _Demand(neighbourhood, rule.next_state, f"the table has {rule.cite()}")
    if neighbourhood == rules.quiescent_neighbourhood:
        source = "a quiescent cell among quiescent ones stays so"
        return _Demand(neighbourhood, rules.states.quiescent, source)
    return None
