"""Checks a proof that a cellular automaton on the heptagrid carries out a register program.

    python -I -S check.py certificate.json

It prints the theorem and exits with 0, or says what is wrong and exits with 1. It needs Python
3.11 and nothing else. hepta-kit's page "Proofs" gives the argument in prose, by the same numbers.

The certificate cuts a configuration into tracks, parts and registers. From that cut we predict
the whole run: trains move along the tracks at one cell a step, each part does what it did when it
was run alone, and every other cell stays blank. We then check that at every cell and every step
the prediction obeys the table. The automaton is deterministic, so the prediction is its run.
"""

from __future__ import annotations

import heapq
import json
import re
import sys
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import pairwise
from math import isqrt
from typing import Any, NamedTuple

FORMAT = 1
SIDES = 7
# These make the checker stop. To pass one is a reason to reject, never a reason to accept.
MOST_RINGS = 50_000
MOST_STEPS = 10_000
MOST_ARRIVALS = 1_000_000


class RejectedError(Exception):
    """The certificate does not prove its theorem."""


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise RejectedError(complaint)


@contextmanager
def checking(subject: str) -> Iterator[None]:
    """Add to a complaint what it is about."""
    try:
        yield
    except RejectedError as error:
        raise RejectedError(f"{subject}: {error}") from None


# The heptagrid. A cell is its ring, or distance from the centre, and its index counter-clockwise
# round that ring. Each of the seven sectors is a tree. A white cell has three sons, a black cell
# has two, and only a first son is black.

Cell = tuple[int, int]


@cache
def sector_width(ring: int) -> int:
    """How many cells a sector has on a ring: 1, 3, 8, 21, and so on."""
    widths = [0, 1]
    while len(widths) <= ring:
        widths.append(3 * widths[-1] - widths[-2])
    return widths[ring]


@cache
def ring_size(ring: int) -> int:
    return SIDES * sector_width(ring) if ring else 1


def first_son(ring: int, index: int) -> int:
    """The index of a cell's first son. Within a sector it is ⌊index × φ²⌋."""
    sector, offset = divmod(index, sector_width(ring))
    return sector * sector_width(ring + 1) + (3 * offset + isqrt(5 * offset**2)) // 2


def father(ring: int, index: int) -> int:
    """The index of the last cell of the ring before whose first son is not past this cell."""
    if ring == 1:
        return 0
    sector, offset = divmod(index, sector_width(ring))
    quotient = (3 * (offset + 1) - isqrt(5 * (offset + 1) ** 2) - 1) // 2  # ⌊(offset + 1) / φ²⌋
    width = sector_width(ring - 1)
    return sector * width + min(quotient, width - 1)


def is_black(ring: int, index: int) -> bool:
    return first_son(ring, index + 1) - first_son(ring, index) == 2


def view(cell: Cell) -> list[Cell]:
    """What a cell sees: itself, and then its neighbours counter-clockwise from its father."""
    ring, index = cell
    if ring == 0:
        return [cell] + [(1, sector) for sector in range(SIDES)]
    above = father(ring, index)
    # Its sons, and the first son of the next cell.
    outer = range(first_son(ring, index), first_son(ring, index + 1) + 1)
    inner = [above, above - 1] if len(outer) == 3 else [above]
    return [
        cell,
        *[(ring - 1, each % ring_size(ring - 1)) for each in inner],
        (ring, (index - 1) % ring_size(ring)),
        *[(ring + 1, each % ring_size(ring + 1)) for each in outer],
        (ring, (index + 1) % ring_size(ring)),
    ]


def read_cell(written: Sequence[int]) -> Cell:
    ring, index = written
    require(0 <= ring <= MOST_RINGS and 0 <= index < ring_size(ring), "there is no such cell")
    return ring, index


# Lemma 1. The table is a function, is rotation invariant, and keeps the blank plane blank.


