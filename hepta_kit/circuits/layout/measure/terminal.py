"""The terminal: the short dead end to which each of a whole circuit's own ports leads.

A locomotive starts or stops there. A terminal is placed and run like any other gadget. This is
the terminal of an input, for a locomotive of two cells:

    reserved, blank    spare  rear  front | the track
    . . . . . . . .      Y     R      B   |  Y  Y  Y ...

The reserved cells keep a way open from the terminal to the outside of the layout.
"""

from typing import Literal

from hepta_kit.circuits.circuit import End, Leaf
from hepta_kit.circuits.layout.measure.track_verifier import socket_margin
from hepta_kit.circuits.layout.turns import cells_after, straight
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.structure import Port, Structure
from hepta_kit.model.track import TrackStyle
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.interface import Tiling

# No name in a netlist can have brackets, so these names clash with none.
_TERMINAL_GADGET = "(end)"
TERMINAL_PORT = "(end)"


def terminal(is_input: bool, rear: str) -> Leaf:
    """Return the terminal of an input or an output, for locomotives that have some rear."""
    return Leaf(_TERMINAL_GADGET).changed({"is_input": is_input, "rear": rear})


def is_terminal(leaf: Leaf) -> bool:
    """Tell whether a part is a terminal, and so none of the netlist's own gadgets."""
    return leaf.gadget == _TERMINAL_GADGET


def terminal_name(port: str) -> str:
    """Name the part that is the terminal of one of the circuit's ports."""
    return f"({port})"


def port_of_terminal(part: str) -> str:
    """Name the port of the circuit to which a terminal belongs."""
    return part[1:-1]


def terminated(end: End) -> End:
    """Replace a port of the circuit by the port of its terminal. Return any other end as it is."""
    return end if end.part else End(terminal_name(end.port), TERMINAL_PORT)


def terminal_cells(leaf: Leaf, style: TrackStyle, tiling: Tiling) -> list[Cell]:
    """List a terminal's cells from its dead end on. The last few are for a locomotive."""
    return _path(leaf, style, tiling)[:-1]


def terminal_structure(leaf: Leaf, style: TrackStyle, tiling: Tiling) -> Structure:
    """Build a terminal as a gadget. The outer cell of its port becomes the end of a track."""
    arguments = dict(leaf.arguments)
    path = _path(leaf, style, tiling)
    direction: Literal["in", "out"] = "out" if arguments["is_input"] else "in"
    track = path if direction == "out" else path[::-1]
    port = Port(TERMINAL_PORT, direction, track, style.colours, rear=str(arguments["rear"]))
    return Structure.laid(style, [port], Pattern())


def beyond_terminal(length: int, style: TrackStyle, tiling: Tiling) -> list[Cell]:
    """List the cells that a track would take if it went straight on past the dead end."""
    center = tiling.center
    return cells_after(center.neighbour(0), center, straight(length, style, tiling))


def _path(leaf: Leaf, style: TrackStyle, tiling: Tiling) -> list[Cell]:
    arguments = dict(leaf.arguments)
    # The dead end has no milestones, and a locomotive that starts here must not see that.
    length = 1 + len(str(arguments["rear"])) + 2 * socket_margin(style, tiling)
    turns = straight(length, style, tiling, is_reversed=not arguments["is_input"])
    second = tiling.center.neighbour(0)
    return [tiling.center, second, *cells_after(tiling.center, second, turns)]
