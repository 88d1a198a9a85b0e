"""Every line that could hold a rule is read, reported or refused."""

import csv
import io
import subprocess
import sys
import zipfile
from itertools import product
from pathlib import Path

import openpyxl
import pytest

import hepta_kit as hk
from support import hepta, need, write

STILL = "W-WWWWWWW:W"
GROWS = "W-WWWWRGB:B"
FIRST = "1 & W & WWWWWWW & W \\\\\n"
SECOND = "2 & W & WWWWRGB & B \\\\\n"
OTHER = "3 & B & WWWWWWW & B \\\\\n"
GOLLY = (
    "@RULE t\n@TABLE\nn_states:4\nneighborhood:heptagrid\nsymmetries:rotate7\n0,0,0,0,0,0,0,1,1\n"
)


def tabular(*rows):
    return "\\begin{tabular}{rccc}\n" + "".join(rows) + "\\end{tabular}\n"


def read(text, name="t.txt", **settings):
    return hk.import_rules(write(name, text), **settings)


def spelled(imported):
    return list(map(str, imported.rules))


def skipped(imported):
    return [line.location.line for line in imported.skipped_lines]


def workbook(name, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(name)
    return book


@pytest.mark.parametrize(
    "text",
    [
        tabular("1 & W &\n WWWWWWW & W \\\\[2pt] 2 & W & WWWW\\textbf{R}GB & \\color{red}B"),
        tabular("1&W&W&W&W&W&W&W&W&W\\\\ 2&W&W&W&W&W&R&G&B&B"),
        tabular("n & \\multicolumn{7}{c}{neighbours} & cell & next\\\\", "1&W&W&W&W&W&W&W&W&W\\\\",
                "2&W&W&W&W&R&G&B&W&B"),
        tabular("no & state & \\multicolumn{7}{c}{neighbours} & next\\\\ &&7&6&5&4&3&2&1&\\\\",
                "1&W&W&W&W&W&W&W&W&W\\\\ 2&W&B&G&R&W&W&W&W&B"),
        tabular("$n$ & $c$ & $n_1\\dots n_7$ & $c'$ \\\\", FIRST, SECOND),
        tabular("author & year \\\\ Smith & 2003") + tabular(FIRST, SECOND),
        "\\newcommand{\\r}[4]{#1 #2-#3:#4}\\r{1}{W}{WWWWWWW}{W} \\r 2 W{WWWW\\emph RGB}B",
        "\\def\\r#1#2#3#4{#1: #4-#2:#3}\\r1{WWWWWWW}WW \\r2{WWWWRGB}BW",
        "\\def\\r #1,#2,#3.{#1 & W & #2 & #3\\\\}" + tabular("\\r 1,WWWWWWW,W.\\r 2,WWWWRGB,B."),
        "\\def\\X{B}{\\def\\X{G}}\\let\\Y\\X" + tabular(FIRST, "2 & W & WWWWRG\\X & \\Y"),
        "\\newif\\ifall\\alltrue" + tabular(FIRST, "\\ifall\n", SECOND, "\\else\n", OTHER, "\\fi"),
        "\\newenvironment{rs}{\\begin{array}{cc}}{\\end{array}}\\begin{rs}" + FIRST + SECOND,
        "\\begin{align*} W,\\;WWWWWWW &\\to W \\\\ W,\\;WWWWRGB &\\mapsto B\\end{align*}",
        "\\halign{#&#&#&#\\cr 1&W&WWWWWWW&W\\cr 2&W&\\verb|WWWWRGB|&B\\cr}",
    ],
)  # fmt: skip
def test_latex_as_people_write_it(text):
    assert spelled(read(text, "t.tex", states="WBGR")) == [STILL, GROWS]


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (tabular(FIRST, "\\iffalse\n", SECOND, "\\fi\n"), 4),
        (tabular(FIRST, "\\begin{comment}\n", SECOND, "\\end{comment}\n"), 4),
        (tabular(FIRST, "% " + SECOND), 3),
        (tabular(FIRST) + "\\end{document}\n" + SECOND, 5),
        (tabular(FIRST) + "\\endinput\n" + SECOND, 5),
        (tabular(FIRST) + "\\begin{verbatim}\n" + SECOND + "\\end{verbatim}", 5),
        (tabular(FIRST, "2 & W & WWWWRGB & \\\\\n"), 3),
        (tabular(FIRST, "$\\vdots$ \\\\\n"), 3),
        (tabular(FIRST, "\\morerules\n"), 3),
        (tabular(FIRST) + "We also need W-WWWWRGB:B.", 4),
        (tabular(FIRST) + "Compare \\quote{W}{WWWWRGB}{B}.", 4),
        (tabular(FIRST) + "\\input{absent}", 4),
    ],
)
def test_latex_that_is_not_read_is_reported_by_line(text, line):
    imported = read(text, "t.tex")
    assert (spelled(imported), skipped(imported)) == ([STILL], [line])