class Table:
    """The rules, each in all its rotations."""

    def __init__(self, rules: list[str], blank: str) -> None:
        self.blank = blank
        self.results: dict[str, tuple[str, str]] = {}
        self.states: set[str] = set()
        self.used: set[str] = set()
        for rule in rules:
            require(re.fullmatch(rf"\S-\S{{{SIDES}}}:\S", rule), f"{rule!r} is not a rule")
            state = rule[0]
            around = rule[2:-2]
            result = rule[-1]
            self.states.update(state, around, result)
            for turn in range(SIDES):
                seen = state + around[turn:] + around[:turn]
                known, other = self.results.setdefault(seen, (result, rule))
                require(known == result, f"the rules {other} and {rule} conflict")
        require(self.next(blank * (1 + SIDES)) == blank, "the blank plane does not stay blank")

    def next(self, seen: str) -> str:
        """The next state of a cell, given the states in its view."""
        if seen not in self.results:
            least = min(seen[turn:] + seen[1:turn] for turn in range(1, len(seen)))
            raise RejectedError(f"there is no rule for {seen[0]}-{least}")
        result, rule = self.results[seen]
        self.used.add(rule)
        return result


# Lemma 2. A train advances along a track, and disturbs nothing.


class Run(NamedTuple):
    """Cells `first` to `last` of a ring. On a track, cell i is at position `zero + step * i`."""

    ring: int
    first: int
    last: int
    owner: Track | Part
    zero: int = 0
    step: int = 0

    def position(self, cell: Cell) -> int:
        return self.zero + self.step * cell[1]


class Track:
    """A row of cells, at positions from 0 on. A train is a word of states, front first."""

    def __init__(self, written: dict[str, Any], table: Table) -> None:
        self.name: str = written["name"]
        self.table = table
        self.state: str = written["state"]
        self.trains = {train[0]: train for train in written["trains"]}
        require(len(self.state) == 1 and self.state not in self.trains, "a train looks like track")
        self.runs: list[Run] = []
        self.length = 0
        cell = read_cell(written["from"])
        for side, count in written["runs"]:
            # Cross a side, and take so many cells of that ring: clockwise if it is negative.
            ring, start = view(cell)[side]
            step = 1 if count > 0 else -1
            cell = read_cell((ring, start + count - step))
            first, last = sorted((start, cell[1]))
            self.runs.append(Run(ring, first, last, self, self.length - step * start, step))
            self.length += last - first + 1
            require(count != 0, "a run has no cells")
        # `survey` fills these in. A bend is a view, as positions counted from the least in it.
        self.bends: set[tuple[int | None, ...]] = set()
        self.source: Part | None = None
        self.target: Part | None = None
        self.checked: set[str] = set()

    def state_at(self, position: int | None, train: str, front: int) -> str:
        """The prediction for a position, or for a cell beside the track if it is None."""
        if position is None:
            return self.table.blank
        behind = front - position
        return train[behind] if 0 <= behind < len(train) else self.state

    def check(self, train: str) -> None:
        """Hold the prediction to the table at every bend, wherever the train is."""
        if train in self.checked:
            return
        for bend in self.bends:
            for front in range(-1, SIDES + len(train)):
                seen = "".join(self.state_at(position, train, front) for position in bend)
                predicted = self.state_at(bend[0], train, front + 1)
                with checking(f"track {self.name}"):
                    require(self.table.next(seen) == predicted, f"a cell that sees {seen} is wrong")
        self.checked.add(train)


# Lemma 3. What a part does when a train arrives is found by running it.


class Way(NamedTuple):
    """A track as a way out of a part, or as a way in."""

    track: Track
    is_out: bool


class Frame(NamedTuple):
    """A part at one step. It is `alone` if the train has come in, and none has begun to leave."""

    word: str
    alone: bool


class Passage(NamedTuple):
    """A part's run until it is still. A train departs when its front is at position 0."""

    frames: list[Frame]
    departures: list[tuple[Track, str, int]]

    @property
    def duration(self) -> int:
        return len(self.frames) - 1


