"""Programs as people write them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hepta_kit as hk
from support import hepta, write


@pytest.mark.parametrize(
    ("text", "source", "target"),
    [
        ("again: dec x else halt\n inc y\n goto again", "x", "y"),
        ("L0: R1- -> L1, L2\nL1: R2+ -> L0\nL2: HALT", "R1", "R2"),
        ("L0 : R₁⁻ → L1, halt\nL1 : R₂⁺ → L0 ; inc R2", "R₁", "R₂"),
        ("1: JZDEC(r1, 4)\n2: INC (r2)\n3: GOTO 1\n4: HALT", "r1", "r2"),
        ("L0:R_1^-->L2,L1\nL1:halt\nL2:R_2^+->L0", "R_1", "R_2"),
        ("; move\n1. dec 1 else 4 ; empty?\n2. inc 2 // add\n3. goto 1\n4. goto halt", "1", "2"),
        ("a: dec x else halt\ngoto a\nhalt: inc y\ninc y", "x", "y"),
    ],
)
def test_each_notation_moves_a_register(text, source, target):
    result = hepta("machine", "run", write("p.txt", text), "--set", f"{source}=2", "--json")
    assert result.json["registers"] == {source: 0, target: 2}


def test_a_subscript_may_be_typed_as_a_plain_digit():
    program = hk.Program.parse("L₀: R₁⁻ → L1, halt\nL₁: R₂⁺ → L2\nL₂: R2+ -> L0")
    assert program.interpret({"R1": 2}) == {"R₁": 0, "R₂": 4}


@pytest.mark.parametrize(
    ("line", "message"),
    [("DEC(a)", "form 'dec a else"), ("JZDEC(a)", "form 'JZDEC"), ("J(3,2,5)", "instruction 'j';")],
)
def test_an_instruction_with_brackets_is_refused_by_its_name(line, message):
    with pytest.raises(hk.InputError, match=message):
        hk.Program.parse(line)


@given(st.data())
def test_arrows_mean_what_the_textbooks_say(data):
    size = data.draw(st.integers(1, 6))
    label = st.integers(0, size)
    line = st.tuples(st.sampled_from("ab"), st.sampled_from("+-"), label, label)
    lines = data.draw(st.lists(line, min_size=size, max_size=size))
    text = "".join(
        f"L{index}: {register}{sign} -> L{onward}{f', L{zero}' if sign == '-' else ''}\n"
        for index, (register, sign, onward, zero) in enumerate(lines)
    )
    start = {register: 2 for register, *_ in lines}
    values = dict(start)
    at = 0
    for _ in range(50):
        if at < size:
            register, sign, onward, zero = lines[at]
            at = onward if sign == "+" or values[register] else zero
            values[register] = max(0, values[register] + int(f"{sign}1"))
    program = hk.Program.parse(f"{text}L{size}: HALT")
    if at == size:
        assert program.interpret(start) == values
    else:
        assert program.interpret(start, max_steps=50) is None


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("inc a; inc b", ":1: ';' starts a comment, but 'inc b' reads as an instruction"),
        ("L0: a+ -> L0; L1: halt", ":1: ';' starts a comment"),
        ("L0: R1- -> L0", ":1: expected the form 'R1\\+ -> L1' or"),
        ("halt\nL0: R1+ -> L7", ":2: unknown label 'L7'"),
        ("inc a\n" * 201, ":201: the limit is 200 instructions"),
    ],
)
def test_what_is_unclear_is_refused(text, message):
    with pytest.raises(hk.InputError, match=message):
        hk.Program.parse(text)


def test_the_limit_holds_without_the_parser_and_counts_an_arrow_once():
    arrows = hk.Program.parse("L0: " + "a+ -> L0\n" * 200)
    with pytest.raises(hk.InputError, match="the limit is 200 instructions"):
        hk.Program(arrows.instructions[:1] * 201)
