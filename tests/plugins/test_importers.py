from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hepta_kit as hk
from support import hepta, rule_sets, write

FORMATS = {"text": "txt", "csv": "csv", "latex": "tex", "golly": "rule", "golly-moore": "rule"}
GOLLY = "@RULE t\n@TABLE\nn_states:3\nneighborhood:heptagrid\nsymmetries:{}\n{}\n"


def imported(text, name="list.txt"):
    return hk.import_rules(write(name, text)).rules


@pytest.mark.parametrize("first", FORMATS)
@pytest.mark.parametrize("second", FORMATS)
@settings(max_examples=3)
@given(data=st.data())
def test_export_then_import_keeps_the_function(first, second, data):
    for symmetry in hk.Symmetry:
        original = rules = data.draw(rule_sets(symmetries=[symmetry], most_states=4))
        for name, format in (("first", first), ("second", second)):
            hk.export(format, rules, path=f"{name}.{FORMATS[format]}")
            rules = hk.load_rules(f"{name}.{FORMATS[format]}")
        assert hk.compare_rules(original, rules).same


@pytest.mark.parametrize("format", FORMATS)
def test_the_papers_table_keeps_its_numbers_and_order_of_states(whole, format):
    hk.export(format, whole, path=f"r.{FORMATS[format]}")
    back = hk.load_rules(f"r.{FORMATS[format]}")
    assert [(r.number, str(r)) for r in back] == [(r.number, str(r)) for r in whole]


@pytest.mark.parametrize(
    "text",
    [
        "Y-WWWBWWY:B\nB-WWWRWWY:R",
        "My rules, second try\n\n152 Y WWWBWWY B\n\n17. b wwwrwwy r  # rear\n",
        "Y-WWWBWWY:B (152)\nB-WWWRWWY:R 17",
        "number,state,neighbours,next\n152,Y,WWWBWWY,B\n,,,\n17,B,WWWRWWY,R\n",
        'sep=;\n"#";"State";"Neighbors";"Next state"\n'
        '"152";"Y";"WWWBWWY";"B"\n"17";"B";"WWWRWWY";"R"',
        "next\tnote\tstate\tneighbourhood\nB\tthe front\tY\tWWWBWWY\nR\t\tB\tWWWRWWY",
        "state,n1,n2,n3,n4,n5,n6,n7,next\nY,W,W,W,B,W,W,Y,B\nB,W,W,W,R,W,W,Y,R",
        "| no | rule |\n|---|---|\n| 152 | Y-WWWBWWY:B |\n| 17 | B-WWWRWWY:R |",
        "Y\u00a0WWWBWWY\u00a0->\u00a0B\nB – WWWRWWY => R",
        "\\begin{tabular}{llll}\n152 & Y & \\texttt{WWWBWWY} & B\\\\\n"
        "17 & B & WWWRWWY & R\\\\ % x\n",
        "\\documentclass{article}\n\\cellrule {152} Y {WWWBWWY} B\n%\\cellrule {1} Y {WWWWWWW} B\n"
        "\\cellrule{17}{B}{WWWRWWY}{R}",
    ],
)
def test_lists_as_people_type_them(text):
    rules = hk.import_rules(write("list.txt", text), states="WYBR").rules
    assert list(map(str, rules)) == ["Y-WWWBWWY:B", "B-WWWRWWY:R"]
    assert [rule.number for rule in rules] == ([152, 17] if "152" in text else [1, 2])


@pytest.mark.parametrize(
    "text",
    [
        "Y-WWW:B\nB-WWWRWWY:R",
        "#REF!,Y,WWWBWWY,B\n2,B,WWWRWWY,R",
        "number,state,neighbours,next\n1,Y,to be decided,B\n2,B,WWWRWWY,R",
    ],
)
def test_a_damaged_first_row_is_not_taken_for_a_title(text):
    with pytest.raises(hk.InputError, match=r"list.txt:[12]"):
        imported(text)


def test_digits_can_be_states():
    rules = imported("0 0000001 1\n7 1 0000011 0\n100000000")
    assert [(r.number, str(r)) for r in rules] == [
        (8, "0-0000001:1"),
        (7, "1-0000011:0"),
        (9, "1-0000000:0"),
    ]


