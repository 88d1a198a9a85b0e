"""Passing a register in one go, however long its tape.

One passage is run on a short tape. The proof checker's induction then shows that a longer tape
gives the same passage, later by a fixed number of steps for each extra slice. Where it does not
show that, the tape is walked cell by cell.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cache, cached_property
from itertools import chain
from typing import NamedTuple

import attrs

from hepta_kit.circuits.jump.samples import RegisterSampler
from hepta_kit.circuits.layout.blueprint import Blueprint
from hepta_kit.circuits.layout.measure.gadget_simulator import Body, Exit, GadgetSimulator, Passage
from hepta_kit.errors import HeptaError
from hepta_kit.proofs import check
from hepta_kit.proofs.places import cell_at
from hepta_kit.proofs.tapes import register_hints
from hepta_kit.tiling.cell import SIDES, Cell
from hepta_kit.tiling.motion import Motion

# The induction is looked for once a passage has taken this many steps.
_LONG_PASSAGE = 150
# It is looked for at once if a body has this many cells, as one walk would then take longer.
_LARGE_BODY = 2000

# The induction starts from a tape with one extra slice, so that there is one to lose.
_BASE = 1


class LongTape(NamedTuple):
    """Stands for a body: the last one that the induction lists, with some extra slices."""

    extra: int


# A neighbourhood spans three rings, so a few more slices show all that any number of them does.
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
        self._arrival = before, port, colour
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
        with suppress(HeptaError, check.RejectedError):
            self._induction = _Induction(self._blueprint, self._part, self._simulator)


class _Induction:
    """A register cut into a head and slices, in its own coordinates, and its lemmas."""

    def __init__(self, blueprint: Blueprint, part: str, simulator: GadgetSimulator) -> None:
        self._simulator = simulator
        self._blank = blueprint.catalogue.rules.states.quiescent
        self._train_length = 1 + len(blueprint.catalogue.style.rear)
        sampler = RegisterSampler(blueprint, part, simulator, Motion())
        # The slices start further beyond this ring than the tracks' approaches are long.
        last_ring = max(cell.level for cell in blueprint.shape(part).footprint)
        hints = register_hints(sampler.sample, last_ring, self._blank)
        # Only the register's geometry is wanted from the checker, so its table is left empty.
        stays_blank = f"{self._blank}-{self._blank * SIDES}:{self._blank}"
        self._register = check.Register(
            {"name": part, **hints}, check.Table([stays_blank], self._blank)
        )
        self._word = self._register.words[len(hints["values"]) - 1]
        self._room = [cell_at(place) for place in self._register.room]
        self._slice_size = len(self._register.tape.slice)
        shift = Motion.taking(cell_at(hints["cone"]), 0, cell_at(hints["image"]), 0)
        self._shift = shift.mover()
        self._further_slices: list[Cell] = []
        self._least_size = len(self.body(LongTape(0)))
        self._size_of_slice = len(self.body(LongTape(1))) - self._least_size
        self._first_long_body = self.body(LongTape(_BASE + 1))
        self._lemma = cache(self._find_lemma)

    def body(self, tape: LongTape) -> Body:
        word = self._register.near.repeated(self._word, tape.extra)
        cells = zip(self._cells(len(word)), word, strict=False)
        return frozenset((cell, state) for cell, state in cells if state != self._blank)

    def recognise(self, body: Body) -> LongTape | None:
        """The long tape that a body is, if it is one."""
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

    def _cells(self, count: int) -> Iterator[Cell]:
        """At least so many cells: the head's, and then the tape's, slice by slice."""
        further = self._further_slices
        while len(self._room) + len(further) < count:
            last_slice = (further or self._room)[-self._slice_size :]
            further += map(self._shift, last_slice)
        return chain(self._room, further)

    def _find_lemma(self, port: str, colour: str) -> _Lemma | None:
        passage = self.walk(LongTape(_BASE), port, colour)
        if passage.failed or not set().union(*passage.changes) <= set(self._room):
            return None
        try:
            frames = self._frames(passage)
            steps_per_slice = check.check_induction(frames, self._register.near, self._register.far)
        except check.RejectedError:
            return None
        for growth in (-1, 0, 1):
            if passage.after == self.body(LongTape(_BASE + growth)):
                return _Lemma(passage, growth, steps_per_slice)
        return None

    def _frames(self, passage: Passage) -> list[check.Frame]:
        first_exit = min((each.time for each in passage.exits), default=passage.end + 1)
        cells = dict.fromkeys(self._room, self._blank) | dict(passage.before)
        frames = []
        for time, changes in enumerate([{}, *passage.changes], passage.start):
            cells |= changes
            is_alone = self._train_length <= time < first_exit
            frames.append(check.Frame("".join(cells.values()), is_alone))
        return frames
