"""A long export is split over pages, or refused before it is written. No part is ever lost."""

import json
import re
import subprocess
from pathlib import Path

import attrs
import pytest

import hepta_kit as hk
from hepta_kit.drawing.report import traces
from hepta_kit_plugins.latex.pagination import MOST_WORDS, paginate, words
from support import hepta, need, typeset, write

# Cell 0 changes at every step, so no two neighbouring rows of its trace are merged.
BEACON = """
symmetry = "permutation"
on_missing = "keep"
states = { O = "#fff", P = "#c33", Q = "#33c" }
rules = { 1 = "P-OOOOOOO:Q", 2 = "Q-OOOOOOO:P" }
scenario = [{ name = "beacon", cells = { P = ["0"] }, steps = 260, expect = { P = ["0"] } }]
"""
BARE = hk.View(radius=0)


@pytest.fixture
def beacon():
    return hk.load_rules(write("beacon.toml", BEACON))


def visible_text(path):
    """The words that lie on the paper. TeX also writes those that fall off it into the PDF."""
    typeset(path)
    pdf = Path(path).with_suffix(".pdf")
    listing = subprocess.check_output([need("pdftotext"), "-raw", "-bbox", pdf, "-"], text=True)
    seen = []
    for page in listing.split("<page ")[1:]:
        width, height = map(float, re.findall(r'"([\d.]+)"', page)[:2])
        for right, bottom, word in re.findall(r'xMax="(.+?)" yMax="(.+?)">(.*?)<', page):
            if 0 < float(right) <= width + 1 and 0 < float(bottom) <= height + 1:
                seen.append(word)
    return " ".join(seen)


def steps_shown(text):
    return [int(step) for step in re.findall(r"t ?= ?(\d+)", text)]


def in_an_article(body):
    start = r"\documentclass{article}\usepackage{tikz}\begin{document}"
    return write("article.tex", f"{start}\nSome words.\n\n{body}\n\\end{{document}}\n")


@pytest.mark.slow
@pytest.mark.parametrize(("columns", "frames"), [(1, 45), (2, 75), (12, 200)])
def test_a_long_film_has_every_frame(beacon, columns, frames):
    history = hk.replay(beacon, "beacon", frames - 1)
    hk.export("tikz", beacon, history, "film.tex", view=BARE, columns=columns)
    assert steps_shown(visible_text("film.tex")) == list(range(frames))


def test_a_long_fragment_fits_the_pages_of_a_narrow_article(beacon):
    history = hk.replay(beacon, "beacon", 59)
    hk.export("tikz", beacon, history, "film.tex", view=BARE, options={"fragment": True})
    assert steps_shown(visible_text(in_an_article(r"\input{film}"))) == list(range(60))


@pytest.mark.parametrize("format", ["tikz", "latex"])
def test_a_long_fragment_stops_tex_rather_than_overflow_a_float(beacon, format):
    film = hk.film_strip(hk.replay(beacon, "beacon", 59), BARE)
    subject = film if format == "tikz" else hk.trace(beacon, "beacon", ["0"])
    hk.export(format, beacon, subject, "long.tex", options={"fragment": True})
    with pytest.raises(AssertionError, match="runs over several pages"):
        typeset(in_an_article(r"\begin{figure}\input{long}\end{figure}"))


@pytest.mark.parametrize(("width", "height"), [(3000, 100), (100, 3000)])
def test_a_large_fragment_shrinks_to_the_page(beacon, width, height):
    corners = (hk.Text(40, 30, "first", 20), hk.Text(width - 40, height - 10, "last", 20))
    figure = hk.Figure(width, height, corners)
    hk.export("tikz", beacon, figure, "large.tex", options={"fragment": True})
    assert "first last" in visible_text(in_an_article(r"\input{large}"))


def test_a_crowded_film_is_split_to_spare_tex_s_memory(beacon):
    crowd = hk.Pattern(dict.fromkeys(hk.disc(4), "P"))
    # Frames share the cells that they all agree on, so the last one differs in every cell.
    film = hk.film_strip(hk.History(beacon, (*[crowd] * 41, hk.Pattern())))
    assert film.height < 640
    assert words(film) > MOST_WORDS / 2
    assert len(paginate(film)) > 1


SQUARE = hk.Outline(0, 0, (hk.Edge(9, 0), hk.Edge(9, 9), hk.Edge(0, 9)), "#cc3333")


