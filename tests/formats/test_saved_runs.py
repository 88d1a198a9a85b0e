"""Whatever a command writes as a pattern file is read back."""

from pathlib import Path

import pytest

import hepta_kit as hk
from support import hepta, write

STILL = 'on_missing = "keep"\nstates = { W = "#fff", B = "#00f" }'


def run(pattern, steps, *more):
    return hepta("run", pattern, "--rules", write("still.toml", STILL), "--steps", steps, *more)


@pytest.mark.parametrize("steps", [2**63, 10**20, 10**300 - 2], ids=["2**63", "10**20", "most"])
def test_a_run_is_resumed_however_far_it_has_gone(steps):
    assert run(write("dot.toml", 'cells.B = ["0"]'), steps, "-o", "far.toml").status == 0
    resumed = run("far.toml", 1, "--json").json
    assert (resumed["step"], resumed["cells"]) == (steps + 1, {"0": "B"})


def test_a_run_that_could_not_be_resumed_is_refused():
    start = write("dot.toml", f'run.step = {10**300 - 1}\ncells.B = ["0"]')
    result = run(start, 1, "-o", "far.toml")
    assert (result.status, "300 digits" in result.err) == (2, True)
    assert not Path("far.toml").exists()


def test_a_mark_that_is_spelled_in_two_ways_is_not_dropped():
    path = write("p.toml", '[cells]\n[marks]\n"a.R0" = "0"\na.R0 = "1(1)"')
    with pytest.raises(hk.InputError, match=r"p\.toml:4: the mark a\.R0 is given twice"):
        hk.load_pattern(path)


@pytest.mark.parametrize("depth", [390, 600, 5000])
def test_deep_nesting_is_an_error_of_the_input(depth):
    with pytest.raises(hk.InputError, match=r"p\.toml"):
        hk.load_pattern(write("p.toml", "cells.B = " + "{ a = " * depth + "1" + " }" * depth))
