from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hepta_kit as hk
from hepta_kit.tiling.regions import side_towards
from support import cells, motions, near_cells


@pytest.mark.slow
@given(motions, cells)
def test_a_motion_keeps_neighbours_in_their_order(motion, cell):
    moved, around = [motion(n) for n in cell.neighbours], motion(cell).neighbours * 2
    start = around.index(moved[0])
    assert list(around[start : start + 7]) == moved


@pytest.mark.slow
@given(motions, motions, cells)
def test_motions_form_a_group(first, second, cell):
    assert first.inverse()(first(cell)) is cell
    assert first.then(second)(cell) is second(first(cell))


def test_a_turn_about_the_centre_shifts_the_sectors():
    assert hk.Motion("0", 2)("12(6)") is hk.cell("12(1)")


@pytest.mark.slow
@given(cells)
def test_distance_and_rings_agree_with_a_breadth_first_search(start):
    seen, frontier = {start}, {start}
    for radius in range(1, 4):
        frontier = {n for cell in frontier for n in cell.neighbours} - seen
        seen |= frontier
        assert set(hk.ring(radius, start)) == frontier
    assert {hk.distance(start, cell) for cell in list(frontier)[:5]} == {3}


@pytest.mark.slow
@given(near_cells, cells)
def test_a_shortest_path_joins_its_ends(start, end):
    path = hk.shortest_path(start, end)
    assert (path[0], path[-1], len(path) - 1) == (start, end, hk.distance(end, start))
    assert all(second in first.neighbours for first, second in pairwise(path))


def test_always_turning_by_four_gives_the_registers_tape():
    assert list(map(str, hk.walk("1(3)", "0", [4] * 4))) == ["1(7)", "4(7)", "12(7)", "33(7)"]


@given(cells, st.lists(st.integers(1, 6), max_size=8))
def test_turns_can_be_read_back_from_a_walk(start, turns):
    previous = start.neighbours[3]
    assert hk.turns_of([previous, start, *hk.walk(previous, start, turns)]) == turns


def test_an_absurd_radius_is_refused():
    with pytest.raises(hk.InputError, match="largest radius within it is 13"):
        hk.disc(10**100)
    with pytest.raises(hk.InputError, match="limit of 28 cells"):
        hk.disc(2, max_cells=28)


def test_cell_0_is_its_own_father_but_not_its_own_neighbour():
    with pytest.raises(hk.InputError, match="are not neighbours"):
        side_towards(hk.CENTER, hk.CENTER)
