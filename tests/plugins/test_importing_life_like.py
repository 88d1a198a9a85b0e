"""Life-like rules with many neighbours, and lines that only look like something else."""

import pytest

import hepta_kit as hk
from support import write


def read(text, name="t.txt", **settings):
    return hk.import_rules(write(name, text), **settings).rules


def counts_that_live(rules, state):
    size = rules.tiling.neighbour_count
    words = (("1" * count).ljust(size, "0") for count in range(size + 1))
    return {word.count("1") for word in words if rules.next_state(f"{state}-{word}") == "1"}


@pytest.mark.parametrize(
    ("text", "births", "survivals"),
    [
        *((text, {4}, {3, 10}) for text in ("B 4 S 3 10", "B4/S3,10", "3,10/4", "B4/S3,10/C3")),
        ("B 10 S 11", {10}, {11}),
        ("B12,/S12,", {12}, {12}),
        ("B4/S12", {4}, {1, 2}),
        ("B 3 S 23", {3}, {2, 3}),
        ("B3/S23,", {3}, {2, 3}),
        ("B2,4/S9-11", {2, 4}, {9, 10, 11}),
    ],
)
def test_counts_of_ten_or_more_can_be_written(text, births, survivals):
    rules = read(text, tiling="12,3", symmetry="permutation")
    assert (counts_that_live(rules, 0), counts_that_live(rules, 1)) == (births, survivals)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("B4/S10", "10 may be one count or two"),
        ("B 4 S 12", "12 may be one count or two"),
        ("B4/S310", "310 may hold a count of two digits"),
        ("B 4 S 3 13", "counts run from 0 to 12"),
    ],
)
def test_an_unclear_count_is_refused(text, message):
    with pytest.raises(hk.InputError, match=rf"^t.txt:1:1: .*{message}[^\n]*$"):
        read(text, tiling="12,3")


def test_permutation_is_taken_only_where_rotation_would_be_huge():
    tiling = hk.find_tiling("3,9", "vertices")
    rules = read("B 4 S 3 5", tiling=tiling)
    assert (len(rules), rules.symmetry) == (2 * 22, "permutation")
    assert read("B 4 S 3 5").symmetry == "rotation"
    with pytest.raises(hk.InputError, match="limit") as refusal:
        read("B 4 S 3 5", tiling=tiling, symmetry="rotation")
    assert "--tiling" not in str(refusal.value)


@pytest.mark.parametrize("number", ["", "{} "])
def test_nine_rules_side_by_side_are_no_header(number):
    words = [f"W{index:07b}W".replace("0", "W").replace("1", "B") for index in range(18)]
    numbered = [number.format(index) + word for index, word in enumerate(words, 1)]
    text = f"{' '.join(numbered[:9])}\n{' '.join(numbered[9:])}"
    assert len(read(text, symmetry="none")) == 18


def test_generations_does_not_run_out_of_letters_in_silence():
    with pytest.raises(hk.InputError, match="with more than 36 states, they must be declared"):
        read("B2/S/C40", tiling="3,7")


@pytest.mark.parametrize("row", ["0,1,0,0,0,0,0,0,a", "0,b,b,b,b,b,b,b,a"])
def test_an_unbound_variable_is_the_only_complaint(row):
    head = "@RULE x\n@TABLE\nn_states:3\nneighborhood:heptagrid\nsymmetries:none\n"
    with pytest.raises(hk.InputError) as refusal:
        read(f"{head}var a={{1,2}}\nvar b={{0,1}}\n{row}", "t.rule")
    [problem] = refusal.value.problems
    assert "the inputs do not bind" in problem.message
