"""A census counts what the reference stepper would leave, however the work is shared out."""

import os
import signal
import subprocess
import sys
import tracemalloc
from collections import Counter
from pathlib import Path

import networkx as nx
import pytest
from distributed import LocalCluster

import hepta_kit as hk
from exploring_support import (
    GLIDER,
    TILINGS,
    assert_is_as_described,
    life_like,
    random_table,
    stepped,
)
from support import ROOT, write

# The first of these to run compiles the kernel.
pytestmark = pytest.mark.slow


def counts(census):
    return {tally.identity.code: tally.count for tally in census.objects}


def fate(start, rules, max_steps, max_cells):
    """Run a soup plainly. Return its outcome, and the last phase of one that repeats in place."""
    simulation = hk.simulate(start, rules, engine="reference")
    earlier = []
    for _ in range(max_steps):
        try:
            simulation.advance()
        except hk.MissingRuleError:
            return "lacked a rule", None
        now = simulation.pattern()
        if len(now) > max_cells or not now:
            return "exploded" if now else "died", None
        if now in earlier:
            return "settled", now
        earlier.append(now)
    return "moving", None


OTHER_TILINGS = [hk.find_tiling(*each) for each in [("4,6",), ("3,8",), ("5,5",), ("6,4",)]]


@pytest.mark.parametrize("tiling", TILINGS + OTHER_TILINGS, ids=str)
@pytest.mark.parametrize("symmetry", list(hk.Symmetry))
def test_each_soup_ends_as_it_does_on_the_reference_stepper(tiling, symmetry):
    letters = "WAB" if tiling.neighbour_count < 6 else "01"
    rules = random_table(tiling, 1, symmetry, letters)
    census = None
    for seed in range(8):
        before = Counter(census.outcomes if census else {})
        found = Counter(counts(census) if census else {})
        census = hk.census(rules, seed + 1, density=0.3, max_steps=60, max_cells=40, resume=census)
        [outcome] = Counter(census.outcomes) - before
        start = hk.soup(rules.states, 2, seed, 0.3, tiling=tiling)
        expected, ash = fate(start, rules, 60, 40)
        assert outcome in ([expected] if expected != "moving" else ["settled", "unsettled"])
        if ash:
            # The objects must account for the cells of the ash, in some phase of each.
            sizes = {0}
            for code in (Counter(counts(census)) - found).elements():
                populations = hk.identify(hk.load_pattern(code), rules).populations
                sizes = {size + more for size in sizes for more in populations}
            assert len(ash) in sizes
    for tally in census.objects:
        assert_is_as_described(tally.identity, rules)


def patterns_of(graph):
    return (hk.Pattern(dict.fromkeys(cells, "1")) for cells in nx.connected_components(graph))


def test_still_lifes_are_counted_one_by_one_unless_they_need_each_other():
    life = life_like("life")
    expected = Counter()
    propped_up = []
    for seed in range(40):
        ash = stepped(hk.soup(life.states, 3, seed, 0.5), life, 40)
        touching = nx.Graph((cell, near) for cell in ash for near in cell.neighbours if near in ash)
        for part in list(patterns_of(touching)):
            for born in stepped(part, life).cells.keys() - part.cells:
                propped_up.append(part)
                nx.add_path(touching, [near for near in born.neighbours if near in ash])
        expected.update(hk.identify(part, life).code for part in patterns_of(touching))
    assert propped_up
    assert counts(hk.census(life, 40, radius=3, density=0.5)) == expected


def test_the_glider_of_b2_s34_is_found_and_its_soup_named():
    rules = life_like("B2/S34")
    census = hk.census(rules, 1000, density=0.3, seed=3)
    [tally] = [tally for tally in census.objects if tally.identity.kind == "glider"]
    assert (tally.identity.code, 15 < tally.count < 60) == (GLIDER, True)
    assert_is_as_described(tally.identity, rules)
    far = stepped(hk.soup(rules.states, 2, tally.soup, 0.3), rules, 100)
    assert max(cell.level for cell in far) > 30
    only = hk.census(rules, 1000, density=0.3, seed=3, gliders_only=True)
    assert (only.objects, only.outcomes) == ((tally,), census.outcomes)


