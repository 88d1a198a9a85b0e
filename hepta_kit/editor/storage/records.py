"""Turning a snapshot into the texts that the history holds, and back.

The roles of those texts are `rules`, `program`, `board`, `drawing`, `answer` for the answer on
trial, and `aside 1`, `aside 2` and so on for the drawings set aside. All but the rules and the
program are JSON.
"""

import json
from collections.abc import Callable, Mapping
from typing import Any
from weakref import WeakKeyDictionary

import attrs

from hepta_kit.authoring.editing.rule_set_file import RuleSetFile
from hepta_kit.editor.board.wiring import Wiring
from hepta_kit.editor.plane.scene import DrawnAs, Scene
from hepta_kit.editor.searching import Proposal
from hepta_kit.editor.snapshot import Snapshot
from hepta_kit.errors import HeptaError
from hepta_kit.hooks.registry import find_tiling
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.structure import Port
from hepta_kit.tiling.address import cell
from hepta_kit.tiling.cell import HEPTAGRID, Cell
from hepta_kit.tiling.motion import Motion

SIGNS_OF_DAMAGE = (HeptaError, LookupError, TypeError, ValueError, AttributeError)
"""What reading a record may raise if it is not as it was written."""

# Addresses are slow to spell, and the same drawings are recorded again after every edit.
_texts: WeakKeyDictionary[Scene, str] = WeakKeyDictionary()


def texts_of(snapshot: Snapshot) -> dict[str, str]:
    """Return the texts of the user's work, by role. What is only being looked at has none."""
    texts = {"rules": snapshot.text}
    if snapshot.program:
        texts["program"] = snapshot.program
    if snapshot.wiring:
        texts["board"] = json.dumps(snapshot.wiring.record())
    if snapshot.proposal:
        texts["answer"] = json.dumps(_answer_record(snapshot.proposal))
    if snapshot.drawing:
        texts["drawing"] = _text_of(snapshot.drawing)
    for number, drawing in enumerate(snapshot.set_aside, 1):
        texts[f"aside {number}"] = _text_of(drawing)
    return texts


def snapshot_from(
    texts: Mapping[str, str], details: Mapping[str, str], load: Callable[[str], RuleSetFile]
) -> Snapshot:
    """Undo `texts_of`. `load` reads the text of a rule set."""
    aside = [text for role, text in texts.items() if role.startswith("aside")]
    return Snapshot(
        texts["rules"],
        details["base"],
        drawing_from(json.loads(texts["drawing"])) if "drawing" in texts else Scene(),
        tuple(drawing_from(json.loads(text)) for text in aside),
        wiring=Wiring.from_record(json.loads(texts["board"])) if "board" in texts else None,
        program=texts.get("program", ""),
        program_file=details.get("program_file", ""),
        proposal=_answer_from(texts, load) if "answer" in texts else None,
    )


def _answer_record(proposal: Proposal) -> dict[str, Any]:
    return {
        "text": proposal.file.text,
        "summary": proposal.summary,
        "added": [rule.number for rule in proposal.added],
        "cell_count": proposal.cell_count,
        "mended": proposal.mended,
    }


def _answer_from(texts: Mapping[str, str], load: Callable[[str], RuleSetFile]) -> Proposal | None:
    record = json.loads(texts["answer"])
    try:
        file = load(record["text"])
    except HeptaError:
        # A file that the rule set extends has changed. The rest of the work must still come back.
        return None
    return Proposal(
        texts["rules"],
        file,
        record["summary"],
        tuple(file.rules.numbered(record["added"])),
        record["cell_count"],
        tuple(record["mended"]),
    )


def _text_of(drawing: Scene) -> str:
    if drawing not in _texts:
        _texts[drawing] = json.dumps(_record_of(drawing))
    return _texts[drawing]


def _record_of(drawing: Scene) -> dict[str, Any]:
    drawn_as = None
    if drawing.drawn_as:
        frame = drawing.drawn_as.frame
        drawn_as = attrs.asdict(drawing.drawn_as, recurse=False)
        drawn_as["frame"] = [str(frame.target), frame.orientation]
    return {
        "tiling": drawing.tiling.full_name,
        "cells": drawing.pattern.by_address(),
        "ports": [
            [port.name, port.direction, list(map(str, port.track)), port.colours, port.rear]
            for port in drawing.ports
        ],
        "unknown": list(map(str, drawing.unknown)),
        "paths": [list(map(str, path)) for path in drawing.paths],
        "drawn_as": drawn_as,
        "file": drawing.file,
    }


def drawing_from(record: Mapping[str, Any]) -> Scene:
    """Read a drawing's record. Those in drafts have fewer keys, and no `rear` in their ports."""
    tiling = find_tiling(record["tiling"]) if "tiling" in record else HEPTAGRID

    def cells(addresses: list[str]) -> tuple[Cell, ...]:
        return tuple(cell(address, tiling) for address in addresses)

    ports = tuple(
        Port(name, direction, cells(track), colours, rear=rear[0] if rear else None)
        for name, direction, track, colours, *rear in record["ports"]
    )
    drawn_as = None
    if fields := record.get("drawn_as"):
        address, orientation = fields["frame"]
        drawn_as = DrawnAs(**{**fields, "frame": Motion(cell(address, tiling), orientation)})
    return Scene(
        Pattern(record["cells"], tiling=tiling),
        ports,
        is_drawing=True,
        unknown=cells(record.get("unknown", [])),
        paths=tuple(map(cells, record.get("paths", []))),
        drawn_as=drawn_as,
        file=record.get("file", ""),
    )
