"""Circuits and machines in an editor whose plane is not the heptagrid."""

import pytest
from service_support import Editor

RAILWAY = 'extends = "pentagrid-railway"\n'
PLAIN = 'tiling = "{}"\nsymmetry = "rotation"\nquiescent = "W"\nstates = {{ W = {{}}, B = {{}} }}\n'


@pytest.mark.slow
@pytest.mark.parametrize(("tiling", "offered"), [("5,4", ["pentagrid-railway"]), ("4,5", [])])
def test_only_rule_sets_of_the_planes_tiling_are_offered(tiling, offered):
    editor = Editor(PLAIN.format(tiling))
    assert editor.machine_choices()["ruleSets"] == offered
    editor.set_program(program="inc a")
    assert editor.refuses("open_machine", "four-states", values={}, rule_set="four-states")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "rule_set"), [(RAILWAY, ""), (PLAIN.format("5,4"), "pentagrid-railway")]
)
def test_a_machine_runs(text, rule_set):
    editor = Editor(text)
    program = "loop: dec a else end\ninc b\ngoto loop\nend: halt"
    editor.machine(program, {"a": 2}, rule_set=rule_set)
    assert editor.schematic()["schematic"]["symbols"]
    state = editor.seek(step=10_000)
    assert state["machine"]["registers"] == {"a": 0, "b": 2}


@pytest.mark.slow
def test_a_circuit_is_wired_tried_and_saved():
    editor = Editor(RAILWAY)
    editor.new_wiring()
    editor.add_part(gadget="crossing")
    wires = [("in", "crossing.a"), ("crossing.a-out", "crossing.b"), ("crossing.b-out", "out")]
    for source, target in wires:
        editor.join_ports(source=source, target=target)
    editor.try_wiring(port="in", colour="B", arguments={})
    editor.seek(step=10_000)
    editor.save_wiring(name="curl")
    assert editor.work.rules.gadget("curl")().port("out").end.tiling.name == "{5,4}"