def test_included_files_are_read_but_only_from_the_same_folder():
    Path("paper").mkdir()
    write("paper/rows.tex", SECOND)
    write("outside.tex", OTHER)
    text = tabular(FIRST, "\\input{rows}\n", "\\input ../outside\n")
    imported = read(text, "paper/t.tex", states="WBGR")
    assert (spelled(imported), skipped(imported)) == ([STILL, GROWS], [4])
    assert imported.rules[2].location == hk.Location(str(Path("paper/rows.tex")), 1)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("t.tex", tabular("1 & WWWWWWW & 2 & WWWWRGB"), r":2: .*\(number, 7 letters, number, 7"),
        ("t.tex", tabular("1 & WWWWWWW & W\\\\\n2 & WWWWRGB & B"), ":2: .*a column is missing"),
        ("t.tex", tabular(FIRST, "2 & W & WWWWRGB & \\sout{G} B"), r":3: .*\\sout is not defined"),
        ("t.tex", tabular(FIRST, "\\ifnum1>0\n", SECOND, "\\fi"), ":3: .*depends on a condition"),
        ("t.tex", "\\r{1}{W}{WWWWWWW}{W}\n\\r{2}{W}", r":2: \\r needs a state"),
        ("t.tex", "\\def\\a{\\a\\a\\a}\\a", ":1: .*which is the limit"),
        ("t.tex", "\\input{t}", ":1: files include each other more than 20 deep"),
        ("t.tex", tabular("next&neighbours&state\\\\B&WWWWRGB&W\n") + tabular("B&WWWWWWG&W"),
         ":5: this table has no header"),
        ("t.csv", "suivant;voisins;etat\nB;WWWWRGB;W", ":1:1: this header is not.*--columns"),
        ("t.csv", "a,b,c,d,e,f,g,h,i\nB,W,W,W,W,W,W,W,B", ":1:1: this header is not"),
        ("t.txt", "after around before\nB WWWWRGB W", ":1:1: this header is not"),
        ("t.csv", "state,neighbours (clockwise),next\nW,WWWWRGB,B", ":1:1: this header is not"),
        ("t.csv", "n0,n1,n2,n3,n4,n5,n6,n7,next\nW,W,W,W,W,W,W,B,B", "numbered 0, 1, .* 7, not"),
        ("t.csv", "state,neighbours,next\n0,11,1", ":2:1: .*lost its leading zeros"),
        ("t.csv", "state,neighbours,next\n0,1.11E+06,1", ":2:1: .*lost its leading zeros"),
        ("t.csv", "state,neighbours,next\nW,WWWWWWW,W,B", ":2:1: this row has 4 cells"),
        ("t.csv", 'rule,note\nW-WWWWWWW:W,"a\nW-WWWWRGB:B,b', ":2:1: .* never closed"),
        ("t.csv", "0,0,0,0,0,0,0,0,0,0\n0,1,1,0,0,0,0,0,0,1", ":2:1: this row has 10 digits"),
        ("t.csv", "5,0,0000000,0\n1,,0000011,1", ":2:1: a cell of this rule is empty"),
        ("t.csv", "2,0,0,0,0,0,0,0,0,0\n1,0,0,0,0,0,0,1,1,", ":2:1: .*differ by a column"),
        ("t.csv", "on_missing: keep\n1,W,WWWWWWW,W\n2,W,WWWWRGB,", ":3:1: .*no next state"),
        ("t.txt", "1 0000000 0\n2 0000001 1\n3 0000011 1", ":1:1: .*a column is missing"),
        ("t.csv", "state,neighbours,next\nW,WWWWWWW,W\nW,pending,B", ":3:1: 'pending' reads as"),
        ("t.txt", "W WWWWWWb B\nW WWWWWWB b", "b and B may be one state or two"),
        ("t.txt", "W WWWWWWW W\n¬W WWWWRGB B", ":2:1: '¬' is not part of a rule"),
        ("t.txt", "symetry: none\nW WWWWRGB B", ":1:1: .*did you mean 'symmetry'"),
        ("t.txt", "symmetry: none\nsymmetry: rotation\nW WWWWRGB B", ":2:1: .*on line 1 too"),
        ("t.txt", "B2/S/C25", "65,739,375 rules; the limit"),
        ("t.txt", "B28/S/C3", "counts run from 0 to 7"),
        ("t.rule", GOLLY + "symmetries:none", ":7: .*another value on line 5"),
        ("t.rule", "@RULE t\n@TREE\n" + GOLLY[8:], "has a @TREE"),
        ("t.rule", GOLLY.replace(":4", ":11") + "000000011", ":7: with over 10 states, use commas"),
    ],
)  # fmt: skip
def test_what_is_unclear_is_refused_with_its_line_and_cause(name, text, message):
    with pytest.raises(hk.InputError, match=message):
        read(text, name)


