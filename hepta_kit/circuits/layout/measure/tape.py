"""The room into which a gadget's tape grows."""

from collections.abc import Iterable

from hepta_kit.model.gadget import Gadget, tape_parameter
from hepta_kit.parameters import Argument
from hepta_kit.tiling.cell import Cell


def allowed_values(gadget: Gadget, values: Iterable[int]) -> list[int]:
    """List those of some values that a gadget's tape may hold."""
    choices = tape_parameter(gadget).choices
    return [value for value in values if choices is None or value in choices]


def tape_cells(gadget: Gadget, arguments: dict[str, Argument], values: Iterable[int]) -> set[Cell]:
    """Return every cell that a gadget occupies when its tape holds any of these values."""
    name = tape_parameter(gadget).name
    cells: set[Cell] = set()
    for value in allowed_values(gadget, values):
        cells.update(gadget(**{**arguments, name: value}).pattern.cells)
    return cells


class TapeRoom:
    """The cells that a tape may take: those of its first values, and a cone beyond their end.

    A *cone* is some cells of a ring with all their descendants, so it widens without end. Layout
    keeps a tape's own line free. The cone starts so far along that line that everything else in
    the layout has drawn far away from it.
    """

    def __init__(self, first_cells: set[Cell]) -> None:
        self._first_cells = first_cells
        # The outermost ring has only the very end of the tape, which may be narrower than the rest.
        self._cone_start = max(cell.level for cell in first_cells) - 1

    def holds(self, cell: Cell) -> bool:
        """Tell whether the tape may take a cell."""
        while cell.level > self._cone_start:
            cell = cell.father
        return cell in self._first_cells
