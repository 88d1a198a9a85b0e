"""A pattern with ports, where locomotives come and go."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle, islice, pairwise, product
from typing import Literal

import attrs

from hepta_kit.displayable import Displayable
from hepta_kit.errors import InputError, unknown
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.track import TrackStyle as TrackStyle
from hepta_kit.tiling.address import cell
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.motion import Motion
from hepta_kit.tiling.regions import side_towards, walk

_DIRECTIONS = ("in", "out")


def _path(cells: Iterable[Cell | str]) -> tuple[Cell, ...]:
    return tuple(map(cell, cells))


@attrs.frozen
class Port:
    """A stretch of track by which locomotives enter or leave a structure.

    Attributes:
        name: What the structure calls it.
        direction: Whether it is a way `"in"` or `"out"`.
        track: Two or more cells in a row, in the direction of travel, each sharing a side with
            the next. On the heptagrid, addresses will do.
        colours: The states that a locomotive's front may have here.
        rear: The states that follow the front here, if they are not the track style's. Such a
            port joins the parts of a gadget that uses a special locomotive inside itself.

    Examples:
        >>> port = hk.Port("in", "in", ["1(3)", "0"], "BG")
        >>> port.end, port.inside
        (cell('1(3)'), cell('0'))
        >>> port.lead(2)
        [cell('3(3)'), cell('9(3)')]
    """

    name: str
    direction: Literal["in", "out"]
    track: tuple[Cell, ...] = attrs.field(converter=_path)
    colours: str
    rear: str | None = attrs.field(default=None, kw_only=True, repr=False)

    def __attrs_post_init__(self) -> None:
        if self.direction not in _DIRECTIONS:
            raise InputError(unknown("direction", self.direction, _DIRECTIONS))
        if len(self.track) < 2:
            raise InputError(f"port {self.name!r} needs two cells of track to have a direction")
        for here, there in pairwise(self.track):
            side_towards(here, there)  # This raises unless they are neighbours.

    @property
    def end(self) -> Cell:
        """The outermost cell."""
        return self.track[0 if self.direction == "in" else -1]

    @property
    def inside(self) -> Cell:
        """The cell next to `end`."""
        return self.track[1 if self.direction == "in" else -2]

    def lead(self, length: int, style: TrackStyle | None = None) -> list[Cell]:
        """Return the cells of a track that goes outwards from `end`, as straight as it can.

        With a style, it takes only the turns which that allows.
        """
        tiling = self.end.tiling
        sides = tiling.sides
        # With an odd number of sides no turn is straight on, so the two nearest take turns.
        lower, upper = style.straight_turns(tiling) if style else (sides // 2, (sides + 1) // 2)
        if self.direction == "in":
            # The lead is walked against the direction of travel, which mirrors each turn.
            lower, upper = sides - upper, sides - lower
        return walk(self.inside, self.end, islice(cycle([lower, upper]), length))

    def along(self, lead: Sequence[Cell]) -> list[Cell]:
        """Return the port's track joined to a lead, in the direction of travel."""
        return [*reversed(lead), *self.track] if self.direction == "in" else [*self.track, *lead]


def paint_ports(style: TrackStyle, ports: Sequence[Port]) -> dict[Cell, str]:
    """Return the cells of some ports' tracks, with a milestone wherever a turn is known.

    A port's outer end has no turn until a lead or a track is joined to it. Its inner end has one
    if it runs straight on into just one other port.
    """
    milestones: dict[Cell, str] = {}
    for path in (*(port.track for port in ports), *_joints(ports)):
        milestones.update(style.milestones_along(path))
    return {**milestones, **{place: style.state for port in ports for place in port.track}}


def _joints(ports: Sequence[Port]) -> list[tuple[Cell, ...]]:
    """Find the few cells around each place where a way in runs on into a way out, unbranched."""
    ways_in = {port.track[-2:] for port in ports if port.direction == "in"}
    ways_out = {port.track[:2] for port in ports if port.direction == "out"}
    joints: list[tuple[tuple[Cell, ...], ...]] = []
    for (before, last), (first, after) in product(ways_in, ways_out):
        if last is first and before is not after:
            joints.append(((before, last), (first, after), (before, last, after)))
        elif first in last.neighbours[: last.tiling.sides] and not {before, last} & {first, after}:
            joints.append(((before, last), (first, after), (before, last, first, after)))
    uses = Counter(end for way_in, way_out, _ in joints for end in (way_in, way_out))
    paths = [path for way_in, way_out, path in joints if uses[way_in] == uses[way_out] == 1]
    return sorted(paths, key=lambda path: [place.route for place in path])


def _ports(ports: Iterable[Port]) -> tuple[Port, ...]:
    return tuple(ports)


