"""Wiring and running circuits and machines in the editor, in Chromium."""

import re

import pytest
from playwright.sync_api import expect

import hepta_kit as hk
from editor_support import (
    button,
    choose,
    confirm,
    describe_scenario,
    expect_view_at,
    group,
    holding_back,
    message,
    panel,
    region,
    retype,
    save,
    status,
    tab,
    textbox,
    visit,
)
from support import ROOT, hepta, write

pytestmark = pytest.mark.slow

RAILWAY = 'extends = "margenstern6-complete"\n'


def place(page, gadget, name):
    choose(page, "Gadget to place", gadget)
    button(page, "Place").click()
    expect(textbox(group(page, "The selected box"), "Name")).to_have_value(gadget)
    retype(page, "Name", name)
    page.keyboard.press("Enter")
    expect(button(page, f"Remove {name}")).to_be_visible()


def join(page, source, target):
    button(page, f"From {source}").click()
    button(page, f"To {target}").click()
    expect(group(page, "Wires")).to_contain_text(f"{source} → {target}")


def test_the_toggle_is_wired_and_passes_its_scenario(page, launch):
    process, url = launch(write("toggle.toml", RAILWAY))
    visit(page, url)
    button(page, "Wire a circuit").click()
    button(page, "New circuit").click()
    place(page, "fork", "copy")
    place(page, "filter", "gate")
    join(page, "in", "copy.in")
    join(page, "copy.left", "gate.in")
    button(page, "From copy.right").drag_to(button(page, "To gate.control"))
    faults = status(page, "Faults")
    expect(faults).to_contain_text("there is a race at gate")
    expect(button(page, "Part gate")).to_have_accessible_description("It has a fault.")
    choose(page, "Delay after copy.right", "delay")
    expect(faults).to_contain_text("No colour error and no race")

    button(page, "Port in").click()
    retype(page, "Takes", "G")
    page.keyboard.press("Enter")
    expect(faults).to_contain_text("a G locomotive can reach gate.control")
    button(page, "Undo").click()
    button(page, "Try B into in").click()
    expect(message(page)).to_contain_text("port out has no wire")

    # The board is unsaved work like any other.
    process.kill()
    process.wait()
    visit(page, launch("toggle.toml")[1])
    tab(page, "Circuits")
    button(page, "Close the board").click()
    confirm(page, "Keep it")
    join(page, "gate.out", "out")
    button(page, "Add a parameter…").click()
    confirm(page, "Set", Name="state", Values="open, shut")
    button(page, "Part gate").click()
    choose(page, "colour is", "by state")
    choose(page, "colour when shut", "G")

    button(page, "Try B into in").click()
    choose(page, "Steps a second", "500/s")
    expect(status(page, "Outcome")).to_have_text("B left by out. Now gate has colour = G.")
    expect(button(page, "Go to gate").locator("text")).to_have_text("G")
    button(page, "Save as a gadget…").click()
    confirm(page, "Add", Name="toggle")
    said = {"Goes in at in": "B", "Comes out at out": "B", "state afterwards": "shut"}
    describe_scenario(page, "it passes one and shuts", "toggle", said)
    expect(status(page, "Verdict")).to_have_text("39 of 39 scenarios pass")
    save(page)
    assert hepta("check", "toggle.toml").status == 0

    manual = (ROOT / "docs/circuits.md").read_text("utf-8")
    [documented] = re.findall(r"```toml file=toggle.toml\n(.*?)```", manual, re.DOTALL)
    expected = hk.load_rules(write("documented.toml", documented)).gadget("toggle")
    wired = hk.load_rules("toggle.toml").gadget("toggle")
    for state in ("open", "shut"):
        assert wired.circuit(state=state) == expected.circuit(state=state)


def test_typing_in_a_boxs_settings_outlasts_its_renaming(page, launch):
    visit(page, launch(write("r.toml", RAILWAY))[1])
    tab(page, "Circuits")
    button(page, "New circuit").click()
    button(page, "Port in").click()
    # The board's next answer is held back, as a slow machine would.
    with holding_back(page, "wiring"):
        retype(page, "Name", "start")
        retype(page, "Takes", "G")
    expect(button(page, "Remove start")).to_be_visible()
    page.keyboard.type("B\n")
    expect(button(page, "From start")).to_have_text("GB")


