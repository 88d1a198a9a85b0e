"""Rule sets, files and commands on other tilings than the heptagrid."""

import random
import re
import shutil
from itertools import product
from pathlib import Path
from types import SimpleNamespace

import attrs
import pytest

import hepta_kit as hk
from hepta_kit import testing
from hepta_kit.hooks import registry
from hepta_kit_plugins.regular.cells import VertexCell
from support import ROOT, hepta, typeset, write

SAMPLES = ROOT / "tests/samples/tilings-format-1"
PENTAGRID = hk.find_tiling("5,4")
CORNERS = hk.find_tiling("5,4", "vertices")
UNLIKE = [PENTAGRID, CORNERS, *map(hk.find_tiling, ["3,7", "11,3", "4,5 with vertex neighbours"])]

on_unlike_tilings = pytest.mark.parametrize("tiling", UNLIKE, ids=str)


def flags(tiling):
    return ["--tiling", tiling.name, "--neighbours", tiling.neighbours]


def random_rules(tiling, symmetry, letters="WAB"):
    chance = random.Random(1)
    rules = hk.RuleSet(hk.States.of(letters), symmetry=symmetry, tiling=tiling)
    words = ["".join(chance.choices(letters, k=tiling.neighbour_count)) for _ in range(30)]
    distinct = dict.fromkeys(rules.minimal(f"{letters[1]}-{word}") for word in words)
    return rules.with_rules(f"{seen}:{chance.choice(letters)}" for seen in distinct)


