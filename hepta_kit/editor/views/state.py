"""The workspace, and the library's objects, as the JSON data that the page draws."""

import colorsys
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import islice

from hepta_kit.checking.bench import Bench
from hepta_kit.checking.findings import Findings
from hepta_kit.checking.messages import verdict
from hepta_kit.checking.outcome import Outcome
from hepta_kit.drawing.palette import channels, ink_on, lightness
from hepta_kit.editor.exports import drawing_options
from hepta_kit.editor.plane.camera import local_tiles
from hepta_kit.editor.plane.playback import CircuitPlayback, Playback
from hepta_kit.editor.plane.scene import DrawnAs, Scene
from hepta_kit.editor.requests import Data, unlocked_query
from hepta_kit.editor.searching import Proposal
from hepta_kit.editor.views.circuits import (
    changes_told,
    circuit_data,
    machine_data,
    parameter_data,
    program_data,
)
from hepta_kit.editor.workspace import Workspace
from hepta_kit.errors import counted
from hepta_kit.formats.subjects import subjects_of
from hepta_kit.hooks.exporter import Exporter
from hepta_kit.hooks.registry import default_plugins
from hepta_kit.model.gadget import Gadget
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.rule import Rule
from hepta_kit.model.rules.states import State, States
from hepta_kit.model.rules.table import Overlap, RuleTable
from hepta_kit.tiling.address import short_addresses
from hepta_kit.tiling.cell import Cell

# These keep an answer quick and short when a rule set has gone badly wrong.
_MOST_MISSING_CELLS_COUNTED = 5000
_MOST_MISSING_RULES_SHOWN = 30
_MOST_CONFLICTS_SHOWN = 20

_MOST_DEPARTURES_TOLD = 6
_MOST_PROPOSED_RULES_SHOWN = 200

# In the dark theme a light background turns dark, and so the states darker than this turn light.
_DARK_BACKGROUND = "#1e232b"
_LEAST_LIGHTNESS_OF_LIGHT = 85
_LEAST_LIGHTNESS_ON_DARK = 40


@unlocked_query
def geometry(work: Workspace) -> Data:
    """Describe what changes only with the tiling: the tiles, and the exporters."""
    tiling = work.camera.tiling
    tiles = local_tiles(tiling)
    frames = []
    for tile in tiles:
        a, b = tile.frame
        frames += [a.real, a.imag, b.real, b.imag]
    exporters = [exporter for exporter in default_plugins().exporters if exporter.serves(tiling)]
    return {
        "tiling": tiling.full_name,
        "sides": tiling.sides,
        "frames": frames,
        "corner": abs(tiles[0].corners[0]),
        "exporters": list(map(_exporter_data, exporters)),
    }


def _exporter_data(exporter: Exporter) -> Data:
    subjects = subjects_of(exporter)
    return {
        "name": exporter.name,
        "summary": exporter.summary,
        "subjects": subjects,
        "options": list(map(parameter_data, exporter.options)),
        "drawing": {
            subject: list(map(parameter_data, drawing_options(exporter, subject)))
            for subject in subjects
        },
    }


def state(work: Workspace) -> Data:
    """Answer a command, with all that the page shows without asking for more."""
    return {
        **_file_data(work),
        **_states_data(work.rules),
        **_plane_data(work),
        **_run_data(work),
        **_missing_data(work.run, work.rules),
        **_other_work_data(work),
    }


def _file_data(work: Workspace) -> Data:
    snapshot = work.snapshot
    journal = work.journal
    undo = journal.target("undo")
    redo = journal.target("redo")
    return {
        "file": work.files.name,
        "isNew": work.files.saved is None,
        "isSaved": work.files.holds(work.files.name, work.text),
        "unsaved": work.unsaved(),
        "patternFile": snapshot.scene.file,
        "programFile": snapshot.program_file,
        "revision": work.revision,
        "historyEntry": journal.current.id if journal.current else "",
        "canUndo": undo is not None,
        "canRedo": redo is not None,
        "undoLabel": journal.current.action if undo and journal.current else "",
        "redoLabel": redo.action if redo else "",
        "notice": work.notice,
        "warning": journal.warning,
        "setAside": [
            {"cells": len(drawing.pattern), "ports": len(drawing.ports), "title": drawing.subject}
            for drawing in snapshot.set_aside
        ],
    }


