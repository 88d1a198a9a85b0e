"""Checks a proof that a cellular automaton on the heptagrid carries out a register program.

    python -I -S check.py certificate.json

It prints the theorem and exits with 0, or says what is wrong and exits with 1. It needs Python
3.11 and nothing else. hepta-kit's page "Proofs" gives the argument in prose, by the same numbers.

The certificate cuts a configuration into tracks, parts and registers. From that cut we predict
the whole run: trains move along the tracks at one cell a step, each part does what it did when it
was run alone, and every other cell stays as it is. We then check that at every cell and every step
the prediction obeys the table. The automaton is deterministic, so the prediction is its run.
"""

from __future__ import annotations

import hashlib
import heapq
import json
import re
import sys
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import combinations_with_replacement, pairwise
from math import isqrt
from typing import Any, NamedTuple

FORMAT = 2
SIDES = 7
# These make the checker stop. To pass one is a reason to reject, never a reason to accept.
MOST_RINGS = 50_000
MOST_STEPS = 10_000
MOST_ARRIVALS = 1_000_000


class RejectedError(Exception):
    """The certificate does not prove its theorem."""


def require(condition: object, complaint: str) -> None:
    """Reject the certificate unless a condition holds."""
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
    """Count a sector's cells on a ring: 1, 3, 8, 21, and so on."""
    widths = [0, 1]
    while len(widths) <= ring:
        widths.append(3 * widths[-1] - widths[-2])
    return widths[ring]


@cache
def ring_size(ring: int) -> int:
    return SIDES * sector_width(ring) if ring else 1


def first_son(ring: int, index: int) -> int:
    """Return the index of a cell's first son. Within a sector it is ⌊index × φ²⌋."""
    sector, offset = divmod(index, sector_width(ring))
    return sector * sector_width(ring + 1) + (3 * offset + isqrt(5 * offset**2)) // 2


def father(ring: int, index: int) -> int:
    """Return the index of the last cell of the ring before whose first son is not past this one."""
    if ring == 1:
        return 0
    sector, offset = divmod(index, sector_width(ring))
    quotient = (3 * (offset + 1) - isqrt(5 * (offset + 1) ** 2) - 1) // 2  # ⌊(offset + 1) / φ²⌋
    width = sector_width(ring - 1)
    return sector * width + min(quotient, width - 1)


def is_black(ring: int, index: int) -> bool:
    return first_son(ring, index + 1) - first_son(ring, index) == 2


def view(cell: Cell) -> list[Cell]:
    """List what a cell sees: itself, and then its neighbours counter-clockwise from its father."""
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


def least_rotation(seen: str) -> str:
    """Spell the states of a view as a rule does, in the rotation that sorts first."""
    return seen[0] + "-" + min(seen[turn:] + seen[1:turn] for turn in range(1, len(seen)))


def digest(value: object) -> str:
    """Return the SHA-256 of a value, written as ASCII JSON with sorted keys and no spaces."""
    text = json.dumps(value, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode("ascii")).hexdigest()


def table_digest(rules: Iterable[str]) -> str:
    """Return a digest that depends neither on the rules' order nor on their rotations."""
    return digest(sorted(least_rotation(rule[0] + rule[2:-2]) + rule[-2:] for rule in rules))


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
            if state + around in self.results:
                known, other = self.results[state + around]
                fault = "are one rule" if known == result else "conflict"
                raise RejectedError(f"the rules {other} and {rule} {fault}")
            for turn in range(SIDES):
                self.results[state + around[turn:] + around[:turn]] = (result, rule)
        require(self.next(blank * (1 + SIDES)) == blank, "the blank plane does not stay blank")

    def next(self, seen: str) -> str:
        """Return the next state of a cell, given the states in its view."""
        if seen not in self.results:
            raise RejectedError(f"there is no rule for {least_rotation(seen)}")
        result, rule = self.results[seen]
        self.used.add(rule)
        return result


# Lemma 2. A train advances along a track, and disturbs nothing.

# The middle of a run is all but so many cells at each end. With 4 or more, no cell of a
# neighbouring ring sees both the middle and an end. Two more leave room for the track's next run.
MARGIN = 6