@attrs.frozen
class Structure(Displayable):
    """A pattern with ports: a piece of railway that holds no locomotive. A gadget builds one.

    Attributes:
        pattern: Its cells, the ports' tracks among them.
        ports: Its ways in and out.
        style: What its tracks and locomotives look like. It is needed if there are ports.

    Examples:
        >>> style = hk.TrackStyle("Y", colours="BG", rear="R")
        >>> way_in = hk.Port("in", "in", ["1(3)", "0"], "BG")
        >>> dead_end = hk.Structure.laid(style, [way_in], hk.Pattern())
        >>> dead_end.with_locomotive("in", "G")
        Pattern({'0': 'Y', '1(3)': 'Y', '3(3)': 'G', '9(3)': 'R', '24(3)': 'Y'})
    """

    pattern: Pattern
    ports: tuple[Port, ...] = attrs.field(default=(), converter=_ports)
    style: TrackStyle | None = None

    def __attrs_post_init__(self) -> None:
        if self.ports and self.style is None:
            raise InputError("a structure with ports needs a track style")
        if len({port.name for port in self.ports}) < len(self.ports):
            raise InputError("two ports have the same name")

    @classmethod
    def laid(cls, style: TrackStyle, ports: Iterable[Port], others: Pattern) -> Structure:
        """Make a structure of the ports' tracks and milestones, with `others` painted on top."""
        ports = tuple(ports)
        tracks = paint_ports(style, ports)
        if ports:
            others = others.on(ports[0].end.tiling)
        pattern = Pattern({**tracks, **others.cells}, others.marks, tiling=others.tiling)
        return cls(pattern, ports, style)

    def port(self, name: str) -> Port:
        """Return the port of this name."""
        for port in self.ports:
            if port.name == name:
                return port
        raise InputError(unknown("port", name, (port.name for port in self.ports)))

    def moved(self, motion: Motion) -> Structure:
        """Carry this structure along by a rigid motion."""
        image = motion.map(place for port in self.ports for place in port.track)
        ports = []
        for port in self.ports:
            track = [image[place] for place in port.track]
            ports.append(attrs.evolve(port, track=track))
        return Structure(self.pattern.moved(motion), ports, self.style)

    def placed(self, at: Cell | str, orientation: int = 0) -> Structure:
        """Move this structure's cell 0 to `at`, turned by `orientation` sides."""
        return self.moved(Motion(cell(at, self.pattern.tiling), orientation))

    def leads(self, length: int | None = None) -> dict[str, list[Cell]]:
        """Return a *lead* for each port: a straight track outside it, listed outwards.

        By default a lead has room for the longest locomotive, and one cell more.
        """
        if length is None:
            length = max((len(self.rear_at(port)) for port in self.ports), default=0) + 2
        return {port.name: port.lead(length, self.style) for port in self.ports}

    def rear_at(self, port: Port) -> str:
        """Return the states that follow a locomotive's front at a port."""
        if port.rear is not None:
            return port.rear
        return self.style.rear if self.style else ""

    def on_test_bench(
        self, locomotives: Mapping[str, str] | None = None, *, lead_length: int | None = None
    ) -> Pattern:
        """Return the pattern with its leads laid.

        Args:
            locomotives: The colour of a locomotive that is about to enter, for some ports.
            lead_length: How many cells each lead has, if not the default of `leads`.
        """
        entering = {self.port(name): colour for name, colour in (locomotives or {}).items()}
        if self.style is None:
            return self.pattern
        leads = self.leads(lead_length)
        cells = {place: self.style.state for lead in leads.values() for place in lead}
        for port, colour in entering.items():
            _require_may_enter(port, colour)
            locomotive = colour + self.rear_at(port)
            cells.update(zip(leads[port.name], locomotive, strict=False))
        taken = [place for place in cells if place in self.pattern.cells]
        if taken:
            raise InputError(f"a port leads back into its own structure, at cell {taken[0]}")
        milestones = {
            place: state
            for port in self.ports
            for place, state in self.style.milestones_along(port.along(leads[port.name])).items()
            if place not in self.pattern.cells
        }
        return self.pattern.painted({**milestones, **cells})

    def with_locomotive(self, port: str, colour: str) -> Pattern:
        """Return the pattern with its leads laid, and one locomotive about to enter."""
        return self.on_test_bench({port: colour})


def _require_may_enter(port: Port, colour: str) -> None:
    if port.direction != "in":
        raise InputError(f"port {port.name!r} is a way out; no locomotive enters there")
    if colour not in list(port.colours):
        raise InputError(
            f"port {port.name!r} takes {' or '.join(port.colours)} locomotives, not {colour!r}"
        )
