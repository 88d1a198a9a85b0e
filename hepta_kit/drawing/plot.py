"""A plot of the population of each state against time."""

import math
from collections.abc import Iterator, Mapping, Sequence

from hepta_kit.drawing.shapes import Edge, Figure, Outline, Shape, Text
from hepta_kit.drawing.sheet import WIDTH, Panel, sheet
from hepta_kit.model.rules.states import States

_HEIGHT = 240.0
_LEFT, _RIGHT, _TOP, _BOTTOM = 52.0, WIDTH - 32, 18.0, _HEIGHT - 28
_MOST_POINTS = 2000


def _ticks(low: int, high: int) -> range:
    rough = max((high - low) / 5, 1)
    power = 10 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough)
    return range(low // step * step, max(high, low + 1) + step, step)


def _extremes(values: Sequence[int]) -> Iterator[int]:
    """Few enough indices to draw, keeping each stretch's least and greatest value."""
    stride = 1 + 2 * len(values) // _MOST_POINTS
    for start in range(0, len(values), stride):
        stretch = range(start, min(start + stride, len(values)))
        yield from sorted(
            {min(stretch, key=values.__getitem__), max(stretch, key=values.__getitem__)}
        )


def population_plot(counts: Mapping[str, Sequence[int]], first_step: int, states: States) -> Figure:
    length = max(map(len, counts.values()), default=1)
    steps = _ticks(first_step, first_step + length - 1)
    cells = _ticks(0, max(map(max, counts.values()), default=0))

    def x(step: int) -> float:
        return _LEFT + (_RIGHT - _LEFT) * (step - steps[0]) / (steps[-1] - steps[0])

    def y(count: int) -> float:
        return _BOTTOM - (_BOTTOM - _TOP) * count / cells[-1]

    shapes: list[Shape] = [
        Text((_LEFT + _RIGHT) / 2, _HEIGHT - 3, "step", 8),
        Text(_LEFT - 4, 8, "cells", 8, "end"),
    ]
    for count in cells:
        shapes.append(Outline(_LEFT, y(count), (Edge(_RIGHT, y(count)),), stroke="#dddddd"))
        shapes.append(Text(_LEFT - 4, y(count) + 2.5, f"{count:,}", 7, "end"))
    for step in steps:
        shapes.append(Outline(x(step), _BOTTOM, (Edge(x(step), _BOTTOM + 3),)))
        shapes.append(Text(x(step), _BOTTOM + 12, f"{step:,}", 7))
    shapes.append(Outline(_LEFT, _TOP, (Edge(_LEFT, _BOTTOM), Edge(_RIGHT, _BOTTOM))))
    for letter, values in counts.items():
        edges = tuple(Edge(x(first_step + index), y(values[index])) for index in _extremes(values))
        shapes.append(Outline(edges[0].x, edges[0].y, edges, None, states[letter].colour, 1.2))
    plot = Figure(WIDTH - 12, _HEIGHT, tuple(shapes))
    legend = [(states[x].colour, f"{x}: {states[x].name}" if states[x].name else x) for x in counts]
    return sheet([Panel("", [(plot, "")])], legend, "Population")