class Part:
    """Some cells, called its room, that may change freely. Their states in order make a word."""

    def __init__(self, name: str, room: list[Cell], table: Table) -> None:
        self.name = name
        self.room = room
        self.table = table
        self.runs = [Run(ring, index, index, self) for ring, index in room]
        # `survey` fills these in: the view of each cell that sees the room, and the track cells
        # in those views, with their positions.
        self.watchers: dict[Cell, list[Cell]] = {}
        self.ways: dict[Way, dict[Cell, int]] = defaultdict(dict)
        self.passage = cache(self.run)

    def run(self, word: str, track: Track | None = None, train: str = "") -> Passage:
        """Run from a word, with a train one step short of coming into view, or with none."""
        cells = dict(zip(self.room, word, strict=True))
        trains: dict[Way, tuple[str, int]] = {}
        if track:
            trains[Way(track, False)] = (train, 1 - self.first_seen(track))
        on_tracks = self.predict_tracks(trains, 0)
        frames: list[Frame] = []
        awake = set(self.watchers)
        for time in range(MOST_STEPS):
            in_view = any(self.is_in_view(way, *trains[way], time) for way in trains)
            alone = not in_view and not any(way.is_out for way in trains)
            frames.append(Frame("".join(cells.values()), alone))
            before = cells | on_tracks
            after = {cell: self.next_state(cell, before) for cell in awake}
            self.notice_departures(after, trains, time + 1)
            on_tracks = self.predict_tracks(trains, time + 1)
            for cell, state in after.items():
                if cell in cells:
                    cells[cell] = state
                else:
                    predicted = on_tracks.get(cell, self.table.blank)
                    require(state == predicted, "it disturbs a cell outside its room")
            changed = [cell for cell, state in (cells | on_tracks).items() if state != before[cell]]
            if not changed and not in_view:
                return Passage(frames, [(way.track, *trains[way]) for way in trains if way.is_out])
            # A cell whose view is as it was will do as it did, which was to stay the same.
            near = {each for cell in changed for each in self.watchers.get(cell) or view(cell)}
            awake = self.watchers.keys() & near.union(on_tracks)
        raise RejectedError("it does not come to rest")

    def next_state(self, cell: Cell, states: dict[Cell, str]) -> str:
        seen = [states.get(each, self.table.blank) for each in self.watchers[cell]]
        return self.table.next("".join(seen))

    def first_seen(self, track: Track) -> int:
        return min(self.ways[Way(track, False)].values())

    def is_in_view(self, way: Way, train: str, departure: int, time: int) -> bool:
        """Whether a train's rear has yet to pass the last cell that the watchers see."""
        return time - departure - len(train) < max(self.ways[way].values())

    def predict_tracks(self, trains: dict[Way, tuple[str, int]], time: int) -> dict[Cell, str]:
        states = {}
        for way, positions in self.ways.items():
            train, departure = trains.get(way, ("", 0))
            for cell, position in positions.items():
                states[cell] = way.track.state_at(position, train, time - departure)
        return states

    def notice_departures(
        self, after: dict[Cell, str], trains: dict[Way, tuple[str, int]], time: int
    ) -> None:
        for way, positions in self.ways.items():
            if way.is_out and way not in trains:
                front = after[min(positions, key=positions.__getitem__)]
                if front in way.track.trains:
                    trains[way] = (way.track.trains[front], time)


# Lemma 4. A register is right for every value.


class Cone:
    """All the descendants of a few cells that lie side by side on a ring."""

    def __init__(self, first: Cell, width: int) -> None:
        self.ring, index = first
        self.edges = [(index, index + width)]

    def span(self, ring: int) -> tuple[int, int]:
        """The first index of its cells on a ring, and their number."""
        while self.ring + len(self.edges) <= ring:
            outermost = self.ring + len(self.edges) - 1
            start, end = self.edges[-1]
            self.edges.append((first_son(outermost, start), first_son(outermost, end)))
        start, end = self.edges[ring - self.ring]
        return start, end - start

    def meets(self, ring: int, first: int, count: int = 1) -> bool:
        """Whether it has any of `count` cells in a row."""
        if ring < self.ring:
            return False
        start, width = self.span(ring)
        size = ring_size(ring)
        return (first - start) % size < width or (start - first) % size < count


