"""Leads that behave as if they went on for ever.

A lead stops after a few cells. A plain one ends in a dead end, where the rules themselves must
make a locomotive vanish. But a table for tracks with milestones often has no rules for that, and a
blank track has no end to be seen. For those, the bench *holds* every cell that could see where the
lead stops. Such a cell needs no rule: it does what it would do beside an endless track.
"""

from collections.abc import Mapping
from itertools import count, pairwise
from typing import TypeVar

import attrs

from hepta_kit.errors import InputError
from hepta_kit.model.structure import Port, Structure
from hepta_kit.model.track import TrackStyle
from hepta_kit.simulation.changes import NextStep
from hepta_kit.tiling.cell import Cell

T = TypeVar("T")

# Milestones further along than this are out of sight of the last cell that is laid.
_CELLS_BEYOND = 3


@attrs.frozen
class OpenEnds:
    """The cells at the far ends of a bench's leads, which follow the track style and not the rules.

    Attributes:
        lead_length: How many cells each lead has. None stands for the default.
        held: The cells that need no rule.
        fed_by: For each held cell of a lead, the one further in, whose state it takes. The other
            held cells keep their states.
        quiescent: The quiescent state.
    """

    lead_length: int | None = None
    held: frozenset[Cell] = frozenset()
    fed_by: Mapping[Cell, Cell] = attrs.field(factory=dict, hash=False)
    quiescent: str = ""

    def next_states(self, cells: Mapping[Cell, str]) -> dict[Cell, str]:
        """Return the state of every held cell after one more step."""
        return {cell: cells.get(self.fed_by.get(cell, cell), self.quiescent) for cell in self.held}

    def amend(self, cells: Mapping[Cell, str], step: NextStep) -> NextStep:
        """Correct the step that the rules would take from some cells, where those are held."""
        if not self.held:
            return step
        carried = {
            cell: cells.get(source, self.quiescent)
            for cell, source in self.fed_by.items()
            if cells.get(cell) != cells.get(source)
        }
        changes = {**self.without_held(step.changes), **carried}
        return NextStep(changes, dict(self.without_held(step.missing)))

    def without_held(self, by_cell: Mapping[Cell, T]) -> Mapping[Cell, T]:
        """Leave the held cells out of a mapping."""
        if not self.held:
            return by_cell
        return {cell: value for cell, value in by_cell.items() if cell not in self.held}


NO_OPEN_ENDS = OpenEnds()


def ends_of(structure: Structure, quiescent: str) -> OpenEnds:
    """Return open ends for a structure whose tracks are blank or have milestones, or else none."""
    style = structure.style
    if style is None or not structure.ports or not (style.milestones or style.state == quiescent):
        return NO_OPEN_ENDS
    return open_ends(structure, quiescent)


def open_ends(structure: Structure, quiescent: str) -> OpenEnds:
    """Lengthen a structure's leads until the held cells are beyond the room for a locomotive."""
    assert structure.style is not None
    room = structure.leads()
    least = max(map(len, room.values()))
    for length in count(least + 1):
        held = frozenset(
            cell for port in structure.ports for cell in _seeing_end(port, structure.style, length)
        )
        if all(held.isdisjoint(lead) for lead in room.values()):
            break
    leads = structure.leads(length).values()
    fed_by = {outer: inner for lead in leads for inner, outer in pairwise(lead) if outer in held}
    return OpenEnds(length, held, fed_by, quiescent)


def _seeing_end(port: Port, style: TrackStyle, length: int) -> set[Cell]:
    """Return the cells that would see something more if a lead of this length went on."""
    longer = port.lead(length + _CELLS_BEYOND, style)
    outside = [port.inside, port.end, *longer]
    fault = style.fault_along(outside if port.direction == "out" else outside[::-1])
    if fault:
        raise InputError(f"no lead can be laid at port {port.name!r}: {fault}")
    unlaid = style.paint(port.along(longer)).keys() - style.paint(port.along(longer[:length]))
    return {near for cell in unlaid for near in (cell, *cell.neighbours)}
