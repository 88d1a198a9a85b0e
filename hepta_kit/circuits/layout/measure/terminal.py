"""The terminal: the short dead end that each of a whole circuit's own ports leads to.

It is placed and run like any other gadget, and it is where a locomotive starts or ends.
"""

from hepta_kit.circuits.circuit import End, Leaf
from hepta_kit.circuits.layout.turns import cells_after, straight
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.structure import Port, Structure, TrackStyle
from hepta_kit.tiling.cell import CENTER, Cell

# No name in a netlist can have brackets, so these names clash with none.
TERMINAL = Leaf("(end)")
TERMINAL_PORT = "(end)"

_SECOND_CELL = CENTER.neighbours[0]


def terminal_name(port: str) -> str:
    """The name of the part that is the terminal of one of the circuit's ports."""
    return f"({port})"


def port_of_terminal(part: str) -> str:
    """The inverse of `terminal_name`."""
    return part[1:-1]


def terminated(end: End) -> End:
    """The same end, unless it is a port of the circuit: then the port of its terminal."""
    return end if end.part else End(terminal_name(end.port), TERMINAL_PORT)


def terminal_cells(style: TrackStyle) -> list[Cell]:
    """A terminal's cells from its dead end on: one spare, then room for a locomotive."""
    return _track(style)[:-1]


def terminal_structure(style: TrackStyle) -> Structure:
    """A terminal as a gadget. The last cell of its port becomes the first of a track."""
    port = Port(TERMINAL_PORT, "out", _track(style), style.colours)
    return Structure.laid(style, [port], Pattern())


def beyond_terminal(length: int) -> list[Cell]:
    """The cells that a track would take if it went straight on past the dead end."""
    return cells_after(_SECOND_CELL, CENTER, straight(length))


def _track(style: TrackStyle) -> list[Cell]:
    locomotive_length = 1 + len(style.rear)
    return [CENTER, _SECOND_CELL, *cells_after(CENTER, _SECOND_CELL, straight(locomotive_length))]
