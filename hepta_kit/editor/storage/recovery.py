"""Choosing what a launch starts from: the last state in the history, or else the file.

Nothing here takes work out of the history. So a launch that fails, as when the rule set has a
slip in it, leaves the next one all that it had itself.
"""

import copy
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import NamedTuple

import attrs

from hepta_kit.editor.snapshot import Snapshot
from hepta_kit.editor.storage.drafts import OldDraft, draft_paths, read_draft
from hepta_kit.editor.storage.files import Files, free_path
from hepta_kit.editor.storage.history import DamagedHistoryError, HistoryEntry, HistoryError, digest
from hepta_kit.editor.storage.journal import Change, Journal
from hepta_kit.editor.storage.locks import FileLock
from hepta_kit.editor.storage.records import SIGNS_OF_DAMAGE
from hepta_kit.errors import HeptaError
from hepta_kit.formats.text import TextFile

_TAKEN = "Another editor has unsaved work on this rule set."


class Start(NamedTuple):
    """The first state of a launch, how it follows from the history, and what to tell the user."""

    snapshot: Snapshot
    change: Change
    notes: list[str]


def recover(files: Files, journal: Journal) -> Start:
    """Take over the lineage that an earlier launch left, if there is one, and return its work."""
    notes: list[str] = []
    last_states = _last_states(files, notes)
    from_drafts = [_import_draft(files, path, notes) for path in _drafts_of(files)]
    last = _resume(journal, [*filter(None, from_drafts[::-1]), *last_states], notes)

    unedited = Snapshot(files.first_text, digest(files.first_text))
    opening = journal.edit(f"Open {files.name}")
    if last is None:
        return Start(unedited, opening, notes)
    try:
        kept = _with_drawing_in_view(journal.snapshot(last))
        saved_text = journal.text(last, "saved") if "saved" in last.contents else None
    except HeptaError as error:
        return Start(unedited, opening, [*notes, f"The last launch's work is not shown: {error}."])

    if last.is_unsaved:
        notes.append("Unsaved work from the last launch is back.")
    if _takes_kept_rules(files, kept, saved_text, notes):
        files.assume_saved(saved_text, last.details.get("saved_base", ""))
        return Start(kept, journal.amendment(opening.label), notes)
    if kept.proposal and kept.text != unedited.text:
        notes.append("The rule set has changed, so the answer on trial is only in File ▸ History.")
        kept = attrs.evolve(kept, proposal=None)
    return Start(attrs.evolve(kept, text=unedited.text, base=unedited.base), opening, notes)


def _last_states(files: Files, notes: list[str]) -> list[HistoryEntry]:
    try:
        return files.history.last_states(files.name)
    except DamagedHistoryError as error:
        kept = _move_aside(files.history.path)
        notes.append(f"The history could not be read ({error}); it is in {kept.name}.")
    except HistoryError as error:
        notes.append(f"The history could not be read ({error}).")
    return []


def _resume(
    journal: Journal, last_states: list[HistoryEntry], notes: list[str]
) -> HistoryEntry | None:
    """Take the newest free lineage that has unsaved work, or else the newest free one."""
    resumed = None
    for last in sorted(last_states, key=lambda entry: not entry.is_unsaved):
        if resumed is None and journal.resume(last):
            resumed = last
        elif last.is_unsaved and journal.is_taken(last.lineage):
            notes.append(_TAKEN)
        elif last.is_unsaved:
            notes.append("More unsaved work is in File ▸ History, from another editor.")
    return resumed


def _with_drawing_in_view(snapshot: Snapshot) -> Snapshot:
    """Put the latest drawing on the plane, as the scene that set it aside is not kept."""
    if snapshot.drawing or not snapshot.set_aside:
        return snapshot
    return snapshot.opening(snapshot.set_aside[-1])


def _takes_kept_rules(
    files: Files, kept: Snapshot, saved_text: str | None, notes: list[str]
) -> bool:
    """Decide between the rule set in the history and that which the launch was given."""
    if kept.text == files.first_text:
        return saved_text == (files.saved.text if files.saved else None)
    if saved_text is None:
        # A copy that was never saved is known to a launch by its own name through the history.
        is_wanted = digest(kept.text) != kept.base or files.is_empty
    else:
        is_wanted = kept.text != saved_text
    if not is_wanted:
        if files.saved is None and saved_text is not None:
            notes.append(f"{files.name} is gone; File ▸ History has it as it was.")
        return False
    try:
        files.load(kept.text)
    except HeptaError as error:
        notes.append(f"Your edits of the rules are in File ▸ History, but do not load: {error}.")
        return False
    return True


# Drafts


def _drafts_of(files: Files) -> list[Path]:
    return [path for name in files.draft_names for path in draft_paths(files.folder, name)]


def _import_draft(files: Files, path: Path, notes: list[str]) -> HistoryEntry | None:
    """Move a draft into the history, as a lineage of its own, and return its entry."""
    with ExitStack() as stack:
        # In a read-only folder no lock can be made, and no editor can be writing a draft either.
        with suppress(OSError):
            lock = FileLock.acquire(path.with_suffix(".lock"))
            if lock is None:
                notes.append(_TAKEN)
                return None
            stack.callback(lock.release)
        try:
            draft = read_draft(path)
        except SIGNS_OF_DAMAGE as error:
            kept = _move_aside(path)
            notes.append(f"Unsaved work could not be read ({error}); it is in {kept.name}.")
            return None
        journal = stack.enter_context(closing(Journal(_as_seen_by(draft, files))))
        journal.add(draft.snapshot, journal.edit(f"Read {path.name}"), "a draft", is_unsaved=True)
        journal.write()
        if not journal.warning:
            with suppress(OSError):
                path.unlink()
        return journal.current


def _as_seen_by(draft: OldDraft, files: Files) -> Files:
    seen = copy.copy(files)
    seen.saved = None if draft.saved_text is None else TextFile(files.name, draft.saved_text)
    seen.saved_base = draft.snapshot.base
    return seen


def _move_aside(path: Path) -> Path:
    """Rename an unreadable file if the folder allows it, and return where it is now."""
    free = free_path(path.with_suffix(""), ".unreadable")
    try:
        return path.rename(free)
    except OSError:
        return path
