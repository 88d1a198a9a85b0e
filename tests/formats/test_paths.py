"""Pattern files that hold tracks as paths, whose milestones follow from their turns."""

from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hepta_kit as hk
from hepta_kit.formats.pattern_file import load_inner_rings
from hepta_kit.tiling.rings import are_neighbours, cells_on_rings, ring_cells_of
from support import ROOT, hepta, write

SAMPLE = ROOT / "tests" / "samples" / "format-3" / "pattern.toml"
# The path goes 0, 1(7), 2(1), 3(1), 4(1), 5(2), 13(2), and turns by 5, 5, 5, 4 and 2. A turn of 5
# has its milestone at position 3, and a turn of 2 at position 5. The blank run wipes out 12(1).
PATH = ["1(7)", "2(1)", "3(1)", "4(1)", "5(2)"]
MILESTONES = ["3(7)", "6(1)", "9(1)", "6(2)"]
INNER_CELLS = {"0": "B", **dict.fromkeys(PATH + MILESTONES, "Y")}


def test_the_arithmetic_of_rings_agrees_with_their_cells():
    listed = {(ring, index): cell for ring in range(4) for index, cell in enumerate(hk.ring(ring))}
    assert cells_on_rings(listed) == listed
    assert ring_cells_of(listed.values()) == {cell: found for found, cell in listed.items()}
    for first, second in product(listed, repeat=2):
        assert are_neighbours(first, second) == (listed[first] in listed[second].neighbours)


@given(st.lists(st.integers(2, 5), min_size=1, max_size=60))
def test_far_cells_are_neighbours_by_arithmetic_too(turns):
    cell = hk.walk("0", "1(1)", turns)[-1]
    found = ring_cells_of(hk.disc(2, cell))
    beside = {near for near in found if are_neighbours(found[cell], found[near])}
    assert beside == set(cell.neighbours)


def test_the_sample_has_its_milestones():
    assert hk.load_pattern(SAMPLE, radius=10).by_address() == INNER_CELLS
    pattern, last_ring = load_inner_rings(SAMPLE)
    assert (pattern.by_address(), last_ring) == (INNER_CELLS, 58)


def test_a_radius_cuts_off_milestones_as_it_does_other_cells():
    expected = {at: state for at, state in INNER_CELLS.items() if hk.cell(at).level <= 2}
    assert hk.load_pattern(SAMPLE, radius=2).by_address() == expected


def test_run_says_how_many_cells_it_leaves_out():
    arguments = "run", SAMPLE, "--rules", "margenstern6", "--steps", 0
    refused = hepta(*arguments)
    assert (refused.status, "besides its milestones" in refused.err) == (2, True)
    assert f"{10**21 - 1:,} or more of the pattern's cells" in hepta(*arguments, "--radius", 5).err


def test_milestones_count_towards_the_limit_on_listing():
    text = SAMPLE.read_text().replace("999999999999999999999", "999").replace("0" * 21, "000")
    count = len(hk.load_pattern(write("p.toml", text)))
    with pytest.raises(hk.InputError, match=f"has {count} cells"):
        hk.load_pattern("p.toml", max_cells=4 * count)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 3", "format = 2", "must say format = 3"),
        ('blank = "W"', "", "blank must name the quiescent state"),
        ('blank = "W"', 'blank = "Y"', "the quiescent state is W"),
        ('"2 0 2"', '"2 1 2"', ":17.*does not start beside"),
        ('"2 0 2"', '"2 0 21"', ":17.*ring 2 has no cell 21"),
        ('to = "4 21"', 'to = "4 30"', ":18.*not beside the end"),
        ('from = "0 0"', 'from = "0"', ':16.*a cell is "ring index"'),
        ('from = "0 0"', "", "from"),
        ('["1 6 6", "2 0 2", "3 8 8"]', "[]", "at least one run"),
        ('"3 8 8"', '"2 1 1", "2 2 2", "3 8 8"', "overlaps"),
        ("Y = [5]", "Y = [2]", ":8.*on the track itself"),
    ],
)
def test_a_bad_path_is_refused_by_its_line(whole, old, new, message):
    with pytest.raises(hk.InputError, match=message):
        hk.load_pattern(
            write("p.toml", SAMPLE.read_text().replace(old, new)), whole.states, radius=4
        )


def test_paths_need_a_track():
    with pytest.raises(hk.InputError, match=r"needs a \[track\]"):
        hk.load_pattern(write("p.toml", 'format = 3\nblank = "W"\n[runs]\n'))
