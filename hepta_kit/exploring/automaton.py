"""A fixed table, with what exploring needs to know about it."""

import hashlib
from functools import cached_property, lru_cache

from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.model.rules.table import RuleTable

_LOOK_UPS_REMEMBERED = 2**16


class Automaton:
    """A table without conflicts, and the symmetries that it has, whether declared or not.

    Attributes:
        table: The table.
        next_state: As `RuleTable.next_state`, but it remembers its answers.
    """

    def __init__(self, table: RuleTable) -> None:
        table.require_consistent()
        self.table = table
        self.next_state = lru_cache(_LOOK_UPS_REMEMBERED)(table.next_state)

    @cached_property
    def allows_motions(self) -> bool:
        """Whether every moved copy of a pattern behaves as the pattern does.

        A motion changes which side of a cell faces its father, so the table must not care.
        """
        return self.table.symmetry is not Symmetry.NONE or self._respects(Symmetry.ROTATION)

    @cached_property
    def allows_mirrors(self) -> bool:
        """Whether the mirror images of a pattern behave as the pattern does, too."""
        is_declared = self.table.symmetry in (Symmetry.REFLECTION, Symmetry.PERMUTATION)
        return is_declared or self._respects(Symmetry.REFLECTION)

    def _respects(self, symmetry: Symmetry) -> bool:
        table = self.table
        return all(
            table.next_state(f"{rule.state}-{image}") == rule.next_state
            for rule in table.by_neighbourhood.values()
            for image in symmetry.images(rule.neighbours, table.tiling)
        )

    @cached_property
    def digest(self) -> str:
        """A short text that tells this table from others. Rule numbers and order do not count."""
        table = self.table
        settings = [table.tiling.full_name, table.symmetry, table.on_missing]
        states = [table.states.quiescent, table.states.active]
        rules = sorted(seen + rule.next_state for seen, rule in table.by_neighbourhood.items())
        return hashlib.sha256(" ".join([*settings, *states, *rules]).encode()).hexdigest()[:16]
