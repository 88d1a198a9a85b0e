"""A pattern can be indexed, iterated, joined and mirrored."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hepta_kit as hk

STATES = hk.States.of("WAB")
TILINGS = [
    ("7,3", "sides"),
    ("5,4", "sides"),
    ("5,4", "vertices"),
    ("4,5", "sides"),
    ("3,7", "sides"),
]


@st.composite
def soups(draw):
    tiling = hk.find_tiling(*draw(st.sampled_from(TILINGS)))
    return hk.soup(STATES, 3, draw(st.integers(0, 1000)), tiling=tiling)


@given(soups())
def test_a_pattern_reads_like_a_dictionary(pattern):
    assert dict(pattern) == dict(pattern.items()) == pattern.cells
    for place in hk.disc(1, pattern.tiling.center):
        assert (str(place) in pattern) == (place in list(pattern))
    with pytest.raises(KeyError):
        pattern["5000(1)"]


@given(soups())
def test_a_mirror_keeps_its_axis_and_reverses_every_cells_neighbours(pattern):
    tiling = pattern.tiling
    cells = hk.disc(3, tiling.center)
    names = {str(place): place for place in cells}
    mirrored = hk.Pattern(pattern.cells, names, tiling=tiling).mirrored()
    image = {names[name]: place for name, place in mirrored.marks.items()}
    assert str(image[names["1(1)"]]) == "1(1)"
    assert {image[place]: state for place, state in pattern.items()} == mirrored.cells
    for place in hk.disc(2, tiling.center):
        around = [image[each] for each in reversed(place.neighbours[: tiling.sides])]
        first = image[place].neighbours.index(around[0])
        assert around == [
            image[place].neighbour((first + i) % tiling.sides) for i in range(len(around))
        ]


@given(soups(), st.integers(0, 30), st.integers(0, 10))
def test_overlapping_pieces_join_up_again(pattern, cut, overlap):
    items = list(pattern.items())
    first = hk.Pattern(dict(items[: cut + overlap]), {"a": "0"}, tiling=pattern.tiling)
    second = hk.Pattern(dict(items[cut:]), {"b": "0"}, tiling=pattern.tiling)
    assert first | second == hk.Pattern(pattern.cells, {"a": "0", "b": "0"}, tiling=pattern.tiling)


@pytest.mark.parametrize(
    ("other", "complaint"),
    [
        (hk.Pattern({"1(1)": "B"}), r"cell 1\(1\) is both A and B"),
        (hk.Pattern({}, {"here": "1(2)"}), "the mark 'here' is on two cells"),
        (hk.Pattern({"1(1)": "A"}, tiling=hk.find_tiling("5,4")), "cannot be used on the hepta"),
    ],
)
def test_patterns_that_disagree_are_not_joined(other, complaint):
    with pytest.raises(hk.InputError, match=complaint):
        hk.Pattern({"1(1)": "A"}, {"here": "0"}) | other
