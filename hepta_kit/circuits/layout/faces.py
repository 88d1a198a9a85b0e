"""Choosing which wires of a planar circuit become arches.

An arch is 18 times as long as one just inside it, so what matters is how many arches lie between
a face and the outside. They are chosen by a shortest-path search over the faces.
"""

import heapq
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from hepta_kit.circuits.circuit import End, Link

Ring = Sequence[tuple[str, float]]
"""Ports counter-clockwise, each with the length of outline from it to the next."""

_GROWTH = 18.0
_TRACK_PER_OUTLINE = 7.0
_LARGEST = 1e200


class Choice(NamedTuple):
    """`cost` is the logarithm of a guess at the cells. `ring` is the whole circuit's."""

    cost: float
    links: list[Link]
    ring: Ring


def choose_arches(rings: Mapping[str, Ring], links: Sequence[Link]) -> Choice:
    """`rings[""]` is the outside's. Every port in `rings` has a link."""
    face_of, outlines = _faces(rings, links)
    if len(rings) - len(links) + len(outlines) != 2:
        raise AssertionError("the drawing is not planar")
    choices = (
        _choose(rings[""], links, face_of, outlines, aversion) for aversion in (0, len(links))
    )
    return min(choices, key=lambda choice: choice.cost)


def _faces(rings: Mapping[str, Ring], links: Sequence[Link]) -> tuple[dict[End, int], list[float]]:
    """The face on the right of a wire as it leaves each port, and each face's length of outline."""
    opposite = {
        a: b for link in links for a, b in ((link.source, link.target), (link.target, link.source))
    }
    corners = {
        End(part, port): (End(part, ring[index + 1 - len(ring)][0]), gap)
        for part, ring in rings.items()
        for index, (port, gap) in enumerate(ring)
    }
    face_of: dict[End, int] = {}
    outlines: list[float] = []
    for end in (end for end in corners if end not in face_of):
        outlines.append(0.0)
        while end not in face_of:
            face_of[end] = len(outlines) - 1
            end, gap = corners[opposite[end]]
            outlines[-1] += gap
    return face_of, outlines


def _choose(
    outside: Ring,
    links: Sequence[Link],
    face_of: dict[End, int],
    outlines: list[float],
    aversion: int,
) -> Choice:
    borders: list[list[tuple[int, int]]] = [[] for _ in outlines]
    for index, link in enumerate(links):
        if link.source.part and link.target.part:
            right, left = face_of[link.source], face_of[link.target]
            borders[right].append((left, index))
            borders[left].append((right, index))
    # For each face, in order from the outside: the face beyond its arch, and that arch.
    way_out: dict[int, tuple[int, int]] = {}
    waiting = [(0.0, face_of[End("", port)], -1, -1) for port, _ in outside]
    heapq.heapify(waiting)
    while waiting:
        distance, face, beyond, arch = heapq.heappop(waiting)
        if face not in way_out:
            way_out[face] = beyond, arch
            for inner, index in borders[face]:
                # An arch is long, which suits a delay and does not suit what one waits for.
                step = (
                    1 + links[index].urgent * (aversion + 0.01) - 0.02 * bool(links[index].delays)
                )
                heapq.heappush(waiting, (distance + step, inner, face, index))
    depth, is_hurried = {-1: -1}, {-1: False}
    for face, (beyond, arch) in way_out.items():
        depth[face] = depth[beyond] + 1
        is_hurried[face] = is_hurried[beyond] or (arch >= 0 and links[arch].urgent)
    arches = {arch: face for face, (_, arch) in way_out.items() if arch >= 0}
    lengths = _outlines_with_arches(way_out, outlines)
    wait = sum(lengths[face] for arch, face in arches.items() if links[arch].urgent)
    padded, chosen, risks = list(outlines), [], 0
    for index, link in enumerate(links):
        right, left = face_of[link.source], face_of[link.target]
        room = min(right, left, key=lambda face: (is_hurried[face], depth[face]))
        if link.delays:
            # A delay under an arch that it waits for can never be long enough.
            risks += is_hurried[room]
            padded[room] += _GROWTH * wait / 2
        chosen.append(link._replace(arch=index in arches, left=bool(link.delays) and room != right))
    lengths = _outlines_with_arches(way_out, padded)
    cells = (
        sum(outlines) / 4
        + sum(padded) / 3
        - sum(outlines) / 3
        + _TRACK_PER_OUTLINE * sum(lengths[f] for f in arches.values())
    )
    # Seen from outside, the order is reversed.
    ring = [(port, lengths[face_of[End("", port)]]) for port, _ in reversed(outside)]
    return Choice(math.log(cells + 1) + 5 * risks, chosen, ring)


def _outlines_with_arches(
    way_out: dict[int, tuple[int, int]], outlines: list[float]
) -> list[float]:
    lengths = list(outlines)
    for face, (beyond, _) in reversed(way_out.items()):
        if beyond >= 0:
            lengths[beyond] = min(lengths[beyond] + _GROWTH * lengths[face], _LARGEST)
    return lengths
