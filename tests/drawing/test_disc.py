import cmath
from itertools import combinations

import pytest
from hypothesis import given, settings

import hepta_kit as hk
from hepta_kit.drawing.canvas import Canvas
from hepta_kit.drawing.palette import channels, colours, lightness
from support import cell_below, motions


@settings(max_examples=10)
@given(motions)
def test_a_picture_far_out_is_the_picture_at_the_origin(whole, motion):
    pattern = whole.gadgets["register"](value=3).pattern
    there = hk.export(
        "svg", whole, pattern.moved(motion), view=hk.View(motion.target, motion.orientation)
    )
    assert there == hk.export("svg", whole, pattern)


def test_far_labels_are_the_ends_of_true_addresses(whole):
    far = cell_below(1000, seed=1)
    assert f">…{str(far)[-7:]}<" in hk.export("svg", whole, view=hk.View(far, labels="address"))


def test_every_edge_is_a_geodesic():
    canvas = Canvas(400)
    for tile in canvas.tiles[:85]:
        outline = canvas.polygon(tile, "#fff")
        start = complex(outline.x, outline.y)
        for x, y, radius in outline.edges:
            end = complex(x, y)
            if radius:
                # With y downwards, a clockwise arc has its centre to the right of its chord.
                height = cmath.sqrt(radius**2 - abs(end - start) ** 2 / 4) * radius / abs(radius)
                centre = (start + end) / 2 + 1j * height * (end - start) / abs(end - start)
                # Circles meet at right angles when Pythagoras holds for their radii.
                assert abs(centre - (200 + 200j)) ** 2 == pytest.approx(radius**2 + canvas.scale**2)
            start = end


def test_small_pictures_leave_out_small_cells():
    assert 29 <= len(Canvas(70).tiles) < len(Canvas(400).tiles) < 1500


# Weights of red, green and blue: the usual ones, then with red counting for much less or more,
# as it does for the two common kinds of colour blindness.
@pytest.mark.parametrize(
    "weights", [(0.2126, 0.7152, 0.0722), (0.11, 0.80, 0.09), (0.29, 0.67, 0.04)]
)
def test_the_print_palette_differs_in_brightness_alone(whole, weights):
    palette = colours(whole.states, "print").values()
    seen = [
        sum(w * v**2.2 for w, v in zip(weights, channels(c), strict=True)) ** (1 / 3)
        for c in palette
    ]
    assert min(abs(a - b) for a, b in combinations(seen, 2)) > 0.05
    assert min(abs(lightness(a) - lightness(b)) for a, b in combinations(palette, 2)) > 14
