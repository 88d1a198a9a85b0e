"""What the editor says of circuits and machines, asked without a browser."""

import threading
from itertools import pairwise, product
from pathlib import Path

import pytest
from service_support import PULSE, RAILWAY, Editor

import hepta_kit as hk
from hepta_kit.circuits.jump.simulation import JumpSimulation
from hepta_kit.editor.board.checks import closed
from hepta_kit.editor.jobs import CancelledError
from hepta_kit.editor.refusals import WouldOverwriteError
from support import ROOT

REGROUPED = ("fork", "fixed-switch")
MULTIPLY = hk.bundled_path("programs/multiply.txt").read_text("utf-8")


def interpreted(program, registers):
    """The line and the registers before each instruction that is not a `goto`."""
    index = 0
    while True:
        operation, register, jump, line = program.instructions[index]
        if operation != "goto":
            yield line, dict(registers)
        if operation == "halt":
            return
        if operation == "goto" or (operation == "dec" and registers[register] == 0):
            index = jump
        else:
            registers[register] += 1 if operation == "inc" else -1
            index += 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rule_set", "style"),
    [
        ("", "compact"),
        pytest.param("", "paper", marks=pytest.mark.long),
        ("five-states", ""),
        ("four-states", ""),
    ],
)
def test_a_machine_is_at_the_instructions_that_an_interpreter_is(rule_set, style):
    editor = Editor(RAILWAY)
    values = {"a": 2, "b": 1, "c": 0, "t": 0}
    state = editor.machine(MULTIPLY, values, rule_set=rule_set, style=style)
    steps = []
    for line, registers in interpreted(hk.Program.parse(MULTIPLY), dict(values)):
        assert (state["machine"]["line"], state["machine"]["registers"]) == (line, registers)
        steps.append(state["step"])
        state = editor.advance(count=1, unit="instruction")
    assert state["halt"] == "quiet"
    editor.seek(step=steps[5])
    assert editor.advance(count=-2, unit="instruction")["step"] == steps[3]


def test_a_circuit_shows_the_cells_that_the_reference_stepper_gives(whole):
    editor = Editor(RAILWAY)
    editor.send(gadget="flip-flop", arguments={}, port="in", colour="B")
    start = editor.work.scene.circuit.layout.pattern()
    history = hk.run(start, whole, 90)
    for step in (90, 17, 18, 60):
        state = editor.seek(step=step, follow=True)
        expected = "".join(history[step].get(cell, "W") for cell in editor.work.camera.cells)
        assert (state["cells"], state["population"]) == (expected, len(history[step]))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("gadget", "port"),
    [
        ("flip-flop", "in"),
        ("one-bit-memory", "W"),
        pytest.param("dd-t", "inc", marks=pytest.mark.long),
    ],
)
def test_locomotives_take_the_wires_that_the_token_simulator_says(whole, gadget, port):
    editor = Editor(RAILWAY)
    state = editor.send(gadget=gadget, arguments={}, port=port, colour="B")
    editor.schematic()
    netlist = whole.gadget(gadget).circuit()
    progress = {}
    while not state["halt"]:
        state = editor.advance(count=1, unit="gadget")
        for each in state["circuit"]["locomotives"]:
            progress.setdefault(netlist.wires[each["wire"]].source, []).append(each["along"])
    railway = hk.Railway(netlist, whole)
    [(way_out, colour)] = railway.send(port).items()
    # Layout may regroup a tree of forks or of switches, and so do without the wires inside it.
    in_trees = {name for name, part in netlist.parts.items() if part.gadget in REGROUPED}
    outside = {
        wire.source
        for wire in netlist.wires
        if not {wire.source.split(".")[0], wire.target.split(".")[0]} <= in_trees
    }
    assert progress.keys() & outside == railway.travelled & outside
    assert all(first <= second for along in progress.values() for first, second in pairwise(along))
    assert state["outcome"].startswith(f"{colour} left by {way_out}.")


def test_a_rule_that_a_running_circuit_loses_is_asked_for(whole):
    editor = Editor(RAILWAY)
    editor.send(gadget="flip-flop", arguments={}, port="in", colour="B")
    editor.remove_rule(number=99)
    state = editor.seek(step=10**6)
    assert state["halt"] == "missing"
    assert state["missing"][0]["neighbourhood"] + ":B" == str(whole.minimal_rule(whole[99]))
    editor.add_rules(rules=[str(whole[99])])
    assert editor.seek(step=10**6)["outcome"] == "B left by left. Now selected = right."


def test_a_step_that_never_ends_is_refused_and_the_run_goes_on():
    editor = Editor(RAILWAY)
    editor.machine("inc a\nspin: goto spin", {})
    before = editor.advance(count=1, unit="instruction")
    editor.refuses("advance", "line 2 is in a loop of gotos", count=1, unit="instruction")
    assert editor.advance(count=5)["step"] == before["step"] + 5


def test_a_run_goes_on_from_where_it_was_after_a_step_is_cancelled(monkeypatch):
    editor = Editor(RAILWAY)
    editor.machine("inc a\ninc a\nhalt", {})
    before = editor.advance(count=1, unit="instruction")
    advance = JumpSimulation.advance

    def cancelled_half_way(simulation, steps=1):
        advance(simulation, steps)
        editor.cancel()

    with monkeypatch.context() as patch, pytest.raises(CancelledError):
        patch.setattr(JumpSimulation, "advance", cancelled_half_way)
        editor.advance(count=1, unit="instruction")
    assert editor.refresh()["cells"] == before["cells"]
    after = editor.advance(count=5, follow=True)
    editor.seek(step=0)
    again = editor.seek(step=before["step"] + 5, follow=True)
    assert (after["centre"], after["cells"]) == (again["centre"], again["cells"])