@pytest.mark.parametrize(
    "text",
    [
        "W0 W0 W0 W0 W0 W0 W0 Bl Bl",
        "Bl-W0W0W0W0W0W0Bl:W0",
        "1 Bl WWWWWWW W",
        "W WWWWWWBl W",
        "W WWWWWWB B'",
        "white white white white white white white black black",
        "states: W0 Bl\nW WWWWWWW W",
        "state,n1,n2,n3,n4,n5,n6,n7,next\nq0,q0,q0,q0,q0,q0,q0,q1,q1",
        tabular("1 & $W_0$ & WWWWWWW & W"),
    ],
)
def test_a_long_name_for_a_state_is_told_the_limit(text):
    with pytest.raises(hk.InputError, match="a state is one character"):
        read(text)


def test_states_given_as_a_flag_are_not_cut_into_letters():
    with pytest.raises(hk.InputError, match="a state is one character"):
        read("W WWWWWWW W", states="W0,Bl")


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("n1,n2,n3,n4,n5,n6,n7,self,next\nW,W,W,W,R,G,B,W,B", None),
        ("state,n6,n5,n4,n3,n2,n1,n0,next\nW,B,G,R,W,W,W,W,B", None),
        ("Next state   Neighbours   Current state\nB WWWWRGB W", None),
        ("# next neighbours state\nB WWWWRGB W", None),
        ("neighbourhood,next\nW-WWWWRGB,B", None),
        ('state;neighbours;next;note\nW;W,W,W,W,R,G,B;B;"a;\nb #3"', None),
        (",0,1,2\n0,W,WWWWRGB,B", None),
        ("suivant;voisins;etat;x\nB;WWWWRGB;W;3", "next,neighbours,state,skip"),
        ("a,b,c,d,e,f,g,h,i\nB,G,R,W,W,W,W,W,B", "n7-n1,state,next"),
        ("state,neighbours,next\nB,WWWWRGB,W", ["next", "neighbours", "state"]),
        ("WWWWRGB W B", "neighbours state next"),
    ],
)
def test_the_header_or_the_user_decides_the_columns(text, columns):
    assert spelled(read(text, states="WBGR", columns=columns)) == [GROWS]


def test_columns_that_make_no_rule_are_refused():
    write("t.csv", "W,WWWWRGB,B")
    for columns, message in ("state,around,next", "'around'"), ("state,next", "the neighbours"):
        result = hepta("import", "t.csv", "-o", "r.toml", "--columns", columns)
        assert (result.status, message in result.err) == (2, True)


def test_a_header_of_numbers_is_no_rule():
    imported = read("0,1,2,3,4,5,6,7,8\n0,0,0,0,0,0,0,0,0\n1,0,0,0,0,0,1,1,1")
    assert spelled(imported) == ["0-0000000:0", "1-0000011:1"]
    assert (imported.rules.states.letters, skipped(imported)) == ("01", [1])


def test_an_odd_number_and_an_unknown_column_are_noted():
    notes = read("number,state,neighbours,next,weight\n7b,W,WWWWWWW,W,3", states="W").notes
    assert "'weight'" in notes[0]
    assert notes[1].startswith("line 2: '7b' is not a whole number")


def test_a_rule_that_stray_quotes_swallow_is_reported():
    imported = read('rule,note\nW-WWWWWWW:W,"\nW-WWWWRGB:B,"\n')
    assert (spelled(imported), skipped(imported)) == ([STILL], [2])


