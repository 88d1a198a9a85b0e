"""Every registered engine against the reference stepper."""

from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hepta_kit as hk
from hepta_kit_plugins.dense.rings import Rings
from support import motions, patterns, rule_sets

ENGINES = [name for name in hk.default_plugins().engines.items if name != "reference"]
UNBOUNDED = [name for name in ENGINES if name != "dense"]


def ending(engine, pattern, rules, strides, **options):
    simulation = hk.simulate(pattern, rules, engine=engine, **options)
    failure = None
    try:
        for stride in strides:
            simulation.advance(stride)
    except hk.AutomatonError as error:
        failure = str(error), getattr(error, "missing", None)
    final = simulation.pattern()
    assert simulation.population() == Counter(final.cells.values())
    for cell in hk.disc(3)[::5]:
        assert simulation.state_at(cell) == final.get(cell, rules.states.quiescent)
    return final, simulation.step, simulation.quiet_since, failure


@pytest.mark.slow
@pytest.mark.parametrize("engine", ENGINES)
@settings(max_examples=120)
@given(
    st.data(), rule_sets(most_states=11), st.integers(0, 4), st.lists(st.integers(0, 3), max_size=3)
)
def test_engines_agree_on_a_disc(engine, data, rules, radius, strides):
    run = data.draw(patterns(rules.states)), rules, strides
    assert ending(engine, *run, radius=radius) == ending("reference", *run, radius=radius)


@pytest.mark.parametrize("engine", UNBOUNDED)
@given(st.data(), rule_sets(), motions, st.sampled_from([40, 400, 10**6]))
def test_engines_agree_anywhere_on_the_plane(engine, data, rules, motion, max_cells):
    run = data.draw(patterns(rules.states)).moved(motion), rules, [1, 3]
    assert ending(engine, *run, max_cells=max_cells) == ending(
        "reference", *run, max_cells=max_cells
    )


@pytest.mark.parametrize("engine", ENGINES)
def test_engines_agree_on_a_soup_large_enough_for_threads(engine):
    life = hk.RuleSet(hk.States.of("01")).with_rules(["B24/S125"])
    run = hk.soup(life.states, 9, seed=3), life, [1, 2]
    assert ending(engine, *run, radius=9) == ending("reference", *run, radius=9)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_late_missing_rule_is_the_same_error(whole, engine):
    run = whole.gadgets["fork"].with_locomotive("in", "B"), whole.without_rules([105]), [50]
    result = ending(engine, *run, radius=7)
    assert result == ending("reference", *run, radius=7)
    assert result[1] == 5


@pytest.mark.parametrize("engine", ENGINES)
def test_a_quiet_pattern_costs_nothing_to_run_on(whole, engine):
    simulation = hk.simulate(
        whole.gadgets["fork"].with_locomotive("in", "B"), whole, engine=engine, radius=7
    )
    simulation.advance(10**30)
    assert (simulation.step, simulation.quiet) == (10**30, True)


def test_auto_chooses_by_the_kind_of_work(whole):
    life = hk.load_rules("life")
    assert hk.simulate(hk.soup(life.states, 7, 1), life, radius=7).engine == "dense"
    assert hk.simulate(whole.gadgets["fork"]().pattern, whole, radius=9).engine == "sparse"


@pytest.mark.parametrize("radius", [0, 1, 2, 5])
def test_the_dense_disc_has_the_true_neighbours(radius):
    index = {cell: number for number, cell in enumerate(hk.disc(radius))}
    expected = [[index.get(n, len(index)) for n in cell.neighbours] for cell in index]
    assert Rings(radius).neighbours().tolist() == expected
