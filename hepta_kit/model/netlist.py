"""A netlist: gadgets and the wires between their ports, with no geometry yet."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

import attrs

from hepta_kit.displayable import Displayable
from hepta_kit.errors import InputError, Location, shorten
from hepta_kit.parameters import Argument

_WIRE = re.compile(
    r"""
    \s* (?P<source> \S+ ) \s* -> \s* (?P<target> [^\s,]+ )
    (?: \s* ,? \s* (?P<delay> delay ) (?: \s+ (?P<rank> [1-9] ) )? )?
    \s*
    """,
    re.VERBOSE,
)


@attrs.frozen
class Part:
    """One use of a gadget in a netlist.

    Attributes:
        gadget: The name of a gadget of the rule set, or a netlist to nest in this one.
        arguments: Values for the gadget's parameters. Those left out take their defaults.
        location: Where the part was written, for error messages.

    Examples:
        >>> gate = hk.Part("filter", {"colour": "G"})
        >>> gate.gadget, gate.arguments
        ('filter', {'colour': 'G'})
    """

    gadget: str | Netlist
    arguments: Mapping[str, Argument] = attrs.field(factory=dict)
    location: Location | None = attrs.field(default=None, eq=False)


@attrs.frozen
class Wire:
    """A connection from one port to another, which layout turns into a track.

    A part's port is written `part.port`. A port of the netlist itself has no dot.

    Attributes:
        source: The port that a locomotive comes from.
        target: The port that it goes to.
        delay: If not 0, the wire holds its locomotive until all else in its netlist is over.
            Of several locomotives held at once, those with the lowest number go first.
        location: Where the wire was written, for error messages.

    Examples:
        >>> wire = hk.Wire.parse("copy.right -> gate.control, delay 2")
        >>> wire == hk.Wire("copy.right", "gate.control", delay=2)
        True
    """

    source: str
    target: str
    delay: int = 0
    location: Location | None = attrs.field(default=None, eq=False)

    @classmethod
    def parse(cls, text: str, location: Location | None = None) -> Wire:
        """Read a wire such as `a.out -> b.in`, which may end in `delay` or `delay 2`."""
        match = _WIRE.fullmatch(text)
        if match is None:
            raise InputError(f"{shorten(text)!r} is not a wire such as 'a.out -> b.in'", location)
        delay = 0
        if match["delay"]:
            delay = int(match["rank"] or 1)
        return cls(match["source"], match["target"], delay, location)


def _parts(parts: Mapping[str, Part | str]) -> Mapping[str, Part]:
    return {name: Part(part) if isinstance(part, str) else part for name, part in parts.items()}


def _wires(wires: Iterable[Wire | str]) -> tuple[Wire, ...]:
    return tuple(Wire.parse(wire) if isinstance(wire, str) else wire for wire in wires)


def _names(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(names)


@attrs.frozen
class Netlist(Displayable):
    """A list of parts and of the wires between their ports.

    Every port has exactly one wire, or is listed in `open`. That is checked when the netlist is
    given to `Railway` or to `lay_out`.

    Attributes:
        parts: The parts by name. A gadget's name stands for a `Part` with no arguments.
        wires: The wires, each a `Wire` or a text that `Wire.parse` reads.
        inputs: The ways in, each with the colours of locomotive that it takes.
        outputs: The names of the ways out.
        open: The ports of parts that have no wire, and so are dead ends.
        sequential: A claim that a locomotive sent in brings at most one out, and only once all
            inside is over. The claim is checked, and spares larger netlists from looking inside.
        ordered: Whether the ports must go round the layout counter-clockwise as they are listed,
            inputs first.
        once: Whether only one locomotive is ever sent in. Otherwise another may follow whenever
            all is still.
        name: The name that messages and schematics use.
        location: Where the netlist was written, for error messages.

    Examples:
        >>> netlist = hk.Netlist(
        ...     parts={"copy": "fork"},
        ...     wires=["in -> copy.in", "copy.left -> a", "copy.right -> b"],
        ...     inputs={"in": "B"},
        ...     outputs=["a", "b"],
        ... )
        >>> hk.Railway(netlist, hk.load_rules("margenstern6-complete")).send("in")
        {'a': 'B', 'b': 'B'}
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
