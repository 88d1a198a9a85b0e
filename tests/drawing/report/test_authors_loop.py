"""An author changes a rule set, runs one command, and finds the article current."""

import json
import re
import subprocess
from pathlib import Path

import attrs
import pytest

import hepta_kit as hk
from support import HEPTA, hepta, need, typeset, write

RULES = """
on_missing = "keep"
states = { W = "#fff", Y = "#ff0" }
scenario = [{ name = "a lone cell", cells = { Y = ["0"] }, steps = 1 }]
[rules]
1 = "Y-WWWWWWW:Y"
7 = "W-WWWWWWY:W"
"""


def figure(name, more=""):
    panel = f'{{ title = "the {name} panel", scenario = "a lone cell", radius = 2 }}'
    return f'[[figure]]\nname = "{name}"\npanel = [{panel}]\n{more}\n'


def report(text, *options):
    write("r.toml", text)
    return hepta("report", "r.toml", "-o", "out", *options)


def figure_files():
    return sorted(path.name for path in Path("out/figures").glob("*.tex"))


@pytest.mark.slow
def test_an_article_follows_a_new_figure_and_a_changed_rule():
    film = figure("film", r"latex_caption = 'On $\{7,3\}$.'").replace(
        "radius", 'labels = "state", radius'
    )
    write("r.toml", RULES + film)
    assert hepta("article", "r.toml", "-o", "paper", "--width", 345).status == 0
    article = Path("paper/article.tex")
    quotation = r"Rule \heptaRuleNumber{W-WWYWWWW} in \heptaSteps{a lone cell} step. \end{document}"
    article.write_text(article.read_text().replace(r"\end{document}", quotation))
    before = typeset(article)
    assert "has 2 states and 2 rules" in before
    assert "Rule 7 in 1 step" in before
    assert "Figure 1: On {7, 3}." in before

    changed = RULES.replace('7 = "W-WWWWWWY:W"', '8 = "W-WWWWWWY:Y"\n9 = "Y-YYYYYYY:Y"')
    grown = json.dumps([str(place) for place in hk.disc(1)])
    changed = changed.replace("steps = 1", f"steps = 1, expect = {{ Y = {grown} }}")
    write("r.toml", changed + figure("first", 'caption = "Costs $5."') + film)
    make = [need("make"), "-C", "paper", f"HEPTA={HEPTA}"]
    assert subprocess.run([*make, "check"], capture_output=True).returncode
    subprocess.run(make, check=True, capture_output=True)
    subprocess.run([*make, "check"], check=True, capture_output=True)
    after = typeset(article)
    assert "has 2 states and 3 rules" in after
    assert "Rule 8 in 1 step" in after
    assert re.search(r"(?s)the first panel.*Figure 1: Costs \$5.*the film panel.*Figure 2", after)

    def labelled_cells(text):
        return text.partition("the film panel")[2].partition("t = 1")[0].count("Y")

    # The lone cell is in both frames, and now its seven neighbours are in the second.
    assert (labelled_cells(before), labelled_cells(after)) == (2, 9)


@pytest.mark.slow
@pytest.mark.parametrize("document", ["out/report.tex", "alone.tex"])
def test_a_caption_may_quote_a_number_in_the_report_too(document):
    report(RULES + figure("film", r"latex_caption = 'By rule \heptaRuleNumber{W-WWWWWWY}.'"))
    rules = hk.load_rules("r.toml")
    without_files = attrs.evolve(hk.write_report(rules, "out"), files={})
    write("alone.tex", hk.export("latex", rules, without_files))
    assert "By rule 7." in typeset(document)


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "names"), [("figure", "film"), ("table", "rules")])
def test_an_unknown_name_stops_latex_with_the_known_ones(kind, names):
    write("r.toml", RULES + figure("film"))
    hepta("article", "r.toml", "-o", "paper")
    article = Path("paper/article.tex")
    article.write_text(article.read_text().replace(r"\maketitle", rf"\show{kind}{{gone}}"))
    with pytest.raises(AssertionError, match=f"(?s)no {kind} `gone'.*The {kind}s are: {names}"):
        typeset(article)