def _other_work_data(work: Workspace) -> Data:
    snapshot = work.snapshot
    rules = work.rules
    return {
        "wiring": snapshot.wiring.number if snapshot.wiring else None,
        "program": program_data(snapshot.program),
        "proposal": _proposal_data(snapshot.proposal) if snapshot.proposal else None,
        "counts": {
            "rules": len(rules),
            "gadgets": len(rules.gadgets),
            "scenarios": len(rules.scenarios),
            "selected": len(work.selection.cells),
            "copied": len(work.clipboard),
        },
    }


def _proposal_data(proposal: Proposal) -> Data:
    shown = proposal.added[:_MOST_PROPOSED_RULES_SHOWN]
    return {
        "summary": proposal.summary,
        "ruleCount": len(proposal.added),
        "rules": [rule_data(rule, proposal.file.rules) for rule in shown],
        "cellCount": proposal.cell_count,
        "mended": proposal.mended,
    }


def palette_data(states: States) -> list[Data]:
    def look(colour: str) -> Data:
        return {"colour": colour, "ink": ink_on(colour)}

    return [
        {"letter": each.letter, "name": each.name, **look(each.colour)}
        | {"dark": look(_colour_in_the_dark(each, states))}
        for each in states
    ]


def _colour_in_the_dark(state: State, states: States) -> str:
    if lightness(states[states.quiescent].colour) < _LEAST_LIGHTNESS_OF_LIGHT:
        return state.colour
    if state.letter == states.quiescent:
        return _DARK_BACKGROUND
    if lightness(state.colour) >= _LEAST_LIGHTNESS_ON_DARK:
        return state.colour
    hue, light, saturation = colorsys.rgb_to_hls(*channels(state.colour))
    flipped = colorsys.hls_to_rgb(hue, max(light, 1 - light), saturation)
    return "#" + bytes(round(255 * channel) for channel in flipped).hex()


def _states_data(rules: RuleSet) -> Data:
    track = None
    if rules.track:
        track = {
            "state": rules.track.state,
            "colours": rules.track.colours,
            "rear": rules.track.rear,
            "turns": rules.track.turns_on(rules.tiling),
            "milestones": {str(turn): row for turn, row in rules.track.milestones.items()},
        }
    return {
        "states": palette_data(rules.states),
        "quiescent": rules.states.quiescent,
        "track": track,
        "tiling": {
            "fullName": rules.tiling.full_name,
            "name": rules.tiling.name,
            "neighbours": rules.tiling.neighbours,
            "neighbourCount": rules.tiling.neighbour_count,
            # The pages of earlier releases read this.
            "hasLayouts": True,
        },
        "symmetry": rules.symmetry.value,
        "onMissing": rules.on_missing.value,
    }


def _plane_data(work: Workspace) -> Data:
    camera = work.camera
    scene = work.scene
    cells = work.run.states(camera.cells)
    states = work.running_rules.states
    ports = [(port.name, port.direction, port.colours, port.end) for port in scene.ports]
    if scene.circuit:
        inputs = scene.circuit.netlist.inputs
        for name, end in scene.circuit.port_ends.items():
            ports.append((name, "in" if name in inputs else "out", inputs.get(name, ""), end))
    return {
        "title": scene.title,
        "drawnAs": _drawn_as_data(scene.drawn_as),
        "outOfSight": len(cells) - sum(cell in cells for cell in camera.cells),
        "trackCells": camera.visible(_blank_track_cells(scene, work.running_rules)),
        "view": camera.number,
        "via": camera.via,
        "centre": short_address(camera.cells[0]),
        # A machine on another rule set has other states than the one that is being edited.
        "plane": {"states": palette_data(states), "quiescent": states.quiescent},
        "cells": "".join([cells.get(cell, states.quiescent) for cell in camera.cells]),
        "marked": camera.visible(work.run.missing),
        "unknown": camera.visible(scene.unknown),
        "selected": camera.visible(work.selection.cells),
        "ports": [
            {
                "name": name,
                "direction": direction,
                "colours": colours,
                "at": camera.indices.get(end),
            }
            for name, direction, colours, end in ports
        ],
    }


