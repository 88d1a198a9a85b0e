"""A pattern with ports, where locomotives come and go."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import cycle, islice
from typing import Literal

import attrs

from hepta_kit.displayable import Displayable
from hepta_kit.errors import InputError, unknown
from hepta_kit.model.pattern import Pattern
from hepta_kit.tiling.address import cell
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.motion import Motion
from hepta_kit.tiling.regions import side_towards, walk

_STRAIGHT = (3, 4)


@attrs.frozen
class TrackStyle:
    """Tracks are paths of `state`. A locomotive is one of `colours`, followed by `rear`."""

    state: str
    colours: str
    rear: str = ""


def _path(cells: Iterable[Cell | str]) -> tuple[Cell, ...]:
    return tuple(map(cell, cells))


@attrs.frozen
class Port:
    """A stretch of track, in the direction of travel, by which locomotives come in or go out.

    `colours` holds the states that a locomotive's front may have here.
    """

    name: str
    direction: Literal["in", "out"]
    track: tuple[Cell, ...] = attrs.field(converter=_path)
    colours: str

    def __attrs_post_init__(self) -> None:
        if self.direction not in ("in", "out"):
            raise InputError(unknown("direction", self.direction, ("in", "out")))
        if len(self.track) < 2:
            raise InputError(f"port {self.name!r} needs two cells of track to have a direction")
        for here, there in zip(self.track, self.track[1:], strict=False):
            side_towards(here, there)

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
        return walk(self.inside, self.end, islice(cycle(_STRAIGHT), length))


def _ports(ports: Iterable[Port]) -> tuple[Port, ...]:
    return tuple(ports)


@attrs.frozen
class Structure(Displayable):
    """An idle configuration with its ports. The ports' tracks are part of the pattern."""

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
        return cls(Pattern({**tracks, **others.cells}, others.marks), ports, style)

    def port(self, name: str) -> Port:
        """The port of this name."""
        for port in self.ports:
            if port.name == name:
                return port
        raise InputError(unknown("port", name, (port.name for port in self.ports)))

    def moved(self, motion: Motion) -> Structure:
        """This structure carried along by a rigid motion."""
        image = motion.map(place for port in self.ports for place in port.track)
        ports = [attrs.evolve(port, track=[image[at] for at in port.track]) for port in self.ports]
        return Structure(self.pattern.moved(motion), ports, self.style)

    def placed(self, at: Cell | str, orientation: int = 0) -> Structure:
        """This structure with its cell 0 at `at`, in one of seven orientations."""
        return self.moved(Motion(at, orientation))

    def leads(self) -> dict[str, list[Cell]]:
        """For each port, a straight track outside it: room for a locomotive and one cell more."""
        length = len(self.style.rear) + 2 if self.style else 0
        return {port.name: port.lead(length) for port in self.ports}

    def on_test_bench(self, locomotives: Mapping[str, str] | None = None) -> Pattern:
        """The pattern with its leads laid, and locomotives (port to colour) about to enter."""
        entering = {self.port(name): colour for name, colour in (locomotives or {}).items()}
        if self.style is None:
            return self.pattern
        leads = self.leads()
        cells = {place: self.style.state for lead in leads.values() for place in lead}
        for port, colour in entering.items():
            if port.direction != "in":
                raise InputError(f"port {port.name!r} is a way out; no locomotive enters there")
            if colour not in list(port.colours):
                raise InputError(
                    f"port {port.name!r} takes {' or '.join(port.colours)} locomotives, "
                    f"not {colour!r}"
                )
            cells.update(zip(leads[port.name], colour + self.style.rear, strict=False))
        for place in cells.keys() & self.pattern.cells.keys():
            raise InputError(f"a port leads back into its own structure, at cell {place}")
        return self.pattern.painted(cells)

    def with_locomotive(self, port: str, colour: str) -> Pattern:
        """The pattern with its leads laid, and one locomotive about to enter."""
        return self.on_test_bench({port: colour})
