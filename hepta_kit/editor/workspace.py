"""The editor's state: the user's work, its undo history, and the run."""

import logging
import threading
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from typing import NamedTuple

import attrs

from hepta_kit.authoring.editing.rule_set_file import RuleSetFile
from hepta_kit.checking.checker import check
from hepta_kit.checking.findings import Findings
from hepta_kit.editor.board.wiring import Wiring
from hepta_kit.editor.circuits.schematics import LiveSchematic
from hepta_kit.editor.jobs import Jobs
from hepta_kit.editor.plane.camera import Camera
from hepta_kit.editor.plane.machines import example_programs
from hepta_kit.editor.plane.playback import CellPlayback, CircuitPlayback, Playback
from hepta_kit.editor.plane.scene import Scene, with_distinct_names
from hepta_kit.editor.searching import Proposal
from hepta_kit.editor.storage.drafts import Draft
from hepta_kit.editor.storage.files import Files
from hepta_kit.errors import HeptaError, InputError, counted
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.structure import Port
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.interface import Tiling

logger = logging.getLogger(__name__)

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
        wiring: The circuit that is on the board.
        program: The register program, as it was typed.
        proposal: The answer of a search that is on trial. It is no part of `text`.
    """

    text: str
    scene: Scene = Scene()
    set_aside: tuple[Scene, ...] = ()
    step: int = 0
    wiring: Wiring | None = None
    program: str = ""
    proposal: Proposal | None = None

    @property
    def drawings(self) -> tuple[Scene, ...]:
        """Every unsaved drawing, oldest first."""
        if self.scene.is_drawing and not self.scene.is_blank:
            return (*self.set_aside, self.scene)
        return self.set_aside

    def opening(self, scene: Scene) -> "Snapshot":
        """This snapshot with another scene on the plane. A drawing there is set aside."""
        set_aside = tuple(drawing for drawing in self.drawings if drawing is not scene)
        return attrs.evolve(self, scene=scene, set_aside=set_aside, step=0)

    def on(self, tiling: Tiling) -> "Snapshot":
        """This snapshot with a plane of some tiling. A drawing on another is set aside."""
        if self.scene.tiling is tiling:
            return self
        return self.opening(Scene(Pattern(tiling=tiling)))


class _Shown(NamedTuple):
    """A snapshot made ready to show."""

    file: RuleSetFile
    rules: RuleSet
    scene: Scene
    running_rules: RuleSet
    run: Playback


class Workspace:
    """Everything that one launch of the editor holds. All its pages show the same workspace.

    A change is worked out in full before any of it is made, so one that fails or is cancelled
    leaves no trace.

    Attributes:
        revision: A number that goes up whenever the rule set changes.
        notice: A message for the page to show once.
        warning: Why unsaved work cannot be kept on disk, for as long as it cannot.
        selection: The cells that are selected.
        clipboard: The cells that were last copied, with the one in their middle as cell 0.
        found: The result of the last search, until a page asks to see it.
        schematic: The schematic that was last drawn.
    """

    def __init__(self, files: Files, pattern: Pattern | None = None) -> None:
        self.files = files
        self.jobs = Jobs()
        # The check starts by itself, and must not be lost when something else is cancelled.
        self.checks = Jobs()
        self._check_lock = threading.Lock()
        self._findings: Findings | None = None
        self.undos: list[Snapshot] = []
        self.redos: list[Snapshot] = []
        self.revision = 0
        self.notice = ""
        self.warning = ""
        self.selection: tuple[Cell, ...] = ()
        self.clipboard = Pattern()
        self.found: Proposal | None = None
        self.schematic: LiveSchematic | None = None
        self._saved_program = ""

        first = self._recover()
        file = files.load(first.text)
        self.camera = Camera(file.rules.tiling)
        self._snapshot = first.on(file.rules.tiling)
        self._shown = self._prepare(self._snapshot, file)
        self._report_hidden_cells()
        if pattern is None:
            self.keep_draft()
        else:
            self.open_scene(Scene(pattern.under(self.rules)))
            self.follow()

    def _recover(self) -> Snapshot:
        """What to start with: the draft of an earlier launch, or else the file."""
        unedited = Snapshot(self.files.first_text)
        draft = self.files.recover()
        for note in self.files.draft.notes:
            logger.warning("%s", note)
            self.tell(note)
        if draft is None:
            return unedited
        self.tell("Unsaved work from the last launch is back.")
        self.undos.append(unedited)
        snapshot = Snapshot(draft.text, wiring=draft.wiring, program=draft.program)
        if not draft.drawings:
            return snapshot
        *earlier, latest = draft.drawings
        return attrs.evolve(snapshot, scene=latest, set_aside=tuple(earlier))

    @property
    def file(self) -> RuleSetFile:
        """The rule set as it would be saved. Only a copy may be edited."""
        return self._shown.file

    @property
    def text(self) -> str:
        return self.file.text

    @property
    def rules(self) -> RuleSet:
        """The rule set, with any answer that is on trial."""
        return self._shown.rules

    @property
    def running_rules(self) -> RuleSet:
        """The rules of the run. A plugin's gadget may bring more, and a machine its own."""
        return self._shown.running_rules

    @property
    def scene(self) -> Scene:
        """The scene as it is shown, which is without cells in states that the rule set lacks."""
        return self._shown.scene

    @property
    def run(self) -> Playback:
        return self._shown.run

    @property
    def snapshot(self) -> Snapshot:
        """How things are now."""
        return attrs.evolve(self._snapshot, step=self.run.step)

    def findings(self) -> Findings:
        """Check the present rule set, unless that has been done."""
        with self._check_lock:
            rules = self.rules
            if self._findings is None or self._findings.rules is not rules:
                self._findings = check(rules)
            return self._findings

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

    def require_no_proposal(self) -> None:
        """Refuse to touch the rule set while what is showing is not quite it."""
        if self._snapshot.proposal:
            raise InputError("first accept or reject the answer that is on trial")

    def edited(self, edit: Callable[[RuleSetFile], object]) -> RuleSetFile:
        """A copy of the rule set's file with an edit made to it."""
        self.require_no_proposal()
        file = self.file.copy()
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
        self.change(attrs.evolve(self._snapshot, text=text, scene=scene, step=0), file)

    def open_scene(self, scene: Scene, snapshot: Snapshot | None = None) -> None:
        """Put another scene on the plane, and make the other changes of a `snapshot` with it."""
        before = self._snapshot.scene
        self.change((snapshot or self._snapshot).opening(scene))
        self.selection = ()
        if before in self._snapshot.set_aside:
            self.tell("Your drawing is set aside; the File menu brings it back.")

    def as_drawing(self) -> Scene:
        """The step that is showing as a drawing, which for a circuit means listing its cells."""
        scene = self.scene
        ports = scene.ports
        if scene.circuit and scene.circuit.is_foreign:
            raise InputError("this machine runs on another rule set, so it cannot be drawn on")
        if scene.circuit:
            ports = self.jobs.run(scene.circuit.layout.structure).ports
        return Scene(self.run.pattern(), ports, is_drawing=True, unknown=scene.unknown)

    def paint(
        self,
        cells: Mapping[Cell, str],
        file: RuleSetFile | None = None,
        *,
        ports: Iterable[Port] = (),
        joined: Collection[Cell] = (),
        unknown: Iterable[Cell] = (),
    ) -> None:
        """Paint over the step that is showing, which becomes step 0.

        Args:
            cells: The states to paint. These cells are no longer unknown.
            file: A new version of the rule set, to be taken in the same change.
            ports: Ports to mark as well.
            joined: Cells that are no longer the ends of ports.
            unknown: Cells to mark as unknown.
        """
        old = self.as_drawing()
        pattern = old.pattern.painted(cells).under(self.rules)
        kept_ports = [
            port
            for port in old.ports
            if port.end not in joined and all(cell in pattern.cells for cell in port.track)
        ]
        kept_unknown = [cell for cell in old.unknown if cell not in cells]
        new = Scene(
            pattern,
            with_distinct_names([*kept_ports, *ports]),
            is_drawing=True,
            unknown=tuple(dict.fromkeys([*kept_unknown, *unknown])),
        )
        edits_rules = file is not None and file.text != self.text
        is_same = new.pattern.cells == old.pattern.cells and set(new.unknown) == set(old.unknown)
        if edits_rules or not is_same:
            self.alter_scene(new, file)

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
        now = self.snapshot
        is_new_text = snapshot.text != now.text
        has_new_rules = is_new_text or snapshot.proposal is not now.proposal

        if is_new_text:
            file = file or self.jobs.run(lambda: self.files.load(snapshot.text))
        else:
            file = self.file
        snapshot = snapshot.on(file.rules.tiling)

        must_restart = has_new_rules or snapshot.scene is not now.scene or snapshot.step != now.step
        if must_restart:
            self._shown = self.jobs.run(lambda: self._prepare(snapshot, file))
        self._snapshot = snapshot
        if must_restart:
            self._report_hidden_cells()
        if has_new_rules:
            self.revision += 1
        if self.camera.tiling is not self.rules.tiling:
            self.camera.move_to(self.rules.tiling)
            self.selection = ()
            self.clipboard = Pattern()
        self.keep_draft()

    def _prepare(self, snapshot: Snapshot, file: RuleSetFile) -> _Shown:
        rules = snapshot.proposal.file.rules if snapshot.proposal else file.rules
        scene = snapshot.scene.restricted_to(rules.states)
        running = rules
        if scene.origin and scene.origin.gadget in rules.gadgets:
            running = rules.with_rules_of(scene.origin.gadget)
        if scene.circuit and scene.circuit.is_foreign:
            running = scene.circuit.rules

        run: Playback | None = None
        if scene.circuit:
            try:
                run = CircuitPlayback(scene.circuit, running, self.jobs)
            except HeptaError:
                # An edit may leave a rule set that cannot run the layout, and must still be made.
                scene = Scene()
                running = rules
        run = run or CellPlayback(scene.pattern, running, scene.bench)
        run.seek(snapshot.step)
        return _Shown(file, rules, scene, running, run)

    def _report_hidden_cells(self) -> None:
        hidden = len(self._snapshot.scene.pattern) - len(self.scene.pattern)
        if self._snapshot.scene.circuit and not self.scene.circuit:
            self.tell("The rule set can no longer run that circuit, so it is not shown.")
        if hidden:
            self.tell(f"The rule set lacks the states of {counted(hidden, 'cell')}, not shown.")

    # The draft.

    def mark_drawing_saved(self) -> None:
        """Note that a file now holds what is on the plane, so the draft need not."""
        saved = attrs.evolve(self.scene, is_drawing=False)
        self._snapshot = attrs.evolve(self._snapshot, scene=saved)
        self._shown = self._shown._replace(scene=saved)
        self.keep_draft()

    def mark_program_saved(self) -> None:
        """Note that a file now holds the program."""
        self._saved_program = self._snapshot.program
        self.keep_draft()

    def _draft(self) -> Draft:
        snapshot = self._snapshot
        wiring = snapshot.wiring if snapshot.wiring and snapshot.wiring.is_unsaved_work else None
        program = snapshot.program
        if not program.strip() or program in (self._saved_program, *example_programs().values()):
            program = ""
        return Draft(None, self.text, snapshot.drawings, wiring, program)

    def keep_draft(self) -> None:
        """Write the draft. A failure undoes nothing, but is shown until a write succeeds."""
        try:
            self.files.keep_draft(self._draft())
        except (InputError, OSError) as error:
            cause = error.strerror if isinstance(error, OSError) else error
            is_news = not self.warning
            self.warning = (
                f"Files cannot be written in {self.files.folder} ({cause}). "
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
        self.files.draft.release()

    # Looking, which changes nothing that Undo or the draft holds.

    def follow(self) -> None:
        """Look at the nearest front of a locomotive, or else at whatever is about to change."""
        cells = self.run.worth_following()
        if cells:
            self.camera.centre_on(min(cells, key=self.camera.remoteness))
