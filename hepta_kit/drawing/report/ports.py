"""Marking a gadget's ports on its picture, with arrowheads along them and a numbered tag."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from hepta_kit.drawing.disc import DiscPainter
from hepta_kit.drawing.shapes import (
    INK,
    SMALLEST_TEXT,
    WHITE,
    Circle,
    Figure,
    Outline,
    Shape,
    Text,
    polyline,
)
from hepta_kit.model.structure import Port, Structure
from hepta_kit.tiling.cell import Cell

# In points. A tag just holds a digit of the smallest legible size.
_TAG_RADIUS = 4.2
# A longer arrowhead would touch the cells' labels, and a shorter one is only a dot.
_LONGEST_ARROWHEAD = 4.5
_SHORTEST_ARROWHEAD = 1.5
_ARROWHEAD_PER_STEP = 0.24


def mark_ports(picture: Figure, painter: DiscPainter, structure: Structure) -> tuple[Figure, str]:
    """Mark the ports that are in sight, and return the picture with a key to its tags.

    Ports that end at one cell, as those of a two-way track do, share a tag.
    """
    leads = structure.leads()
    by_end: dict[Cell, list[Port]] = {}
    for port in structure.ports:
        by_end.setdefault(port.end, []).append(port)

    arrowheads: dict[Shape, None] = {}
    tags: list[complex] = []
    key = []
    for ports in by_end.values():
        paths = [painter.middles(port.along(leads[port.name])) for port in ports]
        inwards = paths[0] if ports[0].direction == "in" else paths[0][::-1]
        if not inwards:
            continue
        for port in ports:
            arrowheads |= dict.fromkeys(_arrowheads(painter, port.track))
        tags.append(_place_for_tag(inwards, tags, picture))
        key.append(f"{len(tags)}: {', '.join(port.name for port in ports)}")

    shapes = [*picture.shapes, *arrowheads]
    for number, at in enumerate(tags, 1):
        shapes.append(Circle(at.real, at.imag, _TAG_RADIUS, INK, WHITE))
        shapes.append(Text.centred(at.real, at.imag, str(number), SMALLEST_TEXT, WHITE))
    # A space that does not break keeps each number on the line of its port.
    words = "; ".join(key).replace(": ", ":\N{NO-BREAK SPACE}")
    return Figure(picture.width, picture.height, tuple(shapes)), words


def _arrowheads(painter: DiscPainter, path: Sequence[Cell]) -> Iterator[Outline]:
    """Draw a triangle on each side that a path crosses. A two-way track thus gets diamonds."""
    for here, there in pairwise(path):
        middles = painter.middles([here, there])
        if len(middles) < 2:
            continue
        step = middles[1] - middles[0]
        length = min(_ARROWHEAD_PER_STEP * abs(step), _LONGEST_ARROWHEAD)
        if length < _SHORTEST_ARROWHEAD:
            continue
        ahead = length * step / abs(step)
        base = painter.middle_of_side(here, there)
        corners = [base + 0.5j * ahead, base + ahead, base - 0.5j * ahead, base + 0.5j * ahead]
        yield polyline([(z.real, z.imag) for z in corners], fill=INK, stroke=None)


def _place_for_tag(inwards: Sequence[complex], taken: Sequence[complex], frame: Figure) -> complex:
    """Find the outermost place on a track that is clear of the other tags."""
    places = [
        complex(
            min(max(z.real, _TAG_RADIUS), frame.width - _TAG_RADIUS),
            min(max(z.imag, _TAG_RADIUS), frame.height - _TAG_RADIUS),
        )
        for z in inwards
    ]
    clear = [at for at in places if all(abs(at - tag) > 2 * _TAG_RADIUS for tag in taken)]
    return (clear or places)[0]