def test_a_circuit_runs_on_its_schematic(page, launch, whole):
    visit(page, launch(write("r.toml", RAILWAY))[1])
    tab(page, "Gadgets")
    choose(page, "Gadget", "flip-flop")
    button(page, "Send B into in").click()
    expect(button(page, "Go to the port left")).to_be_visible()
    choose(page, "Step by", "by gadget")
    button(page, "Step").click()
    expect(
        region(page, "Schematic").get_by_role("button", description="A locomotive is in it")
    ).to_have_count(1)
    expect(page.get_by_role("img", name="A locomotive")).to_have_count(1)

    netlist = whole.gadget("flip-flop").circuit()
    part = list(netlist.parts)[-1]
    button(page, f"Go to {part}").click()
    address = str(hk.lay_out(netlist, whole).placement(part).target)
    expect_view_at(page, address)

    button(page, "Play").click()
    expect(status(page, "Outcome")).to_have_text("B left by left. Now selected = right.")
    expect(page.get_by_role("img", name="A locomotive")).to_have_count(0)
    button(page, "Edit the gadget").click()
    boxes = region(page, "Wiring board").get_by_role("button", name=re.compile("^(Part|Port) "))
    expect(boxes).to_have_count(len(netlist.parts) + 3)
    expect(panel(page)).to_contain_text("selected: left, right")


def start_machine(page, **values):
    for name, value in values.items():
        retype(page, f"{name} starts at", str(value))
    button(page, "Lay it out and run").click()


def test_multiply_is_run_and_reads_12(page, launch):
    visit(page, launch("margenstern6-complete")[1])
    button(page, "Run a machine").click()
    choose(page, "Example program", "multiply")
    start_machine(page, a=3, b=4)
    button(page, "Pause").click()
    button(page, "To the start").click()
    instruction = status(page, "Progress")
    expect(instruction).to_have_text("At line 2: outer: dec a else done")
    expect(page.get_by_role("mark")).to_be_visible()

    choose(page, "Step by", "by instruction")
    for line in (3, 4, 5, 3):
        button(page, "Step").click()
        expect(instruction).to_contain_text(f"At line {line}:")
    expect(page.get_by_role("status", name="in the cells")).to_have_text(["2", "3", "1", "1"])
    button(page, "Step back").click()
    expect(instruction).to_contain_text("At line 5:")
    expect(status(page, "t in the cells")).to_have_text("0")

    choose(page, "Steps a second", "fastest")
    button(page, "Play").click()
    expect(instruction).to_have_text("Halted at line 10: done: halt")
    expect(status(page, "c in the cells")).to_have_text("12")
    expect(button(page, "Go to c")).to_contain_text("12")
    run = hepta("machine", "run", "multiply", "--set", "a=3", "--set", "b=4", "--json")
    expect(status(page, "Time")).to_have_text(f"step {run.json['steps']:,} · still")


def test_a_typed_program_is_kept_and_runs_on_another_rule_set(page, launch):
    process, url = launch(write("r.toml", 'extends = "life"\n'))
    visit(page, url)
    tab(page, "Machines")
    retype(page, "Program", "inc x\ninc")
    expect(panel(page).get_by_role("alert")).to_contain_text("line 2")
    page.keyboard.type(" x")
    expect(textbox(page, "x starts at")).to_be_visible()
    process.kill()
    process.wait()

    visit(page, launch("r.toml")[1])
    tab(page, "Machines")
    expect(textbox(page, "Program")).to_have_value("inc x\ninc x")
    choose(page, "Rule set", "four-states")
    choose(page, "Steps a second", "fastest")
    start_machine(page, x=5)
    expect(status(page, "Outcome")).to_have_text("The machine has halted.")
    expect(status(page, "x in the cells")).to_have_text("7")
    button(page, "Save the program").click()
    confirm(page, "Save")
    assert hk.load_program("program.txt").interpret() == {"x": 2}
