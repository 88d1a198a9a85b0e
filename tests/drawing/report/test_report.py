import html
import json
import re
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

import hepta_kit as hk
from support import AWKWARD, ROOT, hepta, need, typeset, write


def contents(folder):
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.fixture(scope="module")
def written(whole, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    return hk.write_report(whole, folder), contents(folder)


@pytest.mark.slow
def test_the_gallery_has_every_number_and_needs_no_network(written):
    page = written[1]["index.html"].decode()
    assert re.findall(r"<b>Figure (\d+)\.", page) == [str(n) for n in range(1, 29)]
    assert re.findall(r"<b>Table (\d+)\.", page) == [str(n) for n in range(1, 11)]
    assert set(re.findall(r'(?:href|src)="([^#"][^"]*)"', page)) <= written[1].keys()
    players = re.findall(r'<iframe src="([^"]*)"', page)
    # Figures 17 to 28 are films, but for Figure 23.
    assert len(players) == 11


@pytest.mark.slow
def test_the_document_compiles_with_every_item(written):
    for name, data in written[1].items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_bytes(data)
    text = typeset("report.tex").replace("\f", "\n")
    assert len(set(re.findall(r"^(?:Figure|Table) \d+\. ", text, re.MULTILINE))) == 38


def test_every_citation_is_reproduced_or_listed(written, whole):
    """The comparison is made again here, by sets, without the report's own alignment."""
    report, reproduced, cited = written[0], 0, 0
    for plan, table in zip(whole.report.tables, report.tables, strict=True):
        for planned, column in zip(
            plan.columns, getattr(table.content, "columns", ()), strict=True
        ):
            fired = {rule.number for row in column.rows for rule in row.rules}
            where = ", ".join(filter(None, (table.label, column.section, column.title)))
            listed = " ".join(e.printed for e in report.errata.entries if e.where == where)
            for number in (n for row in planned.printed for n in row.numbers if n):
                assert number in fired or re.search(rf"\b{number}\b", listed)
                cited, reproduced = cited + 1, reproduced + (number in fired)
    errata = report.errata
    assert (
        cited
        == errata.citations
        == errata.reproduced + sum(e.citations for e in errata.entries)
        == 235
    )
    assert errata.reproduced <= reproduced


def test_each_slip_in_the_small_tables_is_one_entry(written):
    entries = written[0].errata.entries
    wrong = [entry.finding for entry in entries if entry.kind == "wrong number"]
    assert len(wrong) == 8
    assert "Y-WWYWYRY:Y is rule 119, not 117." in wrong
    # Five rows of Table 5 are those of another cell, and the last of Table 9 is another's too.
    misplaced = [(e.where[:7], e.citations) for e in entries if e.kind == "misplaced row"]
    assert misplaced == [("Table 5", 10), ("Table 9", 1)]
    omitted = [re.search(r"rule (\d+)", e.finding)[1] for e in entries if e.kind == "omitted row"]
    assert omitted == ["391", "348", "489"]


def test_the_errata_lead_with_the_fault_and_count_slips_once(written):
    errata = written[0].errata
    assert errata.entries[0].kind == "fault"
    assert "from 1 to 2" in errata.entries[0].finding
    assert sum("changes no state" in entry.finding for entry in errata.entries) == 6
    assert "The other 19 belong to 10 slips" in errata.summary


def test_design_choices_are_shown_but_are_no_errata(written, whole):
    report, files = written
    choices = [remark.text for remark in whole.report.remarks if remark.is_choice]
    assert choices
    errata, shown = files["index.html"].decode().split('<h2 id="choices">')
    for text in choices:
        assert html.escape(text) in shown
        assert html.escape(text) not in errata
        assert text in " ".join(files["errata.txt"].decode().split("\nDesign choices\n")[1].split())
        assert text not in [entry.finding for entry in report.errata.entries]


def test_a_sketch_says_that_it_is_not_simulated(written):
    marked = [name for name, data in written[1].items() if b"a sketch, not simulated<" in data]
    assert sorted(re.findall(r"/(\d+)-", " ".join(marked))) == ["02", "03", "08", "10"]


def test_rules_that_the_paper_keeps_apart_have_a_row_each(written):
    rows = written[0].tables[3].content.columns[2].rows
    assert [row.text for row in rows[1:3]] == ["Y-WWBYWWG:B", "Y-WWBWWGY:G"]


def test_no_text_is_under_six_points(written):
    for name, data in {**written[1], **contents(ROOT / "exports")}.items():
        if name.endswith(".svg"):
            assert min(map(float, re.findall(rb'font-size="([\d.]+)"', data))) >= 6, name


def test_a_figure_too_wide_for_the_page_gets_a_larger_one():
    sketch = '{ tracks = [[[0, 0], [150, 0]]], labels = [[0, 2, "west"], [150, 2, "east"]] }'
    write("r.toml", f'extends = "life"\n[[figure]]\nname = "f"\npanel = [{{ sketch = {sketch} }}]')
    hk.write_report(hk.load_rules("r.toml"), "out")
    typeset("out/report.tex")
    [pdf] = Path().rglob("report.pdf")
    boxes = subprocess.check_output([need("pdftotext"), "-bbox", pdf, "-"], text=True)
    west, east = (
        float(re.search(rf'xMin="([\d.]+)".*>{word}<', boxes)[1]) for word in ("west", "east")
    )
    assert east - west == pytest.approx(150 * 7, rel=0.01)


def test_traces_keep_the_papers_conventions(written):
    fork, register = (written[0].tables[index].content for index in (2, 8))
    rows = [(row.text, [rule.number for rule in row.rules]) for row in fork.columns[1].rows]
    assert rows[:2] == [("Y-WWYWYWY:Y", [98]), ("Y-WWFWYWY:F", [99, 111])]
    assert [(row.rules[0].number, row.repeats) for row in register.columns[2].rows] == [
        (330, 2), (446, 1), (468, 1), (330, 7),
    ]  # fmt: skip


@pytest.mark.slow
def test_changing_a_rule_changes_what_depends_on_it(written):
    hepta("rules", "new", "mine.toml", "--from", "margenstern6-complete")
    hepta("rules", "set", "mine.toml", 99, "G")
    assert hepta("report", "mine.toml", "-o", "out").status == 1
    changed = {name for name, data in contents("out").items() if data != written[1].get(name)}
    assert {"figures/19-fork-motion.svg", "tables/03-fork.tex", "tables/10-rules.tex"} <= changed
    assert not {"figures/20-changer-motion.svg", "tables/04-changers.tex"} & changed
    assert b"These rules cannot lay it out" in contents("out")["figures/10-one-bit-memory.svg"]


def test_a_missing_rule_is_shown_and_never_filled_in(published):
    history = hk.replay(published, "increment 1")
    assert (len(history), history.missing[0].neighbourhood) == (4, "W-WBYYMYY")
    assert "t = 3, no rule" in hk.export("svg", published, history)
    assert "W-WBYYMYY:? none" in hk.export(
        "text", published, hk.trace(published, "increment 1", ["0"])
    )


@pytest.mark.slow
def test_rows_that_a_run_does_not_reach_are_not_blamed_on_the_paper(published):
    entries = hk.write_report(published, "out").errata.entries
    assert {e.kind for e in entries if e.where == "Table 7, increment, cell 0"} == {"missing rule"}
    assert any("stops at W-WWWWMRG" in entry.finding for entry in entries)


def test_a_rule_set_with_no_plan_gets_a_default_report():
    assert hepta("report", "life", "-o", "out", "--palette", "grey").status == 0
    assert {"index.html", "rules/life-moore.rule", "figures/02-scenario-1.svg"} <= contents(
        "out"
    ).keys()


def test_a_page_says_what_it_shows_and_leads_to_others():
    hepta("report", "life", "-o", "out", "--link", "A <friend>=../other.html")
    for path in Path("out").rglob("*.html"):
        assert re.search("cellular automaton with 2 states.*hyperbolic plane", path.read_text())
    assert '<a href="../other.html">A &lt;friend&gt;</a>' in Path("out/index.html").read_text()


def test_users_text_comes_out_as_typed():
    text = json.dumps(AWKWARD)
    write(
        "r.toml",
        f"""title = {text}
        on_missing = "keep"
        states = {{ W = "#fff", Y = {{ name = {text} }} }}
        scenario = [{{ name = {text}, cells = {{ Y = ["0"] }} }}]
        [[group]]
        title = {text}
        rules = {{ 1 = {{ rule = "Y-WWWWWWW:Y", reason = {text} }} }}
        [[figure]]
        name = "f"
        caption = {text}
        panel = [{{ title = {text}, scenario = {text} }}]
        """,
    )
    assert hepta("report", "r.toml", "-o", "out").status == 0
    assert list(ElementTree.parse("out/figures/01-f.svg").getroot().itertext()).count(AWKWARD) == 2
    page = Path("out/index.html").read_text("utf-8")
    assert ("<b> " in page, html.escape(AWKWARD) in page) == (False, True)
    assert typeset("out/report.tex").replace(" ", "").count(AWKWARD.replace(" ", "")) >= 5
