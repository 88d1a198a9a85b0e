"""The queries that list the history, and show what an earlier state holds."""

import difflib
import json
from contextlib import suppress
from itertools import islice

from hepta_kit.editor.plane.camera import Camera
from hepta_kit.editor.requests import Data, query
from hepta_kit.editor.storage.history import MOST_BYTES, MOST_ENTRIES, HistoryEntry
from hepta_kit.editor.storage.journal import work_of
from hepta_kit.editor.storage.records import SIGNS_OF_DAMAGE, drawing_from
from hepta_kit.editor.views.state import palette_data
from hepta_kit.editor.workspace import Workspace
from hepta_kit.errors import HeptaError, InputError
from hepta_kit.formats.text import decode
from hepta_kit.model.rules.states import States

# A preview is a thumbnail and a few screens of text.
_TILES_PREVIEWED = 600
_LINES_PREVIEWED = 200
_ROLES_OF_PART = {"rules": ("rules", "answer"), "board": ("board",), "program": ("program",)}
_BOUND = (
    f"This folder's history keeps its last {MOST_ENTRIES:,} changes, in at most "
    f"{MOST_BYTES // 2**20} MiB. Unsaved work is never dropped."
)


@query
def history(work: Workspace, limit: int = 100) -> Data:
    """List the latest states of the work, and the replaced versions of files, newest first."""
    current = work.journal.current
    listed: list[HistoryEntry] = []
    current_id = ""
    latest: dict[str, HistoryEntry] = {}
    for entry in work.journal.entries():
        before = latest.get(entry.lineage)
        # An entry that only looked at something would repeat the one before it.
        if entry.file or before is None or before.contents != entry.contents:
            listed.append(entry)
            if not entry.file:
                latest[entry.lineage] = entry
        if current and entry.id == current.id:
            current_id = latest[entry.lineage].id
    entries = [
        {
            "id": entry.id,
            "time": entry.time,
            "label": entry.label,
            "summary": entry.summary,
            "file": entry.file,
            "isCurrent": entry.id == current_id,
        }
        for entry in islice(reversed(listed), max(limit, 0))
    ]
    return {"total": len(listed), "entries": entries, "bound": _BOUND}


@query
def history_preview(work: Workspace, id: str) -> Data:
    """Show an entry's drawing, and the lines in which the rest of it differs from the present."""
    entry = work.journal.entry(id)
    picture = _picture("", work.rules.states)
    if entry.file:
        return {**picture, "text": _file_changes(work, entry), "parts": []}

    current = work.journal.current
    assert current is not None
    then = work_of(entry)
    now = work_of(current)
    drawing = "drawing" if "drawing" in then else _last_set_aside(entry)
    parts = [
        part
        for part, roles in _ROLES_OF_PART.items()
        if any(then.get(role) != now.get(role) for role in roles)
    ]
    changes = [
        _changes(part, _readable(work, current, part), _readable(work, entry, part))
        for part in parts
    ]
    if drawing and then[drawing] != now.get("drawing"):
        parts.append("drawing")
    if drawing:
        picture = work.jobs.run(lambda: _thumbnail(work, entry, drawing))
    return {**picture, "text": "\n\n".join(changes), "parts": parts}


def _last_set_aside(entry: HistoryEntry) -> str:
    return next((role for role in reversed(list(entry.contents)) if role.startswith("aside")), "")


def _picture(cells: str, states: States) -> Data:
    plane = {"states": palette_data(states), "quiescent": states.quiescent}
    return {"cells": cells, "plane": plane}


def _states_in(work: Workspace, entry: HistoryEntry) -> States:
    """Return the states that an entry's rule set has, or the present ones if it does not load."""
    text = work.journal.text(entry, "rules")
    if text != work.text:
        with suppress(HeptaError):
            return work.files.load(text).rules.states
    return work.rules.states


def _thumbnail(work: Workspace, entry: HistoryEntry, role: str) -> Data:
    """Picture the tiles round the middle of a drawing, in the colours that they had then."""
    states = _states_in(work, entry)
    try:
        drawing = drawing_from(json.loads(work.journal.text(entry, role)))
    except SIGNS_OF_DAMAGE:
        return _picture("", states)
    if drawing.tiling is not work.rules.tiling:
        return _picture("", states)
    camera = Camera(drawing.tiling)
    camera.centre_among(drawing.cells_in_use)
    cells = drawing.restricted_to(states).pattern.cells
    letters = (cells.get(cell, states.quiescent) for cell in camera.cells[:_TILES_PREVIEWED])
    return _picture("".join(letters), states)


def _readable(work: Workspace, entry: HistoryEntry, part: str) -> str:
    if part == "rules" and "answer" in entry.contents:
        return str(json.loads(work.journal.text(entry, "answer"))["text"])
    text = work.journal.text(entry, part)
    if part != "board" or not text:
        return text
    board = json.loads(text)
    parts = [f"{name}: {gadget} {given or ''}" for name, (gadget, given) in board["parts"].items()]
    return "\n".join([*parts, *(f"{source} -> {target}" for source, target, _ in board["wires"])])


def _file_changes(work: Workspace, entry: HistoryEntry) -> str:
    try:
        then = decode(work.files.history.content(entry.contents["file"]), entry.file)
        now = work.files.on_disk(entry.file)
    except InputError as error:
        return str(error)
    return _changes(entry.file, now.text if now else "", then.text)


def _changes(title: str, now: str, then: str) -> str:
    """List the lines that restoring would take out, after a minus, and put in, after a plus."""
    diff = difflib.unified_diff(now.splitlines(), then.splitlines(), lineterm="", n=0)
    lines = [line for line in islice(diff, 2, None) if not line.startswith("@@")]
    if len(lines) > _LINES_PREVIEWED:
        lines[_LINES_PREVIEWED:] = [f"... and {len(lines) - _LINES_PREVIEWED:,} more lines"]
    return "\n".join([f"{title}:", *lines])