def test_an_import_ends_with_its_counts():
    write("t.txt", "My rules\nW WWWWRGB B\nW BWWWWRG B\n# B WWWWWWW B\nW WWWWWWW W")
    result = hepta("import", "t.txt", "-o", "r.toml", "--json")
    assert result.err.splitlines()[-1] == "read 3 rules, merged 1, skipped 2 lines"
    assert [result.json[key] for key in ("read", "merged", "skipped", "rules")] == [3, 1, 2, 2]
    assert [line["line"] for line in result.json["skipped_lines"]] == [1, 4]


@pytest.mark.parametrize("line", ["symmetries: none", "# Symmetry = none", "symmetry,none,"])
def test_the_symmetry_may_be_declared_in_other_words(line):
    assert read(f"{line}\nW BWWWWWW B").rules.symmetry == "none"


def test_a_table_that_is_not_rotation_invariant_keeps_its_spellings():
    write("t.txt", "W GWWWWWW G\nW WGWWWWW W\nW WWGWWWW G")
    result = hepta("import", "t.txt", "-o", "r.toml")
    assert result.status == 1
    assert "rotated by 1" in result.err
    assert "--symmetry none" in result.err
    assert [rule.neighbours for rule in hk.load_rules("r.toml")] == [
        "GWWWWWW",
        "WGWWWWW",
        "WWGWWWW",
    ]


@pytest.mark.parametrize(
    ("text", "births", "survivals", "count"),
    [
        *((text, "3", "23", 2) for text in ("B 3 S 2 3", "B3S23", "S23/B3", "23/3", "B3/S2,3")),
        ("Life\n3/4/25\nrule = b3/s23", "3", "23", 2),
        *((text, "2", "", 3) for text in ("B2/S/C3", "/2/3", "g3b2s", "B2/S/3")),
        ("345/2/4", "2", "345", 4),
    ],
)
def test_life_like_and_generations_rules_mean_what_golly_says(text, births, survivals, count):
    rules = read(text).rules
    assert len(rules.states) == count
    for state, live in product(range(count), range(8)):
        if state == 0:
            expected = int(str(live) in births)
        else:
            expected = 1 if state == 1 and str(live) in survivals else (state + 1) % count
        # Dying cells do not count as live.
        others = "0" if count == 2 else "2"
        assert rules.next_state(f"{state}-{('1' * live).ljust(7, others)}") == str(expected)


def test_a_rule_whose_states_are_b_and_s_is_not_life_like():
    assert spelled(read("B 0000001 S", states="01BS")) == ["B-0000001:S"]


def test_our_csv_survives_a_program_that_drops_comments_and_converts_numbers():
    life = hk.load_rules("life")
    lines = [line for line in hk.export("csv", life).splitlines() if not line.startswith("#")]
    saved = io.StringIO()
    rows = ([int(cell) if cell.isdigit() else cell for cell in row] for row in csv.reader(lines))
    csv.writer(saved).writerows(rows)
    back = read(saved.getvalue(), "t.csv").rules
    assert hk.compare_rules(life, back).same


def test_a_workbook_is_read_as_shown_wherever_rules_are_accepted():
    rows = [["next", "neighbours", "state"], [1, 11, 0.0]]
    book = workbook("t.xlsx", rules=rows, old=[[0, "0000011", 0]])
    book["rules"]["B2"].number_format = "0000000"
    book["old"].sheet_state = "hidden"
    book.save("t.xlsx")
    assert hepta("check", "t.xlsx", "--json").json["rules"] == 1
    imported = hk.import_rules("t.xlsx")
    assert spelled(imported) == ["0-0000011:1"]
    assert [str(line.location) for line in imported.skipped_lines] == ["t.xlsx[old]:1"]


def test_a_workbook_is_not_taken_for_an_empty_file():
    workbook("t.xlsx", rules=[["W", "WWWWWWW", "W"]])
    with pytest.raises(hk.InputError):
        hk.load_pattern("t.xlsx")
    assert hepta("import", "t.xlsx", "-o", "t.xlsx").status == 2


