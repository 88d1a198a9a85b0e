"""What a scheme stands for, once each of its variables has been given a state.

A *word* is the neighbours' states in order. A *bag* is the same states, in no order.
"""

from collections.abc import Iterable
from itertools import combinations, combinations_with_replacement, product
from operator import contains
from typing import NamedTuple

import attrs

from hepta_kit.model.rules.rule import Rule
from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.tiling.cell import HEPTAGRID
from hepta_kit.tiling.interface import Tiling

SAME_STATE = "="


class Count(NamedTuple):
    """A condition: the number of neighbours that are in one of `states` is one of `allowed`."""

    states: str
    allowed: frozenset[int]


@attrs.frozen
class Shape:
    """The states that are allowed at each place of a neighbourhood, and in which numbers.

    Attributes:
        cell: The states that the cell itself may be in.
        neighbours: For each side, the states that the neighbour there may be in. If there are
            `counts`, every side allows every state.
        next_state: The next state, or `SAME_STATE`. In a query, it may be several states.
        counts: Conditions that must all hold.
    """

    cell: str
    neighbours: tuple[str, ...]
    next_state: str
    counts: tuple[Count, ...] = ()

    def outcome(self, state: str) -> str:
        """Return the next state of a cell that is in `state`."""
        return state if self.next_state == SAME_STATE else self.next_state

    def admits_counts(self, neighbours: str) -> bool:
        """Say whether a word or a bag meets the `counts`."""
        return all(sum(map(neighbours.count, states)) in allowed for states, allowed in self.counts)

    def admits(self, rule: Rule, symmetry: Symmetry, tiling: Tiling = HEPTAGRID) -> bool:
        """Say whether the rule, in one of its spellings, has this shape."""
        if rule.state not in self.cell or rule.next_state not in self.outcome(rule.state):
            return False
        if not self.admits_counts(rule.neighbours):
            return False
        if symmetry is Symmetry.PERMUTATION:
            return self._admits_in_some_order(rule.neighbours)
        spellings = symmetry.images(rule.neighbours, tiling)
        return any(all(map(contains, self.neighbours, spelling)) for spelling in spellings)

    def _admits_in_some_order(self, neighbours: str) -> bool:
        """Hall's theorem: some order fits if every set of states has sides enough that allow it."""
        present = set(neighbours)
        for size in range(1, len(present) + 1):
            for states in combinations(present, size):
                needed = sum(map(neighbours.count, states))
                sides = [
                    allowed for allowed in self.neighbours if set(allowed).intersection(states)
                ]
                if len(sides) < needed:
                    return False
        return True

    def words(self, symmetry: Symmetry) -> Iterable[str]:
        """Return the words that fit, with at least one spelling of each under the symmetry."""
        if symmetry is Symmetry.PERMUTATION:
            return self._bags()
        if self.counts:
            return (word for bag in self._bags() for word in Symmetry.PERMUTATION.images(bag))
        return map("".join, product(*self.neighbours))

    def _bags(self) -> Iterable[str]:
        if self.counts:
            every_bag = combinations_with_replacement(self.neighbours[0], len(self.neighbours))
            return filter(self.admits_counts, map("".join, every_bag))
        bags = {""}
        for allowed in self.neighbours:
            bags = {"".join(sorted(bag + letter)) for bag in bags for letter in allowed}
        return sorted(bags)
