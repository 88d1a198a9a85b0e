"""Choosing which wires of a planar circuit become arches.

Each inner face of the drawing is closed by one arch; the other wires make a spanning tree. An arch
is 18 times as long as one just inside it, so what matters is how many arches lie between a face
and the outside. Dijkstra's algorithm on the dual graph, from the outside in, keeps them few.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from hepta_kit.circuits.circuit import End, Link
from hepta_kit.circuits.layout.measure.shape import Perimeter

# The estimate of a layout's size only has to rank drawings, so these figures are rough.
_GROWTH_PER_ARCH = 18.0
_ARCH_CELLS_PER_BOUNDARY = 7.0
_BOUNDARY_PER_GADGET_CELL = 4
_BOUNDARY_PER_DELAY_CELL = 3
_LONGEST_BOUNDARY = 1e200
_COST_OF_TRAPPED_DELAY = 5

# An arch is long, which suits a delayed wire and does not suit one that is waited for. These
# break ties between paths through equally many arches.
_URGENT_SURCHARGE = 0.01
_DELAY_DISCOUNT = 0.02

_NONE = -1


class Choice(NamedTuple):
    """A circuit's links with their `arch` and `left` decided.

    Attributes:
        cost: The logarithm of a guess at the number of cells.
        perimeter: That of the whole circuit, for its use as a part of another.
    """

    cost: float
    links: list[Link]
    perimeter: Perimeter


class _Faces(NamedTuple):
    """The face on the right of a wire as it leaves each port, and each face's boundary length."""

    at: dict[End, int]
    boundaries: list[float]


class _WayOut(NamedTuple):
    """The index of the link that closes a face as an arch, and the face beyond that arch.

    Both are `_NONE` for a face that is open to the outside.
    """

    beyond: int
    arch: int


def choose_arches(perimeters: Mapping[str, Perimeter], links: Sequence[Link]) -> Choice:
    """Choose the arches of a planar circuit.

    Args:
        perimeters: The connected ports round each part. The outside is the part with no name.
        links: The circuit's links.
    """
    faces = _trace_faces(perimeters, links)
    euler_characteristic = len(perimeters) - len(links) + len(faces.boundaries)
    if euler_characteristic != 2:
        raise AssertionError("the drawing is not planar")
    outside = perimeters[""]
    fewest_arches = _choose(outside, links, faces, 0)
    fewest_urgent_arches = _choose(outside, links, faces, len(links))
    return min(fewest_arches, fewest_urgent_arches, key=lambda choice: choice.cost)


def _trace_faces(perimeters: Mapping[str, Perimeter], links: Sequence[Link]) -> _Faces:
    """Go round each face: along a wire, then round the part that it reaches to the next port."""
    other_end = {}
    for link in links:
        other_end[link.source] = link.target
        other_end[link.target] = link.source
    next_port: dict[End, tuple[End, float]] = {}
    for part, perimeter in perimeters.items():
        for index, (port, gap) in enumerate(perimeter):
            following, _ = perimeter[(index + 1) % len(perimeter)]
            next_port[End(part, port)] = End(part, following), gap
    faces = _Faces({}, [])
    for end in next_port:
        if end in faces.at:
            continue
        boundary = 0.0
        while end not in faces.at:
            faces.at[end] = len(faces.boundaries)
            end, gap = next_port[other_end[end]]
            boundary += gap
        faces.boundaries.append(boundary)
    return faces