class Tape:
    """An endless row of slices: the first, and its images under a shift of a cone into itself."""

    def __init__(self, written: dict[str, Any]) -> None:
        root = read_cell(written["cone"])
        image = read_cell(written["image"])
        width = written["width"]
        self.cone = Cone(root, width)
        self.image = Cone(image, width)
        self.period = self.image.ring - self.cone.ring
        require(0 < width < SIDES and 0 < root[0] < image[0], "the shift does not go outwards")
        for offset in range(width):
            alike = is_black(root[0], root[1] + offset) == is_black(image[0], image[1] + offset)
            inside = self.cone.meets(image[0], image[1] + offset)
            require(alike and inside, "the shift does not take the cone into itself")
        self.slice = [read_cell(cell) for cell in written["slice"]]
        self.ring = min(ring for ring, _ in self.slice)
        require(max(self.slice)[0] < self.ring + self.period, "the slices share a ring")
        nearby = {far for cell in self.slice for near in view(cell) for far in view(near)}
        require(all(self.cone.meets(*cell) for cell in nearby), "the tape is not inside its cone")

    def shift(self, cell: Cell) -> Cell:
        ring, index = cell
        offset = (index - self.cone.span(ring)[0]) % ring_size(ring)
        ring += self.period
        return ring, (self.image.span(ring)[0] + offset) % ring_size(ring)

    def cells(self, slices: int) -> list[Cell]:
        """The cells of the first few slices, in order."""
        cells = list(self.slice)
        while len(cells) < slices * len(self.slice):
            cells.append(self.shift(cells[-len(self.slice)]))
        return cells


class Cut(NamedTuple):
    """A slice of a tape, as the letters from `start` to `end` of a register's word."""

    start: int
    end: int

    def repeated(self, word: str, extra: int = 1) -> str:
        return word[: self.end] + word[self.start : self.end] * extra + word[self.end :]

    def is_calm(self, word: str) -> bool:
        """Whether it is like both the slices beside it. Repeating it then commutes with a step."""
        size = self.end - self.start
        return word[self.start - size : self.end + size] == word[self.start : self.end] * 3


def check_induction(frames: Sequence[Frame], near: Cut, far: Cut) -> int:
    """Show that a passage goes the same way with any number of extra slices.

    The extra slices wait at a calm cut. Before that is disturbed, they must be handed over to the
    other cut, one by one. Returns how many steps each extra slice adds to the passage.
    """
    holder, other = far, near
    extra_steps = 0
    calm_words: list[str] = []  # The latest words in a row in which both cuts were calm.
    for word, alone in frames:
        if not holder.is_calm(word):
            laps = [
                later - earlier
                for later in range(len(calm_words))
                for earlier in range(later + 1)
                if holder.repeated(calm_words[later]) == other.repeated(calm_words[earlier])
            ]
            require(laps and other.is_calm(word), "what runs along the tape does not repeat")
            extra_steps += laps[0]
            holder, other = other, holder
        if alone and other.is_calm(word):
            calm_words.append(word)
        else:
            calm_words = []
    return extra_steps


class Outcome(NamedTuple):
    """A register answers `delay` steps after a train came, and is still `rest` steps later.

    It answers by sending a train down a track, or else by stopping the one that came.
    """

    found_zero: bool
    track: Track | None
    train: str
    delay: int
    rest: int


class Register(Part):
    """A part whose room is a head and a tape. A larger value than is listed repeats one slice."""

    def __init__(self, written: dict[str, Any], table: Table) -> None:
        self.tape = Tape(written)
        head = [read_cell(cell) for cell in written["head"]]
        size = len(self.tape.slice)
        *small, last = written["values"]
        slices = (len(last) - len(head)) // size
        near, far = written["cuts"]
        require(0 < near < far < slices - 1, "the cuts are not inside the tape")
        self.near = Cut(len(head) + near * size, len(head) + (near + 1) * size)
        self.far = Cut(len(head) + far * size, len(head) + (far + 1) * size)
        between = last[self.near.start - size : self.far.end + size]
        require(between == between[:size] * (far - near + 3), "the slices at the cuts differ")

        # The induction starts at the first value that is not listed, and needs the next one too.
        self.tape_cells = self.tape.cells(slices + 2)
        super().__init__(written["name"], head + self.tape_cells, table)
        words = [*small, last, self.near.repeated(last), self.near.repeated(last, 2)]
        self.words = [word.ljust(len(self.room), table.blank) for word in words]
        sizes = [len(word) - word.count(table.blank) for word in self.words]
        require(all(a < b for a, b in pairwise(sizes)), "a larger value must take more cells")
        self.outcomes = cache(self.check_operation)

    def check_still(self) -> None:
        for value, word in enumerate(self.words):
            with checking(f"register {self.name}, holding {value}"):
                require(self.run(word).duration == 0, "it does not keep still")

    def check_operation(self, operation: str, track: Track, train: str) -> list[Outcome]:
        """Show that a train does `inc` or `dec` to every value, and list how it may leave."""
        outcomes = []
        for value, word in enumerate(self.words[:-1]):
            result = value + 1 if operation == "inc" else max(value - 1, 0)
            with checking(f"register {self.name}, {value} → {result}"):
                passage = self.run(word, track, train)
                require(passage.frames[-1].word == self.words[result], "the value is wrong")
                require(len(passage.departures) <= 1, "two trains leave")
            found_zero = result == value
            for way_out, leaving, delay in passage.departures:
                rest = passage.duration - delay
                outcomes.append(Outcome(found_zero, way_out, leaving, delay, rest))
            if not passage.departures:
                outcomes.append(Outcome(found_zero, None, "", passage.duration, 0))
        # A larger value ends as the last one did, and takes at least as long.
        with checking(f"register {self.name}, {operation} from {value} on"):
            check_induction(passage.frames, self.near, self.far)
        return outcomes


