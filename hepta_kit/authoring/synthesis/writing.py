"""Which of the states that synthesis chose must be written into a gadget's `cells`."""

from collections.abc import Mapping

from hepta_kit.model.drawn_gadget import GadgetDrawing, Unknown
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.tiling.cell import Cell

CellList = tuple[str, tuple[str, ...], str]
"""Names a list of cells in a file: by its gadget, the path to its layer, and its state."""


def cells_to_write(rules: RuleSet, chosen: Mapping[Unknown, str]) -> dict[CellList, list[str]]:
    """Return the addresses to add to each list. A quiescent cell is listed only if it matters."""
    lists: dict[CellList, list[str]] = {}
    covering = _cells_that_may_cover(rules)
    for unknown, state in chosen.items():
        if state != rules.states.quiescent or unknown in covering:
            lists.setdefault((unknown.gadget, unknown.layer, state), []).append(str(unknown.cell))
    return lists


def _cells_that_may_cover(rules: RuleSet) -> set[Unknown]:
    """Find the unknown cells that must be listed even if quiescent, as they may hide something.

    That is so of every cell of a choice or a tape, which also keeps their tables from vanishing.
    """
    covering = set()
    for gadget in rules.own_gadgets:
        if not isinstance(gadget.build, GadgetDrawing):
            continue
        tracks: set[Cell] = {cell for port in gadget.ports for cell in port.track}
        for unknown in gadget.build.unknowns:
            if unknown.layer or unknown.cell in tracks:
                covering.add(unknown)
    return covering
