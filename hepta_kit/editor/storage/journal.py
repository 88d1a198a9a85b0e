"""One editor's way through the history, with Undo and Redo as ways to walk along it.

Every change adds an entry that points back at the one before. Undo removes nothing: it adds a
copy of that earlier entry, which points forward at the one that was left. So a new edit after
Undo ends what Redo can reach, but the history still holds it.

    A <- B <- C        after two edits, at C
    A <- B' -> C       after Undo, at the copy B'
"""

import logging
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Literal

import attrs

from hepta_kit.editor.snapshot import Snapshot
from hepta_kit.editor.storage.files import Files
from hepta_kit.editor.storage.history import FILE_NAME, HistoryEntry, HistoryError, digest, new_id
from hepta_kit.editor.storage.locks import FileLock
from hepta_kit.editor.storage.records import SIGNS_OF_DAMAGE, snapshot_from, texts_of
from hepta_kit.errors import InputError

logger = logging.getLogger(__name__)

Direction = Literal["undo", "redo"]

# Recent snapshots stay in memory, as they also have what was being looked at, and at which step.
# The bound on their cells keeps that to a few hundred megabytes.
_MOST_SNAPSHOTS = 300
_MOST_CELLS = 5_000_000


@attrs.frozen
class Change:
    """How a new state is tied to the earlier ones. The fields are those of a `HistoryEntry`."""

    label: str
    action: str
    undo: str
    redo: str


