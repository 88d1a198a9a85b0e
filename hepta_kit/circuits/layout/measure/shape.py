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
from hepta_kit.circuits.layout.walls import follow_wall
from hepta_kit.errors import AutomatonError
from hepta_kit.model.structure import Port
from hepta_kit.model.track import TrackStyle
from hepta_kit.tiling.cell import HEPTAGRID, Cell
from hepta_kit.tiling.interface import Tiling
from hepta_kit.tiling.regions import shortest_path

CONE = "(cone)"
"""Stands among a gadget's ports for the direction that must be left free, as for a tape."""

Perimeter = Sequence[tuple[str, float]]
"""Ports in counter-clockwise order, each with its *gap*: the boundary from it to the next port.

A boundary is measured in the cells that touch the gadget, or on the heptagrid its convex hull.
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
    port: Port,
    style: TrackStyle,
    idle_cells: Sequence[Mapping[Cell, str]],
    used: set[Cell],
    extra: int = 0,
) -> Socket:
    """Cut a port back for as long as no cell sees both its end and the rest of its gadget.

    Args:
        port: The port.
        style: The style of its track.
        idle_cells: The gadget's cells in each of its states.
        used: Every cell that the gadget uses.
        extra: How many more of the port's cells to keep, if it has them.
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
    kept += spare[:extra]
    del spare[:extra]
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
    """Find the order of a gadget's ports, and the gaps between them."""
    if footprint[0].tiling is HEPTAGRID:
        return _perimeter_of_hull(footprint, sockets, cone_tip)
    return _perimeter_of_outline(footprint, sockets, cone_tip)


def _perimeter_of_outline(
    footprint: Sequence[Cell], sockets: Mapping[str, Socket], cone_tip: Cell | None
) -> Perimeter:
    """Walk round a gadget, and note where the walk passes the end of each port."""
    taken = set(footprint).union(socket.outer for socket in sockets.values())
    tips = {port: socket.outer for port, socket in sockets.items()}
    if cone_tip is not None:
        tips[CONE] = cone_tip
    if not tips:
        return ()
    # The cell furthest from cell 0 has its sons on the outside.
    outermost = max((*footprint, *tips.values()), key=lambda cell: cell.level)
    start = next(cell for cell in outermost.neighbours if cell.level > outermost.level)
    outline = list(follow_wall(outermost, start, lambda cell: cell not in taken, is_on_left=True))
    position = {cell: index for index, cell in enumerate(outline)}
    passed = {}
    for port, tip in tips.items():
        beside = [position[cell] for cell in tip.neighbours if cell in position]
        if not beside:
            raise AutomatonError(f"port {port!r} is shut in by its own gadget")
        # The middle one is clear of the cells that two ports may share.
        passed[port] = sorted(beside)[len(beside) // 2]
    return _with_gaps(passed, len(outline), _excess_of_ends(start.tiling))


def _excess_of_ends(tiling: Tiling) -> float:
    """Count the cells of an outline that go round the end of a port, and so round no real track."""
    return tiling.sides * (tiling.cells_at_vertex - 2) / 2


def _perimeter_of_hull(
    footprint: Sequence[Cell], sockets: Mapping[str, Socket], cone_tip: Cell | None
) -> Perimeter:
    """Read the ports off the first ring round a gadget's convex hull, where arches will pass."""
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
    return _with_gaps(roots, len(hull.first_ring), _EXCESS_OF_TRIAL_TRACKS)


def _with_gaps(positions: Mapping[str, int], boundary: int, excess: float) -> Perimeter:
    """Put ports in the order of their positions on a boundary, each with the gap to the next."""
    order = sorted(positions, key=positions.__getitem__)
    following = [positions[port] for port in order[1:]]
    following.append(positions[order[0]] + boundary)
    return tuple(
        (port, max(position - positions[port] - excess, _SHORTEST_GAP))
        for port, position in zip(order, following, strict=True)
    )
