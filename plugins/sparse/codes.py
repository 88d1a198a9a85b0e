"""A neighbourhood as one integer, and the rule table in those terms.

States are numbered from 0, the quiescent one first. A *code* has a field of a few bits for the
cell's own state, and above it one for each side in turn.
"""

from hepta_kit import OnMissing, Setup

from .forest import SIDES

NO_RULE = 1000
"""Larger than the difference between any two states."""

_FIELDS = 1 + SIDES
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
        self.outside = 1 << (_FIELDS * self.bits)

    def shift_of_side(self, side: int) -> int:
        """Where the field for a side starts."""
        return (1 + side) * self.bits

    def spell(self, code: int) -> str:
        """The neighbourhood that a code stands for."""
        numbers = [(code >> (field * self.bits)) & self.mask for field in range(_FIELDS)]
        word = "".join([self.letters[number] for number in numbers])
        return f"{word[0]}-{word[1:]}"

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
