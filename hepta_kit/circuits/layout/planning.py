"""Making a circuit planar, level by level: swapping ports, adding crossings, marking arches."""

from collections.abc import Iterator, Mapping
from functools import cache
from itertools import combinations, pairwise
from typing import NamedTuple

import attrs

from hepta_kit.circuits.circuit import Circuit, End, Leaf, Link
from hepta_kit.circuits.layout.chords import Drawing, Graph, drawings, meetings
from hepta_kit.circuits.layout.faces import Ring, choose_arches
from hepta_kit.circuits.layout.outlines import CONE, Outlines
from hepta_kit.errors import InputError
from hepta_kit.limits import MAX_PARTS

CROSSING = "crossing"
_CROSSING_PORTS = ("in-1", "in-2", "out-1", "out-2")
_MOST_DRAWINGS_COSTED = 250


class Plan(NamedTuple):
    cost: float
    level: Circuit
    ring: Ring


class Planner:
    def __init__(self, outlines: Outlines) -> None:
        self._outlines = outlines
        self.plans = cache(self._plans)
        self._drawings = cache(drawings)

    def _plans(self, level: Circuit, thorough: bool) -> list[Plan]:
        """Planar forms of a level, the likeliest to be small first."""
        inner = {
            name: self.plans(x, thorough)[0] for name, x in level.parts if isinstance(x, Circuit)
        }
        parts = {name: inner[name].level if name in inner else part for name, part in level.parts}
        links = list(level.links)
        rings: dict[str, Ring] = {}
        for name, part in level.parts:
            ring = self._outlines.of(part).ring if isinstance(part, Leaf) else inner[name].ring
            # A cone is a wire to the outside that nothing may cross.
            links += [Link(End(name, p), End("", f"{CONE}{name}{p}")) for p, _ in ring if CONE in p]
            rings[name] = ring
        darts = {
            end: 2 * index + side
            for index, link in enumerate(links)
            for side, end in enumerate(link[:2])
        }
        outside = [*level.ports, *(link.target.port for link in links[len(level.links) :])]
        rings = {"": [(port, 0.0) for port in reversed(outside)]} | {
            n: _used(n, r, darts) for n, r in rings.items()
        }
        _require_connected(level)
        graph = self._graph(level, rings, links, darts)
        size = len(links)
        rounds, moves = (
            (8, min(40 * size, 2500)) if thorough else (1, min(25 * size, 150_000 // size))
        )
        found = self._drawings(graph, rounds, moves)
        stride = 1 + len(found) // (_MOST_DRAWINGS_COSTED if thorough else 3)
        draft = attrs.evolve(level, parts=tuple(parts.items()))
        plans = (self._plan(draft, rings, links, drawing) for drawing in found[::stride])
        return sorted(plans, key=lambda plan: plan.cost)

    def _graph(
        self, level: Circuit, rings: Mapping[str, Ring], links: list[Link], darts: Mapping[End, int]
    ) -> Graph:
        dart_rings = tuple(
            tuple(darts[End(name, port)] for port, _ in ring) for name, ring in rings.items()
        )
        swaps = [] if level.ordered else list(combinations(dart_rings[0], 2))
        # With many ports outside, all their pairs would crowd out the other moves.
        swaps = swaps[:: 1 + len(swaps) // (2 * len(rings))]
        for name, part in level.parts:
            ports = (
                self._outlines.catalogue.gadget(part).interchangeable
                if isinstance(part, Leaf)
                else ()
            )
            swaps += combinations((darts[End(name, p)] for p in ports if End(name, p) in darts), 2)
        fixed = (
            i for i, link in enumerate(links) if len(link.colours) > 1 or CONE in link.source.port
        )
        return Graph(dart_rings, tuple(swaps), frozenset(fixed))

    def _plan(
        self, level: Circuit, rings: Mapping[str, Ring], links: list[Link], drawing: Drawing
    ) -> Plan:
        ends, rings = [end for link in links for end in link[:2]], dict(rings)
        rings[""] = [(ends[dart].port, 0.0) for dart in drawing.rings[0]]
        for (name, ring), darts in list(zip(rings.items(), drawing.rings, strict=True))[1:]:
            for (port, _), dart in zip(ring, darts, strict=True):
                ends[dart] = End(name, port)
        along = meetings(drawing.stubs)
        entering: dict[int, dict[int, str]] = {}
        for edge, met in along.items():
            for number, side in met:
                entering.setdefault(number, {})[side] = (
                    links[edge].colours or self._outlines.catalogue.style.colours[0]
                )
        if len(entering) > MAX_PARTS:
            raise InputError(
                f"circuit {level.name!r} needs over {MAX_PARTS:,} crossings, the limit"
            )
        parts, firsts = list(level.parts), {}
        for number, sides in sorted(entering.items()):
            first = firsts[number] = next(side for side in sides if (side + 1) % 4 in sides)
            leaf = Leaf(CROSSING).changed({"first": sides[first], "second": sides[(first + 1) % 4]})
            parts.append((_crossing_name(number), leaf))
            rings[_crossing_name(number)] = self._outlines.of(leaf).ring
        pieces: list[Link] = []
        for edge, link in enumerate(links):
            passed = (
                End(_crossing_name(number), _CROSSING_PORTS[(side - firsts[number]) % 4 + leaving])
                for number, side in along.get(edge, ())
                for leaving in (0, 2)
            )
            pieces += _pieces(link, [ends[2 * edge], *passed, ends[2 * edge + 1]])
        choice = choose_arches(rings, pieces)
        wires = tuple(link for link in choice.links if CONE not in link.source.port)
        return Plan(choice.cost, attrs.evolve(level, parts=tuple(parts), links=wires), choice.ring)


def _crossing_name(number: int) -> str:
    # No name in a netlist can have brackets.
    return f"{CROSSING}({number + 1})"


def _pieces(link: Link, ends: list[End]) -> Iterator[Link]:
    """A wire between its crossings. Its delay comes first; on a way out, last, for room."""
    pairs = list(pairwise(ends))[::2]
    delayed = 0 if link.target.part else len(pairs) - 1
    for index, (source, target) in enumerate(pairs):
        yield link._replace(source=source, target=target, delays=link.delays * (index == delayed))


def _used(name: str, ring: Ring, darts: Mapping[End, int]) -> Ring:
    """A ring without its open ports."""
    used: list[tuple[str, float]] = []
    start = next((i for i, (port, _) in enumerate(ring) if End(name, port) in darts), 0)
    for port, gap in (*ring[start:], *ring[:start]):
        if End(name, port) in darts:
            used.append((port, gap))
        elif used:
            used[-1] = used[-1][0], used[-1][1] + gap
    return used


def _require_connected(level: Circuit) -> None:
    joined: dict[str, list[str]] = {name: [] for name, _ in level.parts}
    for source, target in (
        link[:2] for link in level.links if link.source.part and link.target.part
    ):
        joined[source.part].append(target.part)
        joined[target.part].append(source.part)
    reached = [level.parts[0][0]]
    for name in reached:
        reached += joined.pop(name, ())
    for name in joined:
        raise InputError(f"circuit {level.name!r}: no wires join {name} to {level.parts[0][0]}")
