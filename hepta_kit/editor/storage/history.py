"""The history: every state of the user's work in one folder, in a file that is only added to.

The file is an SQLite database, which gives whole writes in spite of a kill, and lets several
editors add to it at once. It has two tables. `content` holds each distinct text once, compressed
with zlib, under its digest. `entry` holds the states in order, each as JSON that refers to those
digests. No row is ever changed. Rows go only when the file passes its bound, the oldest first.
"""

import hashlib
import json
import os
import secrets
import sqlite3
import sys
import threading
import time
import zlib
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path

import attrs

from hepta_kit.errors import InputError

FILE_NAME = ".hepta-history"
FORMAT = 1
# A rule set of 500 rules takes 6 kB, so this is weeks of editing, and still small beside a disk.
MOST_ENTRIES = 20_000
MOST_BYTES = 128 * 2**20
# Finding the texts that no entry needs reads the whole file, so room is made for many at a time.
_SHARE_DROPPED = 0.2
# Another editor holds the file for milliseconds. One that holds it for this long is stuck.
_SECONDS_TO_WAIT = 2

_TABLES = (
    "CREATE TABLE content (digest TEXT PRIMARY KEY, data BLOB)",
    "CREATE TABLE entry (id TEXT UNIQUE, lineage TEXT, name TEXT, file TEXT, data TEXT)",
    f"PRAGMA user_version = {FORMAT}",
)
_LAST_OF_EACH_LINEAGE = "SELECT max(rowid) FROM entry WHERE file = '' GROUP BY lineage"


class HistoryError(InputError):
    """The history's file cannot be read or written."""


class DamagedHistoryError(HistoryError):
    """The history's file is not a sound database."""


def digest(content: str | bytes) -> str:
    """Return the name under which some content is stored."""
    return hashlib.sha256(as_bytes(content)).hexdigest()[:24]


def as_bytes(content: str | bytes) -> bytes:
    # A page can send half of a surrogate pair, and that must not stop the rest from being kept.
    return content.encode(errors="replace") if isinstance(content, str) else content


def new_id() -> str:
    return secrets.token_hex(8)


@attrs.frozen(kw_only=True)
class HistoryEntry:
    """One state of the work, or one version of a file that the editor has replaced.

    Attributes:
        lineage: Names the work of one editor, and of each later launch that carried on from it.
            Editors that are open at once have a lineage each.
        name: The rule set's file name at the time.
        label: What led to this entry, such as "Undo: Paint".
        action: The change that Undo would take back from here, such as "Paint".
        summary: What it holds, in a few words.
        contents: The digest of each of its texts, by role.
        details: Short facts about those texts.
        is_unsaved: Whether it holds work that no file does.
        undo: The entry that Undo leads to.
        redo: The entry that Redo leads to.
        file: The name of the file, if this is a replaced version of one.
    """

    id: str = attrs.field(factory=new_id)
    time: float = attrs.field(factory=time.time)
    lineage: str
    name: str
    label: str
    action: str = ""
    summary: str
    contents: Mapping[str, str]
    details: Mapping[str, str] = attrs.field(factory=dict)
    is_unsaved: bool = False
    undo: str = ""
    redo: str = ""
    file: str = ""


