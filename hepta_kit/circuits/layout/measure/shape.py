"""The shape of a gadget as layout sees it: its footprint, its sockets, and their order round it.

A gadget is drawn with more track in its ports than it needs. Layout cuts each port back, and lays
its own track from the cut. A *socket* is such a cut:

        the gadget's footprint  |  spare cells
          G  G                  |
          G  G   Y    Y    Y    |   Y    Y    Y
                          inner | outer
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

import attrs

from hepta_kit.circuits.layout.convex_hull import Hull
from hepta_kit.circuits.layout.measure.track_verifier import socket_margin, surroundings
from hepta_kit.circuits.layout.turns import cells_after
from hepta_kit.errors import AutomatonError
from hepta_kit.model.structure import Port
from hepta_kit.model.track import TrackStyle
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.regions import shortest_path

CONE = "(cone)"
"""Stands among a gadget's ports for the direction that must be left free, as for a tape."""

Perimeter = Sequence[tuple[str, float]]
"""Ports in counter-clockwise order, each with its *gap*: the boundary from it to the next port.

A boundary is measured in cells of the first ring round the gadget's convex hull.
"""

# To find the order of the ports, each gets a short straight track. That is longer than most real
# tracks between gadgets, and adds about this much to a gap. No real gap is under the least here.
_TRIAL_TURNS = "343"
_EXCESS_OF_TRIAL_TRACKS = 12.0
_SHORTEST_GAP = 4.0


class Socket(NamedTuple):
    """Where a track is attached to a port.

    Attributes:
        inner: The last cell of the port that the gadget needs.
        outer: The cell after that, which is the end of the track.
        spare: The port's cells beyond `inner`, with their milestones. A track replaces them, and
            an open port keeps them.
        milestones: The milestones that the port's other cells have once a track is attached.
        is_way_in: Whether locomotives enter here.
        rear: The states that follow a locomotive's front here.
    """

    inner: Cell
    outer: Cell
    spare: tuple[Cell, ...]
    milestones: Mapping[Cell, str]
    is_way_in: bool
    rear: str

    def track(self, turns: str) -> list[Cell]:
        """List the cells of a track that takes these turns, going outwards from `outer`."""
        return [self.outer, *cells_after(self.inner, self.outer, turns)]


def nowhere(cell: Cell) -> bool:
    return False


def anywhere(cell: Cell) -> bool:
    return True


@attrs.frozen(eq=False)
class Shape:
    """What a gadget takes up, in its own coordinates and in all its states.

    Attributes:
        footprint: The cells that are kept for it, apart from the spare cells of its ports.
        sockets: The socket of each port. The ports of a two-way track have the same cells.
        perimeter: The order of its ports, and of its cone if it has one.
        cone_tip: The footprint's furthest cell in the direction that must be left free.
        may_spread_to: Says whether it may take a cell that is outside its footprint.
    """

    footprint: tuple[Cell, ...]
    sockets: Mapping[str, Socket]
    perimeter: Perimeter = ()
    cone_tip: Cell | None = None
    may_spread_to: Callable[[Cell], bool] = nowhere

    def occupied(self, connected: Collection[str]) -> list[Cell]:
        """List the footprint, and the dead ends of the sockets that have no track."""
        cells = list(self.footprint)
        done = {self.sockets[port].outer for port in connected}
        for socket in self.sockets.values():
            if socket.outer not in done:
                done.add(socket.outer)
                cells += socket.spare
        return cells

    def sharing_cells(self, ports: Iterable[str]) -> tuple[str, str] | None:
        """Find two of some ports that lie on the same cells, if there are any."""
        port_at: dict[Cell, str] = {}
        for port in ports:
            other = port_at.setdefault(self.sockets[port].outer, port)
            if other != port:
                return other, port
        return None


def find_socket(
    port: Port, style: TrackStyle, idle_cells: Sequence[Mapping[Cell, str]], used: set[Cell]
) -> Socket:
    """Cut a port back for as long as no cell sees both its end and the rest of its gadget.

    Args:
        port: The port.
        style: The style of its track.
        idle_cells: The gadget's cells in each of its states.
        used: Every cell that the gadget uses.
    """
    is_way_in = port.direction == "in"
    # Where the gadget has painted over a milestone, the cell is the gadget's own.
    own_milestones = [
        cell
        for cell, state in style.milestones_along(port.track).items()
        if all(cells.get(cell) == state for cells in idle_cells)
    ]
    others = used.difference(port.track, own_milestones)
    kept = list(reversed(port.track) if is_way_in else port.track)
    spare: list[Cell] = []
    sight = 2 + socket_margin(style, port.end.tiling)
    while len(kept) > 1 and others.isdisjoint(surroundings(kept[-1:], sight)):
        spare.insert(0, kept.pop())
    outer = spare[0] if spare else port.lead(1, style)[0]
    outwards = [*kept, outer]
    milestones = style.milestones_along(outwards[::-1] if is_way_in else outwards)
    spare += [cell for cell in own_milestones if cell not in milestones]
    rear = style.rear if port.rear is None else port.rear
    return Socket(kept[-1], outer, tuple(spare), milestones, is_way_in, rear)


def joined_to_centre(cells: set[Cell], center: Cell) -> set[Cell]:
    """Add cell 0 to some cells, and add paths to it unless they are then connected."""
    joined = cells | {center}
    if not _is_connected(joined):
        for cell in cells:
            joined.update(shortest_path(center, cell))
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
    roots = {}
    for port, tip in tips.items():
        sons = hull.first_ring.white_sons(tip)
        if not sons:
            raise AutomatonError(f"port {port!r} is shut in by its own gadget")
        roots[port] = min(sons)
    order = sorted(roots, key=roots.__getitem__)
    next_roots = [roots[port] for port in order[1:]]
    next_roots.append(roots[order[0]] + len(hull.first_ring))
    return tuple(
        (port, max(next_root - roots[port] - _EXCESS_OF_TRIAL_TRACKS, _SHORTEST_GAP))
        for port, next_root in zip(order, next_roots, strict=True)
    )
