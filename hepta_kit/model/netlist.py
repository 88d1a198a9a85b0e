"""A circuit as gadgets and the wires between their ports, with no geometry yet."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

import attrs

from hepta_kit.errors import InputError, Location, shorten
from hepta_kit.parameters import Argument

_WIRE = re.compile(r"\s*(\S+)\s*->\s*([^\s,]+)(?:\s*,?\s*(delay)(?:\s+([1-9]))?)?\s*")


@attrs.frozen
class Part:
    """A gadget, by name, or a netlist of its own, as used once in a circuit."""

    gadget: str | Netlist
    arguments: Mapping[str, Argument] = attrs.field(factory=dict)
    location: Location | None = attrs.field(default=None, eq=False)


@attrs.frozen
class Wire:
    """A track from one port to another. A part's port is `part.port`; the circuit's own has no dot.

    A wire with a `delay` holds its locomotive until all else in its circuit is over. Of several
    held at once, those with the lowest number go first.
    """

    source: str
    target: str
    delay: int = 0
    location: Location | None = attrs.field(default=None, eq=False)

    @classmethod
    def parse(cls, text: str, location: Location | None = None) -> Wire:
        """A wire from `a.out -> b.in`, which may end in `delay` or `delay 2`."""
        match = _WIRE.fullmatch(text)
        if match is None:
            raise InputError(f"{shorten(text)!r} is not a wire such as 'a.out -> b.in'", location)
        return cls(match[1], match[2], int(match[4] or 1) if match[3] else 0, location)


def _parts(parts: Mapping[str, Part | str]) -> Mapping[str, Part]:
    return {name: Part(part) if isinstance(part, str) else part for name, part in parts.items()}


def _wires(wires: Iterable[Wire | str]) -> tuple[Wire, ...]:
    return tuple(Wire.parse(wire) if isinstance(wire, str) else wire for wire in wires)


def _names(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(names)


@attrs.frozen
class Netlist:
    """Parts and wires. `inputs` gives the colours that each way in takes.

    Every port has one wire, or is listed in `open` and is then a dead end. `sequential` claims
    that a locomotive sent in brings at most one out, and only once all inside is over; the claim
    is checked, and spares larger circuits from looking inside. With `ordered`, the circuit's
    ports go round it counter-clockwise as listed, inputs first. With `once`, only one locomotive
    is ever sent in; otherwise any may follow once all is still.
    """

    parts: Mapping[str, Part] = attrs.field(converter=_parts)
    wires: tuple[Wire, ...] = attrs.field(converter=_wires)
    inputs: Mapping[str, str] = attrs.field(factory=dict)
    outputs: tuple[str, ...] = attrs.field(default=(), converter=_names)
    open: tuple[str, ...] = attrs.field(default=(), converter=_names)
    sequential: bool = False
    ordered: bool = False
    once: bool = False
    name: str = "circuit"
    location: Location | None = attrs.field(default=None, eq=False)
