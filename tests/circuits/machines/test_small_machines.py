"""The compact style builds only what a program needs."""

from collections import Counter

import pytest

import hepta_kit as hk
from circuits_support import random_program


def gadgets(text, rules):
    parts = hk.Machine(hk.Program.parse(text), rules).netlist.parts
    return Counter(name.rstrip("-0123456789") for name in parts)


def test_instructions_that_cannot_be_told_apart_are_built_once(whole):
    once = "loop: dec a else done\ninc b\ngoto loop\ndone:"
    unrolled = "loop: dec a else done\ninc b\ndec a else done\ninc b\ngoto loop\ndone:"
    assert gadgets(unrolled, whole) == gadgets(once, whole)


def test_a_flag_that_is_never_needed_again_is_flipped_only_once(whole):
    assert gadgets("inc a\ninc a", whole) == {"a": 1, "filter": 1, "fork": 1, "fixed-switch": 1}


@pytest.mark.parametrize("most", [8, 30])
def test_the_wiring_does_what_the_interpreter_does(whole, most):
    for seed in range(60):
        program, values = random_program(seed, most)
        railway = hk.Railway(hk.Machine(program, whole, values).netlist, whole)
        railway.send("start")
        registers = {name: railway.states[name]["value"] for name in program.registers}
        assert registers == program.interpret(values), seed


@pytest.mark.slow
def test_a_register_incremented_from_three_places_can_be_listed(whole):
    program = hk.Program.parse("inc a\ninc b\ninc a\ninc c\ninc a")
    machine = hk.Machine(program, whole)
    assert machine.layout.cell_count < 56_000
    assert hk.run_machine(machine, engine="sparse").registers == {"a": 3, "b": 1, "c": 1}


@pytest.mark.long
@pytest.mark.parametrize("name", ["margenstern6-complete", "five-states"])
def test_a_machine_in_the_papers_style_is_stepped_with_every_cell_listed(name):
    rules = hk.load_rules(name)
    machine = hk.Machine(hk.Program.parse("inc a"), rules, {"a": 1}, "paper")
    result = hk.run_machine(machine, engine="jump")
    assert result.registers == {"a": 2}
    listed = hk.simulate(machine.pattern(), rules, engine="sparse")
    jumping = hk.simulate(machine.layout, rules, engine="jump")
    for _ in range(3):
        for run in (listed, jumping):
            run.advance(result.steps // 3 + 1)
        assert listed.pattern().cells == jumping.pattern().cells
    assert listed.quiet_since == result.steps