def write_wire(tiling, extra=""):
    """The tutorial's wire, with no rules."""
    assert hepta("rules", "new", "wire.toml", "--states", "WTSA", *flags(tiling)).status == 0
    before = tiling.center.neighbour(0)
    straight_on = [tiling.sides // 2, (tiling.sides + 1) // 2]
    ahead = [f'"{cell}"' for cell in hk.walk(before, tiling.center, straight_on)]
    with open("wire.toml", "a", encoding="utf-8") as file:
        file.write(f"""
            [track]
            state = "T"
            colours = ["S"]
            rear = ["A"]
            [[gadget]]
            name = "wire"
            ports.in = {{ direction = "in", track = ["{before}", "0"] }}
            ports.out = {{ direction = "out", track = ["0", {", ".join(ahead)}] }}
            [[scenario]]
            name = "spark"
            gadget = "wire"
            enter = {{ in = "S" }}
            leave = {{ out = "S" }}
            {extra}""")


@pytest.mark.parametrize("tiling", UNLIKE[1:], ids=str)
def test_rotations_and_reflections_are_those_of_the_plane(tiling):
    around = tiling.center.neighbours
    turned = []
    for turn in range(tiling.sides):
        motion = hk.Motion(tiling.center, turn)
        turned.append(tuple(around.index(motion(cell)) for cell in around))
    assert hk.Symmetry.ROTATION.arrangements(tiling) == turned
    # A mirror image too keeps neighbours side by side, and only 2p orders can.
    touching = {(i, j) for i, j in product(range(len(around)), repeat=2) if touch(around, i, j)}
    orders = hk.Symmetry.REFLECTION.arrangements(tiling)
    assert len(set(orders)) == 2 * tiling.sides
    for order in orders:
        assert {(order[i], order[j]) for i, j in touching} == touching


def touch(cells, first, second):
    return hk.distance(cells[first], cells[second]) == 1


@pytest.mark.parametrize(
    ("symmetry", "count"),
    # Burnside's lemma for two states on two orbits of five: (2¹⁰ + 4 × 2²) / 5, and so on.
    [("none", 1024), ("rotation", 208), ("rotation-reflection", 136), ("permutation", 11)],
)
def test_a_scheme_stands_for_one_rule_of_each_class(symmetry, count):
    rules = hk.RuleSet(hk.States.of("WB"), symmetry=symmetry, tiling=CORNERS)
    assert len(rules.with_rules(["B-**********:W"])) == count
    full = rules.with_rules(["B-{B=10}:W"])
    assert [str(rule) for rule in full.find("*-B*********")] == ["B-BBBBBBBBBB:W"]
    assert not full.find("*-W*********")
    with pytest.raises(hk.InputError, match="is not a count"):
        rules.with_rules(["B-{B=11}:W"])


def test_life_like_rules_count_vertex_neighbours_and_read_one_digit_at_a_time():
    rules = hk.RuleSet(hk.States.of("WB"), symmetry="permutation", tiling=CORNERS)
    life = rules.with_rules(["B9/S10"])
    assert life.next_state("W-WBBBBBBBBB") == life.next_state("B-WWWWWWWWWB") == "B"
    assert life.next_state("B-BBBBBBBBBB") == "W"


def test_every_order_of_many_neighbours_is_never_listed():
    with pytest.raises(hk.InputError, match="every order of 11 neighbours"):
        hk.Symmetry.PERMUTATION.arrangements(hk.find_tiling("11,3"))


@on_unlike_tilings
@pytest.mark.parametrize("format", ["text", "csv", "latex", "golly"])
def test_an_export_is_imported_as_the_same_automaton(tiling, format):
    for symmetry, letters in zip(hk.Symmetry, ["WAB", "012", "WAB", "WB"], strict=True):
        rules = random_rules(tiling, symmetry, letters)
        path = "table" + hk.default_plugins().exporters[format].suffix
        hk.export(format, rules, path=path)
        imported = hk.import_rules(path).rules
        assert imported.tiling is tiling
        assert hk.compare_rules(rules, imported).same


@pytest.mark.parametrize(
    "text",
    [
        "1 B WWWAB A",
        "B,W,W,W,A,B,A",
        "B-WWWAB:A",
        "STATE,NEIGHBOURS,NEXT\nB,WWWAB,A",
        "next;n5;n4;n3;n2;n1;state\nA;B;A;W;W;W;B",
        "\\begin{tabular}{lll} B & WWWAB & A \\\\ \\end{tabular}",
        "\\begin{document}\\arule{1}{B}{WWWAB}{A}\\end{document}",
    ],
)
def test_a_table_of_five_neighbours_needs_the_tiling_and_says_so(text):
    command = ["import", write("five.txt", text), "--states", "WAB", "-o", "five.toml"]
    refused = hepta(*command)
    assert (refused.status, "--tiling 5,4" in refused.err) == (2, True)
    assert hepta(*command, "--tiling", "5,4").status == 0
    assert [str(rule) for rule in hk.load_rules("five.toml")] == ["B-WWWAB:A"]


@pytest.mark.parametrize(
    ("row", "given", "suggested"),
    [
        ("W WWWWWBWWWW W", "7,3", "--tiling 10,3 or --tiling 5,4 --neighbours vertices"),
        ("W WWWWWBWWWW W", "5,4", "--tiling 5,4 --neighbours vertices"),
        ("0 000000001 1", "7,3", "--tiling 9,3"),
        ("12 W WWWWWWWB W", "7,3", "--tiling 8,3"),
        ("W WWWWWWB W", "5,4", "--tiling heptagrid"),
    ],
)
def test_the_suggestion_fits_the_length(row, given, suggested):
    with pytest.raises(hk.InputError, match=suggested):
        hk.import_rules(write("rows.txt", row), tiling=given)


def test_one_short_rule_among_others_is_a_slip_and_a_remark_is_no_tiling():
    text = "# Tiling: hyperbolic\nW WWWWWWB W\nW WWWWWBB W\n"
    assert hk.import_rules(write("rows.txt", text)).rules.tiling is hk.HEPTAGRID
    with pytest.raises(hk.InputError) as refusal:
        hk.import_rules(write("rows.txt", text + "W WWWWB W"))
    assert "--tiling" not in str(refusal.value)
    with pytest.raises(hk.InputError, match=r"rows\.txt:2: .* does not tile"):
        hk.import_rules(write("rows.txt", "\n# tiling: 4,4\nW WWWB W"))


@pytest.mark.slow
@on_unlike_tilings
def test_the_wire_is_synthesised_checked_and_reported(tiling):
    figures = """
        [[figure]]
        name = "film"
        [[figure.panel]]
        scenario = "spark"
        projection = "band"
        [[figure]]
        name = "tree"
        [[figure.panel]]
        tiling = "tree"
    """
    write_wire(tiling, figures)
    assert hepta("check", "wire.toml").status == 1
    assert hepta("rules", "synthesize", "wire.toml", "--write").status == 0
    rules = hk.load_rules("wire.toml")
    assert {len(rule.neighbours) for rule in rules} == {tiling.neighbour_count}
    testing.check_gadget("wire", rules)
    assert hepta("explain", "wire.toml", "1(1)", "--step", 3, "--scenario", "spark").status == 0
    assert hepta("report", "wire.toml", "-o", "report").status == 0
    assert hk.compare_rules(hk.load_rules("report/rules/wire.txt"), rules).same
    assert hk.trace(rules, "spark", ["0"]).columns[0].rows[1].text.endswith(":S")


@pytest.mark.slow
def test_completion_finds_the_witness_rules_and_a_copy_keeps_the_tiling():
    write_wire(CORNERS)
    moves = ["T-{S=1,T=1,W=8}:S", "S-{A=1,T=1,W=8}:A", "A-{T=1-2,S=0-1,W=8,A=0}:T"]
    assert hepta("rules", "add", "wire.toml", *moves).status == 0
    assert hepta("rules", "complete", "wire.toml", "--write").status == 0
    assert hepta("rules", "new", "copy.toml", "--from", "wire.toml").status == 0
    last = hk.load_rules("copy.toml").rules[-1]
    assert hepta("rules", "remove", "copy.toml", last.number).status == 0
    assert hepta("check", "copy.toml").status == 1
    assert hepta("rules", "add", "copy.toml", last).status == 0
    assert hepta("check", "copy.toml").status == 0


def test_a_table_of_long_rules_fits_the_page():
    rules = random_rules(hk.find_tiling("6,6", "vertices"), "rotation")
    hk.export("latex", rules, path="long.tex")
    assert rules[1].neighbours in typeset("long.tex")


@pytest.mark.slow
@on_unlike_tilings
def test_a_picture_has_the_tilings_polygons(tiling):
    rules = hk.RuleSet(hk.States.of("WB"), tiling=tiling)
    figure = hk.draw(hk.Pattern({"0": "B"}), rules, hk.View(legend=False))
    [cell] = [shape for shape in outlines(figure) if shape.fill == rules.states["B"].colour]
    assert len(cell.edges) == tiling.sides


def outlines(figure):
    for shape in figure.shapes:
        if isinstance(shape, hk.Inset):
            yield from outlines(shape.figure)
        elif isinstance(shape, hk.Outline):
            yield shape


def test_saved_files_open_and_a_run_resumes():
    command = ["--rules", SAMPLES / "rules.toml", "--steps", 1]
    assert hepta("run", SAMPLES / "pattern.toml", *command, "-o", "next.toml").status == 0
    saved = hk.load_pattern("next.toml")
    # 2(2) and the five cells that share only a vertex with it, of which cell 0 is one.
    assert (saved.tiling, len(saved), saved.get("0")) == (CORNERS, 6, "B")
    assert str(saved.marks["far"]) == "1000(5)"
    assert hepta("run", "next.toml", *command, "--json").json["step"] == 2


def test_cell_0_alone_fits_any_tiling():
    dot = write("dot.toml", '[cells]\nB = ["0"]')
    result = hepta("run", dot, "--rules", SAMPLES / "rules.toml", "--steps", 1, "--json")
    assert list(result.json["cells"]) == ["0", "2(1)", "2(2)", "2(3)", "2(4)", "2(5)"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[cells]\nB = ["1(1)"]', "names no tiling, so it is on the heptagrid"),
        ('tiling = "7,3"\n[cells]\nB = ["0"]', "p.toml:1: the pattern is on the heptagrid"),
        ('tiling = [5, 4]\n[cells]\nB = ["0"]', "is on {5,4}, and cannot be used on {5,4} with"),
        ('neighbours = "vertices"\n[cells]', "p.toml:1: neighbours needs a tiling"),
        ('tiling = "5,4"\nneighbours = "vertices"\n[cells]\nB = ["1(6)"]', "from 1 to 5"),
        ('format = 2\ntiling = "5,4"\nneighbours = "vertices"\n[runs]', "[runs] is for the hep"),
    ],
)
def test_a_pattern_of_another_tiling_is_refused(text, message):
    result = hepta("run", write("p.toml", text), "--rules", SAMPLES / "rules.toml", "--steps", 1)
    assert (result.status, message in result.err) == (2, True), result.err


