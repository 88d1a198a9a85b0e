import re
import subprocess
from io import BytesIO
from xml.etree import ElementTree

import attrs
import pytest
from PIL import Image

import hepta_kit as hk
from hepta_kit_plugins.svg.writer import animation_svg, figure_svg
from support import AWKWARD, hepta, need, typeset


@pytest.fixture
def fork(whole):
    return hk.replay(whole, "fork, B")


def test_the_svg_is_valid(fork):
    for text in (figure_svg(hk.film_strip(fork), True), animation_svg(hk.animate(fork), True)):
        assert ElementTree.fromstring(text).tag == "{http://www.w3.org/2000/svg}svg"


def test_the_animation_shows_each_frame_in_its_turn(whole, fork):
    times = re.findall(
        r'keyTimes="0.00000;([\d.]+);([\d.]+)"', hk.export("animated-svg", whole, fork)
    )
    assert [(round(float(a) * len(fork)), round(float(b) * len(fork))) for a, b in times] == [
        (step, step + 1) for step in range(len(fork))
    ]


def test_the_gif_has_every_frame(whole, fork):
    gif = hk.export("gif", whole, fork, options={"dpi": 30})
    assert Image.open(BytesIO(gif)).n_frames == len(fork)


@pytest.mark.slow
def test_svg_and_tikz_paint_the_same_picture(whole, fork):
    figure = hk.draw(fork[4], whole, hk.View(legend=False))
    hk.export("tikz", whole, figure, "figure.tex")
    typeset("figure.tex")
    subprocess.run(
        [need("pdftoppm"), "-r", "72", "-png", "-singlefile", "figure.pdf", "tikz"], check=True
    )
    svg = Image.open(BytesIO(hk.export("png", whole, figure, options={"dpi": 72}))).convert("RGB")
    tikz = Image.open("tikz.png").convert("RGB")
    # Cell 0 is in the middle, 1(1) above it, and 1(5) below to the right.
    for point, state in {
        (206, 203): "B",
        (206, 104): "W",
        (249, 293): "R",
        (128, 141): "Y",
    }.items():
        colour = tuple(bytes.fromhex(whole.states[state].colour[1:]))
        assert svg.getpixel(point) == colour
        assert tikz.getpixel(point) == pytest.approx(colour, abs=1)


def test_the_rule_table_and_traces_compile():
    trace = ["--scenario", "fork, B", "--scenario", "fork, G", "--trace", "0"]
    assert hepta("export", "latex", "margenstern6-complete", "-o", "table.tex").status == 0
    assert hepta("export", "latex", "margenstern6", *trace, "-o", "trace.tex").status == 0
    assert len(re.findall(r"\d+\W* [WYBGRM] [WYBGRM]{7} [WYBGRM]", typeset("table.tex"))) == 519
    assert "R-WWYWFWF:Y 104,116" in typeset("trace.tex")


def test_text_that_pdflatex_lacks_still_compiles(whole):
    hk.export(
        "latex", attrs.evolve(whole, rules=(), title=AWKWARD + " αΩ ≥ ő ą 中 \0 [x]"), path="t.tex"
    )
    assert "[U+4E2D]" in typeset("t.tex")
