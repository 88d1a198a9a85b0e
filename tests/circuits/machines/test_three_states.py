"""The automaton with three states, and the machines that the style `single` makes for it."""

from itertools import islice

import pytest

import hepta_kit as hk
from circuits_support import random_program, seeds
from hepta_kit.testing import check_machine_style
from support import hepta, write

EXAMPLES = [
    ("move", {"a": 12}, {"a": 0, "b": 12}),
    ("add", {"a": 2, "b": 3}, {"a": 0, "b": 0, "c": 5}),
    ("double", {"a": 3}, {"a": 0, "b": 6}),
    pytest.param("parity", {"a": 3}, {"a": 0, "odd": 1}, marks=pytest.mark.long),
    pytest.param(
        "multiply", {"a": 2, "b": 3}, {"a": 0, "b": 3, "c": 6, "t": 0}, marks=pytest.mark.long
    ),
]


@pytest.fixture(scope="module")
def rules():
    return hk.load_rules("three-states")


@pytest.mark.slow
def test_the_table(rules):
    assert (rules.states.letters, rules.states.quiescent) == ("WYB", "W")
    assert (rules.symmetry, rules.on_missing) == ("rotation", "error")
    findings = hk.check(rules)
    assert (findings.passed, findings.unused) == (True, [])


@pytest.mark.slow
@pytest.mark.parametrize(("program", "values", "expected"), EXAMPLES)
def test_an_example_becomes_still_with_every_cell_listed(rules, program, values, expected):
    machine = hk.Machine(hk.load_program(program), rules, values)
    jump = hk.run_machine(machine, engine="jump")
    cells = hk.simulate(machine.pattern(), rules, engine="sparse")
    cells.advance(jump.steps + 1)
    assert cells.quiet_since == jump.steps
    assert machine.read_registers(cells) == jump.registers == expected


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(50, in_every_run=2))
def test_random_programs_agree_with_the_interpreter(rules, seed):
    program, values = random_program(seed, 12)
    machine = hk.Machine(program, rules, values)
    assert hk.run_machine(machine, engine="jump").registers == program.interpret(values)


@pytest.mark.long
def test_the_style_keeps_its_contract(rules):
    check_machine_style("single", rules)


@pytest.mark.parametrize("seed", range(20))
def test_every_wiring_does_what_the_interpreter_does_and_leaves_no_flag_set(rules, seed):
    program, values = random_program(seed, 20)
    style = hk.default_plugins().machine_styles["single"]
    job = hk.MachineJob(program, rules, program.starting_values(values))
    for netlist in (style.build(job), *islice(style.rewire(job), 4)):
        railway = hk.Railway(netlist, rules)
        railway.send("start")
        registers = {name: railway.states[name]["value"] for name in program.registers}
        assert registers == program.interpret(values)
        assert {"state": "set"} not in railway.states.values()


def test_a_circuit_is_refused_only_if_it_can_set_a_flag_twice(rules):
    unused = [f"flag.{port}" for port in ("a-no", "b", "b-yes", "b-no")]
    wires = ["in -> flag.set", "flag.set-out -> flag.a", "flag.a-yes -> out"]
    asked = hk.Netlist({"flag": "flag"}, wires, {"in": "B"}, ["out"], open=unused)
    assert hk.Railway(asked, rules).send("in") == {"out": "B"}

    wires = ["in -> flag.set", "flag.set-out -> out"]
    unused += ["flag.a", "flag.a-yes"]
    never_asked = hk.Netlist({"flag": "flag"}, wires, {"in": "B"}, ["out"], open=unused)
    with pytest.raises(hk.InputError, match=r"can reach flag\.set, but no scenario says"):
        hk.Railway(never_asked, rules)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "registers"),
    [("halt", {}), ("halt\ninc a", {"a": 0}), ("dec a else up\nup: inc a", {"a": 1})],
)
def test_the_command_needs_no_other_flag(text, registers):
    result = hepta("machine", "run", write("p.txt", text), "--rules", "three-states", "--json")
    assert result.json["registers"] == registers
