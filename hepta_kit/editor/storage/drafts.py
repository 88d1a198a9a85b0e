"""Drafts: unsaved work, kept in hidden files beside the rule set until it is saved.

The first draft of `r.toml` is `.r.toml.draft`. Other editors that are open on the same file use
`.r.toml.2.draft` and so on. An editor locks its draft, which tells the others to leave it alone.
"""

import json
import os
import re
import tempfile
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import attrs

from hepta_kit.editor.board.wiring import Wiring
from hepta_kit.editor.plane.scene import Scene
from hepta_kit.editor.storage.locks import FileLock
from hepta_kit.errors import HeptaError, InputError
from hepta_kit.formats.text import read_text, write_atomically
from hepta_kit.hooks.registry import find_tiling
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.structure import Port
from hepta_kit.tiling.address import cell
from hepta_kit.tiling.cell import HEPTAGRID, Cell

# Format 1 held one drawing, as `scene`. Format 2 adds the earlier ones, as `set_aside`.
# Format 3 adds their `tiling` and `unknown` cells, the `wiring` and the `program`.
_FORMAT = 3
_SIGNS_OF_DAMAGE = (HeptaError, LookupError, TypeError, ValueError, AttributeError)

# Addresses are slow to spell, and the same drawings are written again after every edit.
_records: WeakKeyDictionary[Scene, dict[str, Any]] = WeakKeyDictionary()


@attrs.frozen
class Draft:
    """The work that an editor has not saved.

    Attributes:
        base: The rule set file as the editor last saw it, or None if there was no file yet.
        text: The rule set with its edits.
        drawings: The unsaved drawings, oldest first.
        wiring: The circuit on the board, if it is unsaved.
        program: The register program, if it is unsaved.
    """

    base: str | None
    text: str
    drawings: tuple[Scene, ...]
    wiring: Wiring | None = None
    program: str = ""

    @property
    def has_more_than_rules(self) -> bool:
        return bool(self.drawings or self.wiring or self.program)

    def to_json(self) -> str:
        records = [_record_of(drawing) for drawing in self.drawings]
        latest = records.pop() if records else None
        content = {"base": self.base, "text": self.text, "scene": latest, "set_aside": records}
        wiring = self.wiring.record() if self.wiring else None
        return json.dumps({"format": _FORMAT, **content, "wiring": wiring, "program": self.program})

    @classmethod
    def from_json(cls, text: str) -> "Draft":
        content = json.loads(text)
        if content.get("format", 1) > _FORMAT:
            raise InputError("it was written by a later version of hepta-kit")
        records = [*content.get("set_aside", []), content["scene"]]
        drawings = tuple(_drawing_from(record) for record in records if record)
        wiring = Wiring.from_record(content["wiring"]) if content.get("wiring") else None
        return cls(content["base"], content["text"], drawings, wiring, content.get("program", ""))


def _record_of(drawing: Scene) -> dict[str, Any]:
    if drawing not in _records:
        ports = [
            [port.name, port.direction, list(map(str, port.track)), port.colours]
            for port in drawing.ports
        ]
        cells = drawing.pattern.by_address()
        unknown = list(map(str, drawing.unknown))
        tiling = drawing.tiling.full_name
        _records[drawing] = {"tiling": tiling, "cells": cells, "ports": ports, "unknown": unknown}
    return _records[drawing]


def _drawing_from(record: dict[str, Any]) -> Scene:
    tiling = find_tiling(record["tiling"]) if "tiling" in record else HEPTAGRID

    def cells(addresses: list[str]) -> tuple[Cell, ...]:
        return tuple(cell(address, tiling) for address in addresses)

    ports = tuple(
        Port(name, direction, cells(track), colours)
        for name, direction, track, colours in record["ports"]
    )
    pattern = Pattern(record["cells"], tiling=tiling)
    return Scene(pattern, ports, is_drawing=True, unknown=cells(record.get("unknown", [])))


class DraftFile:
    """One editor's draft of one rule set. It takes a file only when there is work to keep.

    Attributes:
        notes: What `recover` came across that the user should know.
    """

    def __init__(self, folder: Path, name: str) -> None:
        self.name = name
        self.notes: list[str] = []
        self._folder = folder
        self._path: Path | None = None
        self._lock: FileLock | None = None

    def recover(self, check_text: Callable[[Draft], object]) -> Draft | None:
        """Take over the newest draft that no running editor holds, if there is one.

        A draft that cannot be read, or on which `check_text` raises, is renamed and kept.
        """
        recovered = None
        for path in self._existing_paths():
            try:
                lock = FileLock.acquire(_lock_path(path))
            except OSError:
                # No lock can be made in a read-only folder, but the work is still worth showing.
                recovered = recovered or self._read(path, check_text)
                continue
            if lock is None:
                self.notes.append("Another editor has unsaved work on this rule set.")
            elif recovered:
                lock.release()
                self.notes.append(
                    f"More unsaved work is in {path.name}; a second hepta edit will open it."
                )
            else:
                self._path = path
                self._lock = lock
                recovered = self._read(path, check_text)
                if recovered is None:
                    self.release()
        return recovered

    def write(self, draft: Draft) -> None:
        """Keep the work. Raises `InputError` or `OSError` if it cannot be written."""
        path = self._path or self._take_free_path()
        write_atomically(path, draft.to_json())

    def remove(self) -> None:
        """Delete this editor's draft, as it holds nothing that is still unsaved."""
        if self._path:
            self._path.unlink(missing_ok=True)
        self.release()

    def release(self) -> None:
        """Leave the draft for a later launch to take over."""
        if self._lock:
            self._lock.release()
        self._path = None
        self._lock = None

    def require_writable_folder(self) -> None:
        """Raise `OSError` now if no draft could be written later."""
        tempfile.TemporaryFile(dir=self._folder).close()

    def _existing_paths(self) -> list[Path]:
        """The drafts of this rule set, newest first. A link could lead out of the folder."""
        draft_name = re.compile(rf"\.{re.escape(self.name)}(\.\d+)?\.draft")
        times = {}
        for path in self._folder.glob(".*.draft"):
            if draft_name.fullmatch(path.name) and path.is_file() and not path.is_symlink():
                # Its editor may have removed it just now.
                with suppress(FileNotFoundError):
                    times[path] = path.stat().st_mtime
        return sorted(times, key=times.__getitem__, reverse=True)

    def _take_free_path(self) -> Path:
        for number in count(1):
            path = _numbered(self._folder / f".{self.name}.draft", number)
            lock = FileLock.acquire(_lock_path(path))
            if lock is None:
                continue
            if not os.path.lexists(path):
                break
            lock.release()
        self._path = path
        self._lock = lock
        return path

    def _read(self, path: Path, check_text: Callable[[Draft], object]) -> Draft | None:
        try:
            draft = Draft.from_json(read_text(path).text)
            check_text(draft)
        except _SIGNS_OF_DAMAGE as error:
            kept = _move_aside(path)
            self.notes.append(f"Unsaved work could not be read ({error}); it is in {kept.name}.")
            return None
        return draft


def _lock_path(draft: Path) -> Path:
    return draft.with_suffix(".lock")


def _numbered(path: Path, number: int) -> Path:
    return path if number == 1 else path.with_suffix(f".{number}{path.suffix}")


def _move_aside(draft: Path) -> Path:
    """Rename an unreadable draft if the folder allows it. Returns where it is now."""
    candidates = (_numbered(draft.with_suffix(".unreadable"), number) for number in count(1))
    free = next(path for path in candidates if not os.path.lexists(path))
    try:
        return draft.rename(free)
    except OSError:
        return draft
