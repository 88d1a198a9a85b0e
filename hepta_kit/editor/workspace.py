"""The editor's state: the rule set's text and the scene, their undo history, and the run."""

import logging
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import NamedTuple

import attrs

from hepta_kit.authoring.editing.rule_set_file import RuleSetFile
from hepta_kit.editor.camera import Camera
from hepta_kit.editor.document import Document
from hepta_kit.editor.jobs import Jobs
from hepta_kit.editor.scene import Scene
from hepta_kit.errors import InputError, counted
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.simulation.timeline import Timeline
from hepta_kit.tiling.cell import Cell

logger = logging.getLogger(__name__)

# A request hands back after this much work, so that a run can always be paused.
_SEEK_SECONDS = 0.4
# A run may double in size, and grow by this many cells more.
_ROOM_TO_GROW = 40_000
# Large scenes get a shorter undo history.
_FEWEST_UNDOS = 5
_MOST_UNDOS = 300
_MOST_CELLS_IN_UNDOS = 5_000_000


@attrs.frozen
class Snapshot:
    """All that Undo brings back.

    Attributes:
        text: The rule set's text.
        scene: What is on the plane at step 0.
        set_aside: The drawings that other scenes have taken the place of, oldest first.
        step: The step that is showing.
    """

    text: str
    scene: Scene = Scene()
    set_aside: tuple[Scene, ...] = ()
    step: int = 0

    @property
    def drawings(self) -> tuple[Scene, ...]:
        """Every unsaved drawing, oldest first."""
        if self.scene.is_drawing and self.scene.pattern:
            return (*self.set_aside, self.scene)
        return self.set_aside


class _Run(NamedTuple):
    """A snapshot made ready to show."""

    file: RuleSetFile
    scene: Scene
    rules: RuleSet
    timeline: Timeline