# Lemma 5. The pieces are far enough apart.


class Plane:
    """All the runs, ring by ring. No two may share a cell."""

    def __init__(self, runs: Iterable[Run]) -> None:
        self.rings: dict[int, list[Run]] = {}
        for run in sorted(runs, key=lambda run: run.first):
            self.rings.setdefault(run.ring, []).append(run)
        self.firsts = {ring: [run.first for run in row] for ring, row in self.rings.items()}
        for row in self.rings.values():
            for one, other in pairwise(row):
                require(one.last < other.first, f"{one.owner.name} overlaps {other.owner.name}")

    def run_at(self, ring: int, index: int) -> Run | None:
        before = bisect_right(self.firsts.get(ring, ()), index)
        if before and index <= self.rings[ring][before - 1].last:
            return self.rings[ring][before - 1]
        return None

    def survey(self) -> None:
        """Give every view in the plane to the one part, or the one track, that answers for it.

        Between two cells of a ring that see the end of a run, all cells see the same runs. If that
        is one run, a view depends only on the cell's colour, and three cells show every colour.
        """
        special: dict[int, set[int]] = defaultdict(set)
        for row in self.rings.values():
            for run in row:
                for end in {run.first, run.last}:
                    for ring, index in view((run.ring, end)):
                        special[ring].add(index)
        for ring, indices in special.items():
            for index in indices:
                self.assign((ring, index))
                for further in (1, 2, 3):
                    following = (index + further) % ring_size(ring)
                    if following in indices:
                        break
                    runs = self.assign((ring, following))
                    require(len(runs) <= 1, "two runs lie side by side")

    def assign(self, cell: Cell) -> set[Run]:
        """Give one cell's view to the piece that it sees, and return the runs that it sees."""
        cells = view(cell)
        runs = [self.run_at(*each) for each in cells]
        positions = [
            run.position(each) if run else None for run, each in zip(runs, cells, strict=True)
        ]
        owners = {run.owner for run in runs if run}
        parts = {owner for owner in owners if isinstance(owner, Part)}
        if len(parts or owners) > 1:
            names = sorted(owner.name for owner in owners)
            raise RejectedError(f"{' and '.join(names)} are too close")
        for owner in parts or owners:
            if isinstance(owner, Part):
                owner.watchers[cell] = cells
                continue
            least = min(each for each in positions if each is not None)
            bend = tuple(None if each is None else each - least for each in positions)
            require(max(each or 0 for each in bend) < SIDES, f"{owner.name} comes back on itself")
            owner.bends.add(bend)
        return {run for run in runs if run}

    def connect(self, parts: Sequence[Part]) -> None:
        """Find the parts at each track's ends. A part's watchers may see only its own tracks."""
        sightings = []
        for part in parts:
            for cell in {each for cells in part.watchers.values() for each in cells}:
                run = self.run_at(*cell)
                if run and isinstance(run.owner, Track):
                    track = run.owner
                    position = run.position(cell)
                    sightings.append((part, cell, track, position))
                    if cell in part.watchers and position == 0:
                        track.source = part
                    if cell in part.watchers and position == track.length - 1:
                        track.target = part
        for part, cell, track, position in sightings:
            require(part in (track.source, track.target), f"{track.name} runs into {part.name}")
            is_out = part is track.source
            if track.source is track.target:
                is_out = 2 * position < track.length
            part.ways[Way(track, is_out)][cell] = position

    def check_cones(self, registers: Sequence[Register]) -> None:
        """From a tape's first ring on, its cone holds nothing else."""
        for register in registers:
            tape = register.tape
            own = set(register.tape_cells)
            complaint = f"something is in the way of register {register.name}"
            runs = [run for ring, row in self.rings.items() if ring >= tape.ring for run in row]
            for ring, first, last, *_ in runs:
                if tape.cone.meets(ring, first, last - first + 1):
                    require((ring, first) in own, complaint)
            for other in registers:
                ring = max(tape.ring, other.tape.ring)
                shared = tape.cone.meets(ring, *other.tape.cone.span(ring))
                require(other is register or not shared, complaint)


