"""A pattern with ports, where locomotives come and go."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import cycle, islice, pairwise
from typing import Literal

import attrs

from hepta_kit.displayable import Displayable
from hepta_kit.errors import InputError, unknown
from hepta_kit.model.pattern import Pattern
from hepta_kit.tiling.address import cell
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.motion import Motion
from hepta_kit.tiling.regions import side_towards, walk

_DIRECTIONS = ("in", "out")


@attrs.frozen
class TrackStyle:
    """What tracks and locomotives look like in a rule set.

    Attributes:
        state: The state of a track's cells.
        colours: The states that a locomotive's front can have.
        rear: The states that follow the front, in order.

    Examples:
        >>> hk.load_rules("margenstern6").track
        TrackStyle(state='Y', colours='BG', rear='R')
    """

    state: str
    colours: str
    rear: str = ""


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

    def lead(self, length: int) -> list[Cell]:
        """The cells of a straight track going outwards from `end`."""
        # With an odd number of sides no turn is straight on, so the two nearest take turns.
        sides = self.end.tiling.sides
        turns = cycle([sides // 2, (sides + 1) // 2])
        return walk(self.inside, self.end, islice(turns, length))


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
        """A structure whose ports' tracks are laid for it, under the cells of `others`."""
        ports = tuple(ports)
        tracks = {place: style.state for port in ports for place in port.track}
        if ports:
            others = others.on(ports[0].end.tiling)
        pattern = Pattern({**tracks, **others.cells}, others.marks, tiling=others.tiling)
        return cls(pattern, ports, style)

    def port(self, name: str) -> Port:
        """The port of this name."""
        for port in self.ports:
            if port.name == name:
                return port
        raise InputError(unknown("port", name, (port.name for port in self.ports)))

    def moved(self, motion: Motion) -> Structure:
        """This structure carried along by a rigid motion."""
        image = motion.map(place for port in self.ports for place in port.track)
        ports = []
        for port in self.ports:
            track = [image[place] for place in port.track]
            ports.append(attrs.evolve(port, track=track))
        return Structure(self.pattern.moved(motion), ports, self.style)

    def placed(self, at: Cell | str, orientation: int = 0) -> Structure:
        """This structure with its cell 0 at `at`, turned by `orientation` sides."""
        return self.moved(Motion(cell(at, self.pattern.tiling), orientation))

    def leads(self) -> dict[str, list[Cell]]:
        """For each port, a straight track outside it: room for a locomotive and one cell more."""
        if self.style is None:
            return {}
        longest_rear = max((len(self.rear_at(port)) for port in self.ports), default=0)
        return {port.name: port.lead(longest_rear + 2) for port in self.ports}

    def rear_at(self, port: Port) -> str:
        """The states that follow a locomotive's front at a port."""
        if port.rear is not None:
            return port.rear
        return self.style.rear if self.style else ""

    def on_test_bench(self, locomotives: Mapping[str, str] | None = None) -> Pattern:
        """The pattern with its leads laid, and locomotives (port to colour) about to enter."""
        entering = {self.port(name): colour for name, colour in (locomotives or {}).items()}
        if self.style is None:
            return self.pattern
        leads = self.leads()
        cells = {place: self.style.state for lead in leads.values() for place in lead}
        for port, colour in entering.items():
            _require_may_enter(port, colour)
            locomotive = colour + self.rear_at(port)
            cells.update(zip(leads[port.name], locomotive, strict=False))
        taken = [place for place in cells if place in self.pattern.cells]
        if taken:
            raise InputError(f"a port leads back into its own structure, at cell {taken[0]}")
        return self.pattern.painted(cells)

    def with_locomotive(self, port: str, colour: str) -> Pattern:
        """The pattern with its leads laid, and one locomotive about to enter."""
        return self.on_test_bench({port: colour})


def _require_may_enter(port: Port, colour: str) -> None:
    if port.direction != "in":
        raise InputError(f"port {port.name!r} is a way out; no locomotive enters there")
    if colour not in list(port.colours):
        raise InputError(
            f"port {port.name!r} takes {' or '.join(port.colours)} locomotives, not {colour!r}"
        )