# What a track has at a cell: a position on the track, a milestone's state, or None for a blank.
Entry = int | str | None


class Run(NamedTuple):
    """Cells `first` to `last` of a ring, which all belong to one piece.

    On a track, `step` is 1 or -1, and cell i is at position `zero + step * i`. A track's other
    runs hold its milestones: either just one, or those `beside` the middle of a long run.
    """

    ring: int
    first: int
    last: int
    owner: Track | Part
    zero: int = 0
    step: int = 0
    beside: Run | None = None

    def holds(self, cell: Cell) -> bool:
        return cell[0] == self.ring and self.first <= cell[1] <= self.last


class Track:
    """A row of cells, at positions from 0 on. A train is a word of states, front first.

    A milestone is a fixed cell beside the track. The milestone (turn, place, state) says that
    wherever the next cell is `turn` sides counter-clockwise from the cell before, the neighbour
    that is `place` sides from the cell before is in that state.
    """

    def __init__(self, written: dict[str, Any], table: Table) -> None:
        self.name: str = written["name"]
        self.table = table
        self.state: str = written["state"]
        self.trains = {train[0]: train for train in written["trains"]}
        require(len(self.state) == 1 and self.state not in self.trains, "a train looks like track")
        self.milestones: list[tuple[int, int, str]] = written.get("milestones", [])
        for turn, place, state in self.milestones:
            is_beside = 0 < turn < SIDES and 0 < place < SIDES and place != turn
            require(is_beside and len(state) == 1, "a milestone is not a state beside its track")

        self.runs: list[Run] = []
        self.length = 0
        cell = read_cell(written["from"])
        befores = []  # For each run, the cell before it.
        starts = []
        for side, count in written["runs"]:
            # Cross a side, and take so many cells of that ring: clockwise if it is negative.
            require(1 <= side <= SIDES, "there is no such side")
            require(count != 0, "a run has no cells")
            ring, start = view(cell)[side]
            step = 1 if count > 0 else -1
            befores.append(cell)
            starts.append((ring, start))
            cell = read_cell((ring, start + count - step))
            first, last = sorted((start, cell[1]))
            self.runs.append(Run(ring, first, last, self, self.length - step * start, step))
            self.length += last - first + 1

        self.listed: dict[Cell, str] = {}
        self.verges: list[Run] = []
        if "to" in written:
            beyond = read_cell(written["to"])
            require(beyond in view(cell)[1:], f"track {self.name} does not end beside its `to`")
        if self.milestones:
            for run, before, after in zip(self.runs, befores, [*starts[1:], beyond], strict=True):
                self.add_milestones(run, before, after)

        # `survey` fills these in. A bend is a view, with positions counted from the least in it.
        self.bends: set[tuple[Entry, ...]] = set()
        self.source: Part | None = None
        self.target: Part | None = None
        self.checked: set[str] = set()

    def milestones_at(self, before: Cell, cell: Cell, after: Cell) -> list[tuple[Cell, str]]:
        """List the milestones of one cell of the track, given the cells on either side."""
        around = view(cell)[1:]
        entry = around.index(before)
        return [
            (around[(entry + place) % SIDES], state)
            for turn, place, state in self.milestones
            if around[(entry + turn) % SIDES] == after
        ]

    def milestones_in(self, run: Run, index: int) -> list[tuple[Cell, str]]:
        """List the milestones of a cell that is at neither end of its run."""
        before, cell, after = ((run.ring, index + each * run.step) for each in (-1, 0, 1))
        return self.milestones_at(before, cell, after)

    def verges_of(self, run: Run) -> list[Run]:
        """List the neighbours of a run's middle, as a run on each ring that has its milestones."""
        start = run.first + MARGIN
        end = run.last - MARGIN
        if start > end:
            return []
        # Milestones depend on a cell's colour alone, and three cells show both colours.
        found = [each for step in range(3) for each in self.milestones_in(run, start + step)]
        verges = []
        for ring in sorted({ring for (ring, _), _ in found}):
            ends = view((run.ring, start)) + view((run.ring, end))
            indices = [index for each, index in ends if each == ring]
            verges.append(Run(ring, min(indices), max(indices), self, beside=run))
        return verges

    def add_milestones(self, run: Run, before: Cell, after: Cell) -> None:
        """Keep a run's verges, and list its other milestones, which are all near its ends."""
        verges = self.verges_of(run)
        self.verges += verges

        def on_track(index: int) -> Cell:
            if run.holds((run.ring, index)):
                return run.ring, index
            return before if (index < run.first) == (run.step == 1) else after

        indices = range(run.first, run.last + 1)
        for index in sorted({*indices[:MARGIN], *indices[-MARGIN:]}):
            cells = (on_track(index + each * run.step) for each in (-1, 0, 1))
            for cell, state in self.milestones_at(*cells):
                if not any(verge.holds(cell) for verge in verges):
                    require(self.listed.setdefault(cell, state) == state, "two milestones clash")

    def milestone_runs(self, rooms: set[Cell]) -> list[Run]:
        """List the runs that hold the milestones. In a room, the room's word has the say."""
        listed = [cell for cell in self.listed if cell not in rooms]
        return self.verges + [Run(ring, index, index, self) for ring, index in listed]

    def entry(self, run: Run, cell: Cell) -> Entry:
        """Say what the track has at a cell of one of its runs."""
        if run.step:
            return run.zero + run.step * cell[1]
        if run.beside is None:
            return self.listed[cell]
        states = {
            state
            for ring, index in view(cell)
            if ring == run.beside.ring
            for place, state in self.milestones_in(run.beside, index)
            if place == cell
        }
        require(len(states) <= 1, "two milestones clash")
        return states.pop() if states else None

    def state_at(self, entry: Entry, train: str, front: int) -> str:
        """Predict a cell's state when the front of a train is at some position."""
        if not isinstance(entry, int):
            return entry or self.table.blank
        behind = front - entry
        return train[behind] if 0 <= behind < len(train) else self.state

    def check(self, train: str) -> None:
        """Hold the prediction to the table at every bend, wherever the train is."""
        if train in self.checked:
            return
        for bend in self.bends:
            for front in range(-1, SIDES + len(train)):
                seen = "".join(self.state_at(entry, train, front) for entry in bend)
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
        # `Plane` fills these in: the view of each cell that sees the room, the track cells in
        # those views with their positions, and the milestones in them with their states.
        self.watchers: dict[Cell, list[Cell]] = {}
        self.ways: dict[Way, dict[Cell, int]] = defaultdict(dict)
        self.milestones: dict[Cell, str] = {}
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
        """Tell whether a train's rear has yet to pass the last cell that the watchers see."""
        return time - departure - len(train) < max(self.ways[way].values())

    def predict_tracks(self, trains: dict[Way, tuple[str, int]], time: int) -> dict[Cell, str]:
        states = dict(self.milestones)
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
        """Return the first index of its cells on a ring, and their number."""
        while self.ring + len(self.edges) <= ring:
            outermost = self.ring + len(self.edges) - 1
            start, end = self.edges[-1]
            self.edges.append((first_son(outermost, start), first_son(outermost, end)))
        start, end = self.edges[ring - self.ring]
        return start, end - start

    def meets(self, ring: int, first: int, count: int = 1) -> bool:
        """Tell whether it has any of `count` cells in a row."""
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
        """List the cells of the first few slices, in order."""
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
        """Tell whether it is like both the slices beside it.

        Repeating it then commutes with a step.
        """
        size = self.end - self.start
        return word[self.start - size : self.end + size] == word[self.start : self.end] * 3


