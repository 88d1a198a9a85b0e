"""The requests that only read the workspace. The page names the function and its arguments."""

from collections.abc import Callable
from typing import TypeVar

from hepta_kit.editor.camera import Reference
from hepta_kit.editor.commands import placed_gadget
from hepta_kit.editor.views import Data, gadget_data, rule_data, short_address
from hepta_kit.editor.workspace import Workspace
from hepta_kit.errors import InputError, shorten
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.rule import Rule
from hepta_kit.parameters import Argument
from hepta_kit.tiling.address import short_addresses

Query = Callable[..., Data]
Q = TypeVar("Q", bound=Query)

QUERIES: dict[str, Query] = {}

# The middle tile and the four rings around it. Further out, no address would be legible.
_LABELLED_TILES = 232
# Beyond this ring, a whole address takes too long to work out at each move of the mouse.
_LAST_RING_SPELLED = 5000
_LONGEST_ADDRESS_SHOWN = 40


def query(function: Q) -> Q:
    QUERIES[function.__name__] = function
    return function


@query
def labels(work: Workspace) -> Data:
    """The addresses of the cells near the middle."""
    cells = work.camera.cells[:_LABELLED_TILES]
    addresses = short_addresses(cells)
    return {"view": work.camera.number, "labels": [addresses[cell] for cell in cells]}


@query
def hover(work: Workspace, at: Reference) -> Data:
    """What a cell sees, and what it will do."""
    cell = work.camera.cell(at)
    if cell.level < _LAST_RING_SPELLED:
        address = shorten(str(cell), _LONGEST_ADDRESS_SHOWN)
    else:
        address = short_address(cell)
    seen = work.timeline.neighbourhood(cell)
    rule = work.running_rules.match(seen)
    return {
        "address": address,
        "ring": cell.level,
        "neighbourhood": work.rules.minimal(seen),
        "next": work.running_rules.next_state(seen),
        "rule": rule_data(rule, work.rules) if rule else None,
    }


@query
def preview(
    work: Workspace, gadget: str, arguments: dict[str, Argument], at: Reference, turn: int
) -> Data:
    """Where a stamp would fall. A circuit takes too long to lay out at each move of the mouse."""
    view = work.camera.number
    if work.rules.gadget(gadget).netlist:
        return {"view": view, "cells": []}
    cells = placed_gadget(work, gadget, arguments, at, turn).pattern.cells
    indices = work.camera.indices
    in_sight = [[indices[cell], state] for cell, state in cells.items() if cell in indices]
    return {"view": view, "cells": in_sight}


@query
def rule_rows(work: Workspace, query: str, limit: int) -> Data:
    """The first lines of the rule table that a search finds. A scheme is one line."""
    by_number = {rule.number: rule for rule in _search(work.rules, query)}
    lines = list(by_number.values())
    return {"total": len(lines), "rows": [rule_data(rule, work.rules) for rule in lines[:limit]]}


def _search(rules: RuleSet, typed: str) -> list[Rule]:
    """The rules that fit a scheme, or else have a number, or else mention some words."""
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
    """A gadget's ways in, each with the colours of locomotive that it takes."""
    chosen = work.rules.gadget(gadget)
    if chosen.netlist:
        return {"inputs": dict(chosen.circuit(**arguments).inputs)}
    ports = work.jobs.run(lambda: chosen(**arguments).ports)
    return {"inputs": {port.name: port.colours for port in ports if port.direction == "in"}}


@query
def patterns(work: Workspace) -> Data:
    return {"names": work.document.pattern_names()}


@query
def disk(work: Workspace) -> Data:
    return {"changed": work.document.has_changed_on_disk()}
