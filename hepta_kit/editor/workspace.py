"""The editor's state: the rule set's text and the scene, their history, and the run."""

import time
from collections.abc import Callable, Mapping
from typing import NamedTuple

import attrs

from hepta_kit.authoring.editing.rule_set_file import RuleSetFile
from hepta_kit.checking.bench import set_up
from hepta_kit.editor.camera import Camera
from hepta_kit.editor.document import Document
from hepta_kit.editor.scene import Scene
from hepta_kit.errors import InputError
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.scenario import Scenario
from hepta_kit.simulation.history import History
from hepta_kit.simulation.timeline import Timeline
from hepta_kit.tiling.cell import Cell

# A request hands back after this long, so that a run can always be stopped.
_SEEK_SECONDS = 0.4
_ROOM_TO_GROW = 40_000
_MOST_UNDOS = 300
_MOST_CELLS_IN_UNDOS = 5_000_000
_MOST_FILM_FRAMES = 60


class _Snapshot(NamedTuple):
    text: str
    scene: Scene
    step: int


class Workspace:
    def __init__(self, document: Document, pattern: Pattern | None = None) -> None:
        self.document, self.camera = document, Camera()
        recovered = document.recover()
        self.notice = "Unsaved work from the last launch is back." if recovered else ""
        text, scene = recovered or (document.first_text, Scene())
        self.undos: list[_Snapshot] = []
        self.redos: list[_Snapshot] = []
        self.revision = 0
        self._file = document.editable(text)
        self._show(_Snapshot(text, scene, 0))
        if recovered:
            self.undos.append(_Snapshot(document.first_text, Scene(), 0))
        if pattern is not None:
            self.set_scene(Scene(pattern.in_states(self.rules.states)))
            self.follow()

    @property
    def rules(self) -> RuleSet:
        return self._file.rules

    @property
    def text(self) -> str:
        return self._file.text

    def _show(self, snapshot: _Snapshot, file: RuleSetFile | None = None) -> None:
        if snapshot.text != self.text or file:
            self._file, self.revision = (
                file or self.document.editable(snapshot.text),
                self.revision + 1,
            )
        states, cells = self.rules.states, snapshot.scene.pattern.cells
        known = Pattern({at: x for at, x in cells.items() if x in states and x != states.quiescent})
        self.scene = (
            snapshot.scene
            if len(known) == len(cells)
            else attrs.evolve(snapshot.scene, pattern=known)
        )
        origin = self.scene.origin
        self.running = (
            self.rules.with_rules_of(origin.gadget)
            if origin and origin.gadget in self.rules.gadgets
            else self.rules
        )
        self.timeline = Timeline(known, self.running, 2 * len(known) + _ROOM_TO_GROW)
        self.seek(snapshot.step)

    def _change(self, snapshot: _Snapshot, file: RuleSetFile | None = None) -> None:
        before = _Snapshot(self.text, self.scene, self.timeline.step)
        self._show(snapshot, file)
        most = min(_MOST_UNDOS, max(_MOST_CELLS_IN_UNDOS // (len(before.scene.pattern) + 1), 5))
        self.undos, self.redos = [*self.undos, before][-most:], []
        self.document.keep_draft(self.text, self.scene)

    def rewind(self, forwards: bool) -> None:
        source, sink = (self.redos, self.undos) if forwards else (self.undos, self.redos)
        if source:
            now = _Snapshot(self.text, self.scene, self.timeline.step)
            self._show(source[-1])
            source.pop()
            sink.append(now)
            self.document.keep_draft(self.text, self.scene)

    def edit(self, change: Callable[[RuleSetFile], object]) -> None:
        file = self._file.copy()
        change(file)
        if file.text != self.text:
            self._change(_Snapshot(file.text, self.scene, self.timeline.step), file)

    def take_text(self, text: str) -> None:
        self._change(_Snapshot(text, self.scene, 0))

    def set_scene(self, scene: Scene) -> None:
        self._change(_Snapshot(self.text, scene, 0))

    def paint(self, cells: Mapping[Cell, str]) -> None:
        """Paint over the step that is showing, which becomes step 0."""
        pattern = Pattern({**self.timeline.cells, **cells}).in_states(self.rules.states)
        if pattern.cells != self.timeline.cells:
            ports = tuple(p for p in self.scene.ports if all(at in pattern.cells for at in p.track))
            self.set_scene(Scene(pattern, ports, is_painted=True))

    def seek(self, step: int) -> None:
        timeline, deadline = self.timeline, time.monotonic() + _SEEK_SECONDS
        move = timeline.forward if step > timeline.step else timeline.back
        while timeline.step != step and move() and time.monotonic() < deadline:
            pass

    def follow(self) -> None:
        """Look at the nearest front of a locomotive, or else at whatever is about to change."""
        timeline, colours = self.timeline, self.rules.track.colours if self.rules.track else ""

        def interest(cell: Cell) -> tuple[bool, int]:
            return timeline.cells.get(cell, "-") not in colours, self.camera.places.get(cell, 10**6)

        if stirring := timeline.missing or timeline.pending:
            self.camera.centre_on(min(stirring, key=interest))

    def history(self) -> History:
        """The run up to the step that is showing; of a long one, only the end."""
        timeline, last = self.timeline, self.timeline.step
        if (min(last, _MOST_FILM_FRAMES) + 1) * len(timeline.cells) > _MOST_CELLS_IN_UNDOS:
            raise InputError("this run has too many cells to export whole; export one step")
        frames = [Pattern(timeline.cells)]
        while len(frames) < _MOST_FILM_FRAMES and timeline.back():
            frames.append(Pattern(timeline.cells))
        while timeline.step < last:
            timeline.forward()
        return History(self.running, tuple(reversed(frames)), first_step=last + 1 - len(frames))

    def as_scenario(self, name: str) -> Scenario:
        """The claim that the run goes as it has up to the step that is showing."""
        timeline, last, origin = self.timeline, self.timeline.step, self.scene.origin
        if not self.scene.pattern:
            raise InputError("there is nothing on the plane to save")
        is_quiet = not timeline.pending and not timeline.missing
        if not last and not is_quiet:
            raise InputError("first run to the step that the scenario should end at")
        ending = {"steps": None, "max_steps": max(2 * last, 500)} if is_quiet else {"steps": last}
        scenario = Scenario(name, cells=self.scene.pattern, expect=Pattern(timeline.cells))
        if origin and origin.gadget:
            bench, leave = (
                set_up(self.running, attrs.evolve(origin, after={}, expect=None)),
                dict[str, str](),
            )
            while timeline.back():
                pass
            while timeline.step < last:
                gates = bench.approaching(timeline.cells.get)
                timeline.forward()
                for port, colour in bench.leaving(gates, timeline.cells.get):
                    leave[port] = leave.get(port, "") + colour
            expect = None if timeline.cells == bench.expected.cells else scenario.expect
            scenario = attrs.evolve(bench.scenario, name=name, about="", leave=leave, expect=expect)
        return attrs.evolve(scenario, **ending)
