"""A machine that is too large to list tries its style's other netlists."""

from itertools import islice
from types import SimpleNamespace

import pytest

import hepta_kit as hk
from circuits_support import random_program
from hepta_kit.circuits.machines import wirings

THREE_CALLERS = "inc a\ninc b\ninc a\ninc c\ninc a"


@pytest.fixture(scope="module")
def four():
    return hk.load_rules("four-states")


@pytest.fixture(scope="module")
def single():
    return hk.default_plugins().machine_styles["single"]


def track_cells(layout):
    return sum(layout.track_lengths.values())


def test_every_rewiring_does_what_the_interpreter_does(four, single):
    for seed in range(25):
        program, values = random_program(seed, 12)
        job = hk.MachineJob(program, four, values)
        for netlist in islice(single.rewire(job), 4):
            railway = hk.Railway(netlist, four)
            railway.send("start")
            registers = {name: railway.states[name]["value"] for name in program.registers}
            assert registers == program.interpret(values), seed


def test_rewirings_ask_a_flag_by_either_port(four, single):
    program = hk.Program.parse("inc a\ninc b\ninc a")
    job = hk.MachineJob(program, four, program.starting_values({}))
    wires = [wire for netlist in islice(single.rewire(job), 10) for wire in netlist.wires]
    assert {wire.target for wire in wires if wire.source == "a.inc-done"} == {
        "flag-1.a",
        "flag-1.b",
    }


def test_a_machine_that_can_be_listed_keeps_its_first_netlist(four, single):
    program = hk.Program.parse(THREE_CALLERS)
    job = hk.MachineJob(program, four, program.starting_values({}))
    assert hk.Machine(program, four).netlist == single.build(job)


def test_a_machine_that_cannot_be_listed_takes_the_smallest(four, single, monkeypatch):
    monkeypatch.setattr(wirings, "_LISTABLE_TRACK", 0)
    monkeypatch.setattr(wirings, "_MOST_REWIRINGS", 2)
    program = hk.Program.parse(THREE_CALLERS)
    job = hk.MachineJob(program, four, program.starting_values({}))
    offered = [single.build(job), *islice(single.rewire(job), 2)]
    sizes = [track_cells(hk.lay_out(netlist, four)) for netlist in offered]
    assert min(sizes) < sizes[0]

    machine = hk.Machine(program, four)
    assert track_cells(machine.layout) == min(sizes)
    assert machine.netlist == offered[sizes.index(min(sizes))]
    assert hk.run_machine(machine).registers == {"a": 3, "b": 1, "c": 1}
    filled = hk.Machine(program, four, {"a": 500})
    assert filled.layout.track_lengths == machine.layout.track_lengths


@pytest.mark.parametrize(("size", "chosen"), [(10**6, 9), (10**9, 3)])
def test_the_search_ends_early_only_if_it_is_far_from_a_listable_layout(size, chosen, monkeypatch):
    def lay_out(number, rules):
        return SimpleNamespace(track_lengths={"track": size - number})

    monkeypatch.setattr(wirings, "lay_out", lay_out)
    assert wirings.smallest(range(10), hk.RuleSet(hk.States.of("W"))).netlist == chosen
