"""Run a layout gadget by gadget, as a discrete-event simulation.

An event is a locomotive's arrival at a gadget. The gadget's simulator works out the whole passage
that follows, and each locomotive that leaves is scheduled to arrive a track's length later.
Whatever cannot be vouched for is scheduled too, as an error, at the last step that is certain.
"""

import heapq
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import count
from typing import NamedTuple

from hepta_kit.cancelling import stop_if_cancelled
from hepta_kit.circuits.circuit import End
from hepta_kit.circuits.jump.events import Arrival, Locomotive
from hepta_kit.circuits.jump.long_tapes import LongPassage, LongTape, TapeSimulator
from hepta_kit.circuits.jump.tables import USE_THE_CELLS, simulators_for
from hepta_kit.circuits.layout.layout import Layout, blueprint_of
from hepta_kit.circuits.layout.measure.gadget_simulator import Passage
from hepta_kit.circuits.layout.measure.terminal import is_terminal, port_of_terminal
from hepta_kit.circuits.layout.measure.track_verifier import NO_LOCOMOTIVE
from hepta_kit.circuits.layout.verify.rule_coverage import track_error
from hepta_kit.circuits.races import RaceError
from hepta_kit.errors import AutomatonError, InputError, unknown
from hepta_kit.hooks.engine import MissingRuleError, Setup, Simulation
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.rule import Rule
from hepta_kit.parameters import Argument
from hepta_kit.tiling.cell import Cell

# A viewer asks for the same few thousand cells at every step. This holds several views of them.
_MOST_CELLS_REMEMBERED = 50_000


class _Journey(NamedTuple):
    """A locomotive on the track from `source`. Its front is on the first cell at `departure`."""

    source: End
    colour: str
    departure: int


class _Event(NamedTuple):
    """An arrival or an error, due after `step`. Events of one step go in order of `ticket`."""

    step: int
    ticket: int
    what: _Journey | AutomatonError


class _TimedPassage(NamedTuple):
    """A passage whose time 0 is step `origin` of the run."""

    origin: int
    passage: Passage | LongPassage

    @property
    def end(self) -> int:
        return self.origin + self.passage.end


