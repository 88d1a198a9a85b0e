"""The shape of a gadget as layout sees it: its footprint, its sockets, and their order round it."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple

import attrs

from hepta_kit.circuits.layout.convex_hull import Hull
from hepta_kit.circuits.layout.turns import cells_after, straight
from hepta_kit.errors import AutomatonError
from hepta_kit.model.structure import Port
from hepta_kit.tiling.cell import CENTER, Cell
from hepta_kit.tiling.regions import shortest_path

CONE = "(cone)"
"""Stands among a gadget's ports for the direction that must be left free, as for a tape."""

Perimeter = Sequence[tuple[str, float]]
"""Ports in counter-clockwise order, each with the length of boundary from it to the next."""

# To find the order of the ports, each gets a short track. That is longer than most real tracks
# between gadgets, and adds about this much to the boundary between two ports.
_TRIAL_TURNS = straight(3)
_EXCESS_OF_TRIAL_TRACKS = 12.0
_SHORTEST_GAP = 4.0


class Socket(NamedTuple):
    """Where a track is attached to a port.

    Attributes:
        inner: The last cell of the port that the gadget needs.
        outer: The cell after that, which is the first of the track.
        spare: The port's cells beyond `inner`. A track replaces them; an open port keeps them.
    """

    inner: Cell
    outer: Cell
    spare: tuple[Cell, ...]

    def track(self, turns: str) -> list[Cell]:
        """The cells of a track that leaves the socket and takes these turns."""
        return [self.outer, *cells_after(self.inner, self.outer, turns)]


def nowhere(cell: Cell) -> bool:
    return False


def anywhere(cell: Cell) -> bool:
    return True


@attrs.frozen(eq=False)
class Shape:
    """What a gadget takes up, in its own coordinates and in all its states.

    Attributes:
        footprint: The cells that are kept for it, the spare cells of its ports aside.
        sockets: The socket of each port.
        perimeter: The order of its ports, and of its cone if it has one.
        cone_tip: The footprint's furthest cell in the direction that must be left free.
        may_spread_to: Whether it may take a cell that is outside its footprint.
    """

    footprint: tuple[Cell, ...]
    sockets: Mapping[str, Socket]
    perimeter: Perimeter = ()
    cone_tip: Cell | None = None
    may_spread_to: Callable[[Cell], bool] = nowhere

    def occupied(self, connected: Collection[str]) -> list[Cell]:
        """The footprint, and the dead ends of the ports that are not connected."""
        cells = list(self.footprint)
        for port, socket in self.sockets.items():
            if port not in connected:
                cells += socket.spare
        return cells


def find_socket(port: Port, used: set[Cell]) -> Socket:
    """Cut a port back for as long as no other cell of its gadget is within two cells of it."""
    kept = list(port.track if port.direction == "out" else reversed(port.track))
    others = used - set(kept)
    spare: list[Cell] = []
    while len(kept) > 1 and others.isdisjoint(_within_two_cells(kept[-1])):
        spare.insert(0, kept.pop())
    outer = spare[0] if spare else port.lead(1)[0]
    return Socket(kept[-1], outer, tuple(spare))


def _within_two_cells(cell: Cell) -> set[Cell]:
    return {far for near in cell.neighbours for far in near.neighbours}


def joined_to_centre(cells: set[Cell]) -> set[Cell]:
    """Some cells with cell 0, and with paths to it unless they are connected."""
    joined = cells | {CENTER}
    if not _is_connected(joined):
        for cell in cells:
            joined.update(shortest_path(CENTER, cell))
    return joined


def _is_connected(cells: set[Cell]) -> bool:
    unreached = set(cells)
    waiting = [unreached.pop()]
    while waiting:
        fresh = unreached.intersection(waiting.pop().neighbours)
        unreached -= fresh
        waiting += fresh
    return not unreached


def find_perimeter(
    footprint: Sequence[Cell], sockets: Mapping[str, Socket], cone_tip: Cell | None
) -> Perimeter:
    """Read the order of a gadget's ports off the first ring round its convex hull."""
    cells = list(footprint)
    tips = {}
    for port, socket in sockets.items():
        cells += socket.track(_TRIAL_TURNS)
        tips[port] = cells[-1]
    if cone_tip is not None:
        tips[CONE] = cone_tip
    if not tips:
        return ()
    hull = Hull(cells, next(iter(tips.values())))
    places = {}
    for port, tip in tips.items():
        sons = hull.first_ring.white_sons(tip)
        if not sons:
            raise AutomatonError(f"port {port!r} is shut in by its own gadget")
        places[port] = min(sons)
    order = sorted(places, key=places.__getitem__)
    next_places = [places[port] for port in order[1:]]
    next_places.append(places[order[0]] + len(hull.first_ring))
    return tuple(
        (port, max(next_place - places[port] - _EXCESS_OF_TRIAL_TRACKS, _SHORTEST_GAP))
        for port, next_place in zip(order, next_places, strict=True)
    )
