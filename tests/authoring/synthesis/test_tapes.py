"""Gadgets that grow, ranges of scenarios, and gadgets that extend others."""

import pytest

import hepta_kit as hk
from support import hepta, write
from synthesis_support import BARE, load

# The register of the paper: a blank tape inside a loop of track, with the mark M at its value.
REGISTER = """
[[gadget]]
name = "drawn"
ports.in = { direction = "in", track = ["8(4)", "3(4)", "1(4)"] }
ports.out = { direction = "out", track = ["1(2)", "2(3)", "7(3)"] }
ports.zero = { direction = "out", track = ["1(5)", "2(6)", "7(6)", "20(6)"], colours = ["G"] }
cells = { M = ["4(5)", "3(6)"], G = ["3(5)"], R = ["3(2)"], Y = ["8(5)", "9(5)", "8(2)", "9(2)"] }
marks = { R0 = "0", R1 = "1(7)" }
[gadget.tape]
line = ["1(3)", "0"]
turns = [4]
piece.cells = { W = ["0"], Y = ["1(1)", "1(2)", "1(4)", "1(5)", "1(6)"] }
cap.cells = { M = ["0"], Y = ["1(1)", "1(2)", "1(4)", "1(5)", "1(6)", "1(7)"] }
[[scenario]]
name = "{n} becomes {n + 1}"
for = "n from 0 to 5"
gadget = "drawn"
with = { value = "n" }
enter = { in = "B" }
leave = { out = "B" }
after = { value = "n + 1" }
[[scenario]]
name = "down"
for = "k from 1 to 3"
gadget = "drawn"
with = { value = "k" }
enter = { in = "G" }
leave = { out = "G" }
after = { value = "k - 1" }
[[scenario]]
name = "empty"
gadget = "drawn"
enter = { in = "G" }
leave = { zero = "G" }
"""
WHOLE = 'extends = "margenstern6-complete"\nroles.register = "drawn"\n' + REGISTER


@pytest.mark.parametrize("value", [0, 1, 2, 7, 300])
def test_the_papers_register_as_data_is_the_one_built_in_python(whole, value):
    rules = load(WHOLE)
    drawn = rules.gadget("drawn")
    pattern = drawn(value=value).pattern.in_states(rules.states)
    assert pattern == whole.gadget("register")(value=value).pattern
    assert drawn.tape.read(pattern.cells.get) == value


def test_a_range_gives_a_scenario_for_each_value():
    rules = load(WHOLE)
    assert rules.scenario("5 becomes 6").after == {"value": 6}
    assert rules.scenario("down, k = 2").arguments == {"value": 2}
    assert len(rules.scenarios) == 38 + 6 + 3 + 1
    assert hk.check(rules).passed


@pytest.mark.slow
@pytest.mark.parametrize("style", ["compact", "paper"])
def test_a_machine_counts_past_the_values_of_the_scenarios(style):
    machine = hk.Machine(hk.load_program("double"), load(WHOLE), {"a": 9}, style)
    assert hk.run_machine(machine, engine="jump").registers == {"a": 0, "b": 18}


def test_a_plugins_tape_is_read_with_the_rule_sets_quiescent_state():
    track = '[track]\nstate = "Y"\ncolours = "BG"\nrear = "R"\n'
    write("pack.toml", 'family = "margenstern6"\n' + track + REGISTER)

    class Pack:
        @hk.hookimpl
        def hepta_gadgets(self):
            return [hk.load_gadgets("pack.toml")]

    plugins = hk.Plugins.installed()
    plugins.register(Pack(), "pack")
    rules = hk.load_rules("margenstern6-complete", plugins=plugins)
    cells = rules.gadget("register")(value=4).pattern.cells
    assert rules.gadget("drawn").tape.read(cells.get) == 4


@pytest.mark.parametrize("lost", ["1(1)", "4(7)"])
def test_a_damaged_tape_is_not_read_as_a_number(whole, lost):
    cells = dict(whole.gadget("register")(value=2).pattern.cells)
    del cells[hk.cell(lost)]
    with pytest.raises(hk.AutomatonError, match="not a row of pieces"):
        load(WHOLE).gadget("drawn").tape.read(cells.get)