class HistoryFile:
    """The history of one folder. What has not been written yet is read as if it had been."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE_NAME
        if sys.platform != "win32" and self.path.exists() and not os.access(self.path, os.R_OK):
            # The folder is shared, and that history is somebody else's.
            self.path = folder / f"{FILE_NAME}-{os.getuid()}"
        self._lock = threading.RLock()
        self._unwritten: dict[str, HistoryEntry] = {}
        self._unwritten_contents: dict[str, str | bytes] = {}

    def add(self, entry: HistoryEntry, contents: Mapping[str, str | bytes]) -> None:
        """Add an entry, given its texts by role. It is in memory only, until `write`."""
        with self._lock:
            self._unwritten[entry.id] = entry
            for role, content in contents.items():
                self._unwritten_contents[entry.contents[role]] = content

    def write(self) -> None:
        """Put all that has been added on the disk. After any error, try again later."""
        with self._lock:
            if not self._unwritten:
                return
            self._create()
            with self._connection() as database:
                database.execute("BEGIN IMMEDIATE")
                if not _has_tables(database):
                    for statement in _TABLES:
                        database.execute(statement)
                for name, content in self._unwritten_contents.items():
                    _insert_content(database, name, content)
                for entry in self._unwritten.values():
                    _insert_entry(database, entry)
                _keep_within_bound(database)
                database.execute("COMMIT")
            self._unwritten.clear()
            self._unwritten_contents.clear()

    def _create(self) -> None:
        """Make the file its owner's alone, as it holds copies of files that may be private."""
        if not os.path.lexists(self.path):
            self.path.touch(mode=0o600)

    def entry(self, entry_id: str) -> HistoryEntry | None:
        """Return an entry, unless it has been dropped."""
        with self._lock:
            if entry_id in self._unwritten:
                return self._unwritten[entry_id]
            return next(iter(self._select("id = ?", entry_id)), None)

    def content(self, name: str) -> bytes:
        """Return the content that has this digest."""
        with self._lock:
            if name in self._unwritten_contents:
                return as_bytes(self._unwritten_contents[name])
            rows = self._rows("SELECT data FROM content WHERE digest = ?", name)
        try:
            return zlib.decompress(rows[0][0])
        except (IndexError, zlib.error):
            raise HistoryError("that part of the history is no longer there") from None

    def entries(self, name: str, lineage: str) -> list[HistoryEntry]:
        """List, oldest first, the entries of a rule set, and those of a lineage under any name."""
        with self._lock:
            try:
                written = self._select("name = ? OR lineage = ?", _storable(name), lineage)
            except HistoryError:
                # The page is warned of that, and can still go back to the states in memory.
                written = []
            return [*written, *self._unwritten.values()]

    def last_states(self, name: str) -> list[HistoryEntry]:
        """List the last state of each lineage that ended on a rule set, newest first."""
        is_last = f"rowid IN ({_LAST_OF_EACH_LINEAGE})"
        return self._select(f"name = ? AND {is_last}", _storable(name))[::-1]

    def _select(self, condition: str, *values: str) -> list[HistoryEntry]:
        rows = self._rows(f"SELECT data FROM entry WHERE {condition} ORDER BY rowid", *values)
        try:
            return [HistoryEntry(**json.loads(data)) for (data,) in rows]
        except (TypeError, ValueError):
            raise DamagedHistoryError(f"{FILE_NAME} has a damaged entry") from None

    def _rows(self, statement: str, *values: str) -> list[tuple[bytes]]:
        if not self.path.exists():
            return []
        with self._connection() as database:
            return database.execute(statement, values).fetchall() if _has_tables(database) else []

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        """Open the file anew each time, as it may have been deleted or replaced meanwhile."""
        if self.path.is_symlink():
            raise HistoryError(f"{FILE_NAME} is a link, which could lead out of the folder")
        try:
            database = sqlite3.connect(self.path, _SECONDS_TO_WAIT, isolation_level=None)
            with closing(database):
                yield database
        except sqlite3.OperationalError as error:
            raise HistoryError(f"{FILE_NAME}: {error}") from None
        except sqlite3.DatabaseError as error:
            raise DamagedHistoryError(f"{FILE_NAME}: {error}") from None


def _storable(name: str) -> str:
    """Escape the bytes of a file name that are not UTF-8, which SQLite would refuse."""
    return name.encode(errors="backslashreplace").decode()


def _number(database: sqlite3.Connection, statement: str) -> int:
    return int(database.execute(statement).fetchone()[0])


def _has_tables(database: sqlite3.Connection) -> bool:
    version = _number(database, "PRAGMA user_version")
    if version > FORMAT:
        raise HistoryError(f"{FILE_NAME} was written by a later version of hepta-kit")
    return version > 0


def _insert_entry(database: sqlite3.Connection, entry: HistoryEntry) -> None:
    names = _storable(entry.name), _storable(entry.file)
    row = (entry.id, entry.lineage, *names, json.dumps(attrs.asdict(entry)))
    database.execute("INSERT OR IGNORE INTO entry VALUES (?, ?, ?, ?, ?)", row)


def _insert_content(database: sqlite3.Connection, name: str, content: str | bytes) -> None:
    is_stored = database.execute("SELECT 1 FROM content WHERE digest = ?", (name,)).fetchone()
    if not is_stored:
        packed = zlib.compress(as_bytes(content))
        database.execute("INSERT INTO content VALUES (?, ?)", (name, packed))


def _bytes_in_use(database: sqlite3.Connection) -> int:
    pages = _number(database, "PRAGMA page_count") - _number(database, "PRAGMA freelist_count")
    return pages * _number(database, "PRAGMA page_size")


def _keep_within_bound(database: sqlite3.Connection) -> None:
    """Drop the oldest entries, but never the last of a lineage, which may hold unsaved work."""
    while True:
        count = _number(database, "SELECT count(*) FROM entry")
        if count <= MOST_ENTRIES and _bytes_in_use(database) <= MOST_BYTES:
            return
        oldest = (
            f"SELECT rowid FROM entry WHERE rowid NOT IN ({_LAST_OF_EACH_LINEAGE}) ORDER BY rowid"
        )
        how_many = max(int(count * _SHARE_DROPPED), 1)
        dropped = database.execute(f"DELETE FROM entry WHERE rowid IN ({oldest} LIMIT {how_many})")
        if not dropped.rowcount:
            return
        needed = "SELECT value FROM entry, json_each(entry.data, '$.contents')"
        database.execute(f"DELETE FROM content WHERE digest NOT IN ({needed})")