def check_induction(frames: Sequence[Frame], near: Cut, far: Cut) -> None:
    """Show that a passage goes the same way with any number of extra slices.

    The extra slices wait at a calm cut. Before that is disturbed, they must be handed over to the
    other cut, one by one.
    """
    holder, other = far, near
    calm_words: list[str] = []  # The latest words in a row in which both cuts were calm.
    for word, alone in frames:
        if not holder.is_calm(word):
            has_lap = any(
                holder.repeated(later) == other.repeated(earlier)
                for earlier, later in combinations_with_replacement(calm_words, 2)
            )
            require(has_lap and other.is_calm(word), "what runs along the tape does not repeat")
            holder, other = other, holder
        if alone and other.is_calm(word):
            calm_words.append(word)
        else:
            calm_words = []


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

# In a gap beside a run, a view depends only on the colours of the cell's grandfather and of the
# cells on either side of that, and on which grandson the cell is. Any 8 cells in a row show every
# such three colours that their ring has, and a cell has at most 8 grandsons. So this many cells,
# which include all the grandsons of 8, show every view.
SAMPLE = 72
# From this ring on, the grandfathers' rings all have the same triples of colours.
FIRST_ORDINARY_RING = 5

# It is told what is being done, how much of that is done, and how much there is.
Progress = Callable[[str, int, int], None]