def test_mixing_tilings_is_an_error_in_python_too():
    rules = hk.load_rules(SAMPLES / "rules.toml")
    here = hk.cell("1(1)")
    there = hk.cell("1(1)", CORNERS)
    mixtures = [
        lambda: hk.run(hk.Pattern({here: "B"}), rules, 1),
        lambda: hk.run(hk.Pattern(tiling=CORNERS), hk.load_rules("life"), 1),
        lambda: hk.simulate(SimpleNamespace(pattern=lambda _: hk.Pattern()), rules),
        lambda: hk.Pattern({here: "B", there: "B"}),
        lambda: hk.Pattern({there: "B"}).moved(hk.Motion(here)),
        lambda: hk.Motion(here).map([there]),
        lambda: hk.distance(here, there),
        lambda: hk.draw(hk.Pattern(), rules, hk.View(here)),
        lambda: hk.compare_rules(rules, hk.load_rules("life")),
        lambda: hk.export("text", rules, hk.load_rules("life")),
        lambda: hk.load_rules(write("more.toml", 'extends = "life"\ntiling = "5,4"')),
    ]
    for mix in mixtures:
        with pytest.raises(hk.InputError, match=r"heptagrid.*\{5,4\}|\{5,4\}.*heptagrid"):
            mix()


def test_a_track_goes_through_sides():
    with pytest.raises(hk.InputError, match="share only a vertex"):
        hk.Port("in", "in", [CORNERS.center, CORNERS.center.neighbours[-1]], "B")


