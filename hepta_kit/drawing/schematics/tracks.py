"""Tracks as the lines of a diagram: with round corners, arrows, and bridges where they cross.

Points are complex numbers, x + iy, with y running down the page.
"""

import cmath
import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from hepta_kit.drawing.composition import LegendEntry
from hepta_kit.drawing.shapes import Edge, Figure, Outline, polyline

TRACK_COLOUR = "#444444"
TRACK_WIDTH = 0.7
BRIDGE_RADIUS = 2.3

_CORNER_RADIUS = 3.2
_ARROW_LENGTH = 3.8
_ARROW_HALF_WIDTH = 1.5
_SAMPLE_WIDTH = 18.0
_SAMPLE_HEIGHT = 10.0
_ROUNDING_SLACK = 1e-6


class Line(NamedTuple):
    """A track, as the corners that it passes, in the direction of travel."""

    points: Sequence[complex]
    colour: str = TRACK_COLOUR
    width: float = TRACK_WIDTH
    dashed: bool = False
    has_arrow: bool = True


def draw_lines(lines: Sequence[Line]) -> Iterator[Outline]:
    """Draw some tracks. Where two cross, the one that runs across the page bridges the other."""
    bridges = crossings(lines)
    for line in lines:
        yield _outline(line, bridges)
        if line.has_arrow:
            yield _arrow(line, bridges)


def crossings(lines: Sequence[Line]) -> list[complex]:
    """Find where a horizontal stroke crosses a vertical one, away from the ends of both."""
    strokes = [stroke for line in lines for stroke in pairwise(without_straights(line.points))]
    across = [(start, end) for start, end in strokes if start.imag == end.imag]
    down = [(start, end) for start, end in strokes if start.real == end.real]
    return [
        complex(top.real, left.imag)
        for left, right in across
        for top, bottom in down
        if (left.real - top.real) * (right.real - top.real) < 0
        and (top.imag - left.imag) * (bottom.imag - left.imag) < 0
    ]


def without_straights(points: Sequence[complex]) -> list[complex]:
    """Keep only the ends of a line, and the points at which it turns."""
    corners = [points[0]]
    for here, after in pairwise(points[1:]):
        if here in (corners[-1], after):
            continue
        turn = cmath.phase((after - here) / (here - corners[-1]))
        if abs(turn) > _ROUNDING_SLACK:
            corners.append(here)
    return [*corners, points[-1]]


def line_entry(text: str, line: Line) -> LegendEntry:
    """Make a line of a legend, with a sample in the colour, width and dashes of a track."""
    middle = 0.5j * _SAMPLE_HEIGHT
    sample = line._replace(points=[middle, middle + _SAMPLE_WIDTH], has_arrow=False)
    return _entry(text, [sample])


def crossing_entry() -> LegendEntry:
    """Make the line of a legend that explains a bridge."""
    middle = complex(_SAMPLE_WIDTH, _SAMPLE_HEIGHT) / 2
    arms = (middle.real, 1j * middle.imag)
    return _entry(
        "tracks cross", [Line([middle - arm, middle + arm], has_arrow=False) for arm in arms]
    )


def _entry(text: str, lines: Sequence[Line]) -> LegendEntry:
    return LegendEntry(text, symbol=Figure(_SAMPLE_WIDTH, _SAMPLE_HEIGHT, tuple(draw_lines(lines))))


def _outline(line: Line, bridges: Sequence[complex]) -> Outline:
    corners = without_straights(line.points)
    edges = []
    for index, (start, end) in enumerate(pairwise(corners)):
        heading = _unit(end - start)
        if not heading.imag:
            for bridge in _on_stroke(bridges, start, end):
                edges.append(_edge(bridge - heading * BRIDGE_RADIUS))
                # Clockwise on the way right, and so always over the top.
                edges.append(_edge(bridge + heading * BRIDGE_RADIUS, BRIDGE_RADIUS * heading.real))
        if index + 2 < len(corners):
            edges += _round_corner(start, end, corners[index + 2])
    edges.append(_edge(corners[-1]))
    first = corners[0]
    return Outline(first.real, first.imag, tuple(edges), None, line.colour, line.width, line.dashed)


def _round_corner(before: complex, corner: complex, after: complex) -> list[Edge]:
    turn = cmath.phase((after - corner) / (corner - before))
    cut = min(_CORNER_RADIUS, abs(corner - before) / 2, abs(after - corner) / 2)
    return [
        _edge(corner - cut * _unit(corner - before)),
        _edge(corner + cut * _unit(after - corner), cut / math.tan(turn / 2)),
    ]


def _arrow(line: Line, bridges: Sequence[complex]) -> Outline:
    """Draw an arrowhead in the middle of the longest stretch that has no corner and no crossing."""
    stretches: list[tuple[complex, complex]] = []
    for start, end in pairwise(without_straights(line.points)):
        stretches += pairwise([start, *_on_stroke(bridges, start, end), end])
    start, end = max(stretches, key=lambda ends: round(abs(ends[1] - ends[0]), 3))
    forwards = _unit(end - start) * math.sqrt(line.width / TRACK_WIDTH)
    tip = (start + end) / 2 + forwards * _ARROW_LENGTH / 2
    barb = complex(_ARROW_LENGTH, _ARROW_HALF_WIDTH)
    corners = [tip, tip - forwards * barb, tip - forwards * barb.conjugate()]
    return polyline([(z.real, z.imag) for z in corners], fill=line.colour, stroke=None)


def _on_stroke(points: Sequence[complex], start: complex, end: complex) -> list[complex]:
    """Keep the points that lie within a stroke, in order from its start."""
    longest = abs(end - start) + _ROUNDING_SLACK
    within = [point for point in points if abs(point - start) + abs(end - point) < longest]
    return sorted(within, key=lambda point: abs(point - start))


def _unit(z: complex) -> complex:
    return z / abs(z)


def _edge(end: complex, radius: float = 0.0) -> Edge:
    return Edge(end.real, end.imag, radius)
