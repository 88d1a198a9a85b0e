"""One gadget with the ends of its tracks, run cell by cell on the rule table.

A bay decides every cell that sees the gadget. The tracks further out move as plain track does,
which `Grammar` checks. What a bay works out for one state and one locomotive is remembered.
"""

from collections.abc import Collection, Iterable, Mapping
from functools import cache
from operator import attrgetter
from typing import NamedTuple

from hepta_kit.circuits.layout.grammar import LONGEST_STRETCH, Grammar
from hepta_kit.model.rules.rule import Rule
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.model.structure import TrackStyle
from hepta_kit.tiling.cell import Cell

LEAD = LONGEST_STRETCH - 1
"""A cell that sees the gadget sees at most so many cells of a track."""

Body = frozenset[tuple[Cell, str]]
_LARGEST_REMEMBERED = 400


class Passage(NamedTuple):
    """What follows from a locomotive's arrival. At time 0 its front is on the last cell of track.

    `changes[i]` takes the body to time `start + i + 1`. An exit has the time at which a front
    is on the first cell of a track. A passage that fails ends there, with `missing` or `problem`.
    """

    before: Body
    after: Body
    start: int
    changes: list[dict[Cell, str]]
    exits: list[tuple[str, str, int]]
    rules: set[Rule]
    missing: dict[Cell, str]
    problem: str = ""

    @property
    def end(self) -> int:
        return self.start + len(self.changes)

    @property
    def last_change(self) -> int | None:
        times = (self.start + index + 1 for index, changed in enumerate(self.changes) if changed)
        return max(times, default=None)

    def body_at(self, time: int) -> dict[Cell, str]:
        """The cells at some time. Those that have gone quiescent are listed as such."""
        cells = dict(self.before)
        for changed in self.changes[: max(time - self.start, 0)]:
            cells |= changed
        return cells


class _Train(NamedTuple):
    """A locomotive on a lead. Its front is on the lead's first cell at `time`."""

    lead: tuple[Cell, ...]
    colour: str
    time: int
    direction: int


class Bay:
    """`leads` gives, for each connected port, its track's nearest cells, going outwards."""

    def __init__(
        self,
        rules: RuleTable,
        grammar: Grammar,
        style: TrackStyle,
        footprint: Collection[Cell],
        leads: Mapping[str, tuple[Cell, ...]],
    ) -> None:
        self._rules, self._grammar, self._style, self._leads = rules, grammar, style, leads
        self._mouths = {lead[0]: port for port, lead in leads.items()}
        self._track = {cell: style.state for lead in leads.values() for cell in lead}
        beside = {near for cell in self._track for near in (cell, *cell.neighbours)}
        self._elsewhere = {c for c in beside if not any(n in footprint for n in (c, *c.neighbours))}
        self._around = cache(attrgetter("neighbours"))
        self._look_up = cache(lambda seen: (rules.match(seen), rules.next_state(seen)))
        self._passages: dict[tuple[Body, str, str], Passage] = {}

    def passage(self, body: Body, port: str = "", colour: str = "") -> Passage:
        """With no port, the body is left to itself from time 0, and every cell is looked at."""
        if known := self._passages.get((body, port, colour)):
            return known
        result = self._run(body, [_Train(self._leads[port], colour, 0, -1)] if port else [])
        if len(body) <= _LARGEST_REMEMBERED:
            self._passages[body, port, colour] = result
        else:
            self._around.cache_clear()
        return result

    def _run(self, body: Body, trains: list[_Train]) -> Passage:
        blank, cells = self._rules.states.quiescent, dict(body) | self._track
        time = -LEAD if trains else 0
        result = Passage(body, body, time, [], [], set(), {})
        changed: Iterable[Cell] = () if trains else cells
        while changed or trains:
            changes = self._changes(cells, changed, result)
            if result.missing:
                return result
            time += 1
            for mouth in self._mouths.keys() & changes.keys():
                lead = self._leads[self._mouths[mouth]]
                if changes[mouth] in self._style.colours and all(t.lead != lead for t in trains):
                    trains.append(_Train(lead, changes[mouth], time, 1))
                    result.exits.append((self._mouths[mouth], changes[mouth], time))
            if problem := self._drive(trains, time, cells, changes):
                return result._replace(problem=problem)
            if len(result.changes) > 2000 + 20 * len(body) or len(cells) > 2000 + 2 * len(body):
                return result._replace(problem="it does not settle")
            result.changes.append({c: x for c, x in changes.items() if c not in self._track})
            cells |= changes
            changed = changes
            gone = LEAD + len(self._style.rear)
            trains = [
                t for t in trains if time - t.time < (gone if t.direction > 0 else gone - LEAD + 1)
            ]
        result.exits.sort()
        after = frozenset((c, x) for c, x in cells.items() if x != blank and c not in self._track)
        return result._replace(after=body if after == body else after)

    def _changes(
        self, cells: dict[Cell, str], changed: Iterable[Cell], result: Passage
    ) -> dict[Cell, str]:
        around, blank, changes = self._around, self._rules.states.quiescent, {}
        for cell in {near for at in changed for near in (at, *around(at))} - self._elsewhere:
            seen = (
                cells.get(cell, blank) + "-" + "".join([cells.get(n, blank) for n in around(cell)])
            )
            rule, state = self._look_up(seen)
            if rule:
                result.rules.add(rule)
            if state is None:
                result.missing[cell] = seen
            elif state != seen[0]:
                changes[cell] = state
        return changes

    def _drive(
        self, trains: list[_Train], time: int, cells: dict[Cell, str], changes: dict[Cell, str]
    ) -> str:
        """Move the leads as plain track. The rules have decided each first cell, and must agree."""
        plain = dict.fromkeys(self._mouths, self._style.state)
        for lead, colour, start, direction in trains:
            for index, cell in enumerate(lead):
                plain[cell] = self._grammar.state(direction * index, time - start, colour)
        for cell, state in plain.items():
            if cell in self._mouths and changes.get(cell, cells[cell]) != state:
                return f"its port {self._mouths[cell]!r} does not behave as plain track"
            if state != cells[cell]:
                changes[cell] = state
        return ""
