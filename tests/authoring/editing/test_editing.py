import codecs
import json
import subprocess
from pathlib import Path

import pytest

import hepta_kit as hk
from support import HEPTA, hepta, write

TEXT = """# my rules
[states]
W = "#fff"  # blank
Y = "#ff0"
B = "#00f"

[rules]
# the first
5 = "y bwwywww b"  # moves
9 = "Y-WWWWWWW:Y"

# about the scenario
[[scenario]]
name = "dot"
cells = { Y = ["0"] }
"""


@pytest.fixture
def path():
    return Path(write("r.toml", TEXT))


def test_add_touches_nothing_else(path):
    assert hepta("rules", "add", path, "W-YWWWWWW:W", "Y-WWWBWWY:B", "--json").json["numbers"] == [
        10
    ]
    assert path.read_text() == TEXT.replace(':Y"\n', ':Y"\n10 = "W-WWWWWWY:W"\n')


def test_remove_set_and_fmt_keep_comments_and_numbers(path):
    assert hepta("rules", "fmt", path, "--check").status == 1
    for arguments in (["fmt"], ["remove", 9], ["set", 5, "W"]):
        assert hepta("rules", arguments[0], path, *arguments[1:]).status == 0
    expected = TEXT.replace("y bwwywww b", "Y-WWWBWWY:W").replace('9 = "Y-WWWWWWW:Y"\n', "")
    assert path.read_text() == expected


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["add", "B-WWWWWWW:B", "Y-WWYWWWB:Y"], 1, "rotated by"),
        (["add", "B-WWWWWWY:B", "B-YWWWWWW:Y"], 1, "B-YWWWWWW:Y"),
        (["set", 9, "Y-WWWBWWY:W"], 1, "(rule 5, r.toml:9)"),
        (["add", "Y-WWXWWWB:Y"], 2, "column 5: 'X' is not a state"),
        (["remove", 5, 6], 2, "there is no rule 6"),
        (["prune"], 1, "the check fails"),
        (["new"], 2, "exists already"),
    ],
)
def test_a_refused_edit_changes_nothing(path, arguments, status, message):
    result = hepta("rules", arguments[0], path, *arguments[1:])
    assert (result.status, message in result.err, path.read_text()) == (status, True, TEXT)


def test_a_windows_file_stays_one(path):
    path.write_bytes(codecs.BOM_UTF16_LE + TEXT.replace("\n", "\r\n").encode("utf-16-le"))
    hepta("rules", "add", path, "B-WWWWWWW:B", "--group", "new")
    text = path.read_bytes().decode("utf-16")
    assert text.count("\n") == text.count("\r\n") > TEXT.count("\n")
    assert hk.load_rules(path)[10].group.title == "new"


@pytest.mark.parametrize(
    "layout",
    [
        'rules = { 5 = "Y-WWWWWWW:Y" }\n',
        'rules.5 = "Y-WWWWWWW:Y"\n',
        'group = [{ title = "added", rules = { 5 = "Y-WWWWWWW:Y" } }]\n',
        '[Rules.5]\nrule = "Y-WWWWWWW:Y"\n',
        '[[group]]\ntitle = "a"\nrules.5 = "Y-WWWWWWW:Y"\n',
    ],
)
def test_any_toml_layout_can_be_edited(layout):
    file = hk.RuleSetFile.open(write("r.toml", layout + '[states]\nW = "#fff"\nY = "#ff0"'))
    file.add(["W-WWWWWWY:W"])
    file.set(5, "W", reason="why")
    assert [(r.number, str(r)) for r in file.rules.numbered([5, 6])] in (
        [(5, "Y-WWWWWWW:W"), (6, "W-WWWWWWY:W")],
        [(6, "W-WWWWWWY:W"), (5, "Y-WWWWWWW:W")],
    )
    file.remove([5])
    assert len(file.rules) == 1


def test_inherited_rules_can_be_removed_and_replaced():
    file = hk.RuleSetFile.open(write("r.toml", 'extends = "margenstern6"\n[rules]\n'))
    file.remove([3])
    file.set(275, "Y")
    file.save()
    rules = hk.load_rules("r.toml")
    assert (len(rules), rules[275].next_state, bool(rules[275].reason)) == (509, "Y", True)


def test_a_copy_keeps_numbers_scenarios_and_report(whole):
    hepta("rules", "new", "mine.toml", "--from", "margenstern6-complete")
    copy = hk.load_rules("mine.toml")
    assert (copy.rules, copy.scenarios, copy.report) == (whole.rules, whole.scenarios, whole.report)


def test_prune_leaves_a_table_that_passes_with_none_unused():
    hepta("rules", "new", "mine.toml", "--from", "margenstern6-complete")
    assert 3 in hepta("rules", "prune", "mine.toml", "--json").json["numbers"]
    result = hepta("check", "mine.toml", "--json")
    assert (result.status, result.json["unused"]) == (0, [])


def test_a_bundled_rule_set_is_never_edited():
    result = hepta("rules", "remove", "margenstern6", 3)
    assert (result.status, "--from margenstern6" in result.err) == (2, True)


def test_an_outside_change_is_not_overwritten(path):
    file = hk.RuleSetFile.open(path)
    file.remove([9])
    path.write_text(TEXT + "# theirs\n")
    with pytest.raises(hk.InputError, match="changed on disk"):
        file.save()
    assert path.read_text().endswith("# theirs\n")


def test_find_and_show():
    assert hepta("rules", "find", "margenstern6", "Y-BWWYWWW", "--json").json["numbers"] == [152]
    assert hepta("rules", "find", "margenstern6", "M-*******:F", "--json").json["numbers"] == [
        277,
        387,
    ]
    assert hepta("rules", "show", "margenstern6", 17, "--json").json["rules"] == ["B-WWWRWWY:R"]


def test_watch_checks_again_after_each_save(path):
    command = [HEPTA, "check", path, "--watch", "--json"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as watch:
        try:
            assert not json.loads(watch.stdout.readline())["passed"]
            path.write_text("not toml")
            assert any("not valid TOML" in line for line in watch.stderr)
            path.write_text(TEXT.replace("[rules]", '[rules]\n1 = "W-WWWWWWY:W"'))
            assert json.loads(watch.stdout.readline())["passed"]
        finally:
            watch.kill()