# Lemma 6. From each instruction, the trains lead to the next.


class Call(NamedTuple):
    """At step `time`, a train is about to come into view of a register."""

    register: Register
    track: Track
    train: str
    time: int


class Traffic:
    """The trains between one operation on a register and the next, at their exact times."""

    def __init__(self, words: dict[Part, str]) -> None:
        self.words = words
        self.busy_until: dict[Track | Part, int] = {}
        self.arrivals: list[tuple[int, int, Track, Part, str]] = []
        self.count = 0

    def occupy(self, piece: Track | Part, start: int, end: int) -> None:
        require(self.busy_until.get(piece, start) <= start, f"two trains meet in {piece.name}")
        self.busy_until[piece] = end

    def depart(self, track: Track, train: str, time: int) -> None:
        track.check(train)
        self.occupy(track, time - 1, time + track.length + len(train) - 1)
        if track.target is None:
            raise RejectedError(f"track {track.name} leads nowhere")
        self.count += 1
        require(self.count <= MOST_ARRIVALS, "the trains neither stop nor reach a register")
        arrival = time + track.target.first_seen(track) - 1
        heapq.heappush(self.arrivals, (arrival, self.count, track, track.target, train))

    def visit(self, part: Part, time: int, track: Track | None = None, train: str = "") -> None:
        with checking(f"part {part.name}"):
            passage = part.passage(self.words[part], track, train)
        self.occupy(part, time, time + passage.duration)
        self.words[part] = passage.frames[-1].word
        for way_out, leaving, delay in passage.departures:
            self.depart(way_out, leaving, time + delay)

    def finish(self) -> Call | str:
        """Follow every train. The result is the one call of a register, or `halt`, or `spin`."""
        calls = []
        situations = set()
        while self.arrivals:
            time, _, track, part, train = heapq.heappop(self.arrivals)
            if isinstance(part, Register):
                self.occupy(part, time, time)
                calls.append(Call(part, track, train, time))
                continue
            if not calls and not self.arrivals:
                busy = {(each, end - time) for each, end in self.busy_until.items() if end > time}
                situation = (track, train, frozenset(busy), *self.words.values())
                if situation in situations:
                    return "spin"
                situations.add(situation)
            self.visit(part, time, track, train)
        require(len(calls) <= 1, "two trains reach registers")
        return calls[0] if calls else "halt"


def resolve(program: list[list[Any]], index: int) -> int | str:
    """The `inc` or `dec` that control reaches from an index; or `halt`; or `spin`, for ever."""
    for _ in range(len(program) + 1):
        if index == len(program) or program[index] == ["halt"]:
            return "halt"
        if program[index][0] != "goto":
            return index
        index = program[index][1]
    return "spin"


def check_control(program: list[list[Any]], words: dict[Part, str]) -> None:
    """Follow the program and the trains side by side, through every situation that can arise."""
    start = Traffic(dict(words))
    for part in words:
        start.visit(part, 0)
    waiting = [("at the start", resolve(program, 0), start)]
    reached = set()
    while waiting:
        where, index, traffic = waiting.pop()
        with checking(where):
            call = traffic.finish()
            if isinstance(call, str) or isinstance(index, str):
                require(call == index, "the trains and the program disagree on whether to go on")
                continue
            operation, name, *jump = program[index]
            require(call.register.name == name, f"the train does not go to register {name}")
        outcomes = call.register.outcomes(operation, call.track, call.train)
        for found_zero, track, train, delay, rest in outcomes:
            # So nothing that follows depends on how long the register has taken.
            is_over = max(traffic.busy_until.values()) < call.time + delay
            require(is_over, f"{where}: a train may still be moving when {name} answers")
            following = resolve(program, jump[0] if found_zero else index + 1)
            situation = (following, track, train, rest, *traffic.words.values())
            if situation not in reached:
                reached.add(situation)
                onward = Traffic(dict(traffic.words))
                onward.occupy(call.register, 0, rest)
                if track:
                    onward.depart(track, train, 0)
                waiting.append((f"after instruction {index}", following, onward))


