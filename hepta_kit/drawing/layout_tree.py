"""A layout as a tree that grows outwards from cell 0, with its remaining tracks as loops.

This is all that drawing asks of the inside of a layout. The tree is the minimum spanning tree by
length of track. Each gadget's branches are in the order of its ports, and a layout is planar, so
the loops between the tips of the branches nest and never cross.
"""

from __future__ import annotations

from collections.abc import Iterator

import attrs

from hepta_kit.circuits.catalogue import Catalogue
from hepta_kit.circuits.circuit import End, Leaf, Link
from hepta_kit.circuits.layout.layout import Layout, blueprint_of
from hepta_kit.circuits.layout.measure.shape import CONE
from hepta_kit.circuits.layout.measure.terminal import is_terminal, port_of_terminal


@attrs.define(eq=False)
class Branch:
    """What a port leads to, going outwards: a gadget, one end of a loop, or a tape.

    Attributes:
        link: The track that leads here. A tape and a root have none.
        length: The number of cells of that track.
        is_outgoing: Whether locomotives come this way, and not back from it.
        name: The name of the part here, or of the circuit's own port that ends here, if any.
        gadget: The part here, if any.
        ring: The ring that the part or the port is on.
        branches: What its other ports lead to, counter-clockwise.
        left_by: The port, of the part before, that the track starts from.
        entered_by: The port, of the part here, that the track comes to.
    """

    link: Link | None = None
    length: int = 0
    is_outgoing: bool = True
    name: str = ""
    gadget: Leaf | None = None
    ring: int = 0
    branches: list[Branch] = attrs.field(factory=list)
    left_by: str = ""
    entered_by: str = ""

    @property
    def is_loop(self) -> bool:
        return self.link is not None and not self.name

    @property
    def is_tape(self) -> bool:
        return self.link is None and not self.name


def walk(roots: list[Branch]) -> Iterator[Branch]:
    """Yield every branch, each before its own branches, and from left to right."""
    waiting = roots[::-1]
    while waiting:
        branch = waiting.pop()
        yield branch
        waiting += reversed(branch.branches)


def catalogue_of(layout: Layout) -> Catalogue:
    """Return the gadgets that a layout was made with."""
    return blueprint_of(layout).catalogue


def layout_tree(layout: Layout) -> list[Branch]:
    """Return a tree for each connected piece of a layout.

    Its root is the gadget nearest to cell 0.
    """
    import networkx as nx  # It is slow to load, and most commands never come here.

    blueprint = blueprint_of(layout)
    leaves = blueprint.leaves
    lengths = blueprint.track_lengths
    rings = {part: layout.placement(part).target.level for part in leaves}
    link_at = {end: track.link for track in blueprint.tracks.values() for end in track.link.ends}
    graph = nx.MultiGraph()
    graph.add_nodes_from(leaves)
    for source, length in lengths.items():
        graph.add_edge(source.part, link_at[source].target.part, key=source, weight=length)
    in_tree = {source for _, _, source in nx.minimum_spanning_edges(graph, data=False)}

    def grow(branch: Branch, part: str, entered_by: str | None) -> Iterator[tuple[Branch, End]]:
        """Fill in a branch, and give the branches after it that are still to be filled in."""
        is_port = is_terminal(leaves[part])
        branch.name = port_of_terminal(part) if is_port else part
        branch.gadget = None if is_port else leaves[part]
        branch.ring = rings[part]
        ports = blueprint.port_order(part)
        if entered_by is not None:
            branch.entered_by = entered_by
            index = ports.index(entered_by)
            ports = ports[index + 1 :] + ports[:index]
        for port in ports:
            near = End(part, port)
            if port == CONE and not is_port:
                branch.branches.append(Branch())
            elif near in link_at:
                link = link_at[near]
                is_outgoing = link.source == near
                branch.branches.append(
                    Branch(link, lengths[link.source], is_outgoing, left_by=port)
                )
                if link.source in in_tree:
                    yield branch.branches[-1], link.target if is_outgoing else link.source

    roots = []
    for piece in nx.connected_components(graph):
        nearest = min(piece, key=lambda part: (is_terminal(leaves[part]), rings[part], part))
        roots.append(Branch())
        waiting = list(grow(roots[-1], nearest, None))
        while waiting:
            branch, far = waiting.pop()
            waiting += grow(branch, far.part, far.port)
    return roots
