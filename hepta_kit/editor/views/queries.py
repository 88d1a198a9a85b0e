"""The quick queries, which read the workspace and change nothing."""

from collections.abc import Mapping, Sequence

from hepta_kit.circuits.machines.wirings import suitable_styles
from hepta_kit.editor.commands.drawing import placed_gadget
from hepta_kit.editor.plane import drawing
from hepta_kit.editor.plane.camera import Reference
from hepta_kit.editor.plane.machines import (
    bundled_rule_sets,
    example_programs,
    has_register,
)
from hepta_kit.editor.plane.playback import CellPlayback
from hepta_kit.editor.requests import Data, query, unlocked_query
from hepta_kit.editor.storage.bundled import bundled_patterns
from hepta_kit.editor.views.circuits import wiring_data
from hepta_kit.editor.views.state import gadget_data, rule_data, short_address
from hepta_kit.editor.workspace import Workspace
from hepta_kit.errors import InputError, shorten
from hepta_kit.hooks.registry import default_plugins
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.rule import Rule
from hepta_kit.parameters import Argument
from hepta_kit.tiling.address import short_addresses
from hepta_kit.tiling.cell import Cell

# The middle tile and the four rings around it. Further out, no address would be legible.
_LABELLED_TILES = 232
# Beyond this ring, a whole address takes too long to work out at each move of the mouse.
_LAST_RING_SPELLED = 5000
_LONGEST_ADDRESS_SHOWN = 40
_MOST_POINTS_PLOTTED = 300


@query
def labels(work: Workspace) -> Data:
    """List the addresses of the cells near the middle."""
    cells = work.camera.cells[:_LABELLED_TILES]
    addresses = short_addresses(cells)
    return {"view": work.camera.number, "labels": [addresses[cell] for cell in cells]}


@query
def hover(work: Workspace, at: Reference) -> Data:
    """Say what a cell sees, and what it will do."""
    cell = work.camera.cell(at)
    if cell.level < _LAST_RING_SPELLED:
        address = shorten(str(cell), _LONGEST_ADDRESS_SHOWN)
    else:
        address = short_address(cell)
    seen = work.run.neighbourhood(cell)
    rule = work.running_rules.match(seen)
    return {
        "address": address,
        "ring": cell.level,
        "neighbourhood": work.running_rules.minimal(seen),
        "next": work.running_rules.next_state(seen),
        "rule": rule_data(rule, work.running_rules) if rule else None,
    }


@query
def preview(
    work: Workspace, gadget: str, arguments: dict[str, Argument], at: Reference, turn: int
) -> Data:
    """Show where a stamp would fall, unless it is a circuit, which is too slow to lay out."""
    if work.rules.gadget(gadget).netlist:
        return _in_sight(work, {})
    return _in_sight(work, placed_gadget(work, gadget, arguments, at, turn).pattern.cells)


@query
def preview_paste(work: Workspace, at: Reference, turn: int) -> Data:
    return _in_sight(work, work.clipboard.moved(work.camera.placement(at, turn)).cells)


@query
def preview_track(work: Workspace, start: Reference, end: Reference, state: str) -> Data:
    """Show where a track would run, with its milestones. There are no cells if it cannot."""
    ends = work.camera.cell(start), work.camera.cell(end)
    if work.scene.circuit:
        return _in_sight(work, {})
    old = work.as_drawing()
    try:
        new = work.jobs.run(lambda: drawing.with_track(old, work.rules, *ends, state))
    except InputError:
        return _in_sight(work, {})
    blank = work.rules.states.quiescent
    in_use = set(old.cells_in_use)
    added = [cell for cell in new.cells_in_use if cell not in in_use]
    return _in_sight(work, {cell: new.pattern.cells.get(cell, blank) for cell in added})


def _in_sight(work: Workspace, cells: Mapping[Cell, str]) -> Data:
    indices = work.camera.indices
    in_sight = [[indices[cell], state] for cell, state in cells.items() if cell in indices]
    return {"view": work.camera.number, "cells": in_sight}


@query
def rule_rows(work: Workspace, query: str, limit: int) -> Data:
    """List the first lines of the rule table that a search finds, and the one last changed.

    A scheme is one line. Lines go by number, so that one which is changed stays where it was.
    """
    rules = work.rules
    found = {rule.number: rule for rule in work.jobs.run(lambda: _search(rules, query))}
    lines = sorted(found.values(), key=_number)[:limit]
    if all(rule.number != work.fresh_rule for rule in lines):
        lines += [rule for rule in rules if rule.number == work.fresh_rule][:1]
    rows = [{**rule_data(rule, rules), "isFresh": rule.number == work.fresh_rule} for rule in lines]
    return {"total": len(found), "rows": rows}


