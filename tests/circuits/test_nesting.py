"""Deep nesting is not a cycle, and has a limit of its own."""

import attrs
import pytest

import hepta_kit as hk

LIMIT = 100


def holding(name, inner, copies=1):
    """A gadget that passes a locomotive through some copies of another, in a row."""
    parts = {f"p{n}": inner for n in range(copies)}
    sources = ["in", *(f"{part}.out" for part in parts)]
    targets = [*(f"{part}.in" for part in parts), "out"]
    wires = [hk.Wire(source, target) for source, target in zip(sources, targets, strict=True)]
    netlist = hk.Netlist(parts, wires, {"in": "B"}, ["out"], sequential=True, name=name)
    return hk.Gadget(name, netlist=lambda: netlist)


def nested(rules, depth, innermost="test-track", copies=1):
    names = [f"n{n}" for n in range(depth)]
    inners = [*names[1:], innermost]
    gadgets = [holding(name, inner, copies) for name, inner in zip(names, inners, strict=True)]
    return gadgets[0].circuit(), attrs.evolve(rules, own_gadgets=gadgets)


@pytest.mark.parametrize("depth", [31, 32, LIMIT])
def test_circuits_nest_up_to_the_limit(whole, depth):
    netlist, rules = nested(whole, depth)
    assert hk.Railway(netlist, rules).send("in") == {"out": "B"}
    assert hk.lay_out(netlist, rules).parts == {"/".join(["p0"] * depth): "test-track"}


def test_one_more_is_refused_for_its_depth(whole):
    with pytest.raises(hk.InputError, match=f"nested more than {LIMIT} deep, the limit"):
        hk.Railway(*nested(whole, LIMIT + 1))


@pytest.mark.parametrize("length", [3, LIMIT - 1])
def test_a_cycle_is_named(whole, length):
    with pytest.raises(hk.InputError, match=r"contains itself: n\d -> n\d -> n\d -> "):
        hk.Railway(*nested(whole, length, innermost="n0"))


def test_a_gadget_may_hold_itself_with_other_arguments(whole):
    def onion(layers):
        inner = hk.Part("onion", {"layers": layers - 1}) if layers else "test-track"
        return holding("onion", inner).circuit()

    gadget = hk.Gadget("onion", None, [hk.Parameter("layers", 5)], netlist=onion)
    rules = attrs.evolve(whole, own_gadgets=[gadget])
    assert hk.Railway(gadget.circuit(), rules).send("in") == {"out": "B"}


def test_parts_that_double_at_each_depth_meet_the_limit_on_parts(whole):
    with pytest.raises(hk.InputError, match="elementary gadgets, the limit"):
        hk.Railway(*nested(whole, LIMIT, copies=2))


def test_the_error_for_an_undeclared_visit_names_both_ways_to_declare_it(whole):
    gadget = attrs.evolve(whole.gadget("test-track"), name="mute")
    rules = attrs.evolve(whole, own_gadgets=[gadget])
    with pytest.raises(hk.InputError, match=r"no scenario says what mute does.*`behaviour`"):
        hk.Railway(holding("outer", "mute").circuit(), rules)
