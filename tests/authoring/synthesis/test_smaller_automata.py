"""The bundled automata that synthesis found."""

import tomllib

import pytest

import hepta_kit as hk
from circuits_support import random_program, seeds
from support import ROOT, hepta, write

STYLES = [("five-states", "compact"), ("five-states", "paper"), ("four-states", "single")]
EXAMPLES = [
    ("move", {"a": 12}, {"a": 0, "b": 12}),
    ("add", {"a": 2, "b": 3}, {"a": 0, "b": 0, "c": 5}),
    ("double", {"a": 3}, {"a": 0, "b": 6}),
    ("parity", {"a": 3}, {"a": 0, "odd": 1}),
    ("multiply", {"a": 2, "b": 3}, {"a": 0, "b": 3, "c": 6, "t": 0}),
]


@pytest.fixture(scope="module")
def automata():
    return {name: hk.load_rules(name) for name in ("five-states", "four-states")}


@pytest.mark.parametrize(
    ("name", "letters", "most"), [("five-states", "WYBGR", 350), ("four-states", "WYBR", 399)]
)
def test_the_table(automata, published, name, letters, most):
    rules = automata[name]
    assert (rules.states.letters, rules.states.quiescent) == (letters, "W")
    assert (rules.symmetry, rules.on_missing) == ("rotation", "error")
    assert len(rules) <= most
    findings = hk.check(rules)
    assert (findings.passed, findings.unused) == (True, [])
    # A rule is either the paper's, under its number, or marked as ours.
    for rule in rules:
        assert rule.reason or str(rule) == str(published[rule.number])


@pytest.mark.parametrize("folder", ["five_states", "four_states", "three_states"])
def test_what_was_found_answers_the_specification(folder):
    wanted, found = (
        tomllib.loads((ROOT / "rulesets" / folder / name).read_text("utf-8"))
        for name in ("specification.toml", "found.toml")
    )
    assert wanted["scenario"] == found["scenario"]
    assert [g["ports"] for g in wanted["gadget"]] == [g["ports"] for g in found["gadget"]]
    assert "group" not in wanted


@pytest.mark.slow
@pytest.mark.parametrize("name", ["five-states", "four-states"])
@pytest.mark.parametrize(("program", "values", "expected"), EXAMPLES)
def test_the_examples_with_every_cell_listed(automata, name, program, values, expected):
    machine = hk.Machine(hk.load_program(program), automata[name], values)
    sparse, jump = (hk.run_machine(machine, engine=engine) for engine in ("sparse", "jump"))
    assert sparse.registers == jump.registers == expected
    assert sparse.steps == jump.steps


@pytest.mark.slow
@pytest.mark.parametrize(
    ("program", "values", "expected"),
    [EXAMPLES[0], *(pytest.param(*case, marks=pytest.mark.long) for case in EXAMPLES[1:])],
)
def test_the_examples_in_the_papers_style(automata, program, values, expected):
    machine = hk.Machine(hk.load_program(program), automata["five-states"], values, "paper")
    assert hk.run_machine(machine).registers == expected


@pytest.mark.slow
@pytest.mark.parametrize(("name", "style"), STYLES)
@pytest.mark.parametrize("seed", seeds(50, in_every_run=2))
def test_random_programs_agree_with_the_interpreter(automata, name, style, seed):
    program, values = random_program(seed, 12)
    machine = hk.Machine(program, automata[name], values, style)
    assert hk.run_machine(machine, engine="jump").registers == program.interpret(values)


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(30, in_every_run=3))
def test_small_programs_are_stepped_with_every_cell_listed(automata, seed):
    program, values = random_program(seed, 8, most_registers=3)
    machine = hk.Machine(program, automata["four-states"], values)
    assert hk.run_machine(machine, engine="sparse").registers == program.interpret(values)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "registers"),
    [("halt", {}), ("halt\ninc a", {"a": 0}), ("inc a\ninc a\ninc a", {"a": 3})],
)
def test_odd_programs_with_one_locomotive(text, registers):
    result = hepta("machine", "run", write("p.txt", text), "--rules", "four-states", "--json")
    assert result.json["registers"] == registers


def test_the_single_style_has_no_delay_and_nothing_that_copies(automata):
    rules = automata["four-states"]
    netlist = hk.Machine(hk.load_program("multiply"), rules).netlist
    assert {wire.delay for wire in netlist.wires} == {0}
    assert {len("".join(scenario.leave.values())) for scenario in rules.scenarios} == {1}
