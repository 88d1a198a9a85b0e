"""A netlist in the form that the algorithms use: checked, hashable, its gadgets looked up."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import attrs

from hepta_kit.parameters import Argument

SEPARATOR = "/"


class Leaf(NamedTuple):
    """A gadget that is made of cells, in one state."""

    gadget: str
    arguments: tuple[tuple[str, Argument], ...] = ()

    def changed(self, changes: Mapping[str, Argument]) -> Leaf:
        return Leaf(self.gadget, tuple(sorted({**dict(self.arguments), **changes}.items())))


class End(NamedTuple):
    """A port of a part, or of the level itself if `part` is empty."""

    part: str
    port: str

    def __str__(self) -> str:
        return f"{self.part}.{self.port}" if self.part else self.port

    def under(self, scope: str) -> End:
        return End(nested(scope, self.part), self.port)


class Delay(NamedTuple):
    """Waits for everything in the part called `scope`, or in the whole level if that is empty."""

    scope: str
    rank: int


class Link(NamedTuple):
    """A wire, with what analysis and planning find out about it.

    It is `urgent` if a delay waits for it. An `arch` is routed round the rest, not placed
    rigidly. A delay on any other link bulges out to the right, or to the `left`.
    """

    source: End
    target: End
    delays: tuple[Delay, ...] = ()
    colours: str = ""
    urgent: bool = False
    arch: bool = False
    left: bool = False


@attrs.frozen(cache_hash=True)
class Circuit:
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
        return [*(name for name, _ in self.inputs), *self.outputs]


def nested(scope: str, name: str) -> str:
    return f"{scope}{SEPARATOR}{name}" if scope and name else scope or name


def is_within(name: str, scope: str) -> bool:
    return not scope or name.startswith(scope + SEPARATOR)


def levels(level: Circuit, scope: str = "") -> Iterator[tuple[str, Circuit]]:
    """A level and all those inside it, with their names."""
    yield scope, level
    for name, part in level.parts:
        if isinstance(part, Circuit):
            yield from levels(part, nested(scope, name))


def with_leaves(level: Circuit, leaves: Mapping[str, Leaf], scope: str = "") -> Circuit:
    """The level with some of its elementary parts, by their full names, replaced."""
    parts = (
        (
            name,
            leaves.get(full, part) if isinstance(part, Leaf) else with_leaves(part, leaves, full),
        )
        for name, part in level.parts
        for full in [nested(scope, name)]
    )
    return attrs.evolve(level, parts=tuple(parts))


@attrs.frozen
class Flat:
    """A level with its nesting dissolved. A wire that ends at an open port is dropped.

    `links` is by source. `whole` gives, for the source of each nested link, that of the flat
    link which it is a piece of.
    """

    leaves: Mapping[str, Leaf]
    links: Mapping[End, Link]
    whole: Mapping[End, End]
    top: Circuit

    def level(self) -> Circuit:
        return attrs.evolve(
            self.top, parts=tuple(self.leaves.items()), links=tuple(self.links.values())
        )


def flatten(level: Circuit) -> Flat:
    leaves: dict[str, Leaf] = {}
    pieces: dict[End, Link] = {}
    for scope, inner in levels(level):
        leaves |= {nested(scope, name): x for name, x in inner.parts if isinstance(x, Leaf)}
        for link in inner.links:
            delays = tuple(Delay(nested(scope, d.scope), d.rank) for d in link.delays)
            target = link.target.under(scope)
            pieces[link.source.under(scope)] = link._replace(target=target, delays=delays)
    links: dict[End, Link] = {}
    whole: dict[End, End] = {}
    for source in (end for end in pieces if end.part in leaves or not end.part):
        chain, sources = [pieces[source]], [source]
        while (end := chain[-1].target).part and end.part not in leaves and end in pieces:
            chain.append(pieces[end])
            sources.append(end)
        if end.part in leaves or not end.part:
            whole |= dict.fromkeys(sources, source)
            links[source] = Link(
                source,
                end,
                tuple(delay for piece in chain for delay in piece.delays),
                chain[0].colours,
                any(piece.urgent for piece in chain),
                any(piece.arch for piece in chain),
                any(piece.left for piece in chain),
            )
    return Flat(leaves, links, whole, level)