@pytest.mark.slow
def test_a_layout_too_large_to_list_is_exported_in_part_only_as_a_picture():
    editor = Editor(RAILWAY)
    editor.machine("inc a\ndec a else end\nend: halt", {}, style="paper")
    _, picture, note = editor.service.export("svg", "step")
    assert picture.startswith(b"<") and "too large to list" in note
    with pytest.raises(hk.InputError, match="past the limit"):
        editor.service.export("pattern", "step")
    with pytest.raises(hk.InputError, match="past the limit"):
        editor.paint(cells=[[editor.work.camera.number, 0]], state="M")


def test_a_player_has_the_whole_run_and_a_film_says_that_it_has_not():
    editor = Editor(RAILWAY)
    editor.open_bundled_pattern(name="loop")
    assert editor.seek(step=70)["step"] == 70
    assert editor.service.export("player", "run")[2] == ""
    assert "last 60" in editor.service.export("svg", "run", drawing={"rings": 1})[2]
    assert editor.refresh()["step"] == 70


def test_an_answer_to_an_older_rule_set_is_not_offered():
    editor = Editor(PULSE)
    editor.remove_rule(number=4)
    assert editor.search()["isAnswer"]
    editor.remove_rule(number=5)
    with pytest.raises(hk.InputError, match="has changed since"):
        editor.try_answer()


def test_an_answer_on_trial_is_in_no_draft_and_takes_no_edit():
    editor = Editor(PULSE)
    editor.remove_rule(number=4)
    text = editor.work.text
    editor.search()
    editor.try_answer()
    with pytest.raises(hk.InputError, match="first accept or reject"):
        editor.remove_rule(number=5)
    assert editor.work.journal.text(editor.work.journal.current, "rules") == text
    editor.reject_answer()
    assert editor.work.text == text


def test_a_circuit_cannot_be_saved_as_one_of_its_own_parts():
    editor = Editor(RAILWAY)
    editor.new_wiring()
    editor.add_part(gadget="changer")
    editor.set_input_colours(port="in", colours="G")
    editor.join_ports(source="in", target="changer.in")
    editor.join_ports(source="changer.out", target="out")
    editor.save_wiring(name="dye")
    saved = editor.work.text
    editor.add_part(gadget="dye")
    with pytest.raises(WouldOverwriteError):
        editor.save_wiring(name="dye")
    with pytest.raises(hk.InputError, match="contains itself"):
        editor.save_wiring(name="dye", overwrite=True)
    assert editor.work.text == saved


def test_a_bundled_circuit_on_the_board_is_that_circuit_for_each_value_of_its_parameters(whole):
    editor = Editor(RAILWAY)
    for name in ("flip-flop", "crossing", "one-bit-memory", "dd-d-unit", "memory-switch"):
        editor.open_wiring(gadget=name, arguments={})
        wiring = closed(editor.work.snapshot.wiring, whole)
        for values in product(*wiring.parameters.values()):
            arguments = dict(zip(wiring.parameters, values, strict=True))
            on_board = hk.Railway(wiring.at(arguments), whole)
            assert (
                on_board.states == hk.Railway(whole.gadget(name).circuit(**arguments), whole).states
            )


def test_a_parameter_that_the_board_cannot_hold_is_said_to_be_fixed():
    assert "units is fixed" in Editor(RAILWAY).open_wiring(gadget="dd-i", arguments={})["notice"]


def test_a_renamed_gadget_stays_on_the_board():
    editor = Editor(PULSE)
    editor.new_wiring()
    editor.add_part(gadget="wire")
    editor.rename_gadget(was="wire", name="lead")
    assert editor.wiring()["wiring"]["boxes"][-1]["gadget"] == "lead"
    assert "not in it until" in editor.save()["notice"]


def test_a_gadget_is_not_replaced_by_one_that_its_scenarios_cannot_use():
    editor = Editor(PULSE)
    editor.paint(cells=[editor.tile("0")], state="V")
    with pytest.raises(hk.InputError, match="could no longer be used"):
        editor.save_gadget(name="wire", overwrite=True)
    assert editor.work.text == PULSE


def test_a_format_3_draft_is_recovered():
    Path(".r.toml.draft").write_bytes((ROOT / "tests/samples/format-3/editor.draft").read_bytes())
    editor = Editor(RAILWAY)
    state = editor.refresh()
    assert (state["population"], state["unknown"]) == (1, [editor.tile("1(2)")[1]])
    assert state["program"]["registers"] == ["x"]
    wiring = editor.wiring()["wiring"]
    assert wiring["wires"] == [{"source": "in", "target": "filter.in", "delay": 2}]
    assert wiring["boxes"][-1]["settings"][0]["values"] == {"open": "B", "shut": "G"}


def test_a_cancelled_step_of_many_cells_leaves_the_run_where_it_was(monkeypatch):
    monkeypatch.setattr("hepta_kit.editor.workspace._MOST_CELLS_STEPPED_IN_PLACE", 0)
    editor = Editor(PULSE)
    editor.open_scenario(name="a spark runs along")
    before = editor.seek(step=2)
    has_stepped = threading.Event()

    def cancelled_half_way(run):
        editor.cancel()
        run.seek(4)
        has_stepped.set()

    with pytest.raises(CancelledError):
        editor.work.play(cancelled_half_way)
    assert has_stepped.wait(30)
    assert editor.refresh() == before
    assert editor.seek(step=99)["outcome"] == "S left by out. The gadget is as it was."
    assert editor.seek(step=2)["cells"] == before["cells"]