def spell(instruction: list[Any], names: list[str], length: int) -> str:
    """An instruction in words. It must be of the four kinds, and its register and jump exist."""
    match instruction:
        case ["halt"]:
            return "halt"
        case ["inc", name] if name in names:
            return f"add 1 to {name}"
        case ["dec", name, int(jump)] if name in names and 0 <= jump <= length:
            return f"if {name} is 0, go to {jump}; otherwise take 1 from it"
        case ["goto", int(jump)] if 0 <= jump <= length:
            return f"go to {jump}"
    raise RejectedError(f"{instruction!r} is not an instruction of this machine")


THEOREM = """\
Theorem. Take any cellular automaton on the heptagrid that obeys the certificate's {rules} rules,
each in all its rotations. No two of them conflict, and their {count} states are {states}.
Take the certificate's configuration, with any natural numbers in its registers, which are:
{names}

The configuration is finite. When every register holds 0, all but {cells:,} cells are {blank}.
A register's value can be read by counting those of its cells that are not {blank}.

From that configuration, the automaton makes the same operations on the registers, in the same
order, as this program makes from those numbers:

{listing}

The configuration becomes still if and only if the program halts, and the registers then hold
the program's results. No cell ever lacks a rule. The proof uses {used} of the rules."""


def check(certificate: dict[str, Any]) -> str:
    """Check a certificate, and return its theorem in words."""
    require(certificate["format"] == FORMAT, f"this checker reads format {FORMAT}")
    table = Table(certificate["rules"], certificate["blank"])
    tracks = [Track(written, table) for written in certificate["tracks"]]
    registers = [Register(written, table) for written in certificate["registers"]]
    words = {}
    for written in certificate["parts"]:
        room = [read_cell(cell) for cell in written["room"]]
        words[Part(written["name"], room, table)] = written["word"]
    names = sorted(register.name for register in registers)
    require(len(set(names)) == len(names), "two registers have one name")
    require(all(re.fullmatch(r"\w+", name) for name in names), "a register's name is not a word")
    program = certificate["program"]
    lines = [spell(instruction, names, len(program)) for instruction in program]

    pieces: list[Track | Part] = [*tracks, *words, *registers]
    plane = Plane(run for piece in pieces for run in piece.runs)
    plane.check_cones(registers)
    plane.survey()
    plane.connect([*words, *registers])
    for track in tracks:
        track.check("")
    for register in registers:
        register.check_still()
    check_control(program, words)

    in_rooms = "".join([*words.values(), *(register.words[0] for register in registers)])
    on_tracks = sum(track.length for track in tracks if track.state != table.blank)
    return THEOREM.format(
        rules=len(certificate["rules"]),
        count=len(table.states),
        states=", ".join(sorted(table.states)),
        names=", ".join(names) or "none",
        blank=table.blank,
        cells=on_tracks + len(in_rooms) - in_rooms.count(table.blank),
        listing="\n".join(f"{index:6}: {line}" for index, line in enumerate(lines)),
        used=len(table.used),
    )


def refuse_number(text: str) -> None:
    raise RejectedError(f"{text} is not a whole number")


def main(arguments: list[str]) -> int:
    """Check the certificate that the command line names, and return the exit status."""
    sys.set_int_max_str_digits(0)
    try:
        require(len(arguments) == 1, "usage: python check.py certificate.json")
        with open(arguments[0], "rb") as file:
            certificate = json.load(file, parse_float=refuse_number, parse_constant=refuse_number)
        print(check(certificate))
    except RejectedError as error:
        print(f"Not proved: {error}", file=sys.stderr)
        return 1
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        print(f"Not proved: the certificate cannot be read: {error!r}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
