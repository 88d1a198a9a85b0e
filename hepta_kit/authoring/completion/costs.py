"""Three ways to give a cost to each next state of a neighbourhood. Each guides its own search."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from hepta_kit.model.rules.table import RuleTable

# Most of any table is witness rules, so a similar rule that changes a state says more.
_VOTES_OF_A_CHANGE = 4
_USUAL_COST = 1
_UNUSUAL_COST = 3
_NEIGHBOURHOODS_REMEMBERED = 2**16


class Option(NamedTuple):
    """A next state that a neighbourhood could be given, and what choosing it costs."""

    cost: int
    state: str


CostModel = Callable[[str], Sequence[Option]]
"""For a neighbourhood, every next state with its cost, the cheapest first."""


def by_changes(rules: RuleTable) -> CostModel:
    """Only a change of state costs anything. This is the real aim, but is slow past a few."""
    return _by_kind_of_rule(rules, witness_cost=0, change_cost=1)


def by_count(rules: RuleTable) -> CostModel:
    """Witness rules cost too. In a nearly whole table, a wrong guess soon needs many of them."""
    return _by_kind_of_rule(rules, witness_cost=1, change_cost=2)


def _by_kind_of_rule(rules: RuleTable, witness_cost: int, change_cost: int) -> CostModel:
    letters = rules.states.letters
    options = {}
    for state in letters:
        changes = [Option(change_cost, other) for other in letters if other != state]
        options[state] = [Option(witness_cost, state), *changes]
    return lambda neighbourhood: options[neighbourhood[0]]


def by_analogy(rules: RuleTable) -> CostModel:
    """Charge nothing for what similar rules do. This suits a signal that already moves."""
    transitions = {(rule.state, rule.next_state) for rule in rules}

    @lru_cache(maxsize=_NEIGHBOURHOODS_REMEMBERED)
    def options(neighbourhood: str) -> list[Option]:
        state = neighbourhood[0]
        costs = {}
        for next_state in rules.states.letters:
            is_usual = next_state == state or (state, next_state) in transitions
            costs[next_state] = _USUAL_COST if is_usual else _UNUSUAL_COST
        costs[_likeliest_next_state(rules, neighbourhood)] = 0
        return sorted(Option(cost, next_state) for next_state, cost in costs.items())

    return options


def _likeliest_next_state(rules: RuleTable, neighbourhood: str) -> str:
    """Take a vote among the rules that differ in one neighbour. With none, the state stays."""
    state = neighbourhood[0]
    votes = Counter({state: 1})
    for rule in rules.one_cell_away(neighbourhood):
        if rule.state == state:
            votes[rule.next_state] += _VOTES_OF_A_CHANGE if rule.changes_state else 1
    return max(votes, key=votes.__getitem__)