@pytest.mark.parametrize(
    ("figure", "cause"),
    [
        (hk.Figure(100, 9000, ()), "cannot be split"),
        (hk.Figure(15000, 100, ()), "cannot be split"),
        (hk.Figure(100, 100, (SQUARE,) * 20000), "TeX's memory"),
        (hk.Figure(100, 100, (hk.Circle(20000, 0, 1),)), "points out"),
        (hk.Figure(100, 100, (hk.Text(0, 0, "x" * 1001, 7),)), "1,000 characters"),
    ],
)
def test_what_tex_cannot_set_is_refused_and_not_written(beacon, figure, cause):
    with pytest.raises(hk.InputError, match=cause):
        hk.export("tikz", beacon, figure, "refused.tex")
    assert not Path("refused.tex").exists()


def test_a_long_trace_has_every_row(beacon):
    hepta("export", "latex", "beacon.toml", "--scenario", "beacon", "--trace", 0, "-o", "t.tex")
    fired = re.findall(r"([PQ])-OOOOOOO", visible_text("t.tex"))
    assert "".join(fired) == "PQ" * 130 + "P"


@pytest.mark.slow
def test_a_report_has_every_frame_row_and_word(beacon):
    caption = " ".join(f"c{n}x" for n in range(900))
    remark = " ".join(f"r{n}x" for n in range(1500))
    plan = f"""
    erratum = [{{ where = "here", text = "{remark}" }}]
    [[table]]
    name = "long"
    column = [{{ scenarios = ["beacon"], cell = "0", title = {json.dumps("9" * 300)} }}]
    [[figure]]
    name = "film"
    columns = 12
    panel = [{{ scenario = "beacon", steps = [0, 200] }}]
    [[figure]]
    name = "wordy"
    caption = "{caption}"
    """
    rules = hk.load_rules(write("planned.toml", BEACON + plan))
    hk.write_report(rules, "out")
    text = visible_text("out/report.tex")
    assert steps_shown(text) == list(range(201))
    assert len(re.findall(r"[PQ]-OOOOOOO", text)) == 261
    assert "9" * 300 in text.replace(" ", "")
    assert " ".join(re.findall(r"c\d+x", text)) == caption
    assert " ".join(re.findall(r"r\d+x", text)) == remark


def test_a_report_does_not_put_more_on_a_page_than_tex_can_hold(beacon):
    report = hk.write_report(beacon, "out")
    heavy = hk.ReportItem("figure", "heavy", "1", "", hk.Figure(400, 50, (SQUARE,) * 2000))

    def forced_breaks(count):
        content = attrs.evolve(report, figures=(heavy,) * count, files={})
        return hk.export("latex", beacon, content).count(r"\clearpage")

    assert forced_breaks(3) > forced_breaks(2)


@pytest.mark.parametrize("format", ["svg", "tikz", "png", "gif"])
def test_too_long_a_film_is_refused_before_it_is_run(beacon, monkeypatch, format):
    monkeypatch.setattr(hk, "replay", lambda *_: pytest.fail("the scenario was run"))
    result = hepta("export", format, "beacon.toml", "--scenario", "beacon", "--steps", 600)
    assert result.status == 2
    assert "1 to 600 frames, not 601" in result.err


@pytest.mark.parametrize("settings", [{"columns": 0}, {"columns": 90}, {"every": 0}])
def test_a_film_with_no_room_for_its_frames_is_refused(beacon, settings):
    with pytest.raises(hk.InputError, match=next(iter(settings))):
        hk.film_strip(hk.replay(beacon, "beacon"), **settings)


THOUSAND = hk.Figure(9, 9, (SQUARE,) * 1000)


@pytest.mark.parametrize(
    ("format", "subject", "cause"),
    [
        ("png", hk.Figure(9000, 9000, ()), "400,000,000 pixels"),
        ("png", hk.Figure(2, 400_000, ()), "a side is over 1,000,000"),
        ("png", hk.Figure(9, 9, (hk.Inset(0, 0, THOUSAND),) * 1001), "shapes"),
        ("gif", hk.Animation((hk.Figure(50_000, 2, ()),)), "a side is over 65,535"),
    ],
)
def test_too_large_an_image_is_refused(beacon, format, subject, cause):
    with pytest.raises(hk.InputError, match=cause):
        hk.export(format, beacon, subject)


def test_too_long_a_film_in_a_report_is_refused_by_its_line(beacon, monkeypatch):
    plan = '[[figure]]\nname = "f"\npanel = [{ scenario = "beacon", steps = [0, 900000] }]'
    rules = hk.load_rules(write("planned.toml", BEACON + plan))
    monkeypatch.setattr(traces, "replay", lambda *_: pytest.fail("the film was run"))
    with pytest.raises(hk.InputError, match=r"planned.toml:9.*not 900,001"):
        hk.write_report(rules, "out")
    assert not Path("out").exists()
