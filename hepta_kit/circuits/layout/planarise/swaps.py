"""Find the ports of a circuit that may exchange their wires without changing what it does."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from hepta_kit.circuits.catalogue import Catalogue
from hepta_kit.circuits.circuit import Circuit, End, Leaf


def swappable_ports(circuit: Circuit, catalogue: Catalogue) -> Iterator[tuple[End, End]]:
    """Yield the pairs of connected ports that their gadget calls interchangeable."""
    connected = {end for link in circuit.links for end in link.ends}
    for name, part in circuit.parts:
        if isinstance(part, Leaf):
            ends = [End(name, port) for port in catalogue.gadget(part).interchangeable]
            yield from combinations([end for end in ends if end in connected], 2)


def merges(circuit: Circuit, catalogue: Catalogue) -> tuple[tuple[int, ...], ...]:
    """Find groups of links, given by index, that may exchange their targets.

    A *merge* is a tree of gadgets that only join tracks. It does not matter by which of its ways
    in a locomotive enters.
    """
    leaves = {name: part for name, part in circuit.parts if isinstance(part, Leaf)}
    joins = {name for name, leaf in leaves.items() if _only_joins(leaf, catalogue)}
    feeds = {
        link.source.part: link.target.part
        for link in circuit.links
        if link.source.part in joins and link.target.part in joins and not link.delays
    }
    # Wires are only exchanged for others of their colours, so that every wire keeps its own.
    ways_in = defaultdict(list)
    for index, link in enumerate(circuit.links):
        if link.target.part in joins and link.source.part not in feeds:
            ways_in[_last_fed(link.target.part, feeds), link.colours].append(index)
    return tuple(tuple(indices) for indices in ways_in.values() if len(indices) > 1)


def _only_joins(leaf: Leaf, catalogue: Catalogue) -> bool:
    """Tell whether a gadget passes every locomotive to its one way out, with nothing changed."""
    gadget = catalogue.gadget(leaf)
    ports = catalogue.ports(leaf)
    ways_out = [name for name, port in ports.items() if port.direction == "out"]
    if len(ways_out) != 1 or set(ports) != {*ways_out, *gadget.interchangeable}:
        return False
    return all(
        reaction.exits == ((ways_out[0], visit.colour),) and reaction.after == leaf
        for visit, reaction in catalogue.visits(leaf).items()
    )


def _last_fed(part: str, feeds: dict[str, str]) -> str:
    """Find the root of a part's merge, or some part of the loop if the merge feeds itself."""
    seen = set()
    while part in feeds and part not in seen:
        seen.add(part)
        part = feeds[part]
    return part
