import codecs
from pathlib import Path

import pytest
import tomli
from hypothesis import given, settings
from hypothesis import strategies as st

import hepta_kit as hk
from hepta_kit.formats.toml.positions import positions
from support import ROOT, patterns, rule_sets, write

SAMPLES = ROOT / "tests/samples/format-1"
PATTERN = '# café\n[cells]\nY = ["3(7)", "(7,1)"]\nB = ["0"]\n'
STATES = '[states]\nW = "#fff"\nY = "#ff0"\n'


@pytest.mark.parametrize(
    "data",
    [
        codecs.BOM_UTF8 + PATTERN.encode(),
        PATTERN.encode("utf-16"),
        PATTERN.encode("utf-16-be"),
        PATTERN.encode("utf-32"),
        PATTERN.encode("cp1252"),
        PATTERN.replace("\n", "\r\n").encode(),
        PATTERN.replace("\n", "\r").encode(),
        PATTERN.replace("cells", "Cells").replace("Y", "y").encode(),
    ],
)
def test_a_pattern_as_people_save_it(whole, data):
    Path("p.toml").write_bytes(data)
    assert hk.load_pattern("p.toml", whole.states).by_address() == {
        "0": "B",
        "1(7)": "Y",
        "3(7)": "Y",
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[cells]\nY = [\n "0",\n "1(9)"]', r"p.toml:4:2: there is no cell 1\(9\)"),
        ('[cells]\nY = ["0"]\nB = ["(0,0)"]', "p.toml:3: cell 0 is listed as both Y and B"),
        ('[cells]\n\nQ = ["0"]', "p.toml:3: 'Q' is not a state"),
        ('[cell]\nY = ["0"]', "p.toml:1: unknown key 'cell'; did you mean 'cells'"),
        ("format = 2\n[cells]", "p.toml:1: format 2 needs a newer"),
        ('[cells]\nY = ["0"', "p.toml:2:9: not valid TOML"),
        ("[cells]\nY =\u00a0[]", "p.toml:2:4: .* no-break space"),
        ("[cells]\nY = [\u201c0\u201d]", "p.toml:2:6: .* left double quotation mark"),
        ("```toml\n[cells]\n```", "p.toml:1:1: .* Markdown fence"),
        ("[cells]\nY = 3", "p.toml:2: Y must be a list"),
        ("a = " + "[" * 5000, "not valid TOML"),
        ("a = " + "9" * 5000, "not valid TOML"),
    ],
)
def test_a_bad_pattern_names_file_line_and_cause(whole, text, message):
    with pytest.raises(hk.InputError, match=message):
        hk.load_pattern(write("p.toml", text), whole.states)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            STATES + '[rules]\n1 = "Y-WWXWWWW:Y"\n2 = "Y-WW:Y"',
            r"r.toml:5:10: 'X'.*\nr.toml:6:8: .* 2 letters",
        ),
        (STATES + '[rules]\n1 = "Y-WWWWWWW:Y"\n1 = "W-WWWWWWW:W"', "r.toml:6:.* given twice"),
        (
            'extends = "margenstern6"\n[rules]\n7 = "M-MMMMMMM:M"',
            "r.toml:3: number 7 is already taken",
        ),
        ('extends = "r.toml"', "r.toml:1: r.toml is reached twice"),
        ('extends = "gone.toml"', "r.toml:1: there is no file"),
        ('symmetry = "rotate"\n' + STATES, "r.toml:1: unknown symmetry"),
        ('quiescent = "Q"\n' + STATES, "r.toml:1: the quiescent state"),
        ('[states]\nW = "red\\" onload=\\"x"', "r.toml:2: a colour is written"),
        (STATES + '[[figure]]\nname = "../x"', "r.toml:5: this name becomes a file name"),
        ('[cells]\nY = ["0"]', "is a pattern, not a rule set"),
    ],
)
def test_a_bad_rule_set_names_file_line_and_cause(text, message):
    with pytest.raises(hk.InputError, match=message):
        hk.load_rules(write("r.toml", text))


def test_positions_survive_every_kind_of_toml():
    text = '''a = """one
# "two" [x]
"""
b = [ # [
  1.5, 'x]',
  { "c.d" = 1979-05-27 07:32:00, e = [2] },
]
[[t]]
[[t]]
[t.u]
v.w = 3
'''
    assert tomli.loads(text)
    found = positions(text)
    assert [found[p][0] for p in [("b", 1), ("b", 2, "c.d"), ("b", 2, "e", 0)]] == [5, 6, 6]
    assert (found["t", 1], found["t", 1, "u", "v", "w"]) == ((9, 1), (11, 7))


@pytest.mark.slow
@given(st.data(), rule_sets())
def test_what_is_saved_loads_again(data, rules):
    pattern = hk.Pattern(data.draw(patterns(rules.states)).cells, {data.draw(st.text()): "7(6)"})
    hk.save_pattern(pattern, "p.toml")
    hk.save_rules(rules, "r.toml")
    assert hk.load_pattern("p.toml") == pattern
    loaded = hk.load_rules("r.toml")
    assert (loaded.rules, loaded.states, loaded.symmetry) == (
        rules.rules,
        rules.states,
        rules.symmetry,
    )


def test_format_1_samples_open_whole():
    rules = hk.load_rules(SAMPLES / "rules.toml")
    assert (rules.name, rules.states.letters, rules[700].reason) == ("sample", "WYBGRMX", "why")
    assert 3 not in {rule.number for rule in rules}
    report = hk.write_report(rules, "out")
    assert report.findings.passed
    assert {"elbow", "spot"} <= {outcome.scenario.name for outcome in report.findings.outcomes}
    assert report.errata.reproduced == 1
    pattern = hk.load_pattern(SAMPLES / "pattern.toml")
    assert (len(pattern), pattern.marks) == (5, {"a.R0": hk.CENTER})
    assert hk.try_scenario(hk.load_rules(SAMPLES / "circuit.toml"), "toggle").passed
    pack = hk.load_gadgets(SAMPLES / "gadgets.toml")
    assert (pack.family, pack.gadgets[0].name, pack.rules) == (
        "margenstern6",
        "stub",
        ("M-MMMMMMM:M",),
    )


VALUES = [
    "0",
    "-1",
    '""',
    '"x"',
    '"0"',
    "[]",
    "{}",
    "[[]]",
    "true",
    "1.5",
    "[{}]",
    '["Y"]',
    "{ a = 1 }",
]


@pytest.mark.slow
@settings(max_examples=150)
@given(st.data(), st.sampled_from(["rules", "pattern", "gadgets"]), st.sampled_from(VALUES))
def test_no_value_in_any_place_gives_a_traceback(data, kind, value):
    lines = (SAMPLES / f"{kind}.toml").read_text("utf-8").splitlines()
    index = data.draw(st.sampled_from([i for i, line in enumerate(lines) if " = " in line]))
    lines[index] = f"{lines[index].partition(' = ')[0]} = {value}"
    Path("base.toml").write_bytes((SAMPLES / "base.toml").read_bytes())
    load = {"rules": hk.load_rules, "pattern": hk.load_pattern, "gadgets": hk.load_gadgets}[kind]
    try:
        load(write("fuzzed.toml", "\n".join(lines)))
    except hk.InputError as error:
        assert ".toml" in str(error)
