"""Rules and patterns that are typed in the place of a file's name."""

from pathlib import Path
from urllib.parse import quote

import pytest

import hepta_kit as hk
from exploring_support import GLIDER, are_congruent
from support import hepta, write

# Both are from the help page of the Hyperbolic Cellular Automata Simulator, by Dmitry Shintyakov.
# It calls the first a spaceship of period 10 under B3/S27.
SPACESHIP = (
    "3$9$(b|1(A(B2|1)))(b2|1(A(B2|1)))(b3|1(A(B2|1)))(A(b2|1)(B2|1))(b4|1)"
    "(a(B3|1(a(B|1)))(B2|1(a(B|1)))(B|1))"
)
SAMPLE = (
    "7$3$(A2(B|1))(A3(B|1))(b(A3(B|1)(b|1)))(a3(B|1))(B|1(a(B|1)))(a2(B|1))(A(B(a(B|1))))(a(B|1))"
)


def test_the_simulators_spaceship_glides_as_its_author_says():
    rules = hk.load_rules("B3/S27@3,9v")
    link = f"https://example.org/index.html?grid=3,9&cells={quote(SPACESHIP)}&generation=0"
    wrapped = write("ship.txt", f"{SPACESHIP[:50]}\r\n {SPACESHIP[50:]}\r\n")
    for source in (SPACESHIP, link, wrapped):
        identity = hk.identify(hk.load_pattern(source), rules)
        assert (identity.kind, identity.period) == ("glider", 10)


@pytest.mark.parametrize("symbol", ["7$3$", "5$4$", "3$7$"])
def test_the_moves_obey_the_von_dyck_group(symbol):
    p, q, _ = symbol.split("$")
    plain = hk.load_pattern(symbol + "|1(b|2)")
    for nothing in (f"(a{p}", f"(b{q}", "(a(b(a(b", "(b2(B2", "(a-1(a"):
        assert hk.load_pattern(f"{symbol}{nothing}|1(b|2){')' * nothing.count('(')}") == plain


def test_numbers_stand_for_the_states_in_order():
    pattern = hk.load_pattern("7$3$|2(b|1)(B|0)", hk.States.of("WYB"))
    assert are_congruent(pattern, hk.Pattern({"0": "B", "1(1)": "Y"}))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("7$3$(a|1", "cut short"),
        ("7$3$(a|1))", "cannot be read from '\\)'"),
        ("7$3$(c|1)", "cannot be read"),
        ("7$3$|1(a|2)", "two states"),
        ("7$3$|3", "has state 3"),
        ("4$4$|1", "does not tile"),
        ("5$4$|1", "cannot be used on the heptagrid"),
    ],
)
def test_a_bad_pattern_string_is_refused(text, cause):
    with pytest.raises(hk.InputError, match=rf"p\.txt: .*{cause}"):
        hk.load_pattern(write("p.txt", text), hk.States.of("012"), tiling=hk.HEPTAGRID)


def test_a_pattern_string_is_imported_as_a_pattern_file():
    result = hepta("import", write("sample.txt", SAMPLE), "-o", "p.toml", "--json")
    assert (result.status, result.json["cells"]) == (0, SAMPLE.count("|"))
    assert hk.load_pattern("p.toml") == hk.load_pattern(SAMPLE)
    assert hepta("import", "sample.txt", "-o", write("r.toml", 'extends = "life"')).status == 2
    assert Path("r.toml").read_text() == 'extends = "life"'


def test_a_life_like_rule_is_the_table_that_a_file_gives():
    assert hk.compare_rules(hk.load_rules("b3/s23"), hk.load_rules("life")).same
    assert hk.load_rules("B3/S23@5,4v").tiling is hk.find_tiling("5,4", "vertices")
    assert hk.load_rules("B2/S/C3").states.letters == "012"


def test_a_file_comes_before_a_word():
    write("B2S34", 'extends = "pulse"')
    write(GLIDER, '[cells]\n1 = ["0"]')
    assert hk.load_rules("B2S34").states == hk.load_rules("pulse").states
    assert len(hk.load_pattern(GLIDER)) == 1


@pytest.mark.parametrize(
    "command",
    [
        "check B2/S34",
        f"run {GLIDER} --rules B2/S34 --steps 4",
        f"explain B2/S34 0 --step 1 --pattern {GLIDER}",
        f"export svg B2/S34 --pattern {GLIDER} -o out.svg",
        "export golly B2/S34 -o out.rule",
        "rules new mine.toml --from B2/S34",
        "rules diff B2/S34 b2s34",
        "rules complete B2/S34",
    ],
)
def test_words_serve_wherever_a_file_would(command):
    result = hepta(*command.split())
    assert result.status == 0, result.err


@pytest.mark.parametrize(
    ("command", "cause"),
    [("check B9/S2", "B9/S2"), ("rules add B2/S34 1-0000000:1", "edit a copy")],
)
def test_a_rule_that_cannot_serve_is_refused(command, cause):
    result = hepta(*command.split())
    assert (result.status, cause in result.err) == (2, True), result.err
