"""The dot exporter, as Graphviz itself reads it."""

import json
import subprocess

import pytest

import hepta_kit as hk
from support import AWKWARD, need


def drawn(rules, netlist):
    command = [need("dot"), "-Tjson"]
    source = hk.export("dot", rules, netlist)
    result = subprocess.run(command, input=source, capture_output=True, encoding="utf-8")
    assert (result.returncode, result.stderr) == (0, "")
    return json.loads(result.stdout)


def lines_of(thing):
    return [step["text"] for step in thing["_ldraw_"] if step["op"] == "T"]


def test_every_part_port_and_wire_is_drawn(whole):
    netlist = hk.Netlist(
        {"in": "fork", "gate": hk.Part("filter", {"colour": "G"})},
        ["in -> in.in", "in.left -> gate.in", "in.right -> out, delay 2"],
        {"in": "BG"},
        ["out"],
        ["gate.out", "gate.control"],
    )
    graph = drawn(whole, netlist)
    assert [lines_of(node) for node in graph["objects"]] == [
        ["in", "B or G"],
        ["out"],
        ["in", "fork"],
        ["gate", "filter", "colour = G", "open: out, control"],
    ]
    assert sorted((edge["tail"], edge["head"], *lines_of(edge)) for edge in graph["edges"]) == [
        (0, 2, "→ in"),
        (2, 1, "right →", "delay 2"),
        (2, 3, "left → in"),
    ]


@pytest.mark.parametrize("text", [AWKWARD, "\\N \\G \\l &lt; &#65;", '"]; x -> y; //\\', "<<b>>"])
def test_a_users_text_stays_text(whole, text):
    part = hk.Part(text, {text: text})
    netlist = hk.Netlist({text: part}, [hk.Wire(text, f"{text}.{text}")], {text: "B"}, name=text)
    graph = drawn(whole, netlist)
    assert lines_of(graph) == [text]
    assert [lines_of(node) for node in graph["objects"]] == [
        [text, "B"],
        [text, text, f"{text} = {text}"],
    ]
    assert [lines_of(edge) for edge in graph["edges"]] == [[f"→ {text}"]]


def test_control_characters_do_not_cut_a_label_short(whole):
    netlist = hk.Netlist({"a": "fork"}, [], name="one\0two\nthree")
    assert lines_of(drawn(whole, netlist)) == ["one\ufffdtwo", "three"]