class Workspace:
    """Everything that one launch of the editor holds. All its pages show the same workspace.

    A change is worked out in full before any of it is made, so one that fails or is cancelled
    leaves no trace.

    Attributes:
        revision: A number that goes up whenever the rule set changes.
        notice: A message for the page to show once.
        warning: Why unsaved work cannot be kept on disk, for as long as it cannot.
    """

    def __init__(self, document: Document, pattern: Pattern | None = None) -> None:
        self.document = document
        self.camera = Camera()
        self.jobs = Jobs()
        self.undos: list[Snapshot] = []
        self.redos: list[Snapshot] = []
        self.revision = 0
        self.notice = ""
        self.warning = ""

        first = self._recover()
        self._snapshot = first
        self._run = _start_run(first, document.load(first.text))
        self._report_hidden_cells()
        if pattern is None:
            self.keep_draft()
        else:
            self.open_scene(Scene(pattern.in_states(self.rules.states)))
            self.follow()

    def _recover(self) -> Snapshot:
        """What to start with: the draft of an earlier launch, or else the file."""
        unedited = Snapshot(self.document.first_text)
        draft = self.document.recover()
        for note in self.document.draft.notes:
            logger.warning("%s", note)
            self.tell(note)
        if draft is None:
            return unedited
        self.tell("Unsaved work from the last launch is back.")
        self.undos.append(unedited)
        if not draft.drawings:
            return Snapshot(draft.text)
        *earlier, latest = draft.drawings
        return Snapshot(draft.text, latest, tuple(earlier))

    @property
    def text(self) -> str:
        """The rule set as it would be saved."""
        return self._run.file.text

    @property
    def rules(self) -> RuleSet:
        return self._run.file.rules

    @property
    def running_rules(self) -> RuleSet:
        """The rules, with any more that a plugin's gadget on the plane brings along."""
        return self._run.rules

    @property
    def scene(self) -> Scene:
        """The scene as it is shown, which is without cells in states that the rule set lacks."""
        return self._run.scene

    @property
    def timeline(self) -> Timeline:
        return self._run.timeline

    @property
    def snapshot(self) -> Snapshot:
        """How things are now."""
        return attrs.evolve(self._snapshot, step=self.timeline.step)

    def tell(self, message: str) -> None:
        """Add a sentence to the notice."""
        self.notice = f"{self.notice} {message}".strip()

    # Changes, each of which is one step of the undo history.

    def change(self, snapshot: Snapshot, file: RuleSetFile | None = None) -> None:
        """Go to a new snapshot. Giving its `file`, if that is at hand, saves reading its text."""
        before = self.snapshot
        self._show(snapshot, file)
        affordable = _MOST_CELLS_IN_UNDOS // (len(before.scene.pattern) + 1)
        length = min(max(affordable, _FEWEST_UNDOS), _MOST_UNDOS)
        self.undos = [*self.undos, before][-length:]
        self.redos = []

    def edited(self, edit: Callable[[RuleSetFile], object]) -> RuleSetFile:
        """A copy of the rule set's file with an edit made to it."""
        file = self._run.file.copy()
        self.jobs.run(lambda: edit(file))
        return file

    def edit(self, edit: Callable[[RuleSetFile], object]) -> None:
        """Edit the rule set, and stay at the step that is showing."""
        file = self.edited(edit)
        if file.text != self.text:
            self.change(attrs.evolve(self.snapshot, text=file.text), file)

    def alter_scene(self, scene: Scene, file: RuleSetFile | None = None) -> None:
        """Put a new version of the scene on the plane, and perhaps of the rule set with it."""
        text = file.text if file else self.text
        self.change(Snapshot(text, scene, self._snapshot.set_aside), file)

    def open_scene(self, scene: Scene) -> None:
        """Put another scene on the plane. A drawing that was there is set aside, not lost."""
        before = self._snapshot
        set_aside = tuple(drawing for drawing in before.drawings if drawing is not scene)
        self.change(Snapshot(self.text, scene, set_aside))
        if before.scene in set_aside:
            self.tell("Your drawing is set aside; the File menu brings it back.")

    def paint(self, cells: Mapping[Cell, str], file: RuleSetFile | None = None) -> None:
        """Paint over the step that is showing, which becomes step 0."""
        pattern = Pattern({**self.timeline.cells, **cells}).in_states(self.rules.states)
        edits_rules = file is not None and file.text != self.text
        if pattern.cells == self.timeline.cells and not edits_rules:
            return
        intact_ports = tuple(
            port for port in self.scene.ports if all(cell in pattern.cells for cell in port.track)
        )
        self.alter_scene(Scene(pattern, intact_ports, is_drawing=True), file)

    def undo(self) -> None:
        self._move_in_history(source=self.undos, sink=self.redos)

    def redo(self) -> None:
        self._move_in_history(source=self.redos, sink=self.undos)

    def _move_in_history(self, source: list[Snapshot], sink: list[Snapshot]) -> None:
        if source:
            before = self.snapshot
            self._show(source[-1])
            source.pop()
            sink.append(before)

    def _show(self, snapshot: Snapshot, file: RuleSetFile | None = None) -> None:
        is_new_text = snapshot.text != self.text

        def prepare() -> _Run:
            if not is_new_text:
                return _start_run(snapshot, self._run.file)
            return _start_run(snapshot, file or self.document.load(snapshot.text))

        self._run = self.jobs.run(prepare)
        self._snapshot = snapshot
        if is_new_text:
            self.revision += 1
        self._report_hidden_cells()
        self.keep_draft()

    def _report_hidden_cells(self) -> None:
        hidden = len(self._snapshot.scene.pattern) - len(self.scene.pattern)
        if hidden:
            self.tell(f"The rule set lacks the states of {counted(hidden, 'cell')}, not shown.")

    # The draft.

    def mark_drawing_saved(self) -> None:
        """Note that a file now holds what is on the plane, so the draft need not."""
        saved = attrs.evolve(self.scene, is_drawing=False)
        self._snapshot = attrs.evolve(self._snapshot, scene=saved)
        self._run = self._run._replace(scene=saved)
        self.keep_draft()

    def keep_draft(self) -> None:
        """Write the draft. A failure undoes nothing, but is shown until a write succeeds."""
        try:
            self.document.keep_draft(self.text, self._snapshot.drawings)
        except (InputError, OSError) as error:
            cause = error.strerror if isinstance(error, OSError) else error
            is_news = not self.warning
            self.warning = (
                f"Files cannot be written in {self.document.folder} ({cause}). "
                "Unsaved work will be lost when the editor stops."
            )
            if is_news:
                # The log may be on the same full disk, and that must not fail the edit either.
                with suppress(OSError):
                    logger.warning("warning: %s", self.warning)
        else:
            self.warning = ""

    def close(self) -> None:
        """Leave the draft for the next launch, after a last try if it could not be written."""
        if self.warning:
            self.warning = ""
            self.keep_draft()
        self.document.draft.release()

    # Looking, which changes nothing that Undo or the draft holds.

    def seek(self, step: int) -> None:
        """Go towards a step, as far as the run and a moment's work allow."""
        _wind(self.timeline, step)

    def follow(self) -> None:
        """Look at the nearest front of a locomotive, or else at whatever is about to change."""
        active = self.timeline.missing or self.timeline.pending
        if not active:
            return
        colours = set(self.rules.track.colours) if self.rules.track else set()
        fronts = [cell for cell in active if self.timeline.cells.get(cell) in colours]
        self.camera.centre_on(min(fronts or active, key=self.camera.remoteness))


def _start_run(snapshot: Snapshot, file: RuleSetFile) -> _Run:
    rules = file.rules
    scene = snapshot.scene.restricted_to(rules.states)
    if scene.origin and scene.origin.gadget in rules.gadgets:
        rules = rules.with_rules_of(scene.origin.gadget)
    timeline = Timeline(scene.pattern, rules, max_cells=2 * len(scene.pattern) + _ROOM_TO_GROW)
    _wind(timeline, snapshot.step)
    return _Run(file, scene, rules, timeline)


def _wind(timeline: Timeline, step: int) -> None:
    deadline = time.thread_time() + _SEEK_SECONDS
    move = timeline.forward if step > timeline.step else timeline.back
    while timeline.step != step:
        has_moved = move()
        if not has_moved or time.thread_time() > deadline:
            break
