import pickle
from itertools import product

import pytest

import hepta_kit as hk

STATES = hk.States.of("WYBGRM")


def table(*texts, symmetry="rotation"):
    rules = [hk.Rule.parse(text, number) for number, text in enumerate(texts, 1)]
    return hk.RuleTable(STATES, rules, symmetry)


def test_the_papers_example_of_a_minimal_form():
    spellings = ["WWWBWWY", "WWBWWYW", "WBWWYWW", "BWWYWWW", "WWYWWWB", "WYWWWBW", "YWWWBWW"]
    assert {table().minimal(f"Y-{word}") for word in spellings} == {"Y-WWWBWWY"}


# By Burnside's lemma: necklaces, bracelets, multisets and words of 7 beads in 3 colours.
@pytest.mark.parametrize(
    ("symmetry", "classes"),
    [("rotation", 315), ("rotation-reflection", 198), ("permutation", 36), ("none", 2187)],
)
def test_each_symmetry_has_the_right_number_of_classes(symmetry, classes):
    empty = table(symmetry=symmetry)
    forms = {empty.minimal("W-" + "".join(word))[2:] for word in product("WYB", repeat=7)}
    assert len(forms) == classes
    assert sum(len(empty.symmetry.images(word)) for word in forms) == 3**7
    assert sum(map(empty.symmetry.image_count, forms)) == 3**7


def test_conflicts_depend_on_the_symmetry():
    mirrored = "Y-WWWBWWY:B", "Y-WWWYWWB:G"
    assert not table(*mirrored).conflicts
    [conflict] = table(*mirrored, symmetry="rotation-reflection").conflicts
    assert conflict.relation.startswith("reflected")


def test_a_conflict_names_the_rotation():
    [conflict] = table("Y-WWWBWWY:B", "Y-YWWWBWW:G").conflicts
    assert (conflict.first.number, conflict.second.number, conflict.relation) == (
        1,
        2,
        "rotated by 1",
    )


def test_a_duplicate_is_no_conflict():
    twice = table("Y-WWWBWWY:B", "Y-BWWYWWW:B")
    assert (len(twice.duplicates), twice.conflicts) == (1, [])


def test_a_quiescent_state_that_changes_is_a_conflict():
    with pytest.raises(hk.ConflictError, match="quiescent"):
        hk.run(hk.Pattern(), table("W-WWWWWWW:Y"), 1)


def test_nearest_rules_differ_in_one_cell(published):
    assert 462 in [rule.number for rule in published.nearest("Y-WYMWBYM")]


def test_a_rule_in_strange_states_is_refused():
    with pytest.raises(hk.InputError, match="does not fit"):
        table("Y-WWWXWWY:B")


def test_a_table_can_be_sent_to_another_process():
    original = table("Y-WWWBWWY:B")
    assert pickle.loads(pickle.dumps(original)) == original
