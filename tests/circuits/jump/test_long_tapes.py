"""The jump engine passes a long tape by the induction, and still gives what the cells give."""

import pytest

import hepta_kit as hk
from hepta_kit.circuits.jump import long_tapes
from hepta_kit.circuits.layout.measure.gadget_simulator import GadgetSimulator

OUR_RULE_SETS = sorted(path.stem for path in hk.bundled_path("").glob("*-states.toml"))
UP_AND_DOWN = hk.Program.parse("inc a\nloop: dec a else done\ngoto loop\ndone: halt")


@pytest.fixture
def walked(monkeypatch):
    """The size of each body that is given to a simulator of cells."""
    sizes = []
    passage = GadgetSimulator.passage

    def counted(simulator, body, *arrival):
        sizes.append(len(body))
        return passage(simulator, body, *arrival)

    monkeypatch.setattr(GadgetSimulator, "passage", counted)
    return sizes


@pytest.mark.slow
@pytest.mark.parametrize("name", ["margenstern6-complete", *OUR_RULE_SETS])
def test_steps_and_cells_are_those_of_a_run_of_every_cell(name):
    rules = hk.load_rules(name)
    machine = hk.Machine(hk.load_program("move"), rules, {"a": 80, "b": 10})
    jump = hk.simulate(machine.layout, rules, engine="jump")
    cells = hk.simulate(machine.pattern(), rules, engine="sparse")
    while not cells.quiet:
        jump.advance(1777)
        cells.advance(1777)
        assert jump.pattern().cells == cells.pattern().cells
    assert jump.quiet_since == cells.quiet_since
    assert machine.read_registers(jump) == {"a": 0, "b": 90}


@pytest.mark.slow
@pytest.mark.parametrize("name", ["margenstern6-complete", *OUR_RULE_SETS])
def test_a_long_tape_is_walked_only_once(name, walked):
    machine = hk.Machine(UP_AND_DOWN, hk.load_rules(name), {"a": 500})
    result = hk.run_machine(machine, engine="jump")
    assert result.registers == {"a": 0}
    # Once to see that it is still, and once with a locomotive.
    assert len([size for size in walked if size > 500]) == 2


@pytest.mark.slow
def test_a_tape_is_walked_if_the_induction_fails(whole, walked, monkeypatch):
    machine = hk.Machine(UP_AND_DOWN, whole, {"a": 80})
    expected = hk.run_machine(machine, engine="jump")
    by_induction = len(set(walked))
    monkeypatch.setattr(long_tapes, "slice_register", lambda *_: None)
    assert hk.run_machine(machine, engine="jump") == expected
    assert len(set(walked)) > by_induction