class Journal:
    """Adds an editor's states to the history, and reads them back.

    Attributes:
        lineage: The lineage that it adds to. A lock file tells other editors that it is taken.
        current: The entry of the present state. There is none before the first is added.
        warning: Why the history cannot be written, for as long as it cannot.
    """

    def __init__(self, files: Files) -> None:
        self.lineage = new_id()
        self.current: HistoryEntry | None = None
        self.warning = ""
        self._files = files
        self._history = files.history
        self._lock: FileLock | None = None
        self._recent: dict[str, Snapshot] = {}
        self._targets: dict[Direction, HistoryEntry | None] = {}

    # Taking a lineage

    def resume(self, last: HistoryEntry) -> bool:
        """Carry on from the last entry of a lineage, unless a running editor has that lineage."""
        # No lock can be made in a read-only folder, but the work is still worth showing.
        with suppress(OSError):
            self._lock = FileLock.acquire(self._lock_path(last.lineage))
            if self._lock is None:
                return False
        self.lineage = last.lineage
        self.current = last
        return True

    def is_taken(self, lineage: str) -> bool:
        """Tell whether a running editor has a lineage."""
        with suppress(OSError):
            lock = FileLock.acquire(self._lock_path(lineage))
            if lock is None:
                return True
            lock.release()
        return False

    def _lock_path(self, lineage: str) -> Path:
        # The lineage comes from a file, so only its digest may go into a path.
        return self._files.folder / f"{FILE_NAME}.{digest(lineage)[:8]}.lock"

    def close(self) -> None:
        """Leave the lineage to the next launch, after a last try if it could not be written."""
        if self.warning:
            self.warning = ""
            self.write()
        if self._lock:
            self._lock.release()
            self._lock = None

    # The ways in which a state can follow the present one

    def edit(self, action: str) -> Change:
        return Change(action, action, undo=self.current.id if self.current else "", redo="")

    def look(self, action: str) -> Change:
        """Describe a change of what is being looked at, which leaves Redo as it is."""
        return attrs.evolve(self.edit(action), redo=self.current.redo if self.current else "")

    def amendment(self, label: str) -> Change:
        """Describe a change, such as saving, that is no step of its own for Undo."""
        assert self.current is not None
        return Change(label, self.current.action, self.current.undo, self.current.redo)

    def step_to(self, target: HistoryEntry, direction: Direction) -> Change:
        """Describe Undo or Redo, given the entry that `target` has found for it."""
        assert self.current is not None
        if direction == "undo":
            label = f"Undo: {self.current.action}"
            return Change(label, target.action, undo=target.undo, redo=self.current.id)
        return Change(f"Redo: {target.action}", target.action, self.current.id, redo=target.redo)

    def target(self, direction: Direction) -> HistoryEntry | None:
        """Return the entry that Undo or Redo leads to, if there is one."""
        # Typing may add an entry meanwhile, and then this must not fill the new one's cache.
        targets = self._targets
        if direction not in targets:
            try:
                targets[direction] = self._find_target(direction)
            except HistoryError:
                return None
        return targets[direction]

    def _find_target(self, direction: Direction) -> HistoryEntry | None:
        assert self.current is not None
        entry: HistoryEntry | None = self.current
        while entry and getattr(entry, direction):
            entry = self._history.entry(getattr(entry, direction))
            # What an earlier launch only looked at is not kept, so going there would show nothing.
            if entry and (entry.id in self._recent or work_of(entry) != work_of(self.current)):
                return entry
        return None

    # Adding

    def leave(self, snapshot: Snapshot) -> None:
        """Remember how the present state looks as it is left, for Undo to come back to."""
        assert self.current is not None
        self._recent[self.current.id] = snapshot
        cell_count = sum(len(each.scene.pattern) for each in self._recent.values())
        while len(self._recent) > _MOST_SNAPSHOTS or cell_count > _MOST_CELLS:
            oldest = self._recent.pop(next(iter(self._recent)))
            cell_count -= len(oldest.scene.pattern)

    def add(self, snapshot: Snapshot, change: Change, summary: str, is_unsaved: bool) -> bool:
        """Make a snapshot the present state. Return whether it has anything new to `write`."""
        files = self._files
        texts = texts_of(snapshot)
        details = {"base": snapshot.base, "program_file": snapshot.program_file}
        if files.saved:
            texts["saved"] = files.saved.text
            details["saved_base"] = files.saved_base
        entry = HistoryEntry(
            lineage=self.lineage,
            name=files.name,
            summary=summary,
            contents={role: digest(text) for role, text in texts.items()},
            details=details,
            is_unsaved=is_unsaved,
            **attrs.asdict(change),
        )
        self._history.add(entry, texts)
        before = self.current
        self.current = entry
        self._targets = {}
        return before is None or _kept_of(before) != _kept_of(entry)

    def add_version(self, name: str, content: bytes) -> None:
        """Keep the content of a file that is about to be replaced."""
        entry = HistoryEntry(
            lineage=self.lineage,
            name=self._files.name,
            label=f"{name}, before it was replaced",
            summary=f"{len(content):,} bytes",
            contents={"file": digest(content)},
            file=name,
        )
        self._history.add(entry, {"file": content})
        self.write()

    def write(self) -> None:
        """Write the history. A failure undoes nothing, but is shown until a write succeeds."""
        try:
            self._lock = self._lock or FileLock.acquire(self._lock_path(self.lineage))
            self._history.write()
        except (HistoryError, OSError) as error:
            self._warn(error)
        else:
            self.warning = ""

    def check_folder(self) -> None:
        """Warn at once if the history could not be written later."""
        try:
            tempfile.TemporaryFile(dir=self._files.folder).close()
        except OSError as error:
            self._warn(error)

    def _warn(self, error: Exception) -> None:
        is_news = not self.warning
        cause = error.strerror if isinstance(error, OSError) else error
        self.warning = (
            f"Files cannot be written in {self._files.folder} ({cause}). "
            "Unsaved work will be lost when the editor stops."
        )
        if is_news:
            # The log may be on the same full disk, and that must not fail the edit either.
            with suppress(OSError):
                logger.warning("warning: %s", self.warning)

    # Reading

    def entries(self) -> list[HistoryEntry]:
        """List the history of this rule set, oldest first."""
        return self._history.entries(self._files.name, self.lineage)

    def entry(self, entry_id: str) -> HistoryEntry:
        entry = self._history.entry(entry_id)
        if entry is None:
            raise InputError("that state is no longer in the history")
        return entry

    def text(self, entry: HistoryEntry, role: str) -> str:
        """Return one of an entry's texts, or nothing if it has none in that role."""
        return (
            self._history.content(entry.contents[role]).decode() if role in entry.contents else ""
        )

    def snapshot(self, entry: HistoryEntry) -> Snapshot:
        """Return the state that an entry holds."""
        if entry.id in self._recent:
            return self._recent[entry.id]
        try:
            texts = {role: self.text(entry, role) for role in work_of(entry)}
            return snapshot_from(texts, entry.details, self._files.load)
        except SIGNS_OF_DAMAGE as error:
            raise InputError(f"that state cannot be read: {error}") from None


def work_of(entry: HistoryEntry) -> dict[str, str]:
    """Return the digests of the user's work in an entry, without that of the saved file."""
    return {role: name for role, name in entry.contents.items() if role != "saved"}


def _kept_of(entry: HistoryEntry) -> tuple[object, ...]:
    """Return all that a later launch would take from an entry."""
    return entry.name, entry.contents, entry.details, entry.is_unsaved
