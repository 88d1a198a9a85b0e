"""Synthesis lets earlier rules go, and says which scenarios cannot hold together."""

import pytest

import hepta_kit as hk
from synthesis_support import BARE, load, naive_run


def scenario(name, start, end, steps):
    """Write a scenario in which cell 0 alone goes from one state to another."""
    return (
        f'[[scenario]]\nname = "{name}"\ncells.{start} = ["0"]\nexpect.{end} = ["0"]\n'
        f"steps = {steps}\n"
    )


@pytest.mark.parametrize("seed", range(4))
def test_a_rule_of_an_earlier_scenario_is_let_go(seed):
    # The first alone is cheapest if F stays F. The second forbids that.
    text = BARE + scenario("returns", "F", "F", 2) + scenario("turns", "F", "R", 1)
    result = hk.synthesize(load(text), attempts=1, seed=seed)
    frames = naive_run(result.rules, {hk.CENTER: "F"}, 2)
    assert [frame[hk.CENTER] for frame in frames] == ["F", "R", "F"]


def test_only_the_scenarios_that_cannot_hold_together_are_named():
    steps = [("F", "R", 1), ("T", "T", 1), ("R", "T", 1), ("T", "T", 3), ("F", "F", 2)]
    text = BARE + "".join(scenario(f"{a} to {b} in {n}", a, b, n) for a, b, n in steps)
    result = hk.synthesize(load(text))
    assert result.status == "impossible"
    assert result.conflicting == ("F to R in 1", "R to T in 1", "F to F in 2")
    assert "cannot hold together. What to try: " in result.summary