def test_a_missing_rule_ends_a_soup_unless_cells_keep_their_states(published):
    assert hk.census(published, 20).outcomes["lacked a rule"] == 20
    keeping = hk.RuleTable(published.states, published.rules, on_missing="keep")
    census = hk.census(keeping, 5, radius=1)
    assert census.outcomes["settled"] == 5
    for tally in census.objects:
        assert_is_as_described(tally.identity, keeping)


@pytest.fixture(scope="module")
def alone():
    return hk.census(life_like("B2/S34"), 5000, density=0.3)


def test_the_counts_do_not_depend_on_the_workers(alone):
    assert hk.census(alone.rules, 5000, density=0.3, jobs=2) == alone
    with LocalCluster(
        n_workers=2,
        threads_per_worker=2,
        processes=False,
        host="127.0.0.1",
        protocol="tcp",
        dashboard_address=None,
    ) as cluster:
        assert hk.census(alone.rules, 5000, density=0.3, cluster=cluster.scheduler_address) == alone


def test_the_counts_are_the_same_without_numba():
    program = (
        "import sys; sys.modules['numba'] = sys.modules['numpy'] = None\n"
        "import hepta_kit as hk\n"
        "hk.save_census(hk.census(hk.load_rules('B2/S34'), 150, density=0.3), 'plain.toml')"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
    rules = life_like("B2/S34")
    assert hk.load_census("plain.toml", rules) == hk.census(rules, 150, density=0.3)


def test_ctrl_c_keeps_the_soups_that_are_done_and_they_can_be_resumed(alone):
    def interrupt(*_):
        os.kill(os.getpid(), signal.SIGINT)

    part = hk.census(alone.rules, 5000, density=0.3, progress=interrupt)
    assert (part.stopped_by, 0 < part.soups < 5000) == ("Ctrl-C", True)
    hk.save_census(part, "part.toml")
    assert hk.census(alone.rules, 5000, resume=hk.load_census("part.toml", alone.rules)) == alone


def test_ten_times_the_soups_take_the_same_memory():
    def peak(soups):
        tracemalloc.start()
        hk.census(life_like("B4/S"), soups, radius=3)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    peak(1)
    assert peak(15_000) < 1.02 * peak(1500)


def test_merging_adds_up_and_refuses_what_does_not_fit(alone):
    other = hk.census(alone.rules, 100, density=0.3, seed=1)
    assert counts(alone + other) == Counter(counts(alone)) + Counter(counts(other))
    assert (alone + other).soups == 5100
    for unfit, cause in [
        (alone, "counted twice"),
        (hk.census(alone.rules, 0, density=0.4), "differ in density"),
        (hk.census(life_like("B2/S3"), 0, density=0.3), "different tables"),
    ]:
        with pytest.raises(hk.InputError, match=cause):
            alone + unfit
    with pytest.raises(hk.InputError, match="differ in radius"):
        hk.census(alone.rules, 6000, radius=3, resume=alone)


def test_a_census_is_not_saved_over_its_rules():
    rules = hk.load_rules(write("rules.toml", 'extends = "life"'))
    with pytest.raises(hk.InputError, match="is an input"):
        hk.save_census(hk.census(rules, 0), "rules.toml")


SAMPLE = ROOT / "tests/samples/census-format-1/census.toml"


def test_a_saved_census_of_format_1_opens_and_is_what_its_soups_give():
    rules = life_like("B2/S34")
    assert hk.load_census(SAMPLE, rules) == hk.census(rules, 100, density=0.3)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("o2_1_g54", "o4_1_g54", "not the code of an object"),
        ("o2_1_g54", "s1_1_g0", "not the code of an object"),
        ("0 = 100", "0 = 101", "add up to 100"),
        ("0 = 100", "x = 100", "a seed is a whole number"),
        ('digest = "', 'digest = "0', "whose table differs"),
        ("density = 0.3", "density = true", "must be a number"),
        ("radius = 2", "radius = 12", "the limit"),
        ("[census]", "[cells]", "not a census"),
    ],
)
def test_a_damaged_census_is_refused_by_line(old, new, cause):
    Path("c.toml").write_text(SAMPLE.read_text().replace(old, new))
    with pytest.raises(hk.InputError, match=rf"c\.toml:\d+: .*{cause}"):
        hk.load_census("c.toml", life_like("B2/S34"))