def _choose(outside: Perimeter, links: Sequence[Link], faces: _Faces, urgent_cost: int) -> Choice:
    """The choice in which an urgent arch counts as `urgent_cost` more than another."""
    ways_out = _ways_out(outside, links, faces, urgent_cost)
    face_under = {way.arch: face for face, way in ways_out.items() if way.arch != _NONE}
    drawbacks = _drawbacks(ways_out, links)
    grown = _boundaries_with_arches(ways_out, faces.boundaries)
    longest_wait = sum(grown[face] for arch, face in face_under.items() if links[arch].urgent)

    # Each delay is a detour into the better of the two faces beside its wire.
    with_delays = list(faces.boundaries)
    trapped_delays = 0
    chosen = []
    for index, link in enumerate(links):
        goes_left = False
        if link.delays:
            right = faces.at[link.source]
            left = faces.at[link.target]
            goes_left = drawbacks[left] < drawbacks[right]
            face = left if goes_left else right
            with_delays[face] += _GROWTH_PER_ARCH * longest_wait / 2
            if drawbacks[face].is_under_urgent_arch:
                trapped_delays += 1
        chosen.append(link._replace(arch=index in face_under, left=goes_left))

    grown = _boundaries_with_arches(ways_out, with_delays)
    cells = (
        sum(faces.boundaries) / _BOUNDARY_PER_GADGET_CELL
        + sum(with_delays) / _BOUNDARY_PER_DELAY_CELL
        - sum(faces.boundaries) / _BOUNDARY_PER_DELAY_CELL
        + _ARCH_CELLS_PER_BOUNDARY * sum(grown[face] for face in face_under.values())
    )
    cost = math.log(cells + 1) + _COST_OF_TRAPPED_DELAY * trapped_delays
    # Seen from outside, the ports go round the other way.
    perimeter = [(port, grown[faces.at[End("", port)]]) for port, _ in reversed(outside)]
    return Choice(cost, chosen, perimeter)


def _ways_out(
    outside: Perimeter, links: Sequence[Link], faces: _Faces, urgent_cost: int
) -> dict[int, _WayOut]:
    """The shortest way out of each face, with the faces in order from the outside in."""
    borders = defaultdict(list)
    for index, link in enumerate(links):
        if link.joins_parts:
            right = faces.at[link.source]
            left = faces.at[link.target]
            borders[right].append((left, index))
            borders[left].append((right, index))
    ways_out: dict[int, _WayOut] = {}
    waiting = [(0.0, faces.at[End("", port)], _NONE, _NONE) for port, _ in outside]
    heapq.heapify(waiting)
    while waiting:
        distance, face, beyond, arch = heapq.heappop(waiting)
        if face in ways_out:
            continue
        ways_out[face] = _WayOut(beyond, arch)
        for inner, index in borders[face]:
            further = distance + _cost_as_arch(links[index], urgent_cost)
            heapq.heappush(waiting, (further, inner, face, index))
    return ways_out


def _cost_as_arch(link: Link, urgent_cost: int) -> float:
    cost = 1.0
    if link.urgent:
        cost += urgent_cost + _URGENT_SURCHARGE
    if link.delays:
        cost -= _DELAY_DISCOUNT
    return cost


class _Drawbacks(NamedTuple):
    """What speaks against putting a delay in a face, the worst first.

    A delay under an arch that it waits for can never be long enough, as the arch grows with it.
    """

    is_under_urgent_arch: bool
    arches_above: int


def _drawbacks(ways_out: dict[int, _WayOut], links: Sequence[Link]) -> dict[int, _Drawbacks]:
    drawbacks: dict[int, _Drawbacks] = {}
    for face, (beyond, arch) in ways_out.items():
        if beyond == _NONE:
            drawbacks[face] = _Drawbacks(False, 0)
            continue
        outer = drawbacks[beyond]
        is_under_urgent_arch = outer.is_under_urgent_arch or links[arch].urgent
        drawbacks[face] = _Drawbacks(is_under_urgent_arch, outer.arches_above + 1)
    return drawbacks


def _boundaries_with_arches(ways_out: dict[int, _WayOut], boundaries: list[float]) -> list[float]:
    """Each face's boundary, once the arches of the faces inside it are part of it."""
    grown = list(boundaries)
    for face, (beyond, _) in reversed(ways_out.items()):
        if beyond != _NONE:
            grown[beyond] = min(grown[beyond] + _GROWTH_PER_ARCH * grown[face], _LONGEST_BOUNDARY)
    return grown
