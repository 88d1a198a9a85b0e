"""Running a layout gadget by gadget. Between gadgets, a locomotive moves in one go."""

import heapq
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import count
from typing import NamedTuple

from hepta_kit.circuits.circuit import End
from hepta_kit.circuits.layout.bay import LEAD, Passage
from hepta_kit.circuits.layout.layout import Layout
from hepta_kit.circuits.layout.outlines import TERMINAL
from hepta_kit.circuits.layout.pipeline import outlines_for
from hepta_kit.circuits.layout.verifying import track_error
from hepta_kit.circuits.races import RaceError
from hepta_kit.errors import AutomatonError
from hepta_kit.hooks.engine import MissingRuleError, Setup, Simulation
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.rule import Rule
from hepta_kit.tiling.cell import Cell


class _Journey(NamedTuple):
    """A locomotive on a track. Its front is on the first cell at `departure`."""

    source: End
    colour: str
    departure: int


class JumpSimulation(Simulation):
    """Only what the rule table has been seen to do is jumped over.

    Each gadget is run cell by cell in its bay, and each track's bends are looked up, with the
    rules of this run. Two locomotives in one bay at once are reported as a race.
    """

    def __init__(self, setup: Setup, layout: Layout) -> None:
        super().__init__(setup)
        self._blueprint = blueprint = layout._blueprint
        self._style, self._blank = blueprint.outlines.catalogue.style, setup.rules.states.quiescent
        rules = blueprint.outlines.catalogue.rules
        if not (setup.rules is rules and setup.on_missing is rules.on_missing):
            table = setup.rules
            rules = RuleSet(
                table.states, table.rules, table.symmetry, setup.on_missing, track=rules.track
            )
        self._rules, outlines = rules, outlines_for(rules)
        self._grammar, self._tracks = outlines.grammar, blueprint.geometry.tracks
        self._bays = {name: blueprint.bay(name, outlines) for name in blueprint.bodies}
        self.visits: list[tuple[int, str, str]] | None = [] if setup.options.get("events") else None
        """The step, the part and the port of each arrival so far, if they were asked for."""
        self.exits: list[tuple[str, str]] = []
        self.visit_count = 0
        self._latest: dict[str, tuple[int, Passage]] = {}
        self._journeys: dict[End, list[_Journey]] = {source: [] for source in self._tracks}
        self._agenda: list[tuple[int, int, _Journey | AutomatonError]] = []
        self._tickets = count()
        self._used: set[Rule] = set()
        self._travelled: set[tuple[End, str]] = set()
        self._now: tuple[int, dict[Cell, str]] | None = None
        for name, body in blueprint.bodies.items():
            self._begin(name, self.step, self._bays[name].passage(body))
        for source in self._tracks:
            self._check(_Journey(source, "", self.step))

    def _plan(self, step: int, event: _Journey | AutomatonError) -> None:
        heapq.heappush(self._agenda, (step, next(self._tickets), event))

    def _check(self, journey: _Journey) -> None:
        track = self._tracks[journey.source]
        self._travelled.add(journey[:2])
        if fault := self._grammar.first_fault(track.sample, journey.colour):
            front = (
                fault.front - fault.place + track.true_index(fault.place)
                if fault.front is not None
                else 0
            )
            step = journey.departure + front
            self._plan(step, track_error(track, fault, self._rules, step))

    def _begin(self, part: str, time: int, passage: Passage) -> None:
        self._latest[part] = time, passage
        self._used |= passage.rules
        if passage.missing:
            cells = self._blueprint.placed(part, passage.missing)
            self._plan(time + passage.end, MissingRuleError(self._rules, time + passage.end, cells))
        elif passage.problem:
            self._plan(
                time + passage.end,
                AutomatonError(f"step {time + passage.end}: {part}: {passage.problem}"),
            )
        for port, colour, delay in passage.exits:
            journey = _Journey(End(part, port), colour, time + delay)
            if (track := self._tracks.get(journey.source)) is None:
                self._plan(
                    journey.departure,
                    AutomatonError(f"a locomotive leaves {part} backwards, by {port}"),
                )
                continue
            on_it = self._journeys[journey.source]
            on_it[:] = [
                *(j for j in on_it if j.departure + track.length + 2 * LEAD > time),
                journey,
            ]
            if journey[:2] not in self._travelled:
                self._check(journey)
            self._plan(journey.departure + track.length - 1 - LEAD, journey)

    def _arrive(self, journey: _Journey, start: int) -> None:
        part, port = self._tracks[journey.source].link.target
        since, before = self._latest[part]
        if before.start < 0 and start < since + before.end:
            raise RaceError(f"step {start + LEAD}: a race: two locomotives are in {part} at once")
        self._begin(
            part, start + LEAD, self._bays[part].passage(before.after, port, journey.colour)
        )
        if self._blueprint.geometry.leaves[part] == TERMINAL:
            self.exits.append((part[1:-1], journey.colour))
            return
        self.visit_count += 1
        if self.visits is not None:
            self.visits.append((start + LEAD + 1, part, port))

    def advance(self, steps: int = 1) -> None:
        last = self.step + steps
        self._work(last, None)
        self._reach(last)

    def advance_visits(self, visits: int, last: int | None = None) -> None:
        """Go on for about so many visits to gadgets, but no further than quiet or step `last`."""
        self._work(last, visits)
        reach = max(self._agenda[0][0], self.step) if self._agenda else self._stillness() + 1
        self._reach(reach if last is None else min(reach, last))

    def _work(self, last: int | None, visits: int | None) -> None:
        for _ in count() if visits is None else range(visits):
            if not self._agenda or (last is not None and self._agenda[0][0] >= last):
                return
            step, ticket, event = heapq.heappop(self._agenda)
            try:
                if isinstance(event, AutomatonError):
                    raise event
                self._arrive(event, step)
            except AutomatonError:
                heapq.heappush(self._agenda, (step, ticket, event))
                self.step = max(self.step, step)
                raise

    def _stillness(self) -> int:
        changes = ((time, passage.last_change) for time, passage in self._latest.values())
        return max(
            (time + x for time, x in changes if x is not None), default=self.setup.first_step
        )

    def _reach(self, step: int) -> None:
        self.step = step
        if not self._agenda and not self.quiet and (still := self._stillness()) < step:
            self.quiet_since = still

    def body(self, part: str) -> dict[Cell, str]:
        """A part's cells as they are now, in its gadget's own coordinates."""
        time, passage = self._latest[part]
        is_over = self.step >= time + passage.end and not (passage.missing or passage.problem)
        cells = dict(passage.after) if is_over else passage.body_at(self.step - time)
        return {at: state for at, state in cells.items() if state != self._blank}

    def _trains(self) -> Iterator[tuple[End, int, str]]:
        for source, journeys in self._journeys.items():
            for _, colour, departure in journeys:
                for back, state in enumerate(colour + self._style.rear):
                    if 0 <= (index := self.step - departure - back) < self._tracks[source].length:
                        yield source, index, state

    def _changed_cells(self) -> dict[Cell, str]:
        """Every cell that is not as it was laid out, and some that are."""
        if self._now is None or self._now[0] != self.step:
            cells, blank = dict[Cell, str](), self._blank
            for part, laid in self._blueprint.bodies.items():
                time, passage = self._latest[part]
                if self.step < time + passage.end or passage.after != laid or passage.missing:
                    cells |= self._blueprint.placed(
                        part, {at: blank for at, _ in laid} | self.body(part)
                    )
            cells |= {self._tracks[source].cell(index): x for source, index, x in self._trains()}
            self._now = self.step, cells
        return self._now[1]

    def states(self, cells: Iterable[Cell]) -> dict[Cell, str]:
        """The states of those of some cells that are not quiescent."""
        cells, changed = list(cells), self._changed_cells()
        found = self._blueprint.states(cells)
        found |= {at: changed[at] for at in cells if at in changed}
        return {at: found[at] for at in cells if found.get(at, self._blank) != self._blank}

    def state_at(self, cell: Cell) -> str:
        return self.states([cell]).get(cell, self._blank)

    def pattern(self) -> Pattern:
        laid = self._blueprint.pattern(self.setup.max_cells)
        return laid.painted(self._changed_cells()).in_states(self._rules.states)

    def population(self) -> Mapping[str, int]:
        counts = Counter(state for part in self._latest for state in self.body(part).values())
        trains = [state for _, _, state in self._trains()]
        counts.update(trains)
        counts[self._style.state] += sum(self._blueprint.lengths.values()) - len(trains)
        return +counts

    def front(self) -> Cell | None:
        """A locomotive's front, or else a cell that is changing; None if all is still."""
        style = self._style
        for source, index, state in self._trains():
            if state in style.colours:
                return self._tracks[source].cell(index)
        ranked = []
        for part, (time, passage) in self._latest.items():
            if self.step <= time + passage.end and not self.quiet:
                now, moment = self.body(part), self.step - time - passage.start
                stirring = [
                    at
                    for changed in passage.changes[max(moment - 1, 0) : moment + 1]
                    for at in changed
                ]
                for at in stirring:
                    is_front = now.get(at, "-") in style.colours
                    has_rear = any(now.get(near) == style.rear[:1] for near in at.neighbours)
                    ranked.append((not is_front, not has_rear, part, at.route, at))
        if not ranked:
            return None
        *_, part, _, at = min(ranked, key=lambda entry: entry[:4])
        return self._blueprint.placement(part)(at)

    def rules_used(self) -> set[Rule]:
        """The rules that the run has needed so far."""
        tracks = (self._grammar.rules_used(self._tracks[s].sample, x) for s, x in self._travelled)
        everywhere = self._rules.match(self._rules.quiescent_neighbourhood)
        return self._used.union(*tracks, filter(None, [everywhere]))
