"""Whose a rule is follows from the tables, whatever reasons have been typed."""

import pytest

import hepta_kit as hk
from support import hepta, write

BASE = """
states = { W = "#fff", Y = "#ff0" }
[rules]
1 = "W-WWWWWWW:W"
2 = "Y-WWWWWWY:Y"
3 = "W-WWWWWWY:W"
"""


def marks(rules):
    credit = hk.credit(rules)
    return {rule.number: credit.mark(rule) for rule in rules if credit.mark(rule)}


@pytest.mark.parametrize(("name", "first", "his", "against"), [
    ("four-states", 201, 14, 16), ("five-states", 254, 1, 4),
])  # fmt: skip
def test_found_rules_that_margenstern_has_are_his(name, first, his, against):
    rules = hk.load_rules(name)
    found = marks(rules)
    assert sum(rule.number >= first and rule.number not in found for rule in rules) == his
    assert list(found.values()).count("‡") == against
    assert min(found) >= first


def test_the_marks_come_from_the_table_that_is_extended():
    write("base.toml", BASE)
    write(
        "mine.toml",
        """extends = "base.toml"
        without = [2, 3]
        [rules]
        4 = { rule = "Y-WWWYWWW:Y", reason = "the original's rule 2, turned" }
        5 = "W-WWWWWWY:Y"
        6 = "Y-WWWWWWW:W"
        """,
    )
    rules = hk.load_rules("mine.toml")
    assert marks(rules) == {5: "‡", 6: "†"}
    for format in ("latex", "html"):
        page = hk.export(format, rules)
        assert "5 (3)." in page
        assert "4 (2)." in page


def test_a_table_with_no_original_has_no_marks():
    write("r.toml", BASE + '4 = { rule = "Y-WWWWWWW:W", reason = "for a lone cell" }')
    rules = hk.load_rules("r.toml")
    assert "dagger" not in hk.export("latex", rules)
    assert "†" not in hk.export("html", rules)


def test_a_copy_remembers_its_original():
    hepta("rules", "new", "mine.toml", "--from", "margenstern6")
    hepta("rules", "set", "mine.toml", 99, "G")
    assert marks(hk.load_rules("mine.toml")) == {99: "‡"}


def test_an_original_that_is_not_there_is_blamed_on_its_line():
    write("r.toml", 'report.original = "gone.toml"' + BASE)
    with pytest.raises(hk.InputError, match=r"r\.toml.*1.*gone\.toml"):
        hk.credit(hk.load_rules("r.toml"))
