"""Drafts, in which releases before the history kept unsaved work. They are read, never written.

The first draft of `r.toml` is `.r.toml.draft`. Other editors that were open on the same file used
`.r.toml.2.draft` and so on. An editor that is still running holds a lock on its draft.
"""

import json
import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import attrs

from hepta_kit.editor.board.wiring import Wiring
from hepta_kit.editor.snapshot import Snapshot
from hepta_kit.editor.storage.history import digest
from hepta_kit.editor.storage.records import drawing_from
from hepta_kit.errors import InputError
from hepta_kit.formats.text import read_text

# Format 1 held one drawing, as `scene`. Format 2 added the earlier ones, as `set_aside`.
# Format 3 added their `tiling` and `unknown` cells, the `wiring` and the `program`.
_LAST_FORMAT = 3


class OldDraft(NamedTuple):
    """Unsaved work, and the rule set's file as its editor last saw it, if there was one."""

    snapshot: Snapshot
    saved_text: str | None


def draft_paths(folder: Path, name: str) -> list[Path]:
    """List the drafts of a rule set, oldest first. Links are left out, as they may lead away."""
    draft_name = re.compile(rf"\.{re.escape(name)}(\.\d+)?\.draft")
    times = {}
    for path in folder.glob(".*.draft"):
        if draft_name.fullmatch(path.name) and path.is_file() and not path.is_symlink():
            # Its editor may have removed it just now.
            with suppress(FileNotFoundError):
                times[path] = path.stat().st_mtime
    return sorted(times, key=times.__getitem__)


def read_draft(path: Path) -> OldDraft:
    """Read a draft of any format. A damaged one raises one of `records.SIGNS_OF_DAMAGE`."""
    content = json.loads(read_text(path).text)
    if content.get("format", 1) > _LAST_FORMAT:
        raise InputError("it was written by a later version of hepta-kit")
    text = content["text"]
    if not isinstance(text, str):
        raise InputError("it holds no rule set")
    records = [*content.get("set_aside", []), content["scene"]]
    drawings = [drawing_from(record) for record in records if record]
    snapshot = Snapshot(
        text,
        # With no file to compare them with, the rules count as edited.
        digest(content["base"] or ""),
        wiring=Wiring.from_record(content["wiring"]) if content.get("wiring") else None,
        program=content.get("program", ""),
    )
    if drawings:
        snapshot = attrs.evolve(snapshot, scene=drawings[-1], set_aside=tuple(drawings[:-1]))
    return OldDraft(snapshot, content["base"])