def test_a_workbook_that_cannot_be_read_says_why(monkeypatch):
    workbook("t.xlsx", rules=[["W", "WWWWWWW", "W"], ["B", "WWWWWWW", "=A2"]])
    with pytest.raises(hk.InputError, match=r"t.xlsx\[rules\]:2: the formula in C2 has no saved"):
        hk.load_rules("t.xlsx")
    with zipfile.ZipFile("other.xlsx", "w") as archive:
        archive.writestr("a.txt", "no workbook")
    with pytest.raises(hk.InputError, match="is not a readable workbook"):
        hk.load_rules("other.xlsx")
    with zipfile.ZipFile("huge.xlsx", "w") as archive:
        archive.writestr("a.txt", "")
        archive.getinfo("a.txt").file_size = 257 * 2**20
    with pytest.raises(hk.InputError, match="unpacked, it is past the limit"):
        hk.load_rules("huge.xlsx")
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(hk.InputError, match=r"hepta-kit\[xlsx\]"):
        hk.load_rules("t.xlsx")


@pytest.mark.parametrize(
    ("lines", "colours"),
    [
        ("1 16 32 48 navy\n2 1 2 3\n3 9 9 9  # dark\n77 0 0 0", ["#102030", "#010203", "#090909"]),
        ("0 0 200  100 0 0  blue to red", ["#0000c8", "#320064", "#640000"]),
    ],
)
def test_gollys_colours_may_have_remarks_or_be_a_gradient(lines, colours):
    states = read(f"{GOLLY}@COLORS\n{lines}", "t.rule").rules.states
    assert [state.colour for state in states][1:] == colours


def test_golly_reads_only_its_first_table_and_ignores_comments():
    extra = "# states: 4\n# symmetry: the usual\n@TABLE\n1,0,0,0,0,0,0,1,2\n@NOTES\n200000012"
    imported = read(GOLLY + extra, "t.rule")
    assert (spelled(imported), skipped(imported)) == (["0-0000001:1"], [10, 12])
    assert len(imported.rules.states) == 4


def test_of_two_overlapping_bindings_the_one_that_golly_takes_wins():
    table = "@RULE t\n@TABLE\nn_states:3\nneighborhood:{}\nsymmetries:permute\n"
    table += "var a={{1,2}}\nvar b={{1,2}}\n0,a,a,b,b,0,0,0{},a\n"
    write("t.rule", table.format("Moore", ",0"))
    write("in.rle", "x = 3, y = 3, rule = t\nA.A2$B.B!\n")
    command = ["-a", "RuleLoader", "-s", "./", "-m", "1", "-o", "out.rle", "in.rle"]
    subprocess.run([need("bgolly"), *command], check=True, capture_output=True)
    middle_row = Path("out.rle").read_text().split("$")[1]
    ours = read(table.format("heptagrid", ""), "ours.rule").rules
    assert middle_row == {"1": ".A", "2": ".B"}[ours.next_state("0-1122000")]


def test_an_edited_rotation_in_a_moore_file_is_a_conflict():
    text = hk.export("golly-moore", read("0 0000001 1").rules)
    edited = text.replace("0,1,0,0,0,0,0,0,any,1", "0,1,0,0,0,0,0,0,any,0")
    assert len(read(edited, "t.rule").rules.conflicts) == 1


def test_a_file_name_that_golly_cannot_load_is_warned_of(caplog):
    rules = read("0 0000001 1").rules
    hk.export("golly-moore", rules, path="two-words.rule")
    assert not caplog.text
    hk.export("golly-moore", rules, path="two words.rule")
    assert "only from a file named two-words.rule" in caplog.text


def test_a_form_feed_starts_no_line_of_a_program():
    with pytest.raises(hk.InputError, match=r"p.txt:3: unknown label 'end'"):
        hk.load_program(write("p.txt", "inc x\n\f\ngoto end\n"))


@pytest.mark.parametrize("line", ["W-WWWWWWW:W", "0 0000000 0", "7,0,0,0,0,0,0,0,0,0"])
def test_a_bare_rule_among_others_is_no_header(line):
    lines = [line.replace("7", str(number)) for number in range(11, 31)]
    assert hk.import_rules(write("r.txt", "\n".join(lines))).read == 20


def test_the_second_row_of_a_repeated_header_is_not_taken_for_a_bare_rule():
    header = "state,neighbours,,,,,,,next\nc,1,2,3,4,5,6,7,c'\n"
    text = f"{header}W,W,W,W,W,W,W,W,W\n{header}B,W,W,W,W,W,W,W,W\n"
    rules = hk.import_rules(write("r.csv", text)).rules
    assert list(map(str, rules)) == ["W-WWWWWWW:W", "B-WWWWWWW:W"]
