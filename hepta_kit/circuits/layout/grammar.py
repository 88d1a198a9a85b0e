"""Which bends a track may take, read off the rule table.

Along a plain track only two kinds of cell see anything: a cell of the track, which sees the one
before and the one after; and a blank cell beside it, which sees one stretch of it. So a table
covers a track if it covers each turn, and each length of stretch on either side.
"""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from hepta_kit.model.rules.rule import Rule
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.model.structure import TrackStyle
from hepta_kit.tiling.cell import SIDES

LONGEST_STRETCH = 5
_BACKWARDS = str.maketrans("123456", "654321")


def backwards(turns: str) -> str:
    """The turns of the same path, taken from its other end."""
    return turns[::-1].translate(_BACKWARDS)


class Fault(NamedTuple):
    """With the front at index `front`, or with no locomotive, a cell does not do as it should.

    The cell is the track's at `place`, or the one `side` sides round from where the track came.
    """

    front: int | None
    place: int
    side: int
    neighbourhood: str
    needed: str


class Grammar:
    def __init__(self, rules: RuleTable, style: TrackStyle) -> None:
        self._rules, self._style = rules, style
        self._needs = cache(self._work_out_needs)
        self.first_fault = cache(self._first_fault)
        self.rules_used = cache(self._rules_used)

    def state(self, index: int, front: int | None, colour: str) -> str:
        """The state of a track's cell while a locomotive's front is at `front`."""
        train = colour + self._style.rear
        return (
            train[front - index]
            if front is not None and 0 <= front - index < len(train)
            else self._style.state
        )

    def allows(self, turns: str, colours: str) -> bool:
        return not any(self.first_fault(turns, colour) for colour in ("", *colours))

    def _first_fault(self, turns: str, colour: str) -> Fault | None:
        """The first thing to go wrong as a locomotive runs along; with no colour, when idle."""
        faults = (
            Fault(None if front is None else start + front, index, side, seen, needed)
            for start, index, side, kind in _sights(turns)
            for front, seen, needed in self._needs(kind, colour)
            if self._rules.next_state(seen) != needed
        )
        return min(faults, key=lambda fault: fault.front or 0, default=None)

    def _rules_used(self, turns: str, colour: str) -> frozenset[Rule]:
        seen = (need[1] for *_, kind in _sights(turns) for need in self._needs(kind, colour))
        return frozenset(filter(None, map(self._rules.match, seen)))

    def _work_out_needs(
        self, kind: tuple[str, int], colour: str
    ) -> list[tuple[int | None, str, str]]:
        """For each place of the front, from the first cell in sight: a rule that must hold."""
        where, size = kind
        blank, length = self._rules.states.quiescent, 3 if where == "on" else size
        needs = []
        for front in range(length + len(self._style.rear)) if colour else [None]:
            states = [self.state(index, front, colour) for index in range(length)]
            if where == "on":
                around = states[0].ljust(size, blank) + states[2].ljust(SIDES - size, blank)
                seen = f"{states[1]}-{around}"
                needed = self.state(1, None if front is None else front + 1, colour)
            else:
                stretch = "".join(states[:: -1 if where == "right" else 1])[:SIDES]
                seen, needed = f"{blank}-{stretch.ljust(SIDES, blank)}", blank
            # A turn of 1 or 6, or a longer stretch, is no plain track whatever the table says.
            is_plain = 2 <= size <= 5 if where == "on" else size <= LONGEST_STRETCH
            needs.append((front, self._rules.minimal(seen), needed if is_plain else "?"))
        return needs


def _sights(turns: str) -> Iterator[tuple[int, int, int, tuple[str, int]]]:
    """The first cell of each kind: where its sight starts, its index and side, and its kind.

    Stretches that run past either end of `turns` are for the gadget there to check.
    """
    for turn in sorted(set(turns)):
        yield turns.index(turn) - 1, turns.index(turn), 0, ("on", int(turn))
    for where, word in (("right", turns), ("left", turns.translate(_BACKWARDS))):
        sign, firsts = 1 if where == "right" else -1, dict[int, tuple[int, int]]()
        if lone := re.search("[456]", word):
            firsts[1] = lone.start(), 2 * sign
        for match in re.finditer("(?=[^2](2*)[^2])", word):
            firsts.setdefault(len(match[1]) + 2, (match.start(), int(turns[match.start()]) - sign))
        for size, (index, side) in firsts.items():
            yield index, index, side % SIDES, (where, size)
