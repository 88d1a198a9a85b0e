"""The checker must notice each way in which things can be wrong."""

import attrs
import pytest

import hepta_kit as hk
from support import hepta, write


@pytest.mark.parametrize(
    ("name", "change", "fault"),
    [
        ("fork, B", {"leave": {"left": "B"}}, "expected B by 'left' to leave"),
        ("fork, B", {"leave": {"left": "G", "right": "B"}}, "expected G by 'left'"),
        ("B filter stops G", {"leave": {"out": "G"}}, "got nothing"),
        ("increment 3", {"after": {"value": 5}}, "wrong cells are left"),
        ("B filter is flipped", {"after": {}}, "0 is G, not B"),
        ("increment 3", {"max_steps": 5}, "still moving after 5 steps"),
    ],
)
def test_a_false_claim_fails(whole, name, change, fault):
    outcome = hk.try_scenario(whole, attrs.evolve(whole.scenario(name), **change))
    assert not outcome.passed
    assert fault in outcome.faults[0]


COUNTER = """extends = "pentagrid-railway"
[[gadget]]
name = "counter"
inputs = { in = "B" }
outputs = ["out"]
parts = { r = "register" }
open = ["r.dec", "r.dec-done", "r.zero"]
wires = ["in -> r.inc", "r.inc-done -> out"]
[[scenario]]
name = "nothing changes"
gadget = "counter"
enter = { in = "B" }
leave = { out = "B" }
"""


def test_a_false_claim_about_a_circuit_says_what_state_the_part_is_in():
    rules = hk.load_rules(write("counter.toml", COUNTER))
    (fault,) = hk.try_scenario(rules, rules.scenario("nothing changes")).faults
    assert "r is register value=1, not register value=0" in fault


def test_an_idle_structure_that_moves_is_reported(whole):
    findings = hk.check(whole.without_rules([120]).with_rules(["R-WWWWYYY:W"]))
    assert [outcome.scenario.name for outcome in findings.unstable] == ["idle fixed-switch"]


def test_a_rule_that_never_fires_is_unused(whole):
    unused = hk.check(whole.with_rules(["M-MMMMMMM:M"])).unused
    assert whole.next_number in unused
    assert not {1, 152, 511} & set(unused)


def test_conflicts_fail_and_duplicates_do_not():
    head = 'extends = "margenstern6-complete"\n[rules]\n'
    duplicate = hepta("check", write("a.toml", head + '600 = "Y-BWWYWWW:B"'), "--json")
    assert (duplicate.status, duplicate.json["duplicates"][0]["numbers"]) == (0, [152, 600])
    conflict = hepta("check", write("b.toml", head + '600 = "Y-BWWYWWW:G"'), "--json")
    assert (conflict.status, conflict.json["conflicts"][0]["numbers"]) == (1, [152, 600])


def test_a_runaway_scenario_is_cut_off():
    growth = hk.RuleSet(hk.States.of("01"), symmetry="permutation").with_rules(["B12/S01234567"])
    outcome = hk.try_scenario(growth, hk.Scenario("seed", cells=hk.Pattern({"0": "1"})))
    assert "runs away" in outcome.faults[0]


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ('gadget = "frok"', "did you mean 'fork'"),
        ('gadget = "fork"\nenter = { left = "B" }', "is a way out"),
        ('gadget = "changer"\nenter = { in = "B" }', "takes G locomotives"),
        ('gadget = "register"\nwith = { value = -1 }', "value must be a whole number from 0"),
    ],
)
def test_an_unusable_scenario_names_its_line(lines, cause):
    path = write("a.toml", f'extends = "margenstern6"\n\n[[scenario]]\nname = "x"\n{lines}')
    result = hepta("check", path)
    assert (result.status, "a.toml:3" in result.err, cause in result.err) == (2, True, True)
