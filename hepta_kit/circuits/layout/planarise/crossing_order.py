"""Where the edges of a drawing cross, and in what order each edge meets its crossings.

The walk round the spanning tree is laid out as a line, from left to right. Each edge outside the
tree is a square bracket that stands on that line, higher than all shorter ones:

        +-----------+
    +---|---+       |
    |   |   |       |
    a   b   a       b

So every crossing is between the top of one bracket and a leg of a higher one.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations, count
from typing import NamedTuple

ARMS = 4
"""A crossing's arms are numbered counter-clockwise."""

# The arm that an edge enters by, for each way that it can be going. The walk keeps the tree on its
# left and the brackets on its right, so the picture above is a mirror image.
_ALONG = 0
_DOWNWARDS = 1
_UPWARDS = 3


class Entry(NamedTuple):
    """An edge enters the crossing with some number by one of its arms."""

    crossing: int
    arm: int

    def reversed(self) -> "Entry":
        return Entry(self.crossing, (self.arm + ARMS // 2) % ARMS)


class _Bracket:
    """An edge from place `start` of the line to place `end`, with the crossings found on it."""

    def __init__(self, edge: int, start: int, end: int) -> None:
        self.edge = edge
        self.start = start
        self.end = end
        # The crossings on a leg are found from the bottom up. Those on top go by their places.
        self.on_first_leg: list[Entry] = []
        self.on_top: dict[int, Entry] = {}
        self.on_second_leg: list[Entry] = []

    def covers(self, place: int) -> bool:
        return self.start < place < self.end

    def entries(self) -> list[Entry]:
        """Its crossings from left to right: up, along and down."""
        along = [self.on_top[place] for place in sorted(self.on_top)]
        return [*self.on_first_leg, *along, *reversed(self.on_second_leg)]


def crossings_along_edges(loose_darts: Sequence[int]) -> dict[int, list[Entry]]:
    """The crossings along each edge outside the tree, from its even dart to its odd one."""
    places = defaultdict(list)
    for place, dart in enumerate(loose_darts):
        places[dart // 2].append(place)
    brackets = [_Bracket(edge, start, end) for edge, (start, end) in places.items()]
    brackets.sort(key=lambda bracket: (bracket.end - bracket.start, bracket.edge))
    numbers = count()
    for low, high in combinations(brackets, 2):
        if low.covers(high.start) == low.covers(high.end):
            continue
        crossing = next(numbers)
        if low.covers(high.start):
            low.on_top[high.start] = Entry(crossing, _ALONG)
            high.on_first_leg.append(Entry(crossing, _UPWARDS))
        else:
            low.on_top[high.end] = Entry(crossing, _ALONG)
            high.on_second_leg.append(Entry(crossing, _DOWNWARDS))
    along = {}
    for bracket in brackets:
        entries = bracket.entries()
        starts_at_odd_dart = loose_darts[bracket.start] % 2 == 1
        if starts_at_odd_dart:
            entries = [entry.reversed() for entry in reversed(entries)]
        along[bracket.edge] = entries
    return along
