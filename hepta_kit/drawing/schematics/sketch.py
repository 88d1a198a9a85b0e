"""Free sketches of railway tracks."""

from hepta_kit.drawing.composition import LegendEntry
from hepta_kit.drawing.schematics.symbols import GRID, NAME_SIZE, bullet_at
from hepta_kit.drawing.schematics.tracks import (
    Line,
    crossing_entry,
    crossings,
    draw_lines,
    line_entry,
)
from hepta_kit.drawing.shapes import Figure, Shape, Text, cropped
from hepta_kit.model.report_plan import Position, Sketch

_TRACK_WIDTH = 1.1


def draw_sketch(sketch: Sketch) -> tuple[Figure, list[LegendEntry]]:
    """Draw a sketch and its legend, which always says that it is only a sketch."""
    lines = [
        Line([_point(corner) for corner in track], width=_TRACK_WIDTH, has_arrow=False)
        for track in sketch.tracks
    ]
    shapes: list[Shape] = list(draw_lines(lines))
    for bullet in sketch.bullets:
        shapes.append(bullet_at(_point(bullet)))
    for place, words in sketch.labels:
        shapes.append(Text.centred(GRID * place.x, GRID * place.y, words, NAME_SIZE + 1))
    legend = [line_entry("track of a sketch, not simulated", Line([], width=_TRACK_WIDTH))]
    if sketch.bullets:
        track = line_entry("", Line([], width=_TRACK_WIDTH)).key
        mark = bullet_at(complex(track.width, track.height) / 2)
        sample = Figure(track.width, track.height, (*track.shapes, mark))
        legend.append(LegendEntry("selected track", symbol=sample))
    if crossings(lines):
        legend.append(crossing_entry())
    return cropped(shapes), legend


def _point(position: Position) -> complex:
    return GRID * complex(position.x, position.y)