def test_a_piece_may_span_several_cells():
    tape = (
        'line = ["1(4)", "0"]\nturns = [4, 3]\npiece.cells.T = ["0", "1(1)"]\ncap.cells.R = ["0"]'
    )
    gadget = load(BARE + '[[gadget]]\nname = "g"\n[gadget.tape]\n' + tape).gadget("g")
    line = [hk.CENTER, *hk.walk("1(4)", "0", [4, 3] * 3)]
    assert gadget(value=3).pattern.cells == dict(zip(line, "TTTTTTR", strict=True))


def test_a_gadget_takes_over_the_tracks_cells_and_tape_of_those_it_extends():
    extension = '[[gadget]]\nname = "more"\nextends = ["drawn"]\ncells.B = ["8(4)"]\n'
    rules = load(WHOLE + extension)
    expected = rules.gadget("drawn")(value=2).pattern.painted({"8(4)": "B"})
    assert rules.gadget("more")(value=2).pattern.cells == expected.cells


OTHER = '[[gadget]]\nname = "other"\nextends = ["drawn"]\n'
SECOND_TAPE = REGISTER[REGISTER.index("[gadget.tape]") : REGISTER.index("[[scenario]]")]
CHOICES = '[[gadget]]\nname = "{}"\nparameters.p.a = {{}}\n'
CIRCUIT = '[[gadget]]\nname = "c"\nparts.f = "fork"\nwires = []\n'


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("turns = [4]", "turns = [2]", "round in a circle"),
        ("turns = [4]", "turns = [1]", "round in a circle"),
        ("turns = [4]", "turns = []", "turns needs"),
        ("turns = [4]", "turns = [7]", "from 1 to 6"),
        ('["1(3)", "0"]', '["0"]', "line needs two cells"),
        ('["1(3)", "0"]', '["3(3)", "0"]', "not neighbours"),
        ("cap.cells", "# cap.cells", "needs a piece and a cap"),
        (
            '{ M = ["0"], Y = ["1(1)", "1(2)", "1(4)", "1(5)", "1(6)", "1(7)"] }',
            '{ Y = ["1(1)"] }',
            "cannot be told",
        ),
        ("marks =", 'unknown = ["3(5)"]\nmarks =', "both G and unknown"),
        ("marks =", "parameters.value.a = {}\nmarks =", "the tape's length"),
        ("n from 0 to 5", "n in 0..5", "'n from 0 to 5'"),
        ("n from 0 to 5", "n from 5 to 0", "count upwards"),
        ("n from 0 to 5", "n from 0 to 5000", "at most 1,000"),
        ("n from 0 to 5", "m from 0 to 5", "nothing in with is set to m"),
        ('name = "empty"', 'name = "0 becomes 1"', "already"),
        ("", OTHER.replace('["drawn"]', '["later"]'), "unknown earlier gadget"),
        ("", OTHER + SECOND_TAPE, "only one tape"),
        ("", OTHER + 'unknown = ["8(4)"]', "cannot be unknown"),
        ("", CHOICES.format("a") + CHOICES.format("b") + 'extends = "a"', "parameter 'p' too"),
        ("", CIRCUIT + OTHER.replace("drawn", "c"), "no cells to extend"),
        ("", CIRCUIT + 'parameters.p.a.unknown = ["0"]', "no cells of its own"),
    ],
)
def test_mistakes_are_named_with_their_line(old, new, message):
    with pytest.raises(hk.InputError, match=rf"spec\.toml:\d+: .*{message}"):
        load(WHOLE.replace(old, new, 1) if old else WHOLE + new)


def test_a_copy_keeps_tapes_and_ranges():
    rules = load(WHOLE)
    assert hepta("rules", "new", "copy.toml", "--from", "spec.toml").status == 0
    copy = hk.load_rules("copy.toml")
    assert copy.scenarios == rules.scenarios
    assert copy.gadget("drawn")(value=3) == rules.gadget("drawn")(value=3)


def test_a_tape_longer_than_any_scenarios_does_as_the_longest():
    machine = hk.Machine(hk.load_program("double"), load(WHOLE), {"a": 9})
    railway = hk.Railway(machine.netlist, machine.rules)
    railway.send("start")
    assert (railway.states["a"], railway.states["b"]) == ({"value": 0}, {"value": 18})