def _number(rule: Rule) -> int:
    return rule.number or 0


def _search(rules: RuleSet, typed: str) -> list[Rule]:
    """Find the rules that fit a scheme, or else have a number, or else mention some words."""
    try:
        return rules.find(typed)
    except InputError:
        words = typed.strip().lower()
    if words.isdecimal():
        return [rule for rule in rules if str(rule.number) == words]
    return [rule for rule in rules if words in _searchable_text(rule)]


def _searchable_text(rule: Rule) -> str:
    return f"{rule} {rule.scheme} {rule.group.title} {rule.group.subtitle} {rule.reason}".lower()


@query
def rule_set_text(work: Workspace) -> Data:
    return {"text": work.text}


@query
def gadgets(work: Workspace) -> Data:
    return {"gadgets": [gadget_data(gadget) for gadget in work.rules.gadgets.values()]}


@query
def inputs(work: Workspace, gadget: str, arguments: dict[str, Argument]) -> Data:
    """List a gadget's ways in and out, each with the colours of locomotive that it takes."""
    chosen = work.rules.gadget(gadget)
    if chosen.netlist:
        netlist = chosen.circuit(**arguments)
        colours = work.rules.track.colours if work.rules.track else ""
        return {"inputs": dict(netlist.inputs), "outputs": dict.fromkeys(netlist.outputs, colours)}
    ports = work.jobs.run(lambda: chosen(**arguments).ports)
    return {
        "inputs": {port.name: port.colours for port in ports if port.direction == "in"},
        "outputs": {port.name: port.colours for port in ports if port.direction == "out"},
    }


@query
def scenario(work: Workspace, name: str) -> Data:
    """Describe a scenario. One that lists cells has no `gadget` here, as no form holds those."""
    found = work.rules.scenario(name)
    lists_cells = found.cells or found.expect is not None
    return {
        "name": found.name,
        "gadget": "" if lists_cells else found.gadget,
        "arguments": found.arguments,
        "enter": found.enter,
        "leave": found.leave,
        "after": found.after,
    }


@query
def wiring(work: Workspace) -> Data:
    on_board = work.snapshot.wiring
    return {"wiring": on_board and work.jobs.run(lambda: wiring_data(on_board, work.rules))}


@query
def machine_choices(work: Workspace) -> Data:
    """List the programs, the rule sets that can run one, and the styles."""
    plugins = default_plugins()
    styles = plugins.machine_styles
    tiling = work.rules.tiling
    bundled = work.jobs.run(lambda: bundled_rule_sets(tiling))
    rule_sets = {"": work.rules, **bundled}
    suitable = work.jobs.run(
        lambda: {name: suitable_styles(each, plugins) for name, each in rule_sets.items()}
    )
    return {
        "programs": example_programs(),
        "files": work.files.names(".txt"),
        "stylesFor": suitable,
        "canUseOwn": has_register(work.rules),
        "ruleSets": list(bundled),
        "styles": [{"name": style.name, "summary": style.summary} for style in styles],
    }


@query
def population(work: Workspace) -> Data:
    """Count the cells of each state now, and all the cells at some earlier steps."""
    run = work.run
    plot = []
    if isinstance(run, CellPlayback):
        plot = [[step, run.populations[step]] for step in _steps_to_plot(run.populations)]
    counts = run.population()
    by_state = {letter: f"{counts.get(letter, 0):,}" for letter in work.running_rules.states.active}
    return {"total": f"{sum(counts.values()):,}", "byState": by_state, "plot": plot}


def _steps_to_plot(populations: Sequence[int]) -> list[int]:
    """Choose the lowest and the highest of each stretch, as evenly spaced steps hide a period."""
    steps = range(len(populations))
    stride = -(-2 * len(steps) // _MOST_POINTS_PLOTTED)
    stretches = [steps[start : start + stride] for start in steps[::stride]]
    ends = (pick(each, key=populations.__getitem__) for each in stretches for pick in (min, max))
    return sorted({0, *ends, steps[-1]})


@query
def patterns(work: Workspace) -> Data:
    """List the folder's other TOML files, and the bundled patterns of this rule set's family."""
    bundled = bundled_patterns()
    fitting = [each for each in bundled if each.family == work.rules.family]
    return {
        "names": work.files.names(".toml"),
        "bundled": [{"name": each.name, "summary": each.summary} for each in fitting],
        "families": sorted({each.family for each in bundled}),
    }


@query
def disk(work: Workspace) -> Data:
    return {"changed": work.files.has_changed_on_disk()}


@unlocked_query
def keep_typing(work: Workspace, program: str) -> Data:
    """Do what `set_program` does, but answer at once, and so with no state."""
    work.type_program(str(program))
    return {}