@pytest.mark.parametrize(
    "command",
    [
        "run --soup 1 --radius 2 --steps 1 --rules p.toml --engine dense",
        "export golly-moore p.toml",
        "prove p.toml -o proof",
    ],
)
def test_what_stays_on_the_heptagrid_refuses_the_rest_by_name(command):
    hepta("rules", "new", "p.toml", "--tiling", "5,4")
    result = hepta(*command.split())
    assert result.status == 2
    assert "serves only the heptagrid, not {5,4}" in result.err


def test_arches_refuse_another_tiling(whole):
    netlist = whole.gadget("flip-flop").circuit()
    with pytest.raises(hk.InputError, match="'arches' serves only the heptagrid"):
        hk.lay_out(netlist, hk.load_rules(SAMPLES / "rules.toml"), router="arches")


def test_auto_passes_over_engines_that_do_not_serve_the_tiling():
    rules = hk.load_rules(SAMPLES / "rules.toml")
    start = hk.soup(rules.states, 7, seed=1, tiling=CORNERS)
    assert hk.simulate(start, rules, radius=7).engine == "sparse"
    engines = hk.default_plugins().engines.items
    narrow = attrs.evolve(engines["sparse"], tilings="heptagrid")
    auto = engines["auto"].among({**engines, "sparse": narrow})
    assert auto.begin(hk.Setup(start, rules, rules.on_missing)).engine == "reference"


def test_sparse_stops_before_it_has_made_the_whole_of_too_large_a_border():
    rules = hk.load_rules(SAMPLES / "rules.toml")
    start = hk.Pattern(dict.fromkeys(hk.ring(5, CORNERS.center), "B"))
    run = hk.simulate(start, rules, engine="sparse", max_cells=300)
    with pytest.raises(hk.CellLimitError):
        run.advance()
    assert len(run._cells) <= len(start) + 300 + CORNERS.neighbour_count


@pytest.mark.parametrize("max_cells", [5, 11, 30, 40, 50, 150, 400])
def test_sparse_stops_at_the_limit_where_the_reference_stepper_does(max_cells):
    rules = hk.load_rules(SAMPLES / "rules.toml")
    endings = []
    for engine in ("reference", "sparse"):
        run = hk.simulate(hk.Pattern({"0": "B"}), rules, engine=engine, max_cells=max_cells)
        with pytest.raises(hk.CellLimitError) as ending:
            run.advance(9)
        endings.append((str(ending.value), run.step, run.pattern()))
    assert endings[0] == endings[1]


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["reference", "sparse"])
def test_a_run_stops_past_the_tilings_last_ring(engine):
    far = CORNERS.center
    for _ in range(CORNERS.max_level + 1):
        far = far.sons[1]
    run = hk.simulate(hk.Pattern({far: "B"}), hk.load_rules(SAMPLES / "rules.toml"), engine=engine)
    with pytest.raises(hk.CellLimitError, match=f"ring {CORNERS.max_level:,}"):
        run.advance()


