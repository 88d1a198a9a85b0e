"""The automaton on the pentagrid, and its machines."""

import json

import pytest

import hepta_kit as hk
from circuits_support import random_program, seeds
from support import ROOT, hepta

EXAMPLES = [
    ("move", {"a": 40}, {"a": 0, "b": 40}),
    ("add", {"a": 2, "b": 3}, {"a": 0, "b": 0, "c": 5}),
    ("double", {"a": 3}, {"a": 0, "b": 6}),
]
MOVE = ("move", "--rules", "pentagrid-railway", "--set", "a=2")


@pytest.fixture(scope="module")
def rules():
    return hk.load_rules("pentagrid-railway")


def registers_with_every_cell_stepped(machine):
    jump = hk.run_machine(machine, engine="jump")
    cells = hk.simulate(machine.pattern(), machine.rules, engine="sparse")
    cells.advance(jump.steps + 1)
    assert cells.quiet_since == jump.steps
    assert machine.read_registers(cells) == jump.registers
    return jump.registers


@pytest.mark.slow
def test_the_table(rules):
    assert (rules.tiling.full_name, rules.states.letters) == ("{5,4}", "WYBRG")
    assert (rules.states.quiescent, rules.symmetry, rules.on_missing) == ("W", "rotation", "error")
    findings = hk.check(rules)
    assert (findings.passed, findings.unused) == (True, [])


def test_it_answers_its_specification(rules):
    wish = hk.load_rules(ROOT / "rulesets/pentagrid_railway/specification.toml")
    assert not wish.rules
    assert [each.name for each in wish.scenarios] == [each.name for each in rules.scenarios]


@pytest.mark.slow
@pytest.mark.parametrize(("program", "values", "expected"), EXAMPLES)
def test_an_example_gives_its_result(rules, program, values, expected):
    machine = hk.Machine(hk.load_program(program), rules, values)
    assert registers_with_every_cell_stepped(machine) == expected


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(20, in_every_run=4))
def test_a_random_program_agrees_with_the_interpreter(rules, seed):
    program, values = random_program(seed, 4)
    machine = hk.Machine(program, rules, values)
    assert registers_with_every_cell_stepped(machine) == program.interpret(values)


def test_a_built_machine_is_the_machine(rules):
    assert hepta("machine", "build", *MOVE, "-o", "move.toml").status == 0
    built = hk.load_pattern("move.toml")
    assert built == hk.Machine(hk.load_program("move"), rules, {"a": 2}).pattern()
    assert {"a.R0", "a.R1", "b.R0", "b.R1"} == set(built.marks)


def test_a_window_shows_what_the_cells_do(rules):
    shown = hepta("machine", "window", *MOVE, "--at", "9", "--span", "1", "--radius", "4", "--json")
    first, second = (hk.Pattern(f, tiling=rules.tiling) for f in json.loads(shown.out)["frames"])
    assert first.cells[rules.tiling.center] == "B"
    stepped = hk.run(first, rules, steps=1, on_missing="keep")[1]
    for cell in hk.disc(3, rules.tiling.center):
        assert stepped.cells.get(cell) == second.cells.get(cell)


@pytest.mark.parametrize(
    ("command", "complaint"),
    [
        (("machine", "build", *MOVE, "--runs", "-o", "m.toml"), "runs along rings serves only"),
        (("machine", "build", *MOVE, "--max-cells", "99", "-o", "m.toml"), "limit of 99"),
        (("prove", "pentagrid-railway", "-o", "proof"), "a proof serves only the heptagrid"),
    ],
)
def test_what_needs_rings_is_refused_by_name(command, complaint):
    result = hepta(*command)
    assert result.status == 2
    assert complaint in result.err


def test_a_layout_runs_only_on_its_own_tiling(rules):
    layout = hk.Machine(hk.load_program("move"), rules).layout
    with pytest.raises(hk.InputError, match=r"the layout is on \{5,4\}"):
        hk.simulate(layout, hk.load_rules("four-states"), engine="jump")
