"""Running machines: the choice of engine, long registers, and programs that cannot halt."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hepta_kit as hk
from hepta_kit.circuits.machines.halting import endless_loop
from support import hepta, write


@pytest.mark.parametrize(
    ("program", "value", "engine"),
    [("inc a", 3, "sparse"), ("inc a", 4000, "jump"), ("l: dec a else e\ngoto l\ne:", 3, "jump")],
)
def test_auto_jumps_where_there_is_much_tape_to_walk(whole, program, value, engine):
    machine = hk.Machine(hk.Program.parse(program), whole, {"a": value})
    result = hk.run_machine(machine)
    assert (result.engine, result.registers) == (engine, machine.program.interpret({"a": value}))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["margenstern6-complete", "five-states", "four-states"])
def test_a_long_register_is_skipped_from_the_start_as_the_cells_would_have_it(name):
    machine = hk.Machine(hk.Program.parse("inc a"), hk.load_rules(name), {"a": 2500})
    jumped, walked = (hk.run_machine(machine, engine=each) for each in ("jump", "sparse"))
    assert (jumped.steps, jumped.registers) == (walked.steps, {"a": 2501})


@pytest.mark.slow
def test_a_long_register_that_lacks_a_rule_for_standing_still_is_noticed(whole):
    layout = hk.Machine(hk.Program.parse("inc a"), whole, {"a": 1000}).layout
    stepper = hk.simulate(layout, whole, engine="reference")
    stepper.advance()
    rings = range(500, 503)
    for number in {rule.number for cell, rule in stepper.fired.items() if cell.level in rings}:
        with pytest.raises(hk.MissingRuleError, match="step 0"):
            hk.simulate(layout, whole.without_rules([number]), engine="jump").advance()


@pytest.mark.parametrize(
    "program",
    [
        "l: goto l",
        "l: inc a\ngoto l",
        "l: dec a else l\nhalt",
        "inc a\ndec a else e\nl: goto l\ne:",
    ],
)
def test_a_program_that_cannot_halt_says_so(program):
    result = hepta("machine", "run", write("p.txt", program), "--json")
    assert (result.status, result.json["halted"]) == (1, False)
    assert "cannot halt" in result.err
    assert hepta("machine", "run", "p.txt", "--max-steps", 50, "--json").json["steps"] == 50


instructions = st.builds(
    str.format,
    st.sampled_from(["inc {0}", "dec {0} else l{1}", "dec {0} else l{1}", "goto l{1}"]),
    st.sampled_from("ab"),
    st.integers(0, 6),
)


@pytest.mark.slow
@given(st.lists(instructions, min_size=6, max_size=6), st.integers(0, 9))
def test_no_program_that_halts_is_said_to_loop(lines, value):
    numbered = [f"l{index}: {line}" for index, line in enumerate([*lines, "inc a"])]
    program = hk.Program.parse("\n".join(numbered))
    if program.interpret({"a": value}, max_steps=2000) is not None:
        assert endless_loop(program, {"a": value}) is None
