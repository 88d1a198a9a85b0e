from xml.etree import ElementTree

import attrs
import pytest

import hepta_kit as hk
from support import hepta, typeset, write

TOGGLE = {"copy": "fork", "gate": "filter"}
TOGGLE_WIRES = ["in -> copy.in", "copy.left -> gate.in", "gate.out -> out"]


def circuit(parts, wires, **more):
    return hk.Netlist(parts, wires, **{"inputs": {"in": "B"}, "outputs": ["out"], **more})


@pytest.mark.parametrize(
    ("netlist", "cause"),
    [
        (circuit(TOGGLE, TOGGLE_WIRES), "copy.right has no wire"),
        (
            circuit(TOGGLE, [*TOGGLE_WIRES, "copy.right -> gate.contrl"]),
            "did you mean 'gate.control'",
        ),
        (
            circuit(TOGGLE, [*TOGGLE_WIRES, "gate.control -> copy.right"]),
            "cannot start at gate.control",
        ),
        (circuit(TOGGLE, [*TOGGLE_WIRES, "copy.left -> gate.control"]), "copy.left is used twice"),
        (
            circuit({"c": "changer"}, ["in -> c.in", "c.out -> out"]),
            "a B locomotive can reach c.in",
        ),
        (circuit({"c": hk.Part("filter", {"colour": "R"})}, []), "colour must be 'B' or 'G'"),
        (
            circuit({"a": "track", "b": "track"}, ["in -> a.in", "a.out -> out", "b.out -> b.in"]),
            "no scenario says what track",
        ),
        (
            circuit(
                {"a": "flip-flop", "b": "flip-flop"},
                ["in -> a.in", "a.left -> out"],
                open=["a.right", "b.in", "b.left", "b.right"],
            ),
            "no wires join",
        ),
    ],
)
def test_a_wrong_netlist_names_its_cause(whole, netlist, cause):
    with pytest.raises(hk.InputError, match=cause):
        hk.lay_out(netlist, whole)


def test_a_colour_is_followed_through_nested_circuits(whole):
    wires = ["in -> a.in", "a.B -> out", "a.G -> b.control"]
    netlist = circuit(
        {"a": "colour-split", "b": "filter"}, wires, inputs={"in": "BG"}, open=["b.in", "b.out"]
    )
    with pytest.raises(
        hk.InputError, match=r"a G locomotive can reach b.control, which takes only B"
    ):
        hk.Railway(netlist, whole)


def test_a_race_is_refused_and_a_delay_settles_it_either_way(whole):
    control = "copy.right -> gate.control"
    with pytest.raises(hk.RaceError, match="race at gate"):
        hk.lay_out(circuit(TOGGLE, [*TOGGLE_WIRES, control]), whole)
    flips_after = circuit(TOGGLE, [*TOGGLE_WIRES, f"{control}, delay"])
    flips_first = circuit(
        TOGGLE, [TOGGLE_WIRES[0], f"{TOGGLE_WIRES[1]}, delay", TOGGLE_WIRES[2], control]
    )
    for netlist, passes in ((flips_after, True), (flips_first, False)):
        assert bool(hk.Railway(netlist, whole).send("in")) == passes
        run = hk.simulate(
            hk.lay_out(netlist, whole).with_locomotive("in", "B"), whole, engine="jump"
        )
        run.advance(10**6)
        assert bool(run.exits) == passes


def test_a_false_claim_to_be_sequential_is_refused(whole):
    passive = attrs.evolve(whole.gadgets["passive-memory-switch"].circuit(), sequential=True)
    with pytest.raises(hk.RaceError, match="is not sequential"):
        hk.lay_out(passive, whole)


def test_the_railway_reads_and_writes_one_bit(whole):
    memory = hk.Railway(whole.gadgets["one-bit-memory"].circuit(), whole)
    assert ["".join(memory.send(port)) for port in "RRWRRWR"] == list("00E11E0")


@pytest.mark.slow
def test_a_circuit_in_toml_is_checked_and_errors_name_their_line():
    text = """extends = "margenstern6-complete"
[[gadget]]
name = "twice"
inputs = { in = "B" }
outputs = ["out"]
parts = { join = "fixed-switch", turn = { gadget = "flip-flop", selected = "left" } }
wires = [
  "in -> join.left",
  "join.out -> turn.in",
  "turn.left -> join.right",
  "turn.right -> out",
]
[[scenario]]
name = "twice"
gadget = "twice"
enter = { in = "B" }
leave = { out = "B" }
"""
    assert hepta("check", write("a.toml", text), "--engine", "sparse").status == 0
    assert hepta("rules", "new", "copy.toml", "--from", "a.toml").status == 0
    assert hepta("check", "copy.toml").status == 0
    assert hepta("check", write("a.toml", text.replace('leave = { out = "B" }', ""))).status == 1
    assert (
        "a.toml:10: "
        in hepta("check", write("a.toml", text.replace("join.right", "join.rite"))).err
    )
    nested = text.replace('"fixed-switch"', '"twice"')
    assert "contains itself" in hepta("check", write("a.toml", nested)).err


@pytest.mark.slow
def test_a_scheme_names_every_part_and_compiles(whole):
    figure = hk.draw_scheme(hk.Machine(hk.load_program("multiply"), whole).netlist, whole)
    words = set(ElementTree.fromstring(hk.export("svg", whole, figure)).itertext())
    assert {"start", "a", "b", "c", "t", "halt-1"} <= words
    hk.export("tikz", whole, figure, "scheme.tex")
    assert "halt-1" in typeset("scheme.tex")
