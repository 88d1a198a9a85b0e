"""`hepta run` notices a period, and ends where it would have ended without skipping."""

from pathlib import Path

import pytest

import hepta_kit as hk
from exploring_support import life_like, stepped
from support import hepta


def run(pattern, rules, steps, *flags):
    return hepta("run", pattern, "--rules", rules, "--steps", steps, "--json", *flags).json


@pytest.mark.parametrize("engine", ["sparse", "reference"])
def test_a_locomotive_on_a_loop_is_where_arithmetic_puts_it(engine, whole):
    file = hk.bundled_path("patterns/margenstern6.loop.toml")
    start = hk.load_pattern(file)
    history = hk.run(start, whole, 70)
    period = next(step for step in range(1, 71) if history[step].cells == start.cells)
    result = run(file, "margenstern6-complete", 10**30 + 1, "--engine", engine)
    assert (result["period"], result["steps"]) == (period, 10**30 + 1)
    assert result["cells"] == history[(10**30 + 1) % period].by_address()


@pytest.mark.parametrize("seed", range(12))
def test_the_period_is_the_least_however_late_a_soup_settles(seed):
    rules = life_like("B2/S345")
    start = hk.soup(rules.states, 2, seed)
    hk.save_pattern(start, "soup.toml")
    history = hk.run(start, rules, 150, radius=2)
    period = next((gap for gap in range(1, 60) if history[150 - gap] == history[150]), None)
    result = run("soup.toml", "B2/S345", 150 + 10**9 * (period or 0), "--radius", 2)
    assert result["cells"] == history[150].by_address()
    assert result["period"] == period or period is None


def test_no_step_is_skipped_that_a_population_log_should_show():
    result = run("o4_1_ri64h4", "B2/S34", 99, "--population", "p.csv")
    assert (result["period"], len(Path("p.csv").read_text().splitlines())) == (4, 101)


def test_a_glider_has_no_period_in_place():
    result = run("g4_1_uak8n1290", "B2/S34", 100)
    expected = stepped(hk.load_pattern("g4_1_uak8n1290"), life_like("B2/S34"), 100)
    assert (result["period"], result["cells"]) == (None, expected.by_address())
