"""Pass a register in one go, however long its tape.

One passage is run on a short tape. An induction then shows that a longer tape gives the same
passage, later by a fixed number of steps for each extra slice. Where it does not show that, the
tape is walked cell by cell. `slices` defines slices and words.

A slice is *calm* while it is like the slices on both sides of it. Copies of a calm slice can be
put in beside it, and no cell sees anything new. So extra slices can wait at either of two *cuts*,
one near the head and one far from it, while the locomotive is elsewhere:

    head | . near . . . L -> . . . far + + + . . cap       the extra slices (+) wait ahead of L
    head | . near + + + . . . L -> . . . far . . cap       now they wait behind it

Before the locomotive disturbs their cut, they are handed over to the other. That is possible if a
word with one extra slice at the first cut equals an earlier word with one at the second. Each extra
slice then costs the steps between those two words.

The proof checker makes the same argument, but shares no code with this.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache, cached_property
from typing import NamedTuple

import attrs

from hepta_kit.circuits.jump.slices import SlicedRegister, Word, slice_register
from hepta_kit.circuits.layout.blueprint import Blueprint
from hepta_kit.circuits.layout.measure.gadget_simulator import Body, Exit, GadgetSimulator, Passage
from hepta_kit.errors import HeptaError
from hepta_kit.model.gadget import tape_parameter
from hepta_kit.tiling.cell import Cell

# The induction is looked for once a passage has taken this many steps. Finding it costs about as
# much as a few such passages.
_LONG_PASSAGE = 150
# It is looked for at once if a body has this many cells, as one walk would then take longer.
_LARGE_BODY = 2000

# The induction starts from a tape with one extra slice, so that there is one to lose.
_BASE = 1

# A locomotive has to fit between the two cuts with room to move, and the cap lies beyond them.
_NEAR_CUT = 2
_FAR_CUT = 13
_SLICES_TO_CAP = _FAR_CUT + 6


class LongTape(NamedTuple):
    """Stands for a body: the one that the induction starts from, with some extra slices."""

    extra: int


# A cell sees three slices at most, so a few more slices show all that any number of them does.
_EVERY_VIEW = LongTape(_BASE + 4)


class _Lemma(NamedTuple):
    """A passage on the base tape, the slices that it adds, and its steps for each slice more."""

    passage: Passage
    growth: int
    steps_per_slice: int


class LongPassage:
    """A passage along a long tape, which has the members of a `Passage`.

    Its times come from a lemma. It is run cell by cell only if someone looks inside it.
    """

    is_arrival = True
    failed = False
    problem = ""

    def __init__(
        self, induction: _Induction, before: LongTape, port: str, colour: str, lemma: _Lemma
    ) -> None:
        self._induction = induction
        self._arrival = (before, port, colour)
        base = lemma.passage
        later = lemma.steps_per_slice * (before.extra - _BASE)
        self.after = LongTape(before.extra + lemma.growth)
        self.start = base.start
        self.end = base.end + later
        self.last_change = None if base.last_change is None else base.last_change + later
        self.exits = [Exit(each.port, each.colour, each.time + later) for each in base.exits]
        self.rules = base.rules
        self.missing = base.missing

    def body_at(self, time: int) -> dict[Cell, str]:
        if time >= self.end:
            return dict(self._induction.body(self.after))
        return self._walked.body_at(time)

    def cells_changing_at(self, time: int) -> list[Cell]:
        return self._walked.cells_changing_at(time)

    @cached_property
    def _walked(self) -> Passage:
        return self._induction.walk(*self._arrival)


class TapeSimulator:
    """The simulator of a part with a tape. It gives what its `GadgetSimulator` would."""

    def __init__(self, blueprint: Blueprint, part: str, simulator: GadgetSimulator) -> None:
        self._blueprint = blueprint
        self._part = part
        self._simulator = simulator
        self._has_looked = False
        self._induction: _Induction | None = None

    def idle(self, body: Body) -> Passage:
        """Return what a body does when it is left alone.

        A long tape has no neighbourhood that a short one lacks, so it is still if that is.
        """
        tape = self._recognise(body)
        if tape is not None and self._induction:
            short = self._simulator.passage(self._induction.body(min(tape, _EVERY_VIEW)))
            if not short.failed and short.last_change is None:
                return attrs.evolve(short, before=body, after=body)
        return self._simulator.passage(body)

    def passage(self, body: Body | LongTape, port: str, colour: str) -> Passage | LongPassage:
        """Work out what follows when a locomotive arrives at a body that is still."""
        if isinstance(body, LongTape):
            assert self._induction is not None
            return self._induction.passage(body, port, colour)
        recognised = self._recognise(body)
        if recognised is not None:
            return self.passage(recognised, port, colour)
        passage = self._simulator.passage(body, port, colour)
        if len(passage.changes) > _LONG_PASSAGE:
            self._look_for_induction()
        return passage

    def _recognise(self, body: Body) -> LongTape | None:
        if len(body) > _LARGE_BODY:
            self._look_for_induction()
        return self._induction.recognise(body) if self._induction else None

    def _look_for_induction(self) -> None:
        if self._has_looked:
            return
        self._has_looked = True
        # Without an induction, a tape is still run exactly, by walking it.
        with suppress(HeptaError):
            register = self._sliced()
            if register is not None:
                sockets = self._blueprint.shape(self._part).sockets
                rears = {port: len(socket.rear) for port, socket in sockets.items()}
                self._induction = _Induction(register, self._simulator, rears)

    def _sliced(self) -> SlicedRegister | None:
        blueprint = self._blueprint
        part = self._part
        leaf = blueprint.leaves[part]
        parameter = tape_parameter(blueprint.catalogue.gadget(leaf)).name
        visits = blueprint.catalogue.visits(blueprint.catalogue.samples(leaf)[0])
        arrivals = {visit[1:] for visit in visits if visit.port in blueprint.tracks_at[part]}

        def body_at(value: int) -> Body:
            return blueprint.idle_body(part, leaf.changed({parameter: value}))

        def cells_at_work(body: Body) -> Iterator[Cell]:
            for port, colour in arrivals:
                for changes in self._simulator.passage(body, port, colour).changes:
                    yield from changes

        # The slices start so far beyond the footprint that no cell sees both them and an approach.
        last_ring = max(cell.level for cell in blueprint.shape(part).footprint)
        first_ring = last_ring + blueprint.measurements.simulators.approach_length + 2
        blank = blueprint.catalogue.rules.states.quiescent
        return slice_register(body_at, cells_at_work, first_ring, _SLICES_TO_CAP, blank)


class _Induction:
    """A register that has been cut into slices, with a lemma for each way of entering it."""

    def __init__(
        self, register: SlicedRegister, simulator: GadgetSimulator, rears: Mapping[str, int]
    ) -> None:
        self._slices = register.slices
        self._word = register.word
        self._simulator = simulator
        self._rears = rears
        self._least_size = len(self.body(LongTape(0)))
        self._size_of_slice = max(len(self.body(LongTape(1))) - self._least_size, 1)
        self._first_long_body = self.body(LongTape(_BASE + 1))
        self._lemma = cache(self._find_lemma)

    def body(self, tape: LongTape) -> Body:
        return self._slices.body(_with_extra(self._word, _NEAR_CUT, tape.extra))

    def recognise(self, body: Body) -> LongTape | None:
        """Return the long tape that a body is, if it is one."""
        if body == self._first_long_body:
            return LongTape(_BASE + 1)
        tape = LongTape((len(body) - self._least_size) // self._size_of_slice)
        if tape.extra > _BASE and body == self.body(tape):
            return tape
        return None

    def passage(self, tape: LongTape, port: str, colour: str) -> Passage | LongPassage:
        lemma = self._lemma(port, colour)
        if lemma is None:
            return self.walk(tape, port, colour)
        if tape.extra == _BASE:
            return lemma.passage
        return LongPassage(self, tape, port, colour, lemma)

    def walk(self, tape: LongTape, port: str, colour: str) -> Passage:
        return self._simulator.passage(self.body(tape), port, colour)

    def _find_lemma(self, port: str, colour: str) -> _Lemma | None:
        passage = self.walk(LongTape(_BASE), port, colour)
        length = len(self._word) + _BASE
        in_rows = {cell for row in self._slices.rows(length) for cell in row}
        if passage.failed or not all(map(in_rows.issuperset, passage.changes)):
            return None
        steps_per_slice = _steps_per_slice(self._frames(passage, port, length))
        if steps_per_slice is None:
            return None
        for growth in (-1, 0, 1):
            if passage.after == self.body(LongTape(_BASE + growth)):
                return _Lemma(passage, growth, steps_per_slice)
        return None

    def _frames(self, passage: Passage, port: str, length: int) -> Iterator[tuple[Word, bool]]:
        """Yield the word at each step of a passage, and whether all its tracks are then idle."""
        first_exit = min((each.time for each in passage.exits), default=passage.end + 1)
        cells = dict(passage.before)
        for time, changes in enumerate([{}, *passage.changes], passage.start):
            cells |= changes
            yield self._slices.word(cells, length), self._rears[port] < time < first_exit


def _steps_per_slice(frames: Iterable[tuple[Word, bool]]) -> int | None:
    """Count the steps that each extra slice adds to a passage, or return None if there is doubt."""
    waiting_at = _FAR_CUT
    free = _NEAR_CUT
    steps = 0
    # These are the latest words in a row in which nothing happened at a cut or on a track.
    undisturbed: list[Word] = []
    for word, are_tracks_idle in frames:
        if not _is_calm(word, waiting_at):
            cost = _cost_of_handing_over(undisturbed, waiting_at, free)
            if cost is None or not _is_calm(word, free):
                return None
            steps += cost
            waiting_at, free = free, waiting_at
        undisturbed = [*undisturbed, word] if are_tracks_idle and _is_calm(word, free) else []
    return steps


def _cost_of_handing_over(words: Sequence[Word], from_cut: int, to_cut: int) -> int | None:
    """Find how many steps it takes a slice to get from one cut to the other, if it can."""
    first_step_of: dict[Word, int] = {}
    for step, word in enumerate(words):
        first_step_of.setdefault(_with_extra(word, to_cut, 1), step)
        earlier = first_step_of.get(_with_extra(word, from_cut, 1))
        if earlier is not None:
            return step - earlier
    return None


def _is_calm(word: Word, cut: int) -> bool:
    return word[cut - 1] == word[cut] == word[cut + 1]


def _with_extra(word: Word, cut: int, count: int) -> Word:
    return word[:cut] + (word[cut],) * count + word[cut:]
