"""The uses of rules in a formula, indexed by what each could see."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from operator import itemgetter

Slot = int
Place = tuple[Slot, ...]
"""The slots of a cell and of its neighbours, and last the cell's slot at the next step."""

ANY = "\0"
"""Stands for any state. No state has this letter."""


class Places:
    """A set of places. Those that could see a neighbourhood are found by intersecting bit sets.

    Args:
        slots: The states that each slot may have. The list may grow.
    """

    def __init__(self, slots: Sequence[Mapping[str, int]]) -> None:
        self._slots = slots
        self._readers: dict[Place, Callable[[list[str]], tuple[str, ...]]] = {}
        # Places whose slots allow the same states are looked up as one group.
        self._groups: list[list[Place]] = []
        self._group_allowing: dict[tuple[frozenset[str], ...], list[Place]] = {}
        self._groups_with: dict[tuple[int, str], int] = {}
        self._allowed: dict[Slot, frozenset[str]] = {}
        self._mentioned: set[str] = set()

    def __len__(self) -> int:
        return len(self._readers)

    def add(self, places: Iterable[Place]) -> None:
        """Add some places. One that is there already is not added twice."""
        for place in places:
            if place not in self._readers:
                self._readers[place] = itemgetter(*place)
                self._group_of(place).append(place)
                # The clauses that were added so far say nothing of this place.
                self._mentioned.clear()

    def _group_of(self, place: Place) -> list[Place]:
        for slot in place:
            if slot not in self._allowed:
                self._allowed[slot] = frozenset([*self._slots[slot], ANY])
        allowed = tuple(map(self._allowed.__getitem__, place[:-1]))
        if allowed not in self._group_allowing:
            bit = 1 << len(self._groups)
            for position, states in enumerate(allowed):
                for state in states:
                    bits = self._groups_with.get((position, state), 0)
                    self._groups_with[position, state] = bits | bit
            self._groups.append([])
            self._group_allowing[allowed] = self._groups[-1]
        return self._group_allowing[allowed]

    def read(self, states: list[str]) -> list[str]:
        """Spell the states of each place's slots as a word, and return the distinct words."""
        return list(dict.fromkeys(["".join(read(states)) for read in self._readers.values()]))

    def able_to_see(self, seen: str) -> list[Place]:
        """Return the places whose cell and neighbours could have these states, in this order."""
        bits = (1 << len(self._groups)) - 1
        for position_and_state in enumerate(seen):
            bits &= self._groups_with.get(position_and_state, 0)
        places = []
        while bits:
            number = bits.bit_length() - 1
            places += self._groups[number]
            bits ^= 1 << number
        return places

    def is_first_mention(self, subject: str) -> bool:
        """Note that clauses on some subject are being added, and say whether they are new."""
        is_new = subject not in self._mentioned
        self._mentioned.add(subject)
        return is_new
