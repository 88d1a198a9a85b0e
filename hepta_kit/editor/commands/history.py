"""The commands that bring back earlier work."""

import attrs

from hepta_kit.editor.plane.scene import Scene
from hepta_kit.editor.requests import editing_command
from hepta_kit.editor.snapshot import Snapshot
from hepta_kit.editor.storage.history import HistoryEntry, digest
from hepta_kit.editor.workspace import Workspace
from hepta_kit.errors import InputError, unknown
from hepta_kit.formats.text import decode

_FIELDS_OF_PART = {
    "rules": ("text", "base", "proposal"),
    "drawing": (),
    "board": ("wiring",),
    "program": ("program", "program_file"),
}


@editing_command
def undo(work: Workspace) -> None:
    work.step("undo")


@editing_command
def redo(work: Workspace) -> None:
    work.step("redo")


@editing_command
def restore(work: Workspace, id: str, part: str = "all") -> None:
    """Bring back a state from the history, or one part of it. Undo takes that back in its turn."""
    if part != "all" and part not in _FIELDS_OF_PART:
        raise InputError(unknown("part", part, ["all", *_FIELDS_OF_PART]))
    entry = work.journal.entry(id)
    work.action = f"Restore: {entry.action or entry.label}"
    if entry.file:
        _restore_file(work, entry)
        return
    then = work.jobs.run(lambda: work.journal.snapshot(entry))
    now = work.snapshot
    if part == "all":
        work.restore(attrs.evolve(then, step=0))
    elif part == "drawing":
        work.restore(_with_drawing_of(then, now))
    else:
        fields = {name: getattr(then, name) for name in _FIELDS_OF_PART[part]}
        work.restore(attrs.evolve(now, **fields))
    work.bring_into_view()


def _with_drawing_of(then: Snapshot, now: Snapshot) -> Snapshot:
    if not then.drawings:
        raise InputError("that state has no drawing")
    return now.opening(then.drawings[-1])


def _restore_file(work: Workspace, entry: HistoryEntry) -> None:
    """Take a version of the rule set into the editor. Any other file's is written out again."""
    content = work.files.history.content(entry.contents["file"])
    if entry.file == work.files.name:
        try:
            text = decode(content, entry.file).text
            work.jobs.run(lambda: work.files.load(text))
        except InputError:
            work.tell("That version does not load.")
        else:
            work.restore(attrs.evolve(work.snapshot, text=text, step=0, proposal=None))
            return
    work.tell(f"It is back, as {work.files.write_restored(entry.file, content)}.")


@editing_command
def bring_back_drawing(work: Workspace, index: int) -> None:
    drawing = _set_aside(work, index)
    if drawing.tiling is not work.rules.tiling:
        raise InputError(f"that drawing is on {drawing.tiling}, and the rule set is not")
    work.open_scene(drawing)
    work.camera.centre_on(min(drawing.cells_in_use, key=work.camera.remoteness))


@editing_command
def discard_drawing(work: Workspace, index: int) -> None:
    """Take a drawing off the list of those set aside. The history still has it."""
    discarded = _set_aside(work, index)
    kept = tuple(drawing for drawing in work.snapshot.set_aside if drawing is not discarded)
    work.change(attrs.evolve(work.snapshot, set_aside=kept))


def _set_aside(work: Workspace, index: int) -> Scene:
    drawings = work.snapshot.set_aside
    if not 0 <= index < len(drawings):
        raise InputError("that drawing is no longer set aside")
    return drawings[index]


@editing_command
def load_from_disk(work: Workspace) -> None:
    """Give up the edits for the file as something else has left it."""
    files = work.files
    found = files.read(files.name)
    file = work.jobs.run(lambda: files.load(found.text))
    files.saved = found
    files.saved_base = base = digest(found.text)
    work.change(attrs.evolve(work.snapshot, base=base, step=0, proposal=None), file)
    work.tell("Loaded the file. Undo brings your version back.")
