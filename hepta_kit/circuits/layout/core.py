"""The rigid part of a layout: gadgets joined along a spanning tree, and stubs for arches."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import cycle, islice
from typing import NamedTuple

import attrs

from hepta_kit.circuits.circuit import End, Leaf, Link
from hepta_kit.circuits.layout.bay import LEAD
from hepta_kit.circuits.layout.errors import LayoutError
from hepta_kit.circuits.layout.outlines import Outlines
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.motion import Motion
from hepta_kit.tiling.regions import side_towards, walk

_HAIRPIN_GAP = 3


class CrowdedError(LayoutError):
    """Things came too close. Longer joins may help."""


class Join(NamedTuple):
    """How to lay a link of the tree: the turn at each of its cells, going away from the root.

    With `hairpin`, it is broken half-way by an arch that encloses nothing, to make a delay.
    """

    turns: str
    hairpin: bool = False


def straight(length: int, first: int = 3) -> str:
    return "".join(islice(cycle(f"{first}{7 - first}"), length))


@attrs.define
class Ends:
    """The listed cells of a link, in the direction of travel, with a gadget's cell at either end.

    If `tail` is not empty, an arch is still to join the last of `head` to the first of `tail`.
    """

    head: list[Cell]
    tail: list[Cell] = attrs.field(factory=list)


@attrs.define
class Core:
    motions: dict[str, Motion] = attrs.field(factory=dict)
    footprints: dict[str, list[Cell]] = attrs.field(factory=dict)
    ends: dict[End, Ends] = attrs.field(factory=dict)
    filler: list[Cell] = attrs.field(factory=list)

    def cells(self) -> Iterator[Cell]:
        yield from self.filler
        for cells in self.footprints.values():
            yield from cells
        for ends in self.ends.values():
            yield from (*ends.head, *ends.tail)

    def copy(self) -> "Core":
        ends = {source: Ends(list(x.head), list(x.tail)) for source, x in self.ends.items()}
        return Core(self.motions, self.footprints, ends, list(self.filler))


def _middle(leaves: Mapping[str, Leaf], branches: Mapping[str, list[tuple[Link, End, End]]]) -> str:
    """The part furthest from all the tree's ends. From there, addresses are shortest."""
    degrees = {name: len(branches[name]) for name in leaves}
    order = [name for name, degree in degrees.items() if degree <= 1]
    for name in order:
        for _, _, far in branches[name]:
            degrees[far.part] -= 1
            if degrees[far.part] == 1:
                order.append(far.part)
    return order[-1]


def place(
    leaves: Mapping[str, Leaf],
    links: Mapping[End, Link],
    joins: Mapping[End, Join],
    outlines: Outlines,
) -> Core:
    """For an arch, the join gives the turns of the stub at each of its ends."""
    core, branches = Core(), defaultdict(list)
    for link in (link for link in links.values() if not link.arch):
        branches[link.source.part].append((link, link.source, link.target))
        branches[link.target.part].append((link, link.target, link.source))
    connected = {end for link in links.values() for end in link[:2]}

    def mouth(end: End) -> list[Cell]:
        inner, first, _ = outlines.of(leaves[end.part]).mouths[end.port]
        return list(core.motions[end.part].map([inner, first]).values())

    order = [_middle(leaves, branches)]
    core.motions[order[0]] = Motion()
    for name in order:
        outline = outlines.of(leaves[name])
        dead_ends = (
            at
            for p, m in outline.mouths.items()
            if End(name, p) not in connected
            for at in m.trimmed
        )
        core.footprints[name] = list(
            core.motions[name].map([*outline.footprint, *dead_ends]).values()
        )
        for link, near, far in (b for b in branches[name] if b[2].part not in core.motions):
            path, join = mouth(near), joins[link.source]
            path += walk(path[0], path[1], map(int, join.turns))
            inner, first, _ = outlines.of(leaves[far.part]).mouths[far.port]
            core.motions[far.part] = Motion.taking(
                inner, side_towards(inner, first), path[-1], side_towards(path[-1], path[-2])
            )
            order.append(far.part)
            path = path if near == link.source else path[::-1]
            core.ends[link.source] = _hairpin(path, link.left, core) if join.hairpin else Ends(path)
    for link in (link for link in links.values() if link.arch):
        head, tail = (mouth(end) for end in link[:2])
        turns = list(map(int, joins[link.source].turns[1:]))
        core.ends[link.source] = Ends(
            head + walk(head[0], head[1], turns), (tail + walk(tail[0], tail[1], turns))[::-1]
        )
    return core


def _hairpin(path: list[Cell], left: bool, core: Core) -> Ends:
    """Veer off before the middle of a straight path, and come back to it after."""
    last = (len(path) - _HAIRPIN_GAP) // 2 - 1
    first = last + _HAIRPIN_GAP + 1
    core.filler += path[last + 1 : first]
    away = [5, 3, 4] if left else [2, 4, 3]
    head = path[: last + 1] + walk(path[last - 1], path[last], away)
    tail = walk(path[first + 1], path[first], [7 - turn for turn in away])[::-1] + path[first:]
    return Ends(head, tail)


def require_clearance(core: Core, links: Mapping[End, Link]) -> None:
    """Every cell must see one gadget with the ends of its own tracks, or one stretch of one track.

    The first kind is checked against the rules by a bay, and the second by the grammar.
    """
    # A gadget's name; or a link's source, the cell's place on it, and the gadgets that it is near.
    owners: dict[Cell, str | tuple[End, int, tuple[str, ...]]] = {}
    total = 0
    for name, cells in core.footprints.items():
        owners |= dict.fromkeys(cells, name)
        total += len(cells)
    for source, ends in core.ends.items():
        cells = (ends.head + ends.tail)[1:-1]
        for index, cell in enumerate(cells):
            near = (source.part,) * (index < LEAD) + (links[source].target.part,) * (
                len(cells) - index <= LEAD
            )
            # The gap keeps the two ends of an unfinished arch from counting as one stretch.
            owners[cell] = source, index + 2 * (index >= len(ends.head) - 1), near
        total += len(cells)
    if len(owners) < total:
        raise CrowdedError("two things overlap")
    sights = defaultdict(list)
    for cell, owner in owners.items():
        for near_cell in (cell, *cell.neighbours):
            sights[near_cell].append(owner)
    for cell, seen in sights.items():
        if len(seen) > 1 and not _is_simple(seen, isinstance(owners.get(cell), tuple)):
            names = sorted({str(owner if isinstance(owner, str) else owner[0]) for owner in seen})
            raise CrowdedError(f"{' and '.join(names)} come too close")


def _is_simple(seen: list[str | tuple[End, int, tuple[str, ...]]], is_track: bool) -> bool:
    parts = {owner for owner in seen if isinstance(owner, str)}
    tracks = [owner for owner in seen if not isinstance(owner, str)]
    if is_track and len(seen) > 3:
        return False
    if parts:
        part = parts.pop()
        return not parts and all(part in near for _, _, near in tracks)
    places = [index for _, index, _ in tracks]
    return len({source for source, _, _ in tracks}) == 1 and max(places) - min(places) < len(places)
