"""The workspace, and the library's objects, as the JSON data that the page draws."""

from collections import Counter
from collections.abc import Sequence
from itertools import islice
from typing import Any

from hepta_kit.checking.findings import Findings
from hepta_kit.checking.messages import verdict
from hepta_kit.drawing.palette import ink_on
from hepta_kit.drawing.report.content import Report
from hepta_kit.drawing.shapes import Animation, Figure
from hepta_kit.editor.camera import local_tiles
from hepta_kit.editor.workspace import Workspace
from hepta_kit.hooks.exporter import Exporter
from hepta_kit.hooks.registry import default_plugins
from hepta_kit.model.gadget import Gadget
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.rule import Rule
from hepta_kit.model.rules.table import Overlap, RuleTable
from hepta_kit.simulation.history import History
from hepta_kit.simulation.timeline import Timeline
from hepta_kit.tiling.address import short_addresses
from hepta_kit.tiling.cell import SIDES, Cell

Data = dict[str, Any]

_MOST_MISSING_CELLS_COUNTED = 5000
_MOST_MISSING_RULES_SHOWN = 30
_MOST_CONFLICTS_SHOWN = 20

# What the Export menu offers, and what an exporter must accept to be offered for it.
_EXPORT_SUBJECTS = {
    "rules": {RuleTable, Report},
    "step": {Pattern, Figure},
    "run": {History, Figure, Animation},
}


def geometry() -> Data:
    """What never changes: the tiles' shape and places, and the exporters."""
    frames = []
    for tile in local_tiles():
        a, b = tile.frame
        frames += [a.real, a.imag, b.real, b.imag]
    return {
        "sides": SIDES,
        "frames": frames,
        "corner": abs(local_tiles()[0].corners[0]),
        "exporters": [_exporter_data(exporter) for exporter in default_plugins().exporters],
    }


def _exporter_data(exporter: Exporter) -> Data:
    accepted = set(exporter.accepts)
    subjects = [subject for subject, kinds in _EXPORT_SUBJECTS.items() if kinds & accepted]
    return {"name": exporter.name, "summary": exporter.summary, "subjects": subjects}


def state(work: Workspace) -> Data:
    """The answer to every command: all that the page shows without asking for more."""
    return {
        **_file_data(work),
        **_states_data(work.rules),
        **_plane_data(work),
        **_run_data(work.timeline),
        **_missing_data(work.timeline, work.rules),
    }


def _file_data(work: Workspace) -> Data:
    saved = work.document.saved
    return {
        "file": work.document.name,
        "isNew": saved is None,
        "isSaved": saved is not None and saved.text == work.text,
        "revision": work.revision,
        "canUndo": bool(work.undos),
        "canRedo": bool(work.redos),
        "notice": work.notice,
        "warning": work.warning,
        "setAside": [
            {"cells": len(drawing.pattern), "ports": len(drawing.ports)}
            for drawing in work.snapshot.set_aside
        ],
    }


def _states_data(rules: RuleSet) -> Data:
    states = [
        {
            "letter": each.letter,
            "colour": each.colour,
            "ink": ink_on(each.colour),
            "name": each.name,
        }
        for each in rules.states
    ]
    track = None
    if rules.track:
        track = {
            "state": rules.track.state,
            "colours": rules.track.colours,
            "rear": rules.track.rear,
        }
    return {"states": states, "quiescent": rules.states.quiescent, "track": track}


def _plane_data(work: Workspace) -> Data:
    camera = work.camera
    cells = work.timeline.cells
    quiescent = work.rules.states.quiescent
    return {
        "title": work.scene.title,
        "view": camera.number,
        "via": camera.via,
        "centre": short_address(camera.cells[0]),
        "cells": "".join([cells.get(cell, quiescent) for cell in camera.cells]),
        "marked": camera.visible(work.timeline.missing),
        "ports": [
            {"name": port.name, "direction": port.direction, "at": camera.indices.get(port.end)}
            for port in work.scene.ports
        ],
    }


def _run_data(timeline: Timeline) -> Data:
    return {
        "step": timeline.step,
        "known": timeline.known,
        "population": len(timeline.cells),
        "halt": _why_halted(timeline),
    }


def _why_halted(timeline: Timeline) -> str:
    if timeline.missing:
        return "missing"
    if timeline.is_too_large:
        return "large"
    if timeline.is_quiet:
        return "quiet"
    return ""


def _missing_data(timeline: Timeline, rules: RuleSet) -> Data:
    seen = islice(timeline.missing.values(), _MOST_MISSING_CELLS_COUNTED)
    cell_counts = Counter(map(rules.minimal, seen))
    shown = [
        {
            "neighbourhood": neighbourhood,
            "cells": count,
            "nearest": [rule_data(rule, rules) for rule in rules.nearest(neighbourhood)],
        }
        for neighbourhood, count in islice(cell_counts.items(), _MOST_MISSING_RULES_SHOWN)
    ]
    return {"missingCount": len(cell_counts), "missing": shown}


def short_address(cell: Cell) -> str:
    return short_addresses([cell])[cell]


def rule_data(rule: Rule, rules: RuleTable) -> Data:
    about = [rule.group.title, rule.group.subtitle, rule.reason]
    minimal = str(rules.minimal_rule(rule))
    return {
        "number": rule.number,
        "rule": minimal,
        "text": rule.scheme or minimal,
        "about": " · ".join(part for part in about if part),
    }


def gadget_data(gadget: Gadget) -> Data:
    parameters = [
        {
            "name": parameter.name,
            "default": parameter.default,
            "choices": parameter.choices if isinstance(parameter.choices, tuple) else None,
        }
        for parameter in gadget.parameters
    ]
    return {"name": gadget.name, "summary": gadget.summary, "parameters": parameters}


def conflicts_data(conflicts: Sequence[Overlap]) -> list[list[object]]:
    """The rules are spelled as they were typed, so that the rotation between them shows."""

    def as_typed(rule: Rule) -> Data:
        return {"rule": str(rule), "number": rule.number}

    return [
        [as_typed(conflict.first), as_typed(conflict.second), conflict.relation]
        for conflict in conflicts[:_MOST_CONFLICTS_SHOWN]
    ]


def findings_data(findings: Findings) -> Data:
    return {
        "scenarios": [
            {"name": outcome.scenario.name, "passed": outcome.passed, "verdict": verdict(outcome)}
            for outcome in (*findings.outcomes, *findings.unstable)
        ],
        "conflicts": conflicts_data(findings.conflicts),
        "uses": findings.uses,
    }
