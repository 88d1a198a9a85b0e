"""The editor's state: the user's work, its way through the history, and the run."""

import logging
import threading
from collections.abc import Callable
from typing import NamedTuple

import attrs

from hepta_kit.authoring.editing.rule_set_file import RuleSetFile
from hepta_kit.checking.checker import check
from hepta_kit.checking.findings import Findings
from hepta_kit.editor.circuits.schematics import LiveSchematic
from hepta_kit.editor.jobs import Jobs
from hepta_kit.editor.plane.camera import Camera
from hepta_kit.editor.plane.machines import example_programs
from hepta_kit.editor.plane.playback import CellPlayback, CircuitPlayback, Playback, playback_of
from hepta_kit.editor.plane.scene import Scene
from hepta_kit.editor.plane.selection import Selection
from hepta_kit.editor.searching import Proposal
from hepta_kit.editor.snapshot import Snapshot
from hepta_kit.editor.storage.files import Files
from hepta_kit.editor.storage.journal import Change, Direction, Journal
from hepta_kit.editor.storage.records import texts_of
from hepta_kit.editor.storage.recovery import recover
from hepta_kit.errors import HeptaError, InputError, Problem, counted
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rule_set import RuleSet

logger = logging.getLogger(__name__)

# A step of this many cells may take a third of a second. A larger run is stepped as a job.
_MOST_CELLS_STEPPED_IN_PLACE = 10_000


class _Shown(NamedTuple):
    """All that is worked out from a snapshot's rule set and scene, in order to show them."""

    file: RuleSetFile
    rules: RuleSet
    scene: Scene
    running_rules: RuleSet
    run: Playback


