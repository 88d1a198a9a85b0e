"""Projections, films that follow the locomotive, and legends."""

import math
import re
from itertools import pairwise

import pytest

import hepta_kit as hk
from hepta_kit.drawing.composition import Panel, Picture, compose
from hepta_kit.drawing.films import following_views
from hepta_kit.drawing.poincare import tiles
from hepta_kit.drawing.projections import to_band, to_half_plane
from support import hepta, write


def words(svg):
    return set(re.findall(">([^<\n]+)</text>", svg))


def test_the_half_plane_keeps_hyperbolic_distances():
    for first, second in pairwise(tile.center for tile in tiles(0, radius=2)):
        in_disc = 2 * math.atanh(abs((first - second) / (1 - first.conjugate() * second)))
        p = to_half_plane(first)
        q = to_half_plane(second)
        assert math.acosh(1 + abs(p - q) ** 2 / (2 * p.imag * q.imag)) == pytest.approx(in_disc)
        assert abs(to_band(first).imag) < math.pi / 2


def test_a_tape_is_a_straight_strip_of_equal_cells_in_the_band(whole):
    view = hk.View("4(7)", labels="address", projection="band")
    svg = hk.export("svg", whole, whole.gadget("register")(value=4).pattern, view=view)
    places = [
        re.search(rf'x="([\d.]+)" y="([\d.]+)">{number}\(7\)<', svg).groups()
        for number in (1, 4, 12, 33, 88)
    ]
    heights = [float(y) for _, y in places]
    gaps = [float(right) - float(left) for (left, _), (right, _) in pairwise(places)]
    assert max(heights) - min(heights) < 1
    assert gaps == pytest.approx([abs(gaps[0])] * 4, abs=0.02)


@pytest.mark.parametrize(
    "settings", [{"projection": "globe"}, {"projection": "band", "labels": "number"}]
)
def test_an_impossible_view_is_refused(settings):
    with pytest.raises(hk.InputError):
        hk.View(**settings)


def test_a_film_follows_the_front_along_the_test_track(whole):
    way_in, way_out = whole.gadget("test-track").ports
    track = [*way_in.track, *way_out.track[1:]]
    history = hk.replay(whole, "test track forwards, B")
    views = following_views(history, hk.View())[2 : len(track) + 1]
    assert [view.center for view in views] == track[1:]
    assert [view.center.neighbours[view.orientation] for view in views] == track[:-1]


def test_a_film_does_not_follow_a_fixed_cell_of_the_locomotives_colour():
    film = hepta("export", "svg", "margenstern6", "--scenario", "B filter passes B", "--follow")
    assert "t = 4, 1(5)" in words(film.out)
    assert not any(caption.endswith(", 0") for caption in words(film.out))


def test_there_is_nothing_to_follow_without_a_track():
    pattern = write("p.toml", 'cells = { 1 = ["0"] }')
    result = hepta("export", "svg", "life", "--pattern", pattern, "--steps", 1, "--follow")
    assert (result.status, "no [track]" in result.err) == (2, True)


def test_a_legend_says_what_each_state_does_in_the_picture(whole):
    def legend(scenario):
        svg = hk.export("svg", whole, hk.replay(whole, scenario))
        return {text for text in words(svg) if ":" in text} - {"W: blank", "Y: track"}

    assert legend("fork, B") == {"B: blue front", "R: rear"}
    assert legend("G filter stops B") == {"B: blue front", "G: fixed cell", "R: rear or fixed cell"}


def test_a_legend_leaves_out_what_is_out_of_sight(whole):
    svg = hk.export("svg", whole, hk.Pattern({"0": "Y", "9(1)": "M"}), view=hk.View(radius=2))
    assert words(svg) == {"W: blank", "Y: track"}


def test_a_label_that_would_not_fit_its_cell_at_six_points_is_left_out(whole):
    run = hk.replay(whole, "fork, B")
    written = words(hk.export("svg", whole, run, view=hk.View(labels="number")))
    # In a frame of 70 points, the cells of ring 3 are about 4 points across.
    assert "0" in written
    assert "12" not in written


def test_a_long_caption_is_wrapped_and_not_shrunk_under_six_points():
    picture = Picture(hk.Figure(60, 60, ()), "a caption that is far wider than its picture")
    lines = [shape for shape in compose([Panel([picture])]).shapes if isinstance(shape, hk.Text)]
    assert " ".join(line.text for line in lines) == picture.caption
    assert min(line.size for line in lines) >= 6