def _drawn_as_data(drawn_as: DrawnAs | None) -> Data | None:
    if drawn_as is None:
        return None
    return {"name": drawn_as.name, "parameter": drawn_as.parameter, "value": drawn_as.value}


def _blank_track_cells(scene: Scene, rules: RuleSet) -> set[Cell]:
    """Return the cells of the tracks whose state does not show, for the page to outline."""
    if rules.track is None or rules.track.state != rules.states.quiescent:
        return set()
    return {cell for track in scene.tracks for cell in track}


def _run_data(work: Workspace) -> Data:
    run = work.run
    data = {
        "step": run.step,
        # A machine's steps can pass the largest whole number that a script holds exactly.
        "stepText": f"{run.step:,}",
        "known": run.known,
        "units": run.units,
        "halt": run.halt,
        "outcome": _outcome(work),
    }
    if isinstance(run, CircuitPlayback):
        circuit = circuit_data(run, work.schematic)
        population = sum(run.population().values())
        return {**data, "population": population, "circuit": circuit, "machine": machine_data(run)}
    return {**data, "population": len(run.cells), "circuit": None, "machine": None}


def _outcome(work: Workspace) -> str:
    """Say who has left the gadget or the circuit so far, and in the end what has changed in it."""
    run = work.run
    if run.fault:
        return run.fault
    scene = work.scene
    if scene.circuit and scene.circuit.machine:
        return "The machine has halted." if run.is_quiet else ""
    sentences = [
        f"{colour} left by {port}." for _, port, colour in run.departures[-_MOST_DEPARTURES_TOLD:]
    ]
    has_gadget = scene.circuit or (scene.bench and scene.bench.ports)
    if run.is_quiet and has_gadget:
        sentences = sentences or ["Nothing came out."]
        if isinstance(run, CircuitPlayback):
            sentences.append(changes_told(run))
        elif scene.bench:
            sentences.append(_gadget_change(scene.bench, run.cells))
    return " ".join(sentences)


def _gadget_change(bench: Bench, cells: Mapping[Cell, str]) -> str:
    if not bench.idle:
        return ""
    changed = {cell for cell, _ in cells.items() ^ bench.idle[0].cells.items()}
    if not changed:
        return "The gadget is as it was."
    return f"The gadget has changed in {counted(len(changed), 'cell')}."


def _missing_data(run: Playback, rules: RuleSet) -> Data:
    seen = islice(run.missing.values(), _MOST_MISSING_CELLS_COUNTED)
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
    return {
        "name": gadget.name,
        "summary": gadget.summary,
        "parameters": list(map(parameter_data, gadget.parameters)),
        "isCircuit": gadget.netlist is not None,
    }


def conflicts_data(conflicts: Sequence[Overlap]) -> list[list[object]]:
    """Spell the rules of some conflicts as typed, so that the rotation between them shows."""

    def as_typed(rule: Rule) -> Data:
        return {"rule": str(rule), "number": rule.number}

    return [
        [as_typed(conflict.first), as_typed(conflict.second), conflict.relation]
        for conflict in conflicts[:_MOST_CONFLICTS_SHOWN]
    ]


def findings_data(findings: Findings) -> Data:
    def outcome_data(outcome: Outcome, is_written: bool) -> Data:
        data = {"name": outcome.scenario.name, "passed": outcome.passed}
        return {**data, "verdict": verdict(outcome), "isWritten": is_written}

    return {
        "scenarios": [
            *(outcome_data(outcome, True) for outcome in findings.outcomes),
            *(outcome_data(outcome, False) for outcome in findings.unstable),
        ],
        "conflicts": conflicts_data(findings.conflicts),
        "uses": findings.uses,
    }