class Workspace:
    """Everything that one launch of the editor holds. All its pages show the same workspace.

    The user's work is one immutable `Snapshot`. It changes only by being replaced, and each new
    one goes into the history. A change is worked out in full before any of it is made, so one
    that fails or is cancelled leaves no trace.

    Attributes:
        action: What the history calls the command that is being carried out.
        revision: A number that goes up whenever the rule set changes.
        notice: A message for the page to show once.
        clipboard: The cells that were last copied, with the one in their middle as cell 0.
        found: The result of the last search, until a page asks to see it.
        fresh_rule: The number of the rule that was last added or changed.
        schematic: The schematic that was last drawn.
    """

    def __init__(self, files: Files, start: Scene | None = None) -> None:
        self.files = files
        self.journal = Journal(files)
        self.jobs = Jobs()
        # The check starts by itself, and must not be lost when something else is cancelled.
        self.checks = Jobs()
        self.action = "Open the pattern"
        self.revision = 0
        self.notice = files.note
        self.selection = Selection()
        self.clipboard = Pattern()
        self.found: Proposal | None = None
        self.fresh_rule: int | None = None
        self.schematic: LiveSchematic | None = None
        self._findings: Findings | None = None
        self._check_lock = threading.Lock()
        # Typing is taken while a command waits for its job, so a snapshot is replaced under this.
        self._snapshot_lock = threading.RLock()
        try:
            self._start()
            if start:
                self.open_scene(attrs.evolve(start, pattern=start.pattern.under(self.rules)))
                self.follow()
        except BaseException:
            self.journal.close()
            raise

    def _start(self) -> None:
        snapshot, change, notes = recover(self.files, self.journal)
        try:
            file = self.files.load(snapshot.text)
        except InputError as error:
            if self.journal.current is None:
                raise
            comfort = Problem("Your work is kept, and will be back once the rule set loads.")
            raise InputError([*error.problems, comfort]) from None
        for note in notes:
            logger.warning("%s", note)
            self.tell(note)
        self.camera = Camera(file.rules.tiling)
        self._snapshot = snapshot.on(file.rules.tiling)
        self._shown = self._prepare(self._snapshot, file)
        self._report_hidden_cells()
        # A launch alone writes nothing, so the next finds the same work if this one is a mistake.
        self.journal.add(self._snapshot, change, self._summary(), self._has_unsaved_work())
        self.journal.check_folder()
        self.bring_into_view()

    def stop_jobs(self) -> None:
        """Cancel all work, present and future, as the server is about to stop."""
        self.jobs.close()
        self.checks.close()

    def close(self) -> None:
        with self._snapshot_lock:
            self.journal.close()

    # The present state

    @property
    def snapshot(self) -> Snapshot:
        return attrs.evolve(self._snapshot, step=self.run.step)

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

    def findings(self) -> Findings:
        """Check the present rule set, unless that has been done."""
        with self._check_lock:
            rules = self.rules
            if self._findings is None or self._findings.rules is not rules:
                self._findings = check(rules)
            return self._findings

    def unsaved(self) -> list[str]:
        """Name the work that no file holds, and that saving the rule set does not write."""
        snapshot = self._snapshot
        phrases = ["the answer on trial"] if snapshot.proposal else []
        if drawing := snapshot.drawing:
            phrases.append(f"the drawing of {drawing.subject}".removesuffix(" of "))
        if snapshot.set_aside:
            phrases.append(f"{counted(len(snapshot.set_aside), 'drawing')} set aside")
        if snapshot.wiring and snapshot.wiring.is_unsaved_work(self.file.rules):
            phrases.append("the circuit on the board")
        is_own = snapshot.program.strip() and snapshot.program not in example_programs().values()
        if is_own and not self.files.holds(snapshot.program_file, snapshot.program):
            phrases.append("the program")
        return phrases

    def _has_unsaved_work(self) -> bool:
        return bool(self.unsaved()) or self.text != self.files.unedited_text

    def _summary(self) -> str:
        rules = self.file.rules
        counts = {
            "rule": len(rules),
            "gadget": len(rules.own_gadgets),
            "scenario": len(rules.scenarios),
        }
        parts = [", ".join(counted(count, noun) for noun, count in counts.items())]
        snapshot = self._snapshot
        if snapshot.proposal:
            parts.append(f"{counted(len(snapshot.proposal.added), 'rule')} on trial")
        if snapshot.drawing:
            parts.append(f"{counted(len(snapshot.drawing.pattern), 'cell')} drawn")
        if snapshot.wiring:
            parts.append(f"{counted(len(snapshot.wiring.netlist.parts), 'part')} on the board")
        if snapshot.program:
            parts.append(f"a program of {counted(len(snapshot.program.splitlines()), 'line')}")
        return "; ".join(parts)

    def tell(self, message: str) -> None:
        """Add a sentence to the notice."""
        self.notice = f"{self.notice} {message}".strip()

    # Editing the rule set

    def require_no_proposal(self) -> None:
        """Refuse to touch the rule set while what is showing is not quite it."""
        if self._snapshot.proposal:
            raise InputError("first accept or reject the answer that is on trial")

    def edited(self, edit: Callable[[RuleSetFile], object]) -> RuleSetFile:
        """Return a copy of the rule set's file with an edit made to it."""
        self.require_no_proposal()
        file = self.file.copy()
        self.jobs.run(lambda: edit(file))
        return file

    def edit(self, edit: Callable[[RuleSetFile], object]) -> None:
        """Edit the rule set, and stay at the step that is showing."""
        file = self.edited(edit)
        if file.text != self.text:
            self.change(self.snapshot, file)

    # Editing the plane

    def as_drawing(self) -> Scene:
        """Return the step that is showing as a drawing. For a circuit, that lists its cells."""
        scene = self.scene
        ports = scene.ports
        if scene.circuit and scene.circuit.is_foreign:
            raise InputError("this machine runs on another rule set, so it cannot be drawn on")
        if scene.circuit:
            ports = self.jobs.run(scene.circuit.layout.structure).ports
        return Scene(
            self.run.pattern(),
            ports,
            is_drawing=True,
            unknown=scene.unknown,
            paths=scene.paths,
            drawn_as=scene.drawn_as,
            file=scene.file,
        )

    def draw(self, alter: Callable[[Scene], Scene], file: RuleSetFile | None = None) -> None:
        """Alter the step that is showing, which becomes step 0, and perhaps take a new `file`."""
        old = self.as_drawing()
        new = self.jobs.run(lambda: alter(old))
        is_same = new.pattern.cells == old.pattern.cells and set(new.unknown) == set(old.unknown)
        if file or not is_same or new.tracks != old.tracks or new.ports != old.ports:
            self.alter_scene(new, file)

    def alter_scene(self, scene: Scene, file: RuleSetFile | None = None) -> None:
        """Put a new version of the scene on the plane."""
        self.change(attrs.evolve(self._snapshot, scene=scene, step=0), file)

    def open_scene(self, scene: Scene, snapshot: Snapshot | None = None) -> None:
        """Look at another scene, and make the other changes of a `snapshot` with it."""
        before = self._snapshot.scene
        self._go_to((snapshot or self._snapshot).opening(scene), self.journal.look)
        self.selection = Selection()
        if before in self._snapshot.set_aside:
            self.tell("Your drawing is set aside; the File menu brings it back.")

    # Changes, each of which adds to the history

    def change(self, snapshot: Snapshot, file: RuleSetFile | None = None) -> None:
        """Go to a new snapshot, with the text of `file` if that is given. The program stays."""
        if file:
            snapshot = attrs.evolve(snapshot, text=file.text)
        self._go_to(snapshot, self.journal.edit, file)

    def restore(self, snapshot: Snapshot) -> None:
        """Go to a snapshot, program and all."""
        self._go_to(snapshot, self.journal.edit, takes_program=True)

    def type_program(self, program: str) -> None:
        """Take a new text of the program. This never waits for a job."""
        with self._snapshot_lock:
            if program != self._snapshot.program:
                typed = attrs.evolve(self._snapshot, program=program)
                self._replace(typed, self._shown, self.journal.edit("Type the program"))

    def amend(self, scene: Scene | None = None, program_file: str = "") -> None:
        """Note that a file has been written, perhaps of the plane's cells or of the program."""
        with self._snapshot_lock:
            snapshot = self._snapshot
            shown = self._shown
            if scene:
                snapshot = attrs.evolve(snapshot, scene=scene)
                shown = shown._replace(scene=scene.restricted_to(self.rules.states))
            if program_file:
                snapshot = attrs.evolve(snapshot, program_file=program_file)
            self._replace(snapshot, shown, self.journal.amendment(self.action))

    def step(self, direction: Direction) -> None:
        """Undo or redo one change, if there is one."""
        if target := self.journal.target(direction):
            snapshot = self.jobs.run(lambda: self.journal.snapshot(target))
            self._go_to(
                snapshot, lambda _: self.journal.step_to(target, direction), takes_program=True
            )

    def _go_to(
        self,
        snapshot: Snapshot,
        describe: Callable[[str], Change],
        file: RuleSetFile | None = None,
        *,
        takes_program: bool = False,
    ) -> None:
        now = self.snapshot
        has_new_rules = snapshot.text != now.text or snapshot.proposal is not now.proposal
        shown = self._shown
        notes: list[str] = []
        if has_new_rules or snapshot.scene is not now.scene or snapshot.step != now.step:
            snapshot, shown = self.jobs.run(
                lambda: self._work_out(snapshot, file, has_new_rules, notes)
            )
        with self._snapshot_lock:
            if not takes_program:
                snapshot = attrs.evolve(snapshot, program=self._snapshot.program)
            is_new_run = shown is not self._shown
            self._replace(snapshot, shown, describe(self.action))
        for note in notes:
            self.tell(note)
        if is_new_run:
            self._report_hidden_cells()
        if has_new_rules:
            self.revision += 1
        if self.camera.tiling is not self.rules.tiling:
            self.camera.move_to(self.rules.tiling)
            self.selection = Selection()
            self.clipboard = Pattern()

    def _replace(self, snapshot: Snapshot, shown: _Shown, change: Change) -> None:
        """Make a snapshot the present one. Nothing else does, so the history misses none."""
        self.journal.leave(self.snapshot)
        self._snapshot = snapshot
        self._shown = shown
        # What a turned selection covers is known only until the next change.
        self.selection = attrs.evolve(self.selection, covered={})
        is_new = self.journal.add(snapshot, change, self._summary(), self._has_unsaved_work())
        if is_new or self.journal.warning:
            self.journal.write()

    def _work_out(
        self, snapshot: Snapshot, file: RuleSetFile | None, has_new_rules: bool, notes: list[str]
    ) -> tuple[Snapshot, _Shown]:
        """Do the slow part of a change. What the user should know of it is added to `notes`."""
        if snapshot.text == self.text:
            file = self.file
        file = file or self.files.load(snapshot.text)
        snapshot = snapshot.on(file.rules.tiling)
        if has_new_rules:
            old = snapshot.scene
            try:
                scene = old.following(_rules_on_trial(snapshot, file))
            except HeptaError as error:
                # The edit must be made all the same.
                scene = Scene(Pattern(tiling=file.rules.tiling))
                notes.append(f"The plane no longer shows {old.title}: {error}.")
            is_same = scene.circuit is old.circuit and scene.pattern.cells == old.pattern.cells
            snapshot = attrs.evolve(snapshot, scene=scene, step=snapshot.step if is_same else 0)
        # A large drawing is slow to spell, and this leaves its text ready for the history.
        texts_of(snapshot)
        return snapshot, self._prepare(snapshot, file)

    def _prepare(self, snapshot: Snapshot, file: RuleSetFile) -> _Shown:
        rules = _rules_on_trial(snapshot, file)
        scene = snapshot.scene.restricted_to(rules.states)
        running = rules
        if scene.origin and scene.origin.gadget in rules.gadgets:
            running = rules.with_rules_of(scene.origin.gadget)
        if scene.circuit and scene.circuit.is_foreign:
            running = scene.circuit.rules

        try:
            run = playback_of(scene, running, self.jobs)
        except HeptaError:
            if scene.circuit is None:
                raise
            # An edit may leave a rule set that cannot run the layout, and must still be made.
            scene = Scene(Pattern(tiling=rules.tiling))
            running = rules
            run = playback_of(scene, running, self.jobs)
        run.seek(snapshot.step)
        return _Shown(file, rules, scene, running, run)

    def _report_hidden_cells(self) -> None:
        hidden = len(self._snapshot.scene.pattern) - len(self.scene.pattern)
        if self._snapshot.scene.circuit and not self.scene.circuit:
            self.tell("The rule set can no longer run that circuit, so it is not shown.")
        if hidden:
            self.tell(f"The rule set lacks the states of {counted(hidden, 'cell')}, not shown.")

    # Moving through the run, and moving the view, which the history does not hold

    def play(self, move: Callable[[Playback], None]) -> None:
        """Move through the run. Cancelling leaves it at the step where it was."""
        run = self.run
        if isinstance(run, CellPlayback) and len(run.cells) > _MOST_CELLS_STEPPED_IN_PLACE:
            moved = run.copy()
            self.jobs.run(lambda: move(moved))
            with self._snapshot_lock:
                self._shown = self._shown._replace(run=moved)
        else:
            move(run)

    def follow(self) -> None:
        """Look at the nearest front of a locomotive, or else at whatever is about to change."""
        cells = self.run.worth_following()
        if cells:
            self.camera.centre_on(min(cells, key=self.camera.remoteness))
        else:
            self.bring_into_view()

    def fit(self) -> None:
        """Look at the middle of what is on the plane. A circuit has none, so follow it."""
        if isinstance(self.run, CircuitPlayback):
            self.follow()
        else:
            self.camera.centre_among([*self.run.cells] or self.scene.cells_in_use)

    def bring_into_view(self) -> None:
        """Move the view only if it shows nothing of what is on the plane."""
        if isinstance(self.run, CellPlayback):
            cells = [*self.run.cells] or self.scene.cells_in_use
            if not any(map(self.camera.is_near, cells)):
                self.camera.centre_among(cells)


def _rules_on_trial(snapshot: Snapshot, file: RuleSetFile) -> RuleSet:
    return snapshot.proposal.file.rules if snapshot.proposal else file.rules