class Plane:
    """All the runs, ring by ring. No two may share a cell."""

    def __init__(self, runs: Iterable[Run]) -> None:
        self.rings: dict[int, list[Run]] = {}
        for run in sorted(runs, key=lambda run: run.first):
            self.rings.setdefault(run.ring, []).append(run)
        self.sampled: set[object] = set()
        self.firsts = {ring: [run.first for run in row] for ring, row in self.rings.items()}
        for row in self.rings.values():
            for one, other in pairwise(row):
                require(one.last < other.first, f"{one.owner.name} overlaps {other.owner.name}")

    def run_at(self, ring: int, index: int) -> Run | None:
        before = bisect_right(self.firsts.get(ring, ()), index)
        if before and index <= self.rings[ring][before - 1].last:
            return self.rings[ring][before - 1]
        return None

    def survey(self, progress: Progress = lambda *_: None) -> None:
        """Give every view in the plane to the one part, or the one track, that answers for it.

        A cell is special if it sees the end of a run. The other cells lie in gaps between those.
        """
        special: dict[int, set[int]] = defaultdict(set)
        for row in self.rings.values():
            for run in row:
                for end in {run.first, run.last}:
                    for ring, index in view((run.ring, end)):
                        special[ring].add(index)
        total = sum(map(len, special.values()))
        done = 0
        for ring, indices in special.items():
            progress("surveying cells", done, total)
            done += len(indices)
            for index in indices:
                self.assign((ring, index))
                following = (index + 1) % ring_size(ring)
                if following not in indices:
                    self.survey_gap(ring, following, indices)

    def survey_gap(self, ring: int, start: int, special: set[int]) -> None:
        """Assign the views in one gap. All its cells see the same runs, so a sample will do."""
        runs = self.assign((ring, start))
        if not runs:
            return
        lines = {run.beside or run for run in runs}
        require(len(lines) == 1, "two runs lie side by side")
        [line] = lines
        # Gaps of one kind have the same views, so one whole sample serves for them all.
        seen = frozenset(run.ring - ring for run in runs)
        kind = (line.owner, line.step, line.ring - ring, seen, min(ring, FIRST_ORDINARY_RING))
        if kind in self.sampled:
            return
        for further in range(1, SAMPLE):
            index = (start + further) % ring_size(ring)
            if index in special:
                return
            self.assign((ring, index))
        self.sampled.add(kind)

    def assign(self, cell: Cell) -> set[Run]:
        """Give one cell's view to the piece that it sees, and return the runs that it sees."""
        cells = view(cell)
        runs = [self.run_at(*each) for each in cells]
        owners = {run.owner for run in runs if run}
        parts = {owner for owner in owners if isinstance(owner, Part)}
        if len(parts or owners) > 1:
            names = sorted(owner.name for owner in owners)
            raise RejectedError(f"{' and '.join(names)} are too close")
        for owner in parts or owners:
            if isinstance(owner, Part):
                owner.watchers[cell] = cells
                continue
            entries = [
                owner.entry(run, each) if run else None
                for run, each in zip(runs, cells, strict=True)
            ]
            positions = [each for each in entries if isinstance(each, int)] or [0]
            least = min(positions)
            require(max(positions) - least < SIDES, f"{owner.name} comes back on itself")
            bend = (each - least if isinstance(each, int) else each for each in entries)
            owner.bends.add(tuple(bend))
        return {run for run in runs if run}

    def connect(self, parts: Sequence[Part]) -> None:
        """Find the parts at each track's ends. A part's watchers may see only its own tracks."""
        sightings = []
        for part in parts:
            for cell in {each for cells in part.watchers.values() for each in cells}:
                run = self.run_at(*cell)
                if run and isinstance(run.owner, Track):
                    track = run.owner
                    entry = track.entry(run, cell)
                    sightings.append((part, cell, track, entry))
                    if cell in part.watchers and entry == 0:
                        track.source = part
                    if cell in part.watchers and entry == track.length - 1:
                        track.target = part
        for part, cell, track, entry in sightings:
            require(part in (track.source, track.target), f"{track.name} runs into {part.name}")
            if not isinstance(entry, int):
                part.milestones[cell] = entry or part.table.blank
                continue
            is_out = part is track.source
            if track.source is track.target:
                is_out = 2 * entry < track.length
            part.ways[Way(track, is_out)][cell] = entry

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
    """Find the `inc` or `dec` that control reaches from an index; or `halt`; or `spin`."""
    for _ in range(len(program) + 1):
        if index == len(program) or program[index] == ["halt"]:
            return "halt"
        if program[index][0] != "goto":
            return index
        index = program[index][1]
    return "spin"


