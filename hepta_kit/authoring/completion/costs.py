"""Three ways to price the next states of a neighbourhood. Each makes a different search."""

from collections import Counter
from functools import lru_cache

from hepta_kit.authoring.completion.search import Prices
from hepta_kit.model.rules.table import RuleTable


def _by_kind(rules: RuleTable, witness_cost: int) -> Prices:
    letters = rules.states.letters
    offers = {
        s: [(witness_cost, s), *((witness_cost + 1, x) for x in letters if x != s)] for s in letters
    }
    return lambda neighbourhood: offers[neighbourhood[0]]


def by_changes(rules: RuleTable) -> Prices:
    """Only a change of state costs anything. This is the real aim, but is slow past a few."""
    return _by_kind(rules, witness_cost=0)


def by_count(rules: RuleTable) -> Prices:
    """Witnesses cost too. In a nearly whole table, a wrong guess soon needs many of them."""
    return _by_kind(rules, witness_cost=1)


def by_analogy(rules: RuleTable) -> Prices:
    """What similar rules do is free. This suits a new gadget for a signal that already moves."""
    usual = {(rule.state, rule.next_state) for rule in rules}

    @lru_cache(maxsize=2**16)
    def offers(neighbourhood: str) -> list[tuple[int, str]]:
        state = neighbourhood[0]
        similar = [rule for rule in rules.one_cell_away(neighbourhood) if rule.state == state]
        votes = Counter({state: 1})
        for rule in similar:
            # Most of any table is witnesses, so a motion rule says more.
            votes[rule.next_state] += 4 if rule.changes_state else 1
        [(guess, _)] = votes.most_common(1)
        prices = {x: 1 if x == state or (state, x) in usual else 3 for x in rules.states.letters}
        return sorted((price, x) for x, price in (prices | {guess: 0}).items())

    return offers
