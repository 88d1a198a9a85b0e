"""Read off a planar drawing which wires go round which, and estimate how long they will be."""

import math
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from hepta_kit.circuits.circuit import End, Link
from hepta_kit.circuits.layout.errors import LayoutError
from hepta_kit.circuits.layout.job import Job
from hepta_kit.circuits.layout.measure.shape import CONE
from hepta_kit.floats import add_up
from hepta_kit.tiling.interface import Tiling

# By this ring, the ratio of one ring to the next has settled to a few decimal places.
_SETTLED_RING = 12
# Beyond this an estimate only has to say "far too many", and must not overflow.
_LONGEST_WIRE = 1e200


class Span(NamedTuple):
    """A wire that is not in the spanning tree, with what it goes round.

    A *boundary* is measured in the cells that touch a thing along one side of it.

    Attributes:
        link: The wire.
        is_counter_clockwise: Whether it runs that way round the tree, which is then on its left.
        boundary: The boundary of the gadgets and the tracks of the tree that it passes.
        inner: The sources of the wires that lie just inside it.
    """

    link: Link
    is_counter_clockwise: bool
    boundary: float
    inner: tuple[End, ...]


class _Stop(NamedTuple):
    """A port on the walk round the tree, and the boundary from it to the next."""

    end: End
    boundary: float


class _Bracket(NamedTuple):
    """A wire of which the walk has passed one end."""

    link: Link
    boundaries: list[float]
    inner: list[End]


def spans_of(job: Job, tree_lengths: Mapping[End, int]) -> list[Span]:
    """List the wires outside the tree, each after all that it goes round."""
    link_at = {end: link for link in job.links.values() for end in link.ends}
    stops = list(_walk_round_tree(job, link_at, tree_lengths))
    # No wire may go round a cone, so the outside is where one is.
    cut = next((index for index, stop in enumerate(stops) if stop.end.port == CONE), 0)
    spans = []
    brackets: list[_Bracket] = []
    for end, boundary in stops[cut:] + stops[:cut]:
        link = link_at.get(end)
        if link is not None and link.arch:
            if brackets and brackets[-1].link is link:
                _, boundaries, inner = brackets.pop()
                spans.append(Span(link, end == link.target, add_up(boundaries), tuple(inner)))
                if brackets:
                    brackets[-1].inner.append(link.source)
            else:
                brackets.append(_Bracket(link, [], []))
        if brackets:
            brackets[-1].boundaries.append(boundary)
    if brackets:
        raise LayoutError(f"the wire from {brackets[0].link.source} crosses another")
    return spans


def _walk_round_tree(
    job: Job, link_at: Mapping[End, Link], tree_lengths: Mapping[End, int]
) -> Iterator[_Stop]:
    """Go once counter-clockwise round the spanning tree, along both sides of each of its tracks."""
    following: dict[End, End] = {}
    gap_after: dict[End, float] = {}
    for part, shape in job.shapes.items():
        ends = [End(part, port) for port, _ in shape.perimeter]
        following.update(zip(ends, ends[1:] + ends[:1], strict=True))
        gap_after.update((End(part, port), gap) for port, gap in shape.perimeter)
    beside_one_cell = _boundary_of_straight_track(job.measurements.tiling)
    start = end = next(iter(following))
    while True:
        link = link_at.get(end)
        if link is None or link.arch:
            yield _Stop(end, gap_after[end])
            end = following[end]
        else:
            far = link.target if end == link.source else link.source
            yield _Stop(end, beside_one_cell * tree_lengths[link.source] + gap_after[far])
            end = following[far]
        if end == start:
            return


def estimate_cells(spans: list[Span], known: Mapping[End, int], job: Job) -> float:
    """Guess the length of all the tracks, given the lengths of those that are laid already."""
    style = job.measurements.style
    tiling = job.measurements.tiling
    layer = _growth_of_layers(tiling)
    ring = layer if tiling.neighbours == "vertices" else _growth_of_rings(tiling)
    # A wire lies this many times as far round as the cells that touch what it passes.
    outwards = ring ** (style.clearance - style.reach - 1)
    lengths: dict[End, float] = dict(known)
    for link, _, boundary, inner in spans:
        if link.source not in known:
            round_inner = layer * add_up([lengths[source] for source in inner])
            lengths[link.source] = min(outwards * (boundary + round_inner), _LONGEST_WIRE)
    return add_up(lengths.values())


def _boundary_of_straight_track(tiling: Tiling) -> float:
    """Count the cells that touch one side of a straight track, for each of its cells."""
    touching = tiling.sides * (tiling.cells_at_vertex - 2)
    # Two of those are the track's own, and the cells round four corners are shared with the next.
    return (touching - 2 - 2 * (tiling.cells_at_vertex - 2)) / 2


def _growth_of_layers(tiling: Tiling) -> float:
    """Return the ratio of the cells that touch a large disc to those of its rim.

    It is the larger root of x + 1/x = (p - 2)(q - 2) - 2, which is 2.6 on the heptagrid.
    """
    trace = (tiling.sides - 2) * (tiling.cells_at_vertex - 2) - 2
    return (trace + math.sqrt(trace**2 - 4)) / 2


def _growth_of_rings(tiling: Tiling) -> float:
    inner, outer = islice(tiling.ring_sizes(), _SETTLED_RING, _SETTLED_RING + 2)
    return outer / inner
