"""What a table that may not grow rules out.

Most neighbourhoods have no rule in a published table. To forbid them one by one would take as many
rounds of the solver. So each wrong use of a rule is generalised: as many of its states as possible
are replaced by "any", while still no rule gives the wrong result.
"""

from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property

from hepta_kit.authoring.synthesis.places import ANY
from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.model.rules.table import OnMissing, RuleTable


class FixedTable:
    """The next states of some minimal neighbourhoods, to which none may be added."""

    def __init__(self, table: RuleTable, known: Mapping[str, str]) -> None:
        self._table = table
        self._known = known
        self._keeps = table.on_missing is OnMissing.KEEP

    def next_state(self, neighbourhood: str) -> str | None:
        """Return what becomes of a cell, or None if it must not see this minimal neighbourhood."""
        return self._known.get(neighbourhood, neighbourhood[0] if self._keeps else None)

    def never_giving(self, neighbourhood: str, result: str) -> str:
        """Generalise a neighbourhood that does not give `result` to many that do not."""
        is_default = self._keeps and result == neighbourhood[0]
        # Under all permutations, a table has too many spellings to be indexed.
        if is_default or self._table.symmetry is Symmetry.PERMUTATION:
            return neighbourhood
        states = list(neighbourhood)
        for position in range(2, len(states)):
            state, states[position] = states[position], ANY
            if self._some_rule_gives(states, result):
                states[position] = state
        return "".join(states)

    def _some_rule_gives(self, states: list[str], result: str) -> bool:
        matching = self._spellings_with[-1, result]
        for position, state in enumerate(states):
            if state != ANY:
                matching &= self._spellings_with[position, state]
        return bool(matching)

    @cached_property
    def _spellings_with(self) -> dict[tuple[int, str], int]:
        """Index every spelling of every rule, as a bit, by its letters. Its result is at -1."""
        index: dict[tuple[int, str], int] = defaultdict(int)
        bit = 1
        for seen, result in self._known.items():
            for image in self._table.symmetry.images(seen[2:], self._table.tiling):
                for entry in [(-1, result), *enumerate(seen[:2] + image)]:
                    index[entry] |= bit
                bit <<= 1
        return index
