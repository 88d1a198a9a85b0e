"""The workspace as the data that the page draws."""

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
from hepta_kit.editor.commands import Reference, placed
from hepta_kit.editor.workspace import Workspace
from hepta_kit.errors import HeptaError, InputError, shorten
from hepta_kit.hooks.registry import default_plugins
from hepta_kit.model.gadget import Gadget
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.rule import Rule
from hepta_kit.model.rules.table import Overlap, RuleTable
from hepta_kit.parameters import Argument
from hepta_kit.simulation.history import History
from hepta_kit.tiling.address import short_addresses

Data = dict[str, Any]

_MOST_MISSING = 30
_MOST_CONFLICTS = 20
_LABELLED_TILES = 232
_SUBJECTS = {
    "rules": (RuleTable, Report),
    "step": (Pattern, Figure),
    "run": (History, Figure, Animation),
}


def rule_data(rule: Rule, rules: RuleTable) -> Data:
    about = [rule.group.title, rule.group.subtitle, rule.reason]
    text = str(rules.minimal_rule(rule))
    return {
        "number": rule.number,
        "rule": text,
        "text": rule.scheme or text,
        "about": " · ".join(filter(None, about)),
    }


def geometry() -> Data:
    """What never changes: the tiles' places, and the exporters."""
    exporters = [
        {
            "name": x.name,
            "summary": x.summary,
            "subjects": [k for k, kinds in _SUBJECTS.items() if set(kinds) & set(x.accepts)],
        }
        for x in default_plugins().exporters
    ]
    frames = [
        [z.real, z.imag][part] for tile in local_tiles() for z in tile.frame for part in (0, 1)
    ]
    return {"frames": frames, "corner": abs(local_tiles()[0].corners[0]), "exporters": exporters}


def state(work: Workspace) -> Data:
    rules, timeline, camera, document = work.rules, work.timeline, work.camera, work.document
    lacking = Counter(map(rules.minimal, islice(timeline.missing.values(), 5000)))
    notice, work.notice = work.notice, ""
    blank, track = rules.states.quiescent, rules.track
    return {
        "file": document.name,
        "isNew": document.saved is None,
        "isSaved": document.saved is not None and document.saved.text == work.text,
        "revision": work.revision,
        "canUndo": bool(work.undos),
        "canRedo": bool(work.redos),
        "notice": notice,
        "states": [
            {"letter": s.letter, "colour": s.colour, "ink": ink_on(s.colour), "name": s.name}
            for s in rules.states
        ],
        "quiescent": blank,
        "track": track and {"state": track.state, "colours": track.colours, "rear": track.rear},
        "view": camera.number,
        "via": camera.via,
        "centre": short_addresses(camera.cells[:1])[camera.cells[0]],
        "cells": "".join([timeline.cells.get(cell, blank) for cell in camera.cells]),
        "marked": camera.visible(timeline.missing),
        "ports": [
            {"name": port.name, "direction": port.direction, "at": camera.places.get(port.end)}
            for port in work.scene.ports
        ],
        "title": work.scene.title,
        "step": timeline.step,
        "known": timeline.known,
        "population": len(timeline.cells),
        "halt": "missing"
        if lacking
        else "large"
        if timeline.is_too_large
        else ""
        if timeline.pending
        else "quiet",
        "missingCount": len(lacking),
        "missing": [
            {
                "neighbourhood": x,
                "cells": count,
                "nearest": [rule_data(r, rules) for r in rules.nearest(x)],
            }
            for x, count in islice(lacking.items(), _MOST_MISSING)
        ],
    }


def labels(work: Workspace) -> Data:
    cells = work.camera.cells[:_LABELLED_TILES]
    spelled = short_addresses(cells)
    return {"view": work.camera.number, "labels": [spelled[cell] for cell in cells]}


def hover(work: Workspace, at: Reference) -> Data:
    cell = work.camera.cell(at)
    seen = work.timeline.neighbourhood(cell)
    rule = work.running.match(seen)
    return {
        "address": shorten(str(cell), 40) if cell.level < 5000 else short_addresses([cell])[cell],
        "ring": cell.level,
        "neighbourhood": work.rules.minimal(seen),
        "next": work.running.next_state(seen),
        "rule": rule and rule_data(rule, work.rules),
    }


def preview(
    work: Workspace, gadget: str, arguments: dict[str, Argument], at: Reference, turn: int
) -> Data:
    """Where a stamp would fall. A circuit takes too long to lay out at each move of the mouse."""
    cells = (
        {}
        if work.rules.gadget(gadget).netlist
        else placed(work, gadget, arguments, at, turn).pattern.cells
    )
    places = work.camera.places
    return {
        "view": work.camera.number,
        "cells": [[places[c], x] for c, x in cells.items() if c in places],
    }


def rule_rows(work: Workspace, query: str, limit: int) -> Data:
    rules, words = work.rules, query.strip().lower()
    try:
        found = rules.find(query)
    except InputError:
        found = [
            r
            for r in rules
            if words == str(r.number)
            or (
                not words.isdecimal()
                and words in f"{r} {r.scheme} {r.group.title} {r.group.subtitle} {r.reason}".lower()
            )
        ]
    lines = list({rule.number: rule for rule in found}.values())
    return {"total": len(lines), "rows": [rule_data(rule, rules) for rule in lines[:limit]]}


def gadgets(work: Workspace) -> Data:
    return {"gadgets": [_gadget_data(gadget) for gadget in work.rules.gadgets.values()]}


def _gadget_data(gadget: Gadget) -> Data:
    parameters = [
        {
            "name": p.name,
            "default": p.default,
            "choices": p.choices if isinstance(p.choices, tuple) else None,
        }
        for p in gadget.parameters
    ]
    return {"name": gadget.name, "summary": gadget.summary, "parameters": parameters}


def inputs(work: Workspace, gadget: str, arguments: dict[str, Argument]) -> Data:
    chosen = work.rules.gadget(gadget)
    if chosen.netlist:
        return {"inputs": dict(chosen.circuit(**arguments).inputs)}
    return {"inputs": {p.name: p.colours for p in chosen(**arguments).ports if p.direction == "in"}}


def patterns(work: Workspace) -> Data:
    return {"names": work.document.pattern_names()}


def disk(work: Workspace) -> Data:
    """Whether the file has been changed by something else."""
    document = work.document
    try:
        found = document.saved and document.on_disk(document.name)
    except HeptaError:
        found = None
    return {"changed": bool(found and document.saved and found.text != document.saved.text)}


def conflicts_data(conflicts: Sequence[Overlap]) -> list[list[object]]:
    """The rules are spelled as they were typed, so that the rotation between them shows."""
    return [
        [*({"rule": str(rule), "number": rule.number} for rule in (x.first, x.second)), x.relation]
        for x in conflicts[:_MOST_CONFLICTS]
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


QUERIES = {
    view.__name__: view
    for view in (labels, hover, preview, rule_rows, gadgets, inputs, patterns, disk)
}