def check_control(program: list[list[Any]], words: dict[Part, str], progress: Progress) -> None:
    """Follow the program and the trains side by side, through every situation that can arise."""
    start = Traffic(dict(words))
    for part in words:
        start.visit(part, 0)
    waiting = [("at the start", resolve(program, 0), start)]
    reached: set[object] = set()
    while waiting:
        progress("following the program", len(reached) - len(waiting) + 1, 0)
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


def in_ascii(text: str) -> str:
    """Escape letters of other alphabets, so that none can pass for one that it looks like."""
    return ascii(text)[1:-1]


def spell(instruction: list[Any], names: list[str], length: int) -> str:
    """Put an instruction into words. It must be of the four kinds, and its operands must exist."""
    match instruction:
        case ["halt"]:
            return "halt"
        case ["inc", name] if name in names:
            return f"add 1 to {in_ascii(name)}"
        case ["dec", name, int(jump)] if name in names and 0 <= jump <= length:
            return f"if {in_ascii(name)} is 0, go to {jump}; otherwise take 1 from it"
        case ["goto", int(jump)] if 0 <= jump <= length:
            return f"go to {jump}"
    raise RejectedError(f"{instruction!r} is not an instruction of this machine")


# The certificate, and the theorem. A form is a set of types, a list of any number of one form, a
# tuple of a fixed number of forms, or a dictionary with exactly its keys.

TEXT = {str}
NUMBER = {int}
CELL = (NUMBER, NUMBER)
BARE_TRACK = {"name": TEXT, "state": TEXT, "trains": [TEXT], "from": CELL, "runs": [CELL]}
TRACK_FORMS = {1: BARE_TRACK, 2: BARE_TRACK | {"to": CELL, "milestones": [(NUMBER, NUMBER, TEXT)]}}
TAPE = {"cone": CELL, "width": NUMBER, "image": CELL, "slice": [CELL], "cuts": (NUMBER, NUMBER)}
CERTIFICATE = {
    "format": NUMBER,
    "rules": [TEXT],
    "blank": TEXT,
    "program": [[TEXT | NUMBER]],
    "parts": [{"name": TEXT, "room": [CELL], "word": TEXT}],
    "registers": [{"name": TEXT, "head": [CELL], "values": [TEXT], **TAPE}],
}
CONFIGURATION = ("blank", "tracks", "parts", "registers")


