"""A layout run on a table other than its own: jump gives what the cells give, or refuses."""

import random

import attrs
import pytest

import hepta_kit as hk
from support import write

STEPS = 700


@pytest.fixture(scope="module")
def layout(whole):
    """A machine that moves 1 from one register to another, and halts within `STEPS`."""
    return hk.Machine(hk.load_program("move"), whole, {"a": 1}).layout


def changed(rules, number, next_state, on_missing="keep"):
    edited = [
        attrs.evolve(rule, next_state=next_state) if rule.number == number else rule
        for rule in rules
    ]
    return hk.RuleTable(rules.states, edited, rules.symmetry, on_missing)


def compare_with_cells(layout, table, steps=STEPS, **settings):
    """Require that jump agrees with sparse as far as it gets. Returns its refusal, if any."""
    jump = hk.simulate(layout, table, engine="jump", **settings)
    refusal = None
    try:
        jump.advance(steps)
    except hk.AutomatonError as error:
        refusal = error
    sparse = hk.simulate(layout, table, engine="sparse", **settings)
    sparse.advance(jump.step)
    assert jump.pattern() == sparse.pattern()
    assert jump.population() == sparse.population()
    assert jump.quiet_since == sparse.quiet_since
    return refusal


@pytest.mark.slow
@pytest.mark.parametrize("on_missing", ["keep", "error"])
def test_a_seeded_sample_of_changed_rules(whole, layout, on_missing):
    run = hk.simulate(layout, whole, engine="jump")
    run.advance(STEPS)
    assert run.quiet
    # Rule 1 is that of the quiescent state, which cannot be changed.
    used = sorted(rule.number for rule in run.rules_used() if rule.number != 1)
    chance = random.Random(on_missing)
    refusals = []
    for number in chance.sample(used, 40):
        next_state = chance.choice(whole.states.letters.replace(whole[number].next_state, ""))
        refusals.append(compare_with_cells(layout, changed(whole, number, next_state, on_missing)))
    assert any(refusals)


@pytest.mark.parametrize(
    ("number", "next_state", "reason"),
    [
        (105, "B", "turns B, outside the room that the layout keeps for it"),
        (135, "R", "which has not stayed still"),
        (179, "G", "backwards, by in"),
        (179, "W", "does not behave as plain track"),
        (169, "M", "does not behave as plain track"),
        (34, "R", "is not plain"),
    ],
)
def test_a_refusal_gives_its_reason(whole, layout, number, next_state, reason):
    refusal = compare_with_cells(layout, changed(whole, number, next_state))
    assert reason in str(refusal)


def test_a_locomotive_that_a_port_swallows_moves_until_then(whole, layout):
    """The last cells to change are those of a track, not of a gadget."""
    assert compare_with_cells(layout, changed(whole, 179, "R")) is None


def test_a_refused_run_stays_refused(whole, layout):
    run = hk.simulate(layout, changed(whole, 105, "B"), engine="jump")
    messages = set()
    for _ in range(2):
        with pytest.raises(hk.AutomatonError, match="cannot vouch") as error:
            run.advance(STEPS)
        messages.add((run.step, str(error.value)))
    assert len(messages) == 1


def test_one_table_is_never_taken_for_another(whole, layout):
    holed = whole.without_rules([105])
    assert compare_with_cells(layout, whole) is None
    assert isinstance(compare_with_cells(layout, holed), hk.MissingRuleError)
    assert compare_with_cells(layout, holed, on_missing="keep") is None
    assert compare_with_cells(layout, changed(whole, 105, "B")) is not None
    assert compare_with_cells(layout, whole) is None


def test_the_runs_choice_for_missing_rules_overrides_that_of_the_layouts_table(whole):
    lenient = attrs.evolve(whole.without_rules([105]), on_missing="keep")
    layout = hk.Machine(hk.load_program("move"), lenient, {"a": 1}).layout
    assert compare_with_cells(layout, lenient) is None
    assert isinstance(compare_with_cells(layout, lenient, on_missing="error"), hk.MissingRuleError)


def register(rules, value):
    wires = ["in -> r.in", "r.out -> out", "r.zero -> zero"]
    parts = {"r": hk.Part("register", {"value": value})}
    return hk.lay_out(hk.Netlist(parts, wires, {"in": "BG"}, ["out", "zero"]), rules)


@pytest.mark.parametrize("value", [10, 11, 12, 22, 23, 24, 40])
@pytest.mark.parametrize("colour", "BG")
def test_a_tape_may_grow_and_shrink_at_any_length(whole, value, colour):
    assert compare_with_cells(register(whole, value).with_locomotive("in", colour), whole) is None


@pytest.mark.parametrize(("value", "is_near_the_rest"), [(5, True), (15, True), (40, False)])
def test_changed_rules_at_the_end_of_a_long_tape(whole, value, is_near_the_rest):
    """The rules that an increment uses only at the tape's end, far from the register's ports."""
    layout = register(whole, value).with_locomotive("in", "B")
    start = layout.pattern()
    stepper = hk.simulate(start, whole, engine="reference")
    first_rings = {}
    while not stepper.quiet:
        stepper.advance()
        for cell, rule in stepper.fired.items():
            first_rings[rule.number] = min(first_rings.get(rule.number, cell.level), cell.level)
    at_the_end = sorted(number for number, ring in first_rings.items() if ring >= value)
    witnesses = [number for number in at_the_end if whole[number].next_state == "W"]
    assert len(witnesses) >= 5
    refusals = [
        compare_with_cells(layout, changed(whole, number, "G"), steps=200)
        for number in random.Random(value).sample(witnesses, 5)
    ]
    if is_near_the_rest:
        assert any("outside the room" in str(refusal) for refusal in refusals)


def test_locomotives_that_follow_each_other_closely_are_refused():
    pulse = hk.load_rules("pulse")
    netlist = hk.Netlist({"w": "wire"}, ["in -> w.in", "w.out -> out"], {"in": "S"}, ["out"])
    layout = hk.lay_out(netlist, pulse).with_locomotive("in", "S")
    # The dead end behind the first spark becomes a clock, which sends another every five steps.
    clock = ["T-WWWWWWA:V", "V-WWWWWWT:X", "X-WWWWWWT:S", "S-WWWWWWT:A", "A-WWWWWWS:T"]
    text = 'extends = "pulse"\non_missing = "keep"\nwithout = [14, 28]\n'
    text += '[states]\nX = { colour = "#000000" }\n[rules]\n'
    text += "".join(f'{number} = "{rule}"\n' for number, rule in enumerate(clock, 100))
    refusal = compare_with_cells(layout, hk.load_rules(write("clock.toml", text)))
    assert "does not behave as plain track" in str(refusal)


def test_runs_that_cannot_be_told_gadget_by_gadget_are_refused(whole, layout):
    tables = {
        "no symmetry": hk.RuleTable(whole.states, whole.rules, "none"),
        "quiescent state is W, not Y": hk.RuleTable(hk.States.of("YWBGRM")),
        "state M, which the table lacks": hk.RuleTable(hk.States.of("WYBGR")),
    }
    for reason, table in tables.items():
        with pytest.raises(hk.AutomatonError, match=reason):
            hk.simulate(layout, table, engine="jump")
    with pytest.raises(hk.AutomatonError, match="confined to a disc"):
        hk.JumpSimulation(hk.Setup(hk.Pattern(), whole, whole.on_missing, radius=3), layout)
