"""The paper's composite structures, through all their states and inputs."""

import attrs
import pytest

import hepta_kit as hk
from circuits_support import random_netlist

LISTED = [
    "crossing", "colour-split", "flip-flop", "active-memory-switch", "passive-memory-switch",
    "one-bit-memory", "register-station",
]  # fmt: skip


def outcomes(rules, gadget, engine, **wanted):
    scenarios = [s for s in rules.using(gadget).scenarios if s.gadget == gadget]
    chosen = [s for s in scenarios if wanted.items() <= s.arguments.items()]
    return {s.name: hk.try_scenario(rules, s, engine).passed for s in chosen}


@pytest.mark.parametrize("gadget", LISTED)
def test_on_listed_cells(whole, gadget):
    assert set(outcomes(whole, gadget, "sparse").values()) == {True}


@pytest.mark.slow
@pytest.mark.parametrize("actives", [1, 2, 3])
def test_one_passive_part_drives_several_active_ones_on_listed_cells(whole, actives):
    assert set(outcomes(whole, "memory-switch", "sparse", actives=actives).values()) == {True}


def test_the_flip_flop_on_the_reference_stepper(whole):
    assert set(outcomes(whole, "flip-flop", "reference", selected="left").values()) == {True}


@pytest.mark.slow
@pytest.mark.parametrize("gadget", ["dd-i-unit", "dd-d-unit", "dd-t"])
def test_the_units(whole, gadget):
    assert set(outcomes(whole, gadget, "jump").values()) == {True}


@pytest.mark.slow
@pytest.mark.parametrize("gadget", ["dd-i", "dd-d"])
@pytest.mark.parametrize("units", [1, 2, 3, 4])
def test_the_chains(whole, gadget, units):
    results = outcomes(whole, gadget, "jump", units=units)
    assert list(results.values()) == [True] * units * (2 if gadget == "dd-i" else 3 * 2**units)


@pytest.mark.parametrize("change", [{"after": {}}, {"leave": {"1": "B"}}])
def test_a_false_claim_about_a_circuit_fails(whole, change):
    scenario = attrs.evolve(whole.scenario("one-bit-memory bit=0, B at W"), **change)
    assert not hk.try_scenario(whole, scenario).passed


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(14))
def test_random_netlists_do_on_cells_what_they_do_as_tokens(whole, seed):
    netlist = random_netlist(seed)
    layout = hk.lay_out(netlist, whole)
    for port in netlist.inputs:
        railway, start = hk.Railway(netlist, whole), layout.with_locomotive(port, "B")
        jump = hk.simulate(start, whole, engine="jump")
        jump.advance_visits(3000)
        try:
            exits = railway.send(port, max_visits=3000)
        except hk.AutomatonError:
            assert not jump.quiet
            continue
        assert (jump.quiet, dict(jump.exits)) == (True, exits)
        for part, arguments in railway.states.items():
            if layout.parts[part] == "filter":
                assert jump.state_at(layout.placement(part)("0")) == arguments["colour"]
        if layout.cell_count < 30_000:
            sparse = hk.simulate(start, whole, engine="sparse")
            sparse.advance(jump.step)
            assert (sparse.quiet_since, sparse.pattern()) == (jump.quiet_since, jump.pattern())
