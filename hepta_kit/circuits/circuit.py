"""A circuit: a netlist that has been checked, with its gadgets looked up, in a hashable form.

A part of a nested circuit has a full name such as `outer/inner`. The full name of the circuit
that holds something is its *scope*; the scope of the outermost circuit is empty.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from enum import Enum
from typing import NamedTuple

import attrs

from hepta_kit.parameters import Argument

_SEPARATOR = "/"


class Leaf(NamedTuple):
    """An elementary gadget in one state. `arguments` is sorted by parameter."""

    gadget: str
    arguments: tuple[tuple[str, Argument], ...] = ()

    def changed(self, changes: Mapping[str, Argument]) -> Leaf:
        """Return the same gadget with some arguments set."""
        arguments = {**dict(self.arguments), **changes}
        return Leaf(self.gadget, tuple(sorted(arguments.items())))

    def __str__(self) -> str:
        return self.gadget + "".join(f" {name}={value}" for name, value in self.arguments)


class End(NamedTuple):
    """One end of a link: a port of a part, or of the circuit itself if `part` is empty."""

    part: str
    port: str

    def __str__(self) -> str:
        return f"{self.part}.{self.port}" if self.part else self.port

    def under(self, scope: str) -> End:
        """Return the same end, named from outside the circuit called `scope`."""
        return End(full_name(scope, self.part), self.port)


class Delay(NamedTuple):
    """A wait for everything in a scope. Within one scope, the lowest `rank` ends first."""

    scope: str
    rank: int

    @property
    def depth(self) -> int:
        """How deeply the scope is nested."""
        return self.scope.count(_SEPARATOR) + 1 if self.scope else 0


class Bulge(Enum):
    """A side of a track, as seen from a locomotive on it."""

    EITHER = "either"
    LEFT = "left"
    RIGHT = "right"


class Link(NamedTuple):
    """A wire, with what analysis and planning find out about it.

    Attributes:
        colours: The colours of the locomotives that can reach it.
        awaits: The sources of the links of its own circuit that its delays wait for.
        arch: Whether it is routed round the rest of the layout, instead of being placed rigidly.
        bulge: The side on which it costs less for its track to take up room.
    """

    source: End
    target: End
    delays: tuple[Delay, ...] = ()
    colours: str = ""
    awaits: tuple[End, ...] = ()
    arch: bool = False
    bulge: Bulge = Bulge.EITHER

    @property
    def ends(self) -> tuple[End, End]:
        return self.source, self.target

    @property
    def joins_parts(self) -> bool:
        """Whether neither end is a port of the circuit itself."""
        return bool(self.source.part and self.target.part)


@attrs.frozen(cache_hash=True)
class Circuit:
    """An elaborated netlist. Its fields mean what those of `Netlist` do."""

    parts: tuple[tuple[str, Leaf | Circuit], ...]
    links: tuple[Link, ...]
    inputs: tuple[tuple[str, str], ...]
    outputs: tuple[str, ...]
    sequential: bool = False
    ordered: bool = False
    once: bool = False
    name: str = "circuit"

    @property
    def ports(self) -> list[str]:
        """The names of the circuit's own ports, inputs first."""
        return [*(name for name, _ in self.inputs), *self.outputs]

    @property
    def subcircuits(self) -> dict[str, Circuit]:
        """The parts that are circuits themselves."""
        return {name: part for name, part in self.parts if isinstance(part, Circuit)}


def full_name(scope: str, name: str) -> str:
    """Return the name of something in a scope. An empty name stands for the scope's own circuit."""
    if scope and name:
        return scope + _SEPARATOR + name
    return scope or name


def is_within(name: str, scope: str) -> bool:
    """Tell whether the part with this full name is somewhere inside a scope."""
    return not scope or name.startswith(scope + _SEPARATOR)


def with_leaves(circuit: Circuit, leaves: Mapping[str, Leaf], scope: str = "") -> Circuit:
    """Replace some of a circuit's elementary parts, given by their full names."""
    parts: list[tuple[str, Leaf | Circuit]] = []
    for name, part in circuit.parts:
        if isinstance(part, Leaf):
            parts.append((name, leaves.get(full_name(scope, name), part)))
        else:
            parts.append((name, with_leaves(part, leaves, full_name(scope, name))))
    return attrs.evolve(circuit, parts=tuple(parts))


@attrs.frozen
class Flat:
    """A circuit with its nesting dissolved.

    A wire that passes through the ports of nested circuits is written in several pieces, which
    become one link. If the last piece ends at an open port, there is no link.

    Attributes:
        leaves: The elementary parts, by full name.
        links: The links, by source.
        link_of_piece: For the source of each piece, the source of the link that it went into.
        top: The circuit as it was before.
    """

    leaves: Mapping[str, Leaf]
    links: Mapping[End, Link]
    link_of_piece: Mapping[End, End]
    top: Circuit

    def as_circuit(self) -> Circuit:
        """Return a circuit with the same ports, all of whose parts are elementary."""
        parts = tuple(self.leaves.items())
        return attrs.evolve(self.top, parts=parts, links=tuple(self.links.values()))


def flatten(circuit: Circuit) -> Flat:
    """Dissolve a circuit's nesting."""
    leaves: dict[str, Leaf] = {}
    pieces: dict[End, Link] = {}
    for scope, inner in _scopes(circuit):
        for name, part in inner.parts:
            if isinstance(part, Leaf):
                leaves[full_name(scope, name)] = part
        for link in inner.links:
            piece = _named_from_outside(link, scope)
            pieces[piece.source] = piece

    def is_final(end: End) -> bool:
        """Tell whether an end outlasts the flattening. A nested circuit's port does not."""
        return end.part in leaves or not end.part

    links: dict[End, Link] = {}
    link_of_piece: dict[End, End] = {}
    for source in filter(is_final, pieces):
        chain = [pieces[source]]
        while not is_final(chain[-1].target) and chain[-1].target in pieces:
            chain.append(pieces[chain[-1].target])
        if is_final(chain[-1].target):
            links[source] = _joined(chain)
            link_of_piece.update((piece.source, source) for piece in chain)
    return Flat(leaves, links, link_of_piece, circuit)


def _scopes(circuit: Circuit, scope: str = "") -> Iterator[tuple[str, Circuit]]:
    """Yield a circuit and all those inside it, with their full names."""
    yield scope, circuit
    for name, inner in circuit.subcircuits.items():
        yield from _scopes(inner, full_name(scope, name))


def _named_from_outside(link: Link, scope: str) -> Link:
    return link._replace(
        source=link.source.under(scope),
        target=link.target.under(scope),
        delays=tuple(Delay(full_name(scope, delay.scope), delay.rank) for delay in link.delays),
    )


def _joined(chain: list[Link]) -> Link:
    # A piece that has a delay knows best which way the delay should go.
    by_say = sorted(chain, key=lambda piece: not piece.delays)
    bulges = (piece.bulge for piece in by_say if piece.bulge is not Bulge.EITHER)
    return Link(
        source=chain[0].source,
        target=chain[-1].target,
        delays=tuple(delay for piece in chain for delay in piece.delays),
        colours=chain[0].colours,
        arch=any(piece.arch for piece in chain),
        bulge=next(bulges, Bulge.EITHER),
    )
