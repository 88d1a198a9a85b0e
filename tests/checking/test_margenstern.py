"""The bundled rule sets, held to the paper."""

import hashlib
from itertools import product

import attrs
import pytest

import hepta_kit as hk
from support import hepta

# Of the preprint's table, taken from its source as lines of "number state neighbours next".
PUBLISHED_SHA256 = "b5a9237930e630fd34700ddaff1505440cfe58450627b5b243ed806aae13221a"


def test_the_510_rules_are_as_published(published):
    lines = "".join(f"{r.number} {r.state} {r.neighbours} {r.next_state}\n" for r in published)
    assert hashlib.sha256(lines.encode()).hexdigest() == PUBLISHED_SHA256
    assert hk.export("text", published) == lines
    assert sum(rule.group.title == "registers" for rule in published) == 257


def test_the_completion_only_adds_rules_with_reasons(published, whole):
    assert whole.rules[:510] == published.rules
    assert [bool(rule.reason) for rule in whole] == [False] * 510 + [True] * (len(whole) - 510)


def test_the_completed_table_passes():
    result = hepta("check", "margenstern6-complete", "--json")
    assert (result.status, result.json["missing"], result.json["conflicts"]) == (0, [], [])
    assert [scenario["passed"] for scenario in result.json["scenarios"]] == [True] * 38


def test_the_published_table_fails_on_one_to_two():
    assert "1 → 2 is not covered" in hepta("check", "margenstern6").out
    result = hepta("check", "margenstern6", "--json")
    assert result.status == 1
    wanted = {"neighbourhood": "Y-WYMWBYM", "cell": "1(6)", "step": 4, "scenario": "increment 1"}
    assert any(wanted.items() <= missing.items() for missing in result.json["missing"])


def test_kept_states_turn_that_increment_into_a_decrement(published):
    start = published.gadgets["register"](value=1).with_locomotive("in", "B")
    assert hk.run(start, published, 30, on_missing="keep")[30].get("0") == "M"


@pytest.mark.parametrize("number", range(511, 520))
def test_no_added_rule_can_be_left_out(whole, number):
    without = whole.without_rules([number])
    assert not all(hk.try_scenario(without, name).passed for name in ("increment 1", "decrement 0"))


def test_the_bend_scenario_takes_every_three_turns(whole):
    turns = whole.scenario("every bend, B").arguments["turns"]
    assert all("".join(triple) in turns for triple in product("2345", repeat=3))


@pytest.mark.slow
@pytest.mark.parametrize("colour", "BG")
def test_any_five_turns_work_but_four_equal_sharp_ones(published, colour):
    for turns in map("".join, product("2345", repeat=5)):
        if len(set(turns)) > 1 or turns[0] in "34":
            scenario = attrs.evolve(
                published.scenario(f"every bend, {colour}"), arguments={"turns": f"34{turns}34"}
            )
            admissible = "2222" not in turns and "5555" not in turns
            try:
                passed = hk.try_scenario(published, scenario, "sparse").passed
            except hk.InputError:
                passed = False
            assert passed == admissible, turns


def test_the_tape_grows_along_other_cells_than_the_paper_says(whole):
    register = whole.gadgets["register"](value=3).pattern
    assert [register.get(at) for at in ("2(7)", "3(7)", "10(7)", "7(7)")] == ["Y", "Y", "Y", None]


@pytest.mark.parametrize("name", ["life", "pulse"])
def test_the_other_rule_sets_pass(name):
    findings = hk.check(hk.load_rules(name))
    assert findings.passed
    assert findings.outcomes