class JumpSimulation(Simulation):
    """A run of a layout that moves each locomotive along plain track in one go.

    Each gadget is run cell by cell, and each kind of bend in a track is looked up, with the rules
    of this run, which need not be those that made the layout. So the run gives exactly what the
    cells would. Where it cannot be sure of that, as when a gadget spreads beyond its room or two
    locomotives are in one gadget at once, it raises an `AutomatonError` and stays at the last
    step that is certain. A long tape is not walked if an induction shows what it will do.

    `simulate(layout, rules, engine="jump")` gives one.

    Args:
        setup: The rules and the settings of the run. Its pattern is not used.
        layout: The layout to run.

    Attributes:
        exits: The port and the colour of each locomotive that has left the circuit.
        visit_count: How many times a locomotive has arrived at a gadget.
        visits: The step, the part and the port of each of those arrivals, if the option `events`
            is set; otherwise None.

    Examples:
        >>> rules = hk.load_rules("margenstern6-complete")
        >>> layout = hk.lay_out(rules.gadget("colour-split").circuit(), rules)
        >>> run = hk.simulate(layout.with_locomotive("in", "B"), rules, engine="jump")
        >>> run.advance(10**30)
        >>> run.quiet, run.exits, run.visit_count
        (True, [('B', 'B')], 3)
    """

    def __init__(self, setup: Setup, layout: Layout) -> None:
        super().__init__(setup)
        self.exits: list[tuple[str, str]] = []
        self.visit_count = 0
        self.visits: list[tuple[int, str, str]] | None = [] if setup.options.get("events") else None

        blueprint = blueprint_of(layout)
        simulators = simulators_for(setup, blueprint)
        self._blueprint = blueprint
        self._style = blueprint.style
        self._tracks = blueprint.tracks
        self._table = simulators.table
        self._quiescent = simulators.table.states.quiescent
        self._verifier = simulators.tracks
        self._approach_length = simulators.approach_length
        self._gadgets = {part: blueprint.simulator(part, simulators) for part in blueprint.bodies}
        self._tapes = {
            part: TapeSimulator(blueprint, part, self._gadgets[part])
            for part, leaf in blueprint.leaves.items()
            if not is_terminal(leaf) and blueprint.catalogue.gadget(leaf).tape
        }

        self._agenda: list[_Event] = []
        self._tickets = count()
        self._latest: dict[str, _TimedPassage] = {}
        self._previous: dict[str, _TimedPassage] = {}
        self._entered_by: dict[str, _Journey] = {}
        self._listeners: list[Callable[[Arrival], None]] = []
        self._last_read: dict[str, tuple[_TimedPassage, dict[str, Argument] | None]] = {}
        self._as_laid: dict[Cell, str] = {}
        self._journeys: dict[End, list[_Journey]] = {source: [] for source in self._tracks}
        self._checked_tracks: set[tuple[End, str]] = set()
        self._gadget_rules: set[Rule] = set()
        self._changed_cells_at: tuple[int, dict[Cell, str]] | None = None

        # With these rules, a gadget or a track may not even stay still.
        for part, body in blueprint.bodies.items():
            tape = self._tapes.get(part)
            passage = tape.idle(body) if tape else self._gadgets[part].passage(body)
            self._begin_passage(part, self.step, passage)
        for source in self._tracks:
            self._check_track(_Journey(source, NO_LOCOMOTIVE, self.step))

    def advance(self, steps: int = 1) -> None:
        """Take `steps` steps. The time taken depends only on how many gadgets are visited."""
        last = self.step_after(steps)
        while self._has_event_before(last):
            self._handle_next_event()
        self._move_to(last)

    def advance_visits(self, visits: int, last: int | None = None) -> None:
        """Go on for about so many visits to gadgets, but no further than quiet or step `last`."""
        for _ in range(visits):
            if not self._has_event_before(last):
                break
            self._handle_next_event()
        # With no event left, it takes one step past the last change to see that all is still.
        step = max(self._agenda[0].step, self.step) if self._agenda else self.last_change + 1
        self._move_to(step if last is None else min(step, last))

    def listen(self, listener: Callable[[Arrival], None]) -> None:
        """Have a function called with each later `Arrival`.

        The call comes a few steps early, as soon as the locomotive is near the end of its track.
        """
        self._listeners.append(listener)

    @property
    def next_event(self) -> int | None:
        """The last step that the run can reach with no work, or None if no work is left."""
        return max(self._agenda[0].step, self.step) if self._agenda else None

    @property
    def last_change(self) -> int:
        """The step reached by the last change in any gadget that has been entered so far."""
        steps = [
            origin + passage.last_change
            for origin, passage in self._latest.values()
            if passage.last_change is not None
        ]
        return max(steps, default=self.setup.first_step)

    @property
    def is_still(self) -> bool:
        """Whether no cell will change again. This is true one step before `quiet` is."""
        return not self._agenda and self.last_change <= self.step

    @property
    def error(self) -> AutomatonError | None:
        """The error that the next step will raise, if that is known already."""
        due = self._agenda[0].what if self._has_event_before(self.step + 1) else None
        return due if isinstance(due, AutomatonError) else None

    def locomotives(self) -> list[Locomotive]:
        """List the locomotives whose fronts are on tracks, and then those inside parts."""
        found = [Locomotive(str(source), index, colour) for source, index, colour in self._fronts()]
        if self.is_still:
            return found
        for part, (source, colour, _) in self._entered_by.items():
            origin, passage = self._latest[part]
            leaving = min((each.time for each in passage.exits), default=passage.end)
            if origin < self.step < origin + leaving:
                found.append(Locomotive(str(source), self._tracks[source].length, colour))
        return found

    @property
    def visited_parts(self) -> list[str]:
        """The parts that a locomotive has reached. All others are as they were laid out."""
        return [part for part in self._entered_by if not is_terminal(self._blueprint.leaves[part])]

    def arguments(self, part: str) -> dict[str, Argument] | None:
        """Read a part's arguments, such as a register's value, off its cells when last still.

        Returns:
            The value of each parameter, or None if the cells showed none of the gadget's states.
        """
        if part not in self._latest or is_terminal(self._blueprint.leaves[part]):
            raise InputError(unknown("part", part, self._latest))
        settled = self._latest[part]
        if self.step < settled.end and not self.is_still:
            settled = self._previous.get(part, settled)
        if part not in self._last_read or self._last_read[part][0] is not settled:
            self._last_read[part] = settled, self._read_arguments(part, settled.passage)
        arguments = self._last_read[part][1]
        return None if arguments is None else dict(arguments)

    def _read_arguments(
        self, part: str, passage: Passage | LongPassage
    ) -> dict[str, Argument] | None:
        if passage.failed:
            return None
        state = self._blueprint.state_of(part, passage.body_at(passage.end))
        return None if state is None else dict(state.arguments)

    def body(self, part: str) -> dict[Cell, str]:
        """Return a part's cells as they are now, in its gadget's own coordinates."""
        origin, passage = self._latest[part]
        return self._without_quiescent(passage.body_at(self.step - origin))

    def states(self, cells: Iterable[Cell]) -> dict[Cell, str]:
        """Return the states of those of some cells that are not quiescent."""
        cells = list(cells)
        if len(self._as_laid) > _MOST_CELLS_REMEMBERED:
            self._as_laid.clear()
        new = [cell for cell in cells if cell not in self._as_laid]
        self._as_laid |= dict.fromkeys(new, self._quiescent) | self._blueprint.states(new)
        changed = self._changed_cells()
        states = {cell: changed.get(cell) or self._as_laid[cell] for cell in cells}
        return self._without_quiescent(states)

    def state_at(self, cell: Cell) -> str:
        """Return the state of one cell, without listing the layout."""
        return self.states([cell]).get(cell, self._quiescent)

    def pattern(self) -> Pattern:
        """List every cell. A layout that is too large for `setup.max_cells` is refused."""
        as_laid = self._blueprint.pattern(self.setup.max_cells)
        return as_laid.painted(self._changed_cells()).in_states(self._table.states)

    def population(self) -> Mapping[str, int]:
        """Count the cells in each state, without listing the layout."""
        counts = Counter(self._blueprint.track_population)
        for part in self._latest:
            counts.update(self.body(part).values())
        on_tracks = [state for _, _, state in self._locomotive_cells()]
        counts.update(on_tracks)
        counts[self._style.state] -= len(on_tracks)
        del counts[self._quiescent]
        return +counts

    def front(self) -> Cell | None:
        """Find a locomotive's front, or else a cell that is changing. None means all is still."""
        on_track = next(self._fronts(), None)
        if on_track is not None:
            source, index, _ = on_track
            return self._tracks[source].cell(index)
        if self.quiet:
            return None
        ranks = {}
        for part, latest in self._latest.items():
            if self.step > latest.end:
                continue
            body = self.body(part)
            for cell in latest.passage.cells_changing_at(self.step - latest.origin):
                ranks[part, cell] = (-self._likeness_to_front(cell, body), part, cell.route)
        if not ranks:
            return None
        part, cell = min(ranks, key=ranks.__getitem__)
        return self._blueprint.placement(part)(cell)

    def rules_used(self) -> set[Rule]:
        """Return the rules that the run has needed so far."""
        rules = set(self._gadget_rules)
        for source, colour in self._checked_tracks:
            locomotive = self._locomotive(source, colour)
            rules |= self._verifier.rules_used(self._tracks[source].samples, locomotive)
        far_from_everything = self._table.match(self._table.quiescent_neighbourhood)
        if far_from_everything is not None:
            rules.add(far_from_everything)
        return rules

    # The agenda

    def _schedule(self, step: int, what: _Journey | AutomatonError) -> None:
        heapq.heappush(self._agenda, _Event(step, next(self._tickets), what))

    def _give_up_at(self, step: int, reason: str) -> None:
        self._schedule(step, AutomatonError(f"step {step}: {reason}; {USE_THE_CELLS}"))

    def _has_event_before(self, step: int | None) -> bool:
        return bool(self._agenda) and (step is None or self._agenda[0].step < step)

    def _handle_next_event(self) -> None:
        stop_if_cancelled()
        event = heapq.heappop(self._agenda)
        try:
            if isinstance(event.what, AutomatonError):
                raise event.what
            part = self._arrive(event.what, event.step)
        except AutomatonError:
            # The event stays, so that another try to advance fails in the same way.
            heapq.heappush(self._agenda, event)
            self.step = max(self.step, event.step)
            raise
        for listener in self._listeners:
            listener(self._latest_arrival(part))

    def _move_to(self, step: int) -> None:
        self.step = step
        if self._agenda or self.quiet:
            return
        last_change = self.last_change
        if last_change < step:
            self.quiet_since = last_change

    # The events

    def _arrive(self, journey: _Journey, step: int) -> str:
        """Take a locomotive into the approach at the end of its track. Return the part there."""
        part, port = self._tracks[journey.source].link.target
        origin = step + self._approach_length
        previous = self._latest[part]
        if step < previous.end and previous.passage.last_change is not None:
            if previous.passage.is_arrival:
                raise RaceError(f"step {origin}: a race: two locomotives are in {part} at once")
            raise AutomatonError(
                f"step {origin}: a locomotive reaches {part}, which has not stayed still; "
                + USE_THE_CELLS
            )
        body = previous.passage.after
        if part in self._tapes or isinstance(body, LongTape):
            passage = self._tapes[part].passage(body, port, journey.colour)
        else:
            passage = self._gadgets[part].passage(body, port, journey.colour)
        self._begin_passage(part, origin, passage)
        self._previous[part] = previous
        self._entered_by[part] = journey
        if is_terminal(self._blueprint.leaves[part]):
            self.exits.append((port_of_terminal(part), journey.colour))
            return part
        self.visit_count += 1
        if self.visits is not None:
            self.visits.append((origin + 1, part, port))
        return part

    def _latest_arrival(self, part: str) -> Arrival:
        journey = self._entered_by[part]
        latest = self._latest[part]
        is_exit = is_terminal(self._blueprint.leaves[part])
        return Arrival(
            step=latest.origin + 1,
            part="" if is_exit else part,
            port=port_of_terminal(part)
            if is_exit
            else self._tracks[journey.source].link.target.port,
            colour=journey.colour,
            still_at=None if latest.passage.failed else latest.end,
            changes_part=latest.passage.after != self._previous[part].passage.after,
        )

    def _begin_passage(self, part: str, origin: int, passage: Passage | LongPassage) -> None:
        self._latest[part] = _TimedPassage(origin, passage)
        self._gadget_rules |= passage.rules
        end = origin + passage.end
        if passage.missing:
            cells = self._blueprint.placed(part, passage.missing)
            self._schedule(end, MissingRuleError(self._table, end, cells))
        elif passage.problem:
            self._give_up_at(end, f"{part}: {passage.problem}")
        for port, colour, time in passage.exits:
            self._depart(_Journey(End(part, port), colour, origin + time), origin + passage.start)

    def _depart(self, journey: _Journey, now: int) -> None:
        """Note that a locomotive will leave a gadget, and schedule its arrival."""
        source, colour, departure = journey
        track = self._tracks.get(source)
        if track is None:
            reason = f"a locomotive leaves {source.part} backwards, by {source.port}"
            self._give_up_at(departure - 1, reason)
            return
        rear = len(self._blueprint.rear_on(source))
        ahead = [
            other for other in self._journeys[source] if now < other.departure + track.length + rear
        ]
        # A passage lasts until its approaches are clear, so no cell can see this one and one ahead.
        self._journeys[source] = [*ahead, journey]
        if (source, colour) not in self._checked_tracks:
            self._check_track(journey)
        on_last_cell = departure + track.length - 1
        self._schedule(on_last_cell - self._approach_length, journey)

    def _check_track(self, journey: _Journey) -> None:
        """Schedule an error for the step, if any, at which a track fails a locomotive."""
        track = self._tracks[journey.source]
        self._checked_tracks.add((journey.source, journey.colour))
        locomotive = self._locomotive(journey.source, journey.colour)
        fault = self._verifier.first_fault(track.samples, locomotive)
        if fault is None:
            return
        step = journey.departure + (fault.front or 0)
        self._schedule(step, track_error(track, fault, self._table, step))

    # The cells

    def _without_quiescent(self, cells: Mapping[Cell, str]) -> dict[Cell, str]:
        return {cell: state for cell, state in cells.items() if state != self._quiescent}

    def _locomotive(self, source: End, colour: str) -> str:
        """Return the states of a locomotive on the track from a port, front first."""
        return colour + self._blueprint.rear_on(source) if colour else NO_LOCOMOTIVE

    def _fronts(self) -> Iterator[tuple[End, int, str]]:
        """Yield the track's source, the index and the colour of each front that is on a track."""
        for source, journeys in self._journeys.items():
            for _, colour, departure in journeys:
                if 0 <= self.step - departure < self._tracks[source].length:
                    yield source, self.step - departure, colour

    def _locomotive_cells(self) -> Iterator[tuple[End, int, str]]:
        """Yield the track's source, the index and the state of each cell of a locomotive."""
        for source, journeys in self._journeys.items():
            for journey in journeys:
                front = self.step - journey.departure
                for behind, state in enumerate(self._locomotive(source, journey.colour)):
                    if 0 <= front - behind < self._tracks[source].length:
                        yield source, front - behind, state

    def _changed_cells(self) -> dict[Cell, str]:
        """Return every cell that is not as it was laid out, and some that are."""
        if self._changed_cells_at is not None and self._changed_cells_at[0] == self.step:
            return self._changed_cells_at[1]
        cells: dict[Cell, str] = {}
        for part, as_laid in self._blueprint.bodies.items():
            latest = self._latest[part]
            is_over = self.step >= latest.end and not latest.passage.failed
            if is_over and latest.passage.after == as_laid:
                continue
            wiped = {cell: self._quiescent for cell, _ in as_laid}
            cells |= self._blueprint.placed(part, wiped | self.body(part))
        for source, index, state in self._locomotive_cells():
            cells[self._tracks[source].cell(index)] = state
        self._changed_cells_at = self.step, cells
        return cells

    def _likeness_to_front(self, cell: Cell, body: Mapping[Cell, str]) -> int:
        """Score a cell for having a front's colour, and less for having a rear next to it."""
        score = 0
        if cell in body and body[cell] in self._style.colours:
            score += 2
        if any(body.get(near, self._quiescent) == self._style.rear[:1] for near in cell.neighbours):
            score += 1
        return score
