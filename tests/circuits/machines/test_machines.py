from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hepta_kit as hk
from circuits_support import random_program, seeds
from support import hepta, write

EXAMPLES = [
    ("move", {"a": 7}, {"a": 0, "b": 7}),
    ("add", {"a": 2, "b": 3}, {"a": 0, "b": 0, "c": 5}),
    ("double", {"a": 3}, {"a": 0, "b": 6}),
    ("parity", {"a": 3}, {"a": 0, "odd": 1}),
    ("parity", {"a": 2}, {"a": 0, "odd": 0}),
    ("multiply", {"a": 2, "b": 3}, {"a": 0, "b": 3, "c": 6, "t": 0}),
]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "values", "expected"), EXAMPLES)
def test_the_examples_on_listed_cells_and_by_jumping(whole, name, values, expected):
    machine = hk.Machine(hk.load_program(name), whole, values)
    sparse, jump = (hk.run_machine(machine, engine=engine) for engine in ("sparse", "jump"))
    assert sparse.registers == jump.registers == machine.program.interpret(values) == expected
    assert sparse.steps == jump.steps
    assert machine.layout.cell_count <= (550 if name == "move" else 1_000_000)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "values", "expected"),
    [*EXAMPLES, ("multiply", {"a": 12, "b": 12}, {"a": 0, "b": 12, "c": 144, "t": 0})],
)
def test_the_examples_in_the_papers_style(whole, name, values, expected):
    assert (
        hk.run_machine(hk.Machine(hk.load_program(name), whole, values, "paper")).registers
        == expected
    )


@pytest.mark.slow
@pytest.mark.parametrize("style", ["paper", "compact"])
@pytest.mark.parametrize("seed", seeds(50, in_every_run=6))
def test_random_programs_agree_with_the_interpreter_and_the_railway(whole, style, seed):
    program, values = random_program(seed, 12)
    machine, expected = hk.Machine(program, whole, values, style), program.interpret(values)
    assert hk.run_machine(machine, engine="jump").registers == expected
    railway = hk.Railway(machine.netlist, whole)
    railway.send("start")
    assert {
        name.split("/")[0]: x["value"] for name, x in railway.states.items() if "value" in x
    } == expected


@pytest.mark.slow
def test_a_built_pattern_gives_the_same_under_plain_run():
    arguments = "double", "--set", "a=2"
    machine = hepta("machine", "run", *arguments, "--json").json
    hepta("machine", "build", *arguments, "-o", "m.toml")
    start = hk.load_pattern("m.toml")
    result = hepta(
        "run", "m.toml", "--rules", "margenstern6-complete", "--steps", machine["steps"], "--json"
    )
    assert (result.status, len(start), machine["registers"]) == (
        0,
        machine["cells"],
        {"a": 0, "b": 4},
    )
    for name, value in machine["registers"].items():
        first, second = start.marks[f"{name}.R0"], start.marks[f"{name}.R1"]
        tape = [first, second, *hk.walk(first, second, [4] * 5)]
        assert [result.json["cells"].get(str(at)) for at in tape[: value + 1]] == [None] * value + [
            "M"
        ]


@pytest.mark.slow
@pytest.mark.parametrize("text", ["l: inc a\ngoto l", "l: goto l", "l: dec a else l"])
@pytest.mark.parametrize("style", ["compact", "paper"])
def test_a_program_that_never_halts_stops_with_status_1(text, style):
    result = hepta(
        "machine", "run", write("p.txt", text), "--style", style, "--max-steps", 5000, "--json"
    )
    assert (result.status, result.json["halted"], result.json["steps"]) == (1, False, 5000)


@pytest.mark.parametrize("engine", ["sparse", "jump"])
def test_the_step_limit_is_exact(whole, engine):
    machine = hk.Machine(hk.load_program("move"), whole, {"a": 1})
    steps = hk.run_machine(machine).steps
    assert [
        hk.run_machine(machine, engine=engine, max_steps=steps + n).halted for n in (-1, 0)
    ] == [False, True]


def test_the_published_table_cannot_run_a_machine():
    result = hepta("machine", "run", "move", "--rules", "margenstern6", "--json")
    assert (result.status, result.json["halted"], "no rule" in result.err) == (1, False, True)


def test_a_register_that_is_never_reached_keeps_its_value():
    path = write("p.txt", "inc a\nhalt\ninc b")
    assert hepta("machine", "run", path, "--set", "b=30", "--json").json["registers"] == {
        "a": 1,
        "b": 30,
    }


@pytest.mark.slow
def test_events_pass_through_the_papers_structures():
    result = hepta(
        "machine", "run", "move", "--set", "a=1", "--style", "paper", "--events", "--json"
    ).json
    assert {"a-DD_D", "a-DD_T", "b-DD_I", "b-DD_T"} <= {
        e["gadget"].split("/")[0] for e in result["events"]
    }
    assert sum(event["kind"] == "register" for event in result["events"]) == 3


@pytest.mark.slow
def test_a_window_is_centred_on_the_front():
    arguments = "machine", "window", "move", "--style", "paper", "--span", 2, "--radius", 3
    frames = hepta(*arguments, "--at", 10**6, "--json").json["frames"]
    assert [frame["0"] for frame in frames] == ["B", "R", "Y"]
    assert hepta(*arguments, "--at", 10**90).status == 2


def test_a_program_as_people_type_it():
    Path("p.txt").write_bytes(
        "LOOP:\r\n\r\n\tDEC a, ELSE Done # é\r\n inc B\r\n goto loop\r\ndone:".encode("utf-16")
    )
    assert hk.load_program("p.txt").interpret({"A": 2}) == {"a": 0, "B": 2}


def test_errors_name_their_lines():
    result = hepta(
        "machine", "run", write("p.txt", "inc a\nincr a\ndec a\ngoto nowhere\nx: x: halt")
    )
    assert result.status == 2
    for message in (
        "2: unknown instruction 'incr'",
        "3: expected the form",
        "4: unknown label",
        "5: the label 'x'",
    ):
        assert f"p.txt:{message}" in result.err


@given(
    st.lists(
        st.sampled_from(
            ["inc", "dec", "else", "goto", "halt", "a", "l", "l:", ":", "#", "\n", "é", "7", ","]
        )
    )
)
def test_any_text_is_a_program_or_a_named_error(words):
    try:
        program = hk.Program.parse(" ".join(words), "p.txt")
    except hk.InputError as error:
        assert str(error).startswith("p.txt")
    else:
        assert set(program.callers()) == set(program.registers)


@pytest.mark.parametrize("setting", ["z=1", "a=-1", "a=x", "a", "a=10000000"])
def test_a_bad_setting_is_refused(setting):
    assert hepta("machine", "run", "move", "--set", setting).status == 2


def test_the_bundled_universal_programs():
    wolfram = hk.load_program("wolfram-urm").interpret({"r3": 1471, "r4": 3})
    assert {name: value for name, value in wolfram.items() if value} == {"r1": 2, "r3": 1471}
    korec = hk.load_program("korec-u22")
    operations = [instruction.operation for instruction in korec.instructions]
    assert (operations.count("inc"), operations.count("dec")) == (9, 13)
    assert len(korec.registers) == 8
