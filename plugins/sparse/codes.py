"""A neighbourhood as one integer, and the rule table in those terms.

States are numbered from 0, the quiescent one first. A *code* has a field of a few bits for the
cell's own state, and above it one for each neighbour in turn.
"""

from collections import Counter
from collections.abc import Mapping, Sequence

from hepta_kit import OnMissing, Setup

NO_RULE = 1000
"""Larger than the difference between any two states."""

_MOST_REMEMBERED = 2**20


class Differences(dict[int, int]):
    """For each code, the number of the next state less that of the present one, or `NO_RULE`.

    Entries are worked out when they are first asked for.

    Attributes:
        letters: The states' letters, by their numbers.
        bits: The width of a field.
        mask: Picks the cell's own state out of a code.
        outside: A bit above all the fields. It marks a cell beyond the run's radius.
    """

    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        states = setup.rules.states
        self.letters = states.quiescent + states.active
        self.bits = max(len(self.letters) - 1, 1).bit_length()
        self.mask = (1 << self.bits) - 1
        self._fields = 1 + setup.rules.tiling.neighbour_count
        self.outside = 1 << (self._fields * self.bits)

    def shift_of_side(self, side: int) -> int:
        """Return the bit at which a side's field starts."""
        return (1 + side) * self.bits

    def spell(self, code: int) -> str:
        """Spell the neighbourhood that a code stands for."""
        numbers = [(code >> (field * self.bits)) & self.mask for field in range(self._fields)]
        word = "".join([self.letters[number] for number in numbers])
        return f"{word[0]}-{word[1:]}"

    def population(self, counts: Sequence[int]) -> Mapping[str, int]:
        """Give the counts by letter, leaving out the quiescent state and those with none."""
        active = zip(self.letters[1:], counts[1:], strict=True)
        return Counter({letter: count for letter, count in active if count})

    def __missing__(self, code: int) -> int:
        if len(self) > _MOST_REMEMBERED:
            self.clear()
        difference = self._difference(code)
        self[code] = difference
        return difference

    def _difference(self, code: int) -> int:
        if code == 0 or code >= self.outside:
            return 0
        rule = self._setup.rules.match(self.spell(code))
        if rule is None:
            return NO_RULE if self._setup.on_missing is OnMissing.ERROR else 0
        return self.letters.index(rule.next_state) - (code & self.mask)