@pytest.mark.slow
@pytest.mark.parametrize("name", ["heptagrid", "{20,3}", *(each.full_name for each in UNLIKE)])
def test_the_bundled_tilings_pass_the_contract(name):
    testing.check_tiling(name)


def test_the_contract_notices_a_tiling_that_is_not_what_it_says(monkeypatch):
    monkeypatch.setattr(PENTAGRID, "cells_at_vertex", 5)
    with pytest.raises(AssertionError, match="5 cells do not meet"):
        testing.check_tiling("5,4")
    right = VertexCell._round_corners
    monkeypatch.setattr(VertexCell, "_round_corners", lambda cell: right(cell)[::-1])
    with pytest.raises(AssertionError, match="is not where `facing_sides` says"):
        testing.check_tiling("5,4", "vertices")


def test_the_engines_contract_tries_the_tilings_that_are_declared():
    def blind(setup):
        if setup.rules.tiling is not hk.HEPTAGRID:
            setup = attrs.evolve(setup, pattern=hk.Pattern())
        return hk.ReferenceStepper(setup)

    plugins = hk.Plugins()
    engines = [hk.Engine("blind", blind, tilings="{5,4}")]
    plugins.register(SimpleNamespace(hepta_engines=hk.hookimpl(lambda: engines)), "mine")
    with pytest.raises(AssertionError, match=re.escape("on {5,4}, engine 'blind'")):
        testing.check_engine("blind", plugins=plugins)


def test_a_plugin_can_name_a_tiling_and_offer_gadgets_on_one(monkeypatch):
    assert hepta("plugins", "new", "octagrid", "--kind", "tiling").status == 0
    shutil.move("octagrid/hepta_octagrid", ".")
    gadget = '[[gadget]]\nname = "dot"\ncells.B = ["1(8)"]'
    write("dots.toml", f'tiling = "8,3"\nfamily = "dots"\n{gadget}')
    hook = "hepta_gadgets = hk.hookimpl(lambda: [hk.load_gadgets('dots.toml')])"
    write("hepta_dots.py", f"import hepta_kit as hk\n{hook}")
    Path("mine-1.dist-info").mkdir()
    write("mine-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: mine\nVersion: 1\n")
    points = "[hepta_kit]\ndots = hepta_dots\noctagrid = hepta_octagrid\n"
    write("mine-1.dist-info/entry_points.txt", points)
    monkeypatch.syspath_prepend(Path.cwd())
    # While the default plugins are being loaded, there are no default plugins to ask.
    monkeypatch.setattr(registry, "default_plugins", None)
    plugins = hk.Plugins.installed()
    testing.check_tiling("octagrid", plugins=plugins)
    path = write("dots-rules.toml", 'tiling = "octagrid"\nfamily = "dots"\nstates = {W={}, B={}}')
    rules = hk.load_rules(path, plugins=plugins)
    assert rules.gadget("dot")().pattern.under(rules).by_address() == {"1(8)": "B"}


def test_with_the_plugin_switched_off_only_the_heptagrid_is_left():
    plugins = hk.Plugins.installed(disabled=["regular"])
    assert hk.find_tiling("7,3", plugins=plugins) is hk.HEPTAGRID
    with pytest.raises(hk.InputError, match="plugin 'regular' is switched off"):
        hk.load_rules(SAMPLES / "rules.toml", plugins=plugins)


def test_schemes_on_very_many_neighbours_are_counted_or_refused():
    tiling = hk.find_tiling("64,3")
    rules = hk.RuleSet(hk.States.of("WABCDE"), symmetry="permutation", tiling=tiling)
    with pytest.raises(hk.InputError, match="more than 1,000,000 rules"):
        rules.with_rules([f"W-A[AB][BC][CD]{'*' * 60}:A"])
    # With the A turned to side 1, the B is at one of the other 63.
    turning = hk.RuleSet(hk.States.of("WAB"), tiling=tiling)
    assert len(turning.with_rules(["W-{A=1,B=1}:A"])) == 63