def test_starting_an_article_never_replaces_one():
    Path("paper").mkdir()
    write("paper/article.tex", "Mine.")
    refusal = hepta("article", "life", "-o", "paper")
    assert refusal.status == 2
    # A bare `hepta report` would forget the article's width.
    assert "`make`" in refusal.err
    assert [path.read_text() for path in Path("paper").iterdir()] == ["Mine."]


@pytest.mark.parametrize("has_manifest", [True, False])
def test_a_name_that_is_no_longer_written_is_removed_and_no_other(has_manifest):
    report(RULES + figure("film"))
    if not has_manifest:
        # This is the folder as a report with no manifest left it.
        for name in (".hepta-report", "numbers.tex", "tables/rules.tex", "figures/film.svg"):
            Path("out", name).unlink()
        Path("out/figures/film.tex").unlink()
        page = Path("out/index.html")
        page.write_text(page.read_text() + '<a href="figures/01-film.tex">tikz</a>')
    write("out/figures/03-mine.tex", "Mine.")
    assert report(RULES + figure("first") + figure("film")).status == 0
    assert figure_files() == ["01-first.tex", "02-film.tex", "03-mine.tex", "film.tex", "first.tex"]


def test_a_file_of_the_users_is_neither_replaced_nor_removed():
    report(RULES + figure("film"))
    write("out/figures/mine.tex", "Mine.")
    write("out/figures/film.tex", "Mine now.")
    assert report(RULES + figure("mine")).status == 2
    assert report(RULES + figure("other")).status == 0
    assert Path("out/figures/mine.tex").read_text() == "Mine."
    assert Path("out/figures/film.tex").read_text() == "Mine now."


def test_check_writes_nothing_and_finds_every_kind_of_staleness():
    missing = report(RULES + figure("a"), "--check")
    assert missing.status == 1
    assert "without --check brings out up to date" in missing.out + missing.err
    assert not Path("out").exists()
    report(RULES + figure("a") + figure("b"))
    assert report(RULES + figure("a") + figure("b"), "--check").status == 0
    write("r.toml", RULES + figure("a"))
    stale = hk.write_report(hk.load_rules("r.toml"), "out", check_only=True).out_of_date
    assert {"figures/b.tex", "numbers.tex"} <= set(stale)
    assert "figures/a.tex" not in stale
    assert "b.tex" in figure_files()


@pytest.mark.parametrize("width", [120, 240, 345])
def test_figures_fit_the_width_with_legible_text(width):
    sketch = '{ tracks = [[[0, 0], [70, 0]]], labels = [[5, 2, "west"]] }'
    write("p.toml", '[cells]\nY = ["0", "1(1)"]')
    panels = f'{{ sketch = {sketch} }}, {{ pattern = "p.toml", radius = 1, labels = "state" }}'
    stills = f'[[figure]]\nname = "stills"\npanel = [{panels}]\n'
    assert report(RULES + figure("film", "columns = 12") + stills, "--width", width).status == 0
    for name in ("film", "stills"):
        svg = Path(f"out/figures/{name}.svg").read_text()
        assert float(re.search(r' width="([\d.]+)', svg)[1]) <= width + 0.01
        assert min(map(float, re.findall(r'font-size="([\d.]+)"', svg))) >= 6
    assert svg.count(">Y<") >= 2


def test_a_gadget_shows_its_ports_and_a_trace_its_steps():
    rules = hk.load_rules("pulse")
    svg = hk.export("svg", rules, hk.write_report(rules, "out").figures[1].content)
    for port in rules.own_gadgets[0]().ports:
        assert re.search(rf"\d:\s[\w, -]*\b{port.name}\b", svg)
    history = hk.replay(rules, "a spark runs along")
    for row in hk.trace(rules, "a spark runs along", ["0"]).columns[0].rows:
        assert rules.match(history.neighbourhood(hk.CENTER, row.step)) == row.rules[0]


def test_the_proof_of_another_table_is_refused():
    write("p.json", json.dumps({"digests": {"table": "0" * 64, "configuration": "1" * 64}}))
    write("r.toml", 'report.proof = "p.json"' + RULES)
    with pytest.raises(hk.InputError, match="another rule table"):
        hk.write_report(hk.load_rules("r.toml"), "out")
