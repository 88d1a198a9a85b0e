import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hepta_kit as hk
from support import motions, patterns, rule_sets

GROWTH = hk.RuleSet(hk.States.of("01"), symmetry="permutation").with_rules(["B1234567/S01234567"])


@given(st.data(), rule_sets(most_states=3))
def test_a_step_is_the_definition_applied_to_a_disc(data, rules):
    pattern, blank = data.draw(patterns(rules.states)), rules.states.quiescent
    spellings = {
        (r.state, x): r.next_state for r in rules for x in rules.symmetry.images(r.neighbours)
    }
    expected = {}
    for cell in hk.disc(4):
        state, *around = (pattern.get(at, blank) for at in (cell, *cell.neighbours))
        expected[cell] = spellings.get((state, "".join(around)), state)
    after = hk.run(pattern, rules, 1, on_missing="keep")[1]
    assert after.cells == {cell: state for cell, state in expected.items() if state != blank}


@pytest.mark.slow
@given(st.data(), rule_sets(symmetries=("rotation", "rotation-reflection", "permutation")), motions)
def test_a_moved_pattern_evolves_as_the_moved_result(data, rules, motion):
    pattern = data.draw(patterns(rules.states))
    there, here = (
        hk.run(p, rules, 2, on_missing="keep")[2] for p in (pattern.moved(motion), pattern)
    )
    assert there == here.moved(motion)


@pytest.mark.slow
@given(motions)
def test_a_register_counts_wherever_it_is_placed(whole, motion):
    register = whole.gadgets["register"]
    start = register(value=1).moved(motion).with_locomotive("in", "B")
    assert hk.run(start, whole, 20)[20] == register(value=2).moved(motion).on_test_bench()


def test_with_no_symmetry_side_one_faces_the_father():
    inherit = hk.RuleSet(hk.States.of("01"), symmetry="none", on_missing="keep")
    inherit = inherit.with_rules(["0-1000000:1", "1-0000000:0"])
    assert set(hk.run(hk.Pattern({"3(2)": "1"}), inherit, 1)[1].by_address()) == {
        "7(2)",
        "8(2)",
        "9(2)",
    }


def test_firings_are_recorded_as_in_the_papers_table_3(whole):
    history = hk.run(whole.gadgets["fork"].with_locomotive("in", "B"), whole, 7, record=True)
    assert [fired[hk.CENTER].number for fired in history.fired[2:]] == [98, 99, 101, 104, 107]


def test_a_missing_rule_stops_the_run_and_is_named(whole):
    with pytest.raises(hk.MissingRuleError) as error:
        hk.run(whole.gadgets["fork"].with_locomotive("in", "B"), whole.without_rules([104]), 9)
    assert error.value.missing == (hk.MissingRule("R-WWYWBWB", hk.CENTER, 5),)


def test_a_radius_holds_the_outside_quiescent():
    assert set(hk.run(hk.Pattern({"0": "1"}), GROWTH, 6, radius=2)[6].cells) == set(hk.disc(2))


def test_endless_growth_stops_at_the_cell_limit():
    with pytest.raises(hk.CellLimitError, match=r"step 4: .* limit of 300 cells"):
        hk.run(hk.Pattern({"0": "1"}), GROWTH, 100, max_cells=300)


def test_a_history_cannot_fill_the_memory():
    with pytest.raises(hk.CellLimitError, match="frames kept"):
        hk.run(hk.Pattern(), attrs.evolve(GROWTH, rules=()), 10**12, max_cells=1000)
