"""The symbols of a schematic: their sizes, where their wires attach, and how they are drawn.

Points are complex numbers in points, with y running down the page. A symbol is described as it
stands at 0 with its locomotive heading down. Multiplying by its `turn` makes it face another way.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

import attrs

from hepta_kit.drawing.composition import LegendEntry
from hepta_kit.drawing.palette import ink_on
from hepta_kit.drawing.schematics.maze import DIRECTIONS
from hepta_kit.drawing.shapes import (
    SMALLEST_TEXT,
    Circle,
    Figure,
    Outline,
    Shape,
    Text,
    polyline,
    rectangle,
    text_width,
)

GRID = 7.0
"""The distance between two lines of the grid that symbols and wires keep to."""

NAME_SIZE = 7.0
DOWN, RIGHT, UP, LEFT = DIRECTIONS
ALL_TURNS = tuple(direction / DOWN for direction in DIRECTIONS)

Form = Literal["dot", "square", "diamond", "cross"]
_RADIUS_OF_FORM = {"dot": 2.5, "square": 4.6, "diamond": 6.2, "cross": 4.4}
_SWITCH_RADIUS = 10.2
_BULLET_SIDE = 3.6
_BULLET_COLOUR = "#c8281e"


class Pin(NamedTuple):
    """Where a wire touches a symbol, and the direction in which it leaves."""

    at: complex
    outwards: complex

    def turned(self, turn: complex) -> "Pin":
        return Pin(self.at * turn, self.outwards * turn)


@attrs.frozen
class Marker:
    """A small symbol, for an elementary gadget.

    Attributes:
        kind: What the legend calls it.
        sides: The direction of each port. A port that is not listed may take any.
    """

    kind: str
    form: Form
    fill: str
    letter: str = ""
    sides: Mapping[str, complex] = attrs.field(factory=dict)
    turns = ALL_TURNS

    @property
    def corner(self) -> complex:
        """The lower right corner of the rectangle that it takes up."""
        return _RADIUS_OF_FORM[self.form] * (1 + 1j)

    def pins(self, port: str) -> list[Pin]:
        """List the points where a port's wire may attach."""
        directions = [self.sides[port]] if port in self.sides else DIRECTIONS
        return [Pin(self.corner.real * direction, direction) for direction in directions]

    def shapes(self, at: complex, turn: complex = 1) -> Iterator[Shape]:
        radius = self.corner.real
        if self.form == "square":
            yield rectangle(at.real - radius, at.imag - radius, 2 * radius, 2 * radius, self.fill)
        elif self.form == "diamond":
            yield polyline([_xy(at + radius * way) for way in DIRECTIONS], fill=self.fill)
        else:
            yield Circle(*_xy(at), radius, self.fill, width=0.7)
        if self.form == "cross":
            for arm in (0.45 * radius * (1 + 1j), 0.45 * radius * (1 - 1j)):
                yield polyline([_xy(at - arm), _xy(at + arm)], width=0.8)
        if self.letter:
            yield Text.centred(*_xy(at), self.letter, SMALLEST_TEXT, ink_on(self.fill))


@attrs.frozen
class Switch:
    """A railway switch in a disc: a trunk and two branches, with a bullet on the selected one.

    Attributes:
        kind: What the legend calls it.
        ports: The pin of each port. One that is neither trunk nor branch ends at the rim.
    """

    kind: str
    fill: str
    ports: Mapping[str, Pin]
    tracks: Sequence[str]
    selected: str
    turns = ALL_TURNS
    corner = _SWITCH_RADIUS * (1 + 1j)

    def pins(self, port: str) -> list[Pin]:
        return [self.ports[port]]

    def shapes(self, at: complex, turn: complex = 1) -> Iterator[Shape]:
        yield Circle(*_xy(at), _SWITCH_RADIUS, self.fill, width=0.4)
        for port in self.tracks:
            yield polyline([_xy(at), _xy(at + self.ports[port].at * turn)], width=0.8)
        bullet = at + 0.6 * self.ports[self.selected].at * turn
        yield bullet_at(bullet)


def rim_pin(direction: complex) -> Pin:
    """Return the pin of a switch's trunk, or of its port at the side."""
    return Pin(_SWITCH_RADIUS * direction, direction)


