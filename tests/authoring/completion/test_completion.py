import random
from pathlib import Path

import attrs
import pytest

import hepta_kit as hk
from support import hepta


def test_the_published_table_is_completed_with_few_motion_rules():
    hepta("rules", "new", "mine.toml", "--from", "margenstern6")
    before = Path("mine.toml").read_bytes()
    proposed = hepta("rules", "complete", "mine.toml", "--json").json["added"]
    assert 1 <= sum(rule[0] != rule[-1] for rule in proposed) <= 3
    assert Path("mine.toml").read_bytes() == before
    assert hepta("rules", "complete", "mine.toml", "--write", "--json").json["added"] == proposed
    assert hepta("check", "mine.toml").status == 0
    assert hepta("rules", "complete", "mine.toml", "--json").json["added"] == []


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_deleted_motion_rules_are_found_again(whole, seed):
    moving = [rule.number for rule in whole if rule.changes_state]
    holed = whole.without_rules(random.Random(seed).sample(moving, 4))
    added = hk.complete(holed).added
    assert sum(rule.changes_state for rule in added) <= 4
    assert hk.check(holed.with_rules(added)).passed


def test_a_wrong_rule_makes_completion_impossible(whole):
    result = hk.complete(whole.without_rules([99]).with_rules(["Y-WWBWYWY:G"]))
    assert (result.status, result.blocked_by) == ("impossible", ("fork, B",))


def lone(name, state, result):
    return hk.Scenario(name, cells=hk.Pattern({"0": state}), expect=hk.Pattern(result), steps=1)


def test_scenarios_that_contradict_each_other_are_named():
    scenarios = [lone("lives", "A", {"0": "A"}), lone("dies", "A", {})]
    result = hk.complete(hk.RuleSet(hk.States.of("WA"), scenarios=scenarios))
    assert (result.status, set(result.blocked_by)) == ("impossible", {"lives", "dies"})


def test_a_passing_scenario_is_not_broken_when_cells_keep_their_state():
    scenarios = [lone("stays", "B", {"0": "B"}), attrs.evolve(lone("fades", "A", {}), steps=2)]
    scenarios.append(attrs.evolve(lone("stays too", "C", {"0": "C"}), steps=3))
    rules = hk.RuleSet(hk.States.of("WABC"), on_missing="keep", scenarios=scenarios)
    result = hk.complete(rules)
    assert (list(map(str, result.added)), result.is_fewest) == (["A-WWWWWWW:W"], True)


def test_running_out_of_time_is_not_called_impossible(whole):
    result = hk.complete(whole.without_rules(range(254, 511)), budget=0.05)
    assert (result.status, result.added) == ("out of time", ())
