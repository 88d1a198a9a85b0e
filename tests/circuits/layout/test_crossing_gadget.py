"""Layout takes its crossing from the rule set, whatever its ports and parameters are called."""

import attrs
import pytest

import hepta_kit as hk
from support import write

COMPASS = {"in-1": "south", "in-2": "east", "out-1": "north", "out-2": "west"}
STRAIGHT_OVER = {"south": "north", "east": "west"}


def crossed_wires(second="B"):
    """Two forks whose outputs, in the order demanded, cannot be reached without a crossing."""
    wires = ["a -> one.in", "one.left -> a-out", "one.right -> gate.control"]
    wires += ["b -> two.in", "two.left -> b-out", "two.right -> gate.in"]
    parts = {"one": "fork", "two": "fork", "gate": "filter"}
    inputs = {"a": "B", "b": second}
    return hk.Netlist(parts, wires, inputs, ["a-out", "b-out"], ["gate.out"], ordered=True)


def with_bridge(rules, ways, declared_by="scenarios"):
    """The rule set with an elementary crossing that has no parameters, and ports of its own."""
    cells = rules.gadget("crossing")()
    ports = [attrs.evolve(port, name=COMPASS[port.name]) for port in reversed(cells.ports)]
    bridge = hk.Gadget("bridge", lambda: attrs.evolve(cells, ports=ports))
    scenarios = [
        hk.Scenario(way_in, "bridge", enter={way_in: "B"}, leave={way_out: "B"})
        for way_in, way_out in ways.items()
    ]
    if declared_by == "behaviour":
        bridge = attrs.evolve(bridge, behaviour=lambda _, port, colour: ({ways[port]: colour}, {}))
        scenarios = []
    return attrs.evolve(
        rules,
        own_gadgets=[bridge],
        scenarios=[*rules.scenarios, *scenarios],
        roles={"crossing": "bridge"},
    )


@pytest.mark.parametrize("declared_by", ["scenarios", "behaviour"])
def test_an_elementary_crossing_with_no_parameters_serves(whole, declared_by):
    rules = with_bridge(whole, STRAIGHT_OVER, declared_by)
    layout = hk.lay_out(crossed_wires(), rules)
    assert "bridge" in layout.parts.values()
    assert "crossing" not in layout.parts.values()
    for port in "ab":
        start = layout.with_locomotive(port, "B")
        jump = hk.simulate(start, rules, engine="jump")
        sparse = hk.simulate(start, rules, engine="sparse")
        jump.advance(10**5)
        sparse.advance(10**5)
        assert jump.exits == [(f"{port}-out", "B")]
        assert (sparse.quiet_since, sparse.pattern()) == (jump.quiet_since, jump.pattern())


def test_a_crossing_that_lacks_a_colour_says_so(whole):
    with pytest.raises(hk.InputError, match=r"'bridge' cannot be the crossing .* a G locomotive"):
        hk.lay_out(crossed_wires(second="G"), with_bridge(whole, STRAIGHT_OVER))


def test_a_crossing_with_one_track_declared_is_refused(whole):
    with pytest.raises(hk.InputError, match="from the next port counter-clockwise; its ports go"):
        hk.lay_out(crossed_wires(), with_bridge(whole, {"south": "north"}))


def test_a_crossing_is_held_to_what_it_declares(whole):
    with pytest.raises(hk.AutomatonError, match=r"'bridge'.* does not do what is declared"):
        hk.lay_out(crossed_wires(), with_bridge(whole, {"south": "west", "east": "north"}))


@pytest.mark.parametrize(
    ("name", "cause"),
    [("fork", "must have two ways in, two ways out"), ("viaduct", r"under \[roles\].*'viaduct'")],
)
def test_a_gadget_that_is_no_crossing_is_refused_only_if_wires_must_cross(whole, name, cause):
    rules = attrs.evolve(whole, roles={"crossing": name})
    assert hk.lay_out(rules.gadget("colour-split").circuit(), rules).races() == []
    with pytest.raises(hk.InputError, match=cause):
        hk.lay_out(crossed_wires(), rules)


def test_a_crossing_cannot_need_a_crossing():
    text = """extends = "margenstern6-complete"
roles = { crossing = "knot" }
[[gadget]]
name = "knot"
inputs = { a = "B", b = "B" }
outputs = ["c", "d"]
parts = { s = "active-memory-switch" }
wires = ["a -> s.in", "b -> s.control", "s.left -> c", "s.right -> d"]
"""
    rules = hk.load_rules(write("knot.toml", text))
    with pytest.raises(hk.InputError, match="the crossing 'knot' needs a crossing itself"):
        hk.lay_out(crossed_wires(), rules)
