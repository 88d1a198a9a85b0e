"""Place each gadget at the end of a short track from one that is already placed."""

from collections.abc import Mapping
from typing import NamedTuple

from hepta_kit.cancelling import stop_if_cancelled
from hepta_kit.circuits.circuit import Bulge, End, Link
from hepta_kit.circuits.layout.core import Core, TrackEnds
from hepta_kit.circuits.layout.measure.shape import Shape
from hepta_kit.circuits.layout.turns import backwards, cells_after, mirrored
from hepta_kit.tiling.cell import HEPTAGRID, Cell
from hepta_kit.tiling.interface import Tiling
from hepta_kit.tiling.motion import Motion
from hepta_kit.tiling.regions import side_towards

# A detour leaves a gap in its straight track, and veers off to one side before and after the gap.
# These are the least that keep the two stubs out of sight of each other.
#
#               stubs
#              \     /
#     A - - - -  . . .  - - - - B
#                 gap
_DETOUR_GAP = 3
_VEER_RIGHT = "243"


class Connector(NamedTuple):
    """The shape of a link's listed cells: its whole track, or the two stubs of its arch.

    Attributes:
        turns: For a link of the tree, the turn at each of its cells, in the direction of travel.
            For an arch, each stub has as many cells. The first stub takes all the turns but the
            first, and the second all but the last.
        has_detour: Whether a link of the tree is broken half-way by an arch that encloses nothing.
            Such an arch can be as long as a delay needs.
    """

    turns: str
    has_detour: bool = False


class _Branch(NamedTuple):
    """A link of the spanning tree, as seen from the part at its `near` end."""

    link: Link
    near: End
    far: End


def place(
    shapes: Mapping[str, Shape],
    links: Mapping[End, Link],
    connectors: Mapping[End, Connector],
    tiling: Tiling = HEPTAGRID,
) -> Core:
    """Place the parts of a planar circuit, breadth first from the centre of its spanning tree.

    Args:
        shapes: The shape of each part.
        links: The links, by source. Those that are not arches make the tree.
        connectors: How to lay each link, by source.
        tiling: The tiling of the shapes. A detour needs the heptagrid.
    """
    placer = _Placer(shapes, connectors, tiling)
    placer.lay_tree(_branches(shapes, links))
    for link in links.values():
        if link.arch:
            placer.lay_stubs(link)
    placer.lay_footprints(links)
    return placer.core


class _Placer:
    def __init__(
        self, shapes: Mapping[str, Shape], connectors: Mapping[End, Connector], tiling: Tiling
    ) -> None:
        self._tiling = tiling
        self._shapes = shapes
        self._connectors = connectors
        self.core = Core()

    def lay_tree(self, branches: Mapping[str, list[_Branch]]) -> None:
        placed = [_tree_centre(branches)]
        self.core.motions[placed[0]] = Motion(self._tiling.center)
        for part in placed:
            for branch in branches[part]:
                if branch.far.part not in self.core.motions:
                    stop_if_cancelled()
                    self._lay_branch(branch)
                    placed.append(branch.far.part)

    def lay_stubs(self, link: Link) -> None:
        turns = self._connectors[link.source].turns
        head = self._path_from(link.source, turns[1:])
        tail = self._path_from(link.target, backwards(turns, self._tiling)[1:])[::-1]
        self.core.ends[link.source] = TrackEnds(head, tail)

    def lay_footprints(self, links: Mapping[End, Link]) -> None:
        connected = {end for link in links.values() for end in link.ends}
        for part, motion in self.core.motions.items():
            shape = self._shapes[part]
            ports = [port for port in shape.sockets if End(part, port) in connected]
            self.core.footprints[part] = list(motion.map(shape.occupied(ports)).values())

    def _path_from(self, end: End, turns: str) -> list[Cell]:
        """List the last cell of a placed part's port, and then those of a track that leaves it."""
        socket = self._shapes[end.part].sockets[end.port]
        inner, outer = self.core.motions[end.part].map([socket.inner, socket.outer]).values()
        return [inner, outer, *cells_after(inner, outer, turns)]

    def _lay_branch(self, branch: _Branch) -> None:
        """Lay a track from the near part, and put the far part's port on its last cell."""
        link, near, far = branch
        connector = self._connectors[link.source]
        turns = connector.turns
        if near != link.source:
            turns = backwards(turns, self._tiling)
        path = self._path_from(near, turns)
        socket = self._shapes[far.part].sockets[far.port]
        self.core.motions[far.part] = Motion.taking(
            socket.inner,
            side_towards(socket.inner, socket.outer),
            path[-1],
            side_towards(path[-1], path[-2]),
        )
        if near != link.source:
            path.reverse()
        if connector.has_detour:
            self._lay_with_detour(link, path)
        else:
            self.core.ends[link.source] = TrackEnds(path)

    def _lay_with_detour(self, link: Link, path: list[Cell]) -> None:
        """Veer off before the middle of a straight path, and come back to it after a gap."""
        gap_start = (len(path) - _DETOUR_GAP) // 2
        gap_end = gap_start + _DETOUR_GAP
        before = path[:gap_start]
        after = path[gap_end:]
        veers_left = link.bulge is Bulge.LEFT
        veer = mirrored(_VEER_RIGHT) if veers_left else _VEER_RIGHT
        head = before + cells_after(before[-2], before[-1], veer)
        tail = cells_after(after[1], after[0], mirrored(veer))[::-1] + after
        self.core.ends[link.source] = TrackEnds(head, tail)
        self.core.filler += path[gap_start:gap_end]


def _branches(shapes: Mapping[str, Shape], links: Mapping[End, Link]) -> dict[str, list[_Branch]]:
    """List the links of the spanning tree at each part."""
    branches: dict[str, list[_Branch]] = {part: [] for part in shapes}
    for link in links.values():
        if not link.arch:
            branches[link.source.part].append(_Branch(link, link.source, link.target))
            branches[link.target.part].append(_Branch(link, link.target, link.source))
    return branches


def _tree_centre(branches: Mapping[str, list[_Branch]]) -> str:
    """Find the part that is left when a tree's leaves are peeled off, round after round.

    With that part at cell 0, the layout's addresses are shortest.
    """
    degrees = {part: len(own) for part, own in branches.items()}
    peeled = [part for part, degree in degrees.items() if degree <= 1]
    for part in peeled:
        for branch in branches[part]:
            degrees[branch.far.part] -= 1
            if degrees[branch.far.part] == 1:
                peeled.append(branch.far.part)
    return peeled[-1]
