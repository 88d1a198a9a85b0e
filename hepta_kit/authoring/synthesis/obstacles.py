"""Reasons, found with no search, why a rule set's scenarios cannot pass, and what to try then."""

from collections.abc import Iterator, Mapping
from itertools import product
from typing import NamedTuple

from hepta_kit.authoring.plain_running import Clash, rules_for_leads
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.scenario import Scenario
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.interface import Tiling

# With more neighbourhoods than this at the edge of a disc, the test of growth is not quick.
_MOST_EDGE_NEIGHBOURHOODS = 20_000

_CHOOSE_MILESTONES = "let synthesis choose milestones (--milestones)"


class Obstacle(NamedTuple):
    """A scenario that cannot pass, the reason, and a remedy."""

    scenario: Scenario
    reason: str
    advice: str


def find_obstacle(rules: RuleSet, may_add_rules: bool = True) -> Obstacle | None:
    """Look for a locomotive that cannot run on any track, or a tape that cannot grow."""
    for_leads = rules_for_leads(rules, may_add_rules)
    if isinstance(for_leads, Clash):
        on_any_table = rules_for_leads(rules.without_rules([rule.number for rule in rules]))
        if isinstance(on_any_table, Clash):
            return _ambiguous_track(rules, on_any_table)
        for_leads = {}
    growing = next((each for each in rules.scenarios if _grows_a_tape(rules, each)), None)
    if growing is None or _could_grow(rules, for_leads, may_add_rules):
        return None
    reason = (
        "the tape cannot grow, because no pattern can: a blank cell beyond a pattern's edge sees "
        "little of it, and the table and the tracks keep every such cell blank"
    )
    advice = (
        "choose locomotives and rules that leave one such neighbourhood free, or add a state; "
        "for example, a locomotive B W B W leaves free the blank cell that sees B B"
    )
    return Obstacle(growing, reason, advice)


def _ambiguous_track(rules: RuleSet, clash: Clash) -> Obstacle:
    assert rules.track is not None
    scenario = next(each for each in rules.scenarios if each.enter or each.bends)
    reason = (
        f"no locomotive can run along a straight track, because {clash.neighbourhood} would have "
        f"to become both {clash.needed} and {clash.given}"
    )
    milestones = "change the track's milestones" if rules.track.milestones else _CHOOSE_MILESTONES
    advice = f"{milestones}, or give the locomotive other states"
    if not rules.track.rear.strip(rules.track.state):
        advice = "put a state behind the locomotive's front, so that it can tell ahead from behind"
    return Obstacle(scenario, reason, advice)


def _grows_a_tape(rules: RuleSet, scenario: Scenario) -> bool:
    tape = rules.gadget(scenario.gadget).tape if scenario.gadget else None
    if tape is None:
        return False
    before = scenario.arguments.get(tape.parameter, 0)
    after = scenario.after.get(tape.parameter, before)
    return isinstance(before, int) and isinstance(after, int) and after > before


def _could_grow(rules: RuleSet, forced: Mapping[str, str], may_add_rules: bool) -> bool:
    """Tell whether a cell outside a disc could ever change, while all else outside is blank.

    If none could, every pattern stays for ever in any disc that it starts in.
    """
    blank = rules.states.quiescent
    for is_inside in _views_into_a_disc(rules.tiling):
        if len(rules.states.letters) ** sum(is_inside) > _MOST_EDGE_NEIGHBOURHOODS:
            return True
        for around in product(*(rules.states.letters if inside else blank for inside in is_inside)):
            seen = rules.minimal(f"{blank}-{''.join(around)}")
            rule = rules.by_neighbourhood.get(seen)
            state = rule.next_state if rule else forced.get(seen)
            is_free = state is None and may_add_rules and seen != rules.quiescent_neighbourhood
            if is_free or state not in (None, blank):
                return True
    return False


def _views_into_a_disc(tiling: Tiling) -> Iterator[tuple[bool, ...]]:
    """Yield, for each kind of cell, which of its neighbours lie on rings inside its own."""
    kinds: set[tuple[int, tuple[bool, ...]]] = set()
    waiting: list[Cell] = list(tiling.center.sons)
    for cell in waiting:
        is_inside = tuple(near.level < cell.level for near in cell.neighbours)
        # The first rings are not like the later ones, so their cells are all followed.
        if (cell.kind, is_inside) not in kinds or cell.level == 1:
            kinds.add((cell.kind, is_inside))
            waiting += cell.sons
            yield is_inside


def advice_for(rules: RuleSet, scenarios: list[Scenario], may_add_rules: bool) -> str:
    """Say what to try when the solver has shown that some scenarios cannot hold together."""
    clash = rules_for_leads(rules, may_add_rules)
    if isinstance(clash, Clash):
        rule = rules.by_neighbourhood.get(clash.neighbourhood)
        needed = f"{clash.neighbourhood}:{clash.needed}"
        if rule is None:
            mend = f"the rule {needed}, so add that"
        else:
            mend = f"{needed}, so change rule {rule.number}"
        return f"a straight track needs {mend}, or {_CHOOSE_MILESTONES}"
    if any(scenario.bends for scenario in scenarios):
        return f"{_CHOOSE_MILESTONES}, or list fewer turns in [track]"
    more = "add a state" if may_add_rules else "allow new rules"
    return f"mark more cells unknown, move or lengthen a port, raise --max-delay, or {more}"