def test_rotations_are_merged_and_the_guess_is_shown():
    path = write("list.txt", "W WWWWWWW W\nY WWWBWWY B\nY BWWYWWW B\nY YWWWBWW B")
    result = hepta("import", path, "-o", "r.toml", "--json")
    assert (result.json["rules"], result.json["merged"], result.json["quiescent"]) == (2, 2, "W")
    assert "guessed W Y B" in result.err


def test_all_slips_are_reported_at_once_with_line_and_column(whole):
    lines = hk.export("text", whole).splitlines()
    lines[0], lines[151], lines[299] = "1 W WWWWWW W", "152 Y WWWXWWY B", "300 B WWWWBBM Q"
    result = hepta("import", write("list.txt", "\n".join(lines)), "-o", "r.toml")
    assert (result.status, Path("r.toml").exists()) == (2, False)
    for message in (
        "1:5: the neighbourhood WWWWWW has 6",
        "152:10: 'X' is not",
        "300:15: 'Q' is not",
    ):
        assert f"list.txt:{message}" in result.err


def test_a_conflict_is_imported_and_reported():
    result = hepta(
        "import", write("list.txt", "Y WWWBWWY B\nY BWWYWWW Y"), "-o", "r.toml", "--json"
    )
    assert (result.status, len(result.json["conflicts"]), len(hk.load_rules("r.toml"))) == (1, 1, 2)


def test_import_replaces_an_import_but_not_work():
    write("list.txt", "Y WWWBWWY B")
    assert [hepta("import", "list.txt", "-o", "r.toml").status for _ in range(2)] == [0, 0]
    hepta("rules", "add", "r.toml", "B-WWWWWWW:B")
    assert hepta("import", "list.txt", "-o", "r.toml").status == 2


def test_gollys_variables_are_bound_and_its_first_match_wins():
    body = "var a={1,2}\nvar b={a}  # a copy\n0,a,a,0,0,0,0,0,a\n0,a,b,0,0,0,0,0,1\n100000002"
    rules = imported(GOLLY.format("rotate7", body), "t.rule")
    assert set(map(str, rules)) == {
        "0-0000011:1", "0-0000022:2", "0-0000012:1", "0-0000021:1", "1-0000000:2",
    }  # fmt: skip
    assert rules.on_missing == "keep"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            GOLLY.replace("heptagrid", "vonNeumann").format("rotate4", ""),
            "t.rule:4: .* vonNeumann neighbourhood",
        ),
        (GOLLY.replace("heptagrid", "Moore").format("none", ""), "Moore neighbourhood"),
        (GOLLY.format("rotate8", ""), "t.rule:5: symmetries must be"),
        (
            GOLLY.format("none", "0,0,0,3,0,0,0,0,1\n0,0,1"),
            "t.rule:6:7: '3' is neither.*\nt.rule:7:1: a row needs 9",
        ),
        (GOLLY.format("none", "var a={1,2}\n1,0,0,0,0,0,0,0,a"), "t.rule:7: .* do not bind"),
    ],
)
def test_a_bad_golly_file_names_its_cause(text, message):
    with pytest.raises(hk.InputError, match=message):
        imported(text, "t.rule")


@pytest.mark.slow
@settings(max_examples=400)
@given(st.data(), st.sampled_from(list(FORMATS)))
def test_no_damage_gives_a_traceback(whole, data, format):
    text = bytearray(hk.export(format, hk.RuleSet(whole.states, whole.rules[150:153])).encode())
    junk = st.binary(max_size=3) | st.text('0129WYb{}[]*=,;:#%&"\\\n -²', max_size=6).map(
        str.encode
    )
    for _ in range(data.draw(st.integers(1, 4))):
        start = data.draw(st.integers(0, len(text)))
        text[start : start + data.draw(st.integers(0, 12))] = data.draw(junk)
    Path(name := f"r.{FORMATS[format]}").write_bytes(text)
    try:
        hk.load_rules(name)
    except hk.InputError as error:
        # A crash inside an importer would be passed on as the plugin's failure.
        assert (str(error).startswith(name), error.__cause__) == (True, None)