def require_form(value: Any, form: Any, name: str) -> None:
    """Require that a value has a form. Nothing in a certificate may go unread."""
    complaint = f"the certificate cannot be read: {name} is not of the right form"
    if isinstance(form, set):
        # Not isinstance, which would take true for 1.
        require(type(value) in form, complaint)
    elif isinstance(form, dict):
        require(isinstance(value, dict), complaint)
        odd_keys = ", ".join(map(ascii, sorted(value.keys() ^ form.keys())))
        require(not odd_keys, f"{complaint}: it lacks, or should not have, {odd_keys}")
        for key in form:
            require_form(value[key], form[key], key)
    else:
        require(isinstance(value, list | tuple), complaint)
        forms = form * len(value) if isinstance(form, list) else form
        require(len(value) == len(forms), complaint)
        for each, its_form in zip(value, forms, strict=True):
            require_form(each, its_form, name)


THEOREM = """\
Theorem. Take any cellular automaton on the heptagrid that obeys the certificate's {rules} rules,
each in all its rotations. No two of them conflict, and their {count} states are {states}.
Take the certificate's configuration, with any natural numbers in its registers, which are:
{names}

The configuration is finite.
When every register holds 0, all but {cells:,} cells are {blank}{aside}.
A register's value can be read by counting those of its room's cells that are not {blank}.

From that configuration, the automaton makes the same operations on the registers, in the same
order, as this program makes from those numbers:

{listing}

That is, each operation that the program comes to has a span of steps. A span starts no sooner than
the one before, and ends later. The spans of one register do not overlap. Outside them, its room
holds the value that the program gave it in the latest, or its starting value if there was none.

The configuration becomes still if and only if the program halts, and the registers then hold
the program's results. No cell ever lacks a rule, so the table may be made total in any way.
The proof uses {used} of the rules.

SHA-256 of the table:         {table}
SHA-256 of the configuration: {configuration}"""


def configuration_digest(certificate: dict[str, Any]) -> str:
    """Return a digest of all that a certificate says about cells."""
    return digest({key: certificate[key] for key in CONFIGURATION})


def check(certificate: dict[str, Any], progress: Progress = lambda *_: None) -> str:
    """Check a certificate, and return its theorem in words."""
    require(certificate["format"] in TRACK_FORMS, f"this checker reads formats 1 to {FORMAT}")
    form = CERTIFICATE | {"tracks": [TRACK_FORMS[certificate["format"]]]}
    require_form(certificate, form, "it")
    table = Table(certificate["rules"], certificate["blank"])
    tracks: list[Track] = []
    for written in certificate["tracks"]:
        progress("reading tracks", len(tracks), len(certificate["tracks"]))
        tracks.append(Track(written, table))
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

    parts = [*words, *registers]
    rooms = {cell for part in parts for cell in part.room}
    runs = [run for part in parts for run in part.runs]
    for track in tracks:
        runs += track.runs + track.milestone_runs(rooms)
    plane = Plane(runs)
    plane.check_cones(registers)
    plane.survey(progress)
    plane.connect(parts)
    for track in tracks:
        track.check("")
    for register in registers:
        register.check_still()
    check_control(program, words, progress)

    in_rooms = "".join([*words.values(), *(register.words[0] for register in registers)])
    on_tracks = sum(track.length for track in tracks if track.state != table.blank)
    has_milestones = any(track.milestones for track in tracks)
    return THEOREM.format(
        rules=len(certificate["rules"]),
        count=len(table.states),
        states=in_ascii(", ".join(sorted(table.states))),
        names=in_ascii(", ".join(names)) or "none",
        blank=in_ascii(table.blank),
        cells=on_tracks + len(in_rooms) - in_rooms.count(table.blank),
        aside=", the tracks' milestones aside" if has_milestones else "",
        listing="\n".join(f"{index:6}: {line}" for index, line in enumerate(lines)),
        used=len(table.used),
        table=table_digest(certificate["rules"]),
        configuration=configuration_digest(certificate),
    )


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Make a JSON object. Readers differ on which of two equal keys counts, so none is allowed."""
    require(len(dict(pairs)) == len(pairs), "an object has one key twice")
    return dict(pairs)


def main(arguments: list[str]) -> int:
    """Check the certificate that the command line names, and return the exit status."""
    sys.set_int_max_str_digits(0)
    try:
        require(len(arguments) == 1, "usage: python check.py certificate.json")
        with open(arguments[0], "rb") as file:
            certificate = json.load(file, object_pairs_hook=without_repeats)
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
