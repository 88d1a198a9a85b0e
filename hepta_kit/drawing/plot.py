"""A plot of the population of each state against time."""

import math
from collections.abc import Iterator, Mapping, Sequence

import attrs

from hepta_kit.drawing.composition import PAGE_WIDTH, state_entry, with_legend
from hepta_kit.drawing.shapes import Figure, Outline, Shape, Text, polyline
from hepta_kit.model.rules.states import States

_WIDTH = PAGE_WIDTH - 12
_HEIGHT = 240.0

# The edges of the area that the curves are drawn in.
_LEFT = 52.0
_RIGHT = PAGE_WIDTH - 32
_TOP = 18.0
_BOTTOM = _HEIGHT - 28

_AXIS_NAME_SIZE = 8
_NUMBER_SIZE = 7
_GRID_COLOUR = "#dddddd"
_TICKS_WANTED = 5
_MOST_POINTS = 2000


@attrs.frozen
class _Axes:
    """The values that are marked on each axis. The first and the last are its ends."""

    steps: range
    counts: range

    def x(self, step: int) -> float:
        return _LEFT + (_RIGHT - _LEFT) * (step - self.steps[0]) / (self.steps[-1] - self.steps[0])

    def y(self, count: int) -> float:
        return _BOTTOM - (_BOTTOM - _TOP) * count / self.counts[-1]

    def shapes(self) -> Iterator[Shape]:
        yield Text((_LEFT + _RIGHT) / 2, _HEIGHT - 3, "step", _AXIS_NAME_SIZE)
        yield Text(_LEFT - 4, 8, "cells", _AXIS_NAME_SIZE, "end")
        for count in self.counts:
            y = self.y(count)
            yield polyline([(_LEFT, y), (_RIGHT, y)], stroke=_GRID_COLOUR)
            yield Text(_LEFT - 4, y + 2.5, f"{count:,}", _NUMBER_SIZE, "end")
        for step in self.steps:
            x = self.x(step)
            yield polyline([(x, _BOTTOM), (x, _BOTTOM + 3)])
            yield Text(x, _BOTTOM + 12, f"{step:,}", _NUMBER_SIZE)
        yield polyline([(_LEFT, _TOP), (_LEFT, _BOTTOM), (_RIGHT, _BOTTOM)])

    def curve(self, counts: Sequence[int], first_step: int, colour: str) -> Outline:
        points = [(self.x(first_step + index), self.y(counts[index])) for index in _thinned(counts)]
        # The first point is given twice, so that a curve of one point still has a stroke.
        return polyline([points[0], *points], stroke=colour, width=1.2)


def population_plot(counts: Mapping[str, Sequence[int]], first_step: int, states: States) -> Figure:
    """Plot each state's number of cells against the step, from `first_step` on."""
    length = max((len(series) for series in counts.values()), default=1)
    highest = max((max(series) for series in counts.values()), default=0)
    axes = _Axes(steps=_ticks(first_step, first_step + length - 1), counts=_ticks(0, highest))
    shapes = list(axes.shapes())
    legend = []
    for letter, series in counts.items():
        state = states[letter]
        shapes.append(axes.curve(series, first_step, state.colour))
        legend.append(state_entry(state, state.colour))
    return with_legend(Figure(_WIDTH, _HEIGHT, tuple(shapes)), legend, "Population")


def _ticks(low: int, high: int) -> range:
    """Round numbers that cover a range, spaced by 1, 2 or 5 times a power of ten."""
    least_spacing = max((high - low) / _TICKS_WANTED, 1)
    power = 10 ** math.floor(math.log10(least_spacing))
    spacing = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least_spacing)
    first = low // spacing * spacing
    return range(first, max(high, low + 1) + spacing, spacing)


def _thinned(values: Sequence[int]) -> Iterator[int]:
    """Few enough indices to draw, by min-max decimation, which keeps every peak and trough."""
    stride = 1 + 2 * len(values) // _MOST_POINTS
    for start in range(0, len(values), stride):
        stretch = range(start, min(start + stride, len(values)))
        lowest = min(stretch, key=values.__getitem__)
        highest = max(stretch, key=values.__getitem__)
        yield from sorted({lowest, highest})