def branch_pin(direction: complex, side: complex) -> Pin:
    """Return the pin of a switch's branch."""
    return Pin(GRID * (direction + side), direction)


@attrs.frozen
class Box:
    """A box with some lines of text, and with named ports along its top and its bottom.

    Attributes:
        top: The ports of the top, counter-clockwise and so from right to left.
        bottom: Those of the bottom, from left to right.
    """

    lines: Sequence[str]
    fill: str
    top: Sequence[str]
    bottom: Sequence[str]
    kind = ""
    turns = (1 + 0j, -1 + 0j)

    @property
    def corner(self) -> complex:
        widths = [text_width(line, NAME_SIZE) + 4 for line in self.lines]
        widths += [len(ports) * self._spacing(ports) for ports in (self.top, self.bottom)]
        half_height = (len(self.lines) + 2) * (NAME_SIZE + 1) / 2
        return complex(max(widths) / 2, half_height)

    def pins(self, port: str) -> list[Pin]:
        ports, turn = (self.bottom, 1) if port in self.bottom else (self.top, -1)
        x = (ports.index(port) - (len(ports) - 1) / 2) * self._spacing(ports)
        return [Pin(complex(x, self.corner.imag), DOWN).turned(turn)]

    def shapes(self, at: complex, turn: complex = 1) -> Iterator[Shape]:
        yield rectangle(*_xy(at - self.corner), *_xy(2 * self.corner), self.fill)
        for index, line in enumerate(self.lines):
            y = (index - (len(self.lines) - 1) / 2) * (NAME_SIZE + 1)
            yield Text.centred(at.real, at.imag + y, line, SMALLEST_TEXT if index else NAME_SIZE)
        for port in (*self.top, *self.bottom):
            pin = self.pins(port)[0].turned(turn)
            yield Text.centred(*_xy(at + pin.at - 4 * pin.outwards), port, SMALLEST_TEXT)

    @staticmethod
    def _spacing(ports: Sequence[str]) -> float:
        """Space ports by an even number of steps, so that any number of them lie on the grid."""
        widest = max((text_width(port, SMALLEST_TEXT) for port in ports), default=0)
        return 2 * GRID * math.ceil((widest + 2) / (2 * GRID))


@attrs.frozen
class Gate:
    """A way into the circuit or out of it, which is drawn as its name."""

    name: str
    kind = ""
    turns = (1 + 0j,)

    @property
    def corner(self) -> complex:
        return complex(text_width(self.name, NAME_SIZE) / 2 + 1.5, NAME_SIZE / 2 + 0.9)

    def pins(self, port: str) -> list[Pin]:
        corner = self.corner
        return [
            Pin(complex(way.real * corner.real, way.imag * corner.imag), way) for way in DIRECTIONS
        ]

    def shapes(self, at: complex, turn: complex = 1) -> Iterator[Text]:
        yield Text.centred(*_xy(at), self.name, NAME_SIZE)

    def text_against(self, at: complex, wire_end: complex) -> Text:
        """Set the name against a wire that comes from the side. Most fonts leave room to spare."""
        [text] = self.shapes(at)
        half_width = text_width(self.name, NAME_SIZE) / 2
        if wire_end.real < at.real - half_width:
            return attrs.evolve(text, x=at.real - half_width, anchor="start")
        if wire_end.real > at.real + half_width:
            return attrs.evolve(text, x=at.real + half_width, anchor="end")
        return text


Symbol = Marker | Switch | Box | Gate


def symbol_entry(symbol: Marker | Switch) -> LegendEntry:
    """Make the line of a legend that explains a symbol."""
    size = 2 * symbol.corner
    shapes = tuple(symbol.shapes(symbol.corner, turn=UP / DOWN))
    return LegendEntry(symbol.kind.replace("-", " "), symbol=Figure(size.real, size.imag, shapes))


def _xy(z: complex) -> tuple[float, float]:
    return z.real, z.imag


def bullet_at(at: complex) -> Outline:
    """Mark a selected track. The mark is a red square, since dots stand for gadgets."""
    x, y = _xy(at - complex(_BULLET_SIDE, _BULLET_SIDE) / 2)
    return rectangle(x, y, _BULLET_SIDE, _BULLET_SIDE, _BULLET_COLOUR)
