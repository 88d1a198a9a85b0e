"""The symbolic forms, held to listed cells."""

import subprocess
from itertools import combinations, pairwise, product

import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hepta_kit as hk
from hepta_kit.circuits.layout.convex_hull import Hull
from hepta_kit.circuits.layout.convex_region import convex_closure
from hepta_kit.circuits.layout.layout import blueprint_of
from hepta_kit.circuits.layout.measure.track_verifier import TrackVerifier
from support import HEPTA


@given(st.lists(st.integers(2, 5), max_size=7))
def test_rings_round_a_hull_are_those_of_a_breadth_first_search(turns):
    path = [hk.CENTER, hk.cell("1(1)"), *hk.walk("0", "1(1)", [*turns, *[3, 4] * 3])]
    hull = Hull(path, path[-1])
    seen, frontier = set(hull.inside), set(hull.inside)
    for ring in range(1, 4):
        frontier = {near for cell in frontier for near in cell.neighbours} - seen
        seen |= frontier
        found = [hull.at(ring, index) for index in range(len(frontier))]
        cells = list(map(hull.cell, found))
        assert set(cells) == frontier
        assert list(map(hull.index, found)) == list(range(len(found)))
        assert dict(hull.locate(cells)) == dict(zip(cells, found, strict=True))
        assert hull.turns(found[1], len(cells) - 2) == "".join(map(str, hk.turns_of(cells)))


@given(st.lists(st.integers(1, 6), max_size=25))
def test_a_hull_is_what_filling_hollows_one_by_one_gives(turns):
    path = [hk.CENTER, hk.cell("1(1)"), *hk.walk("0", "1(1)", turns)]
    inside = set(path)

    def is_hollow(cell):
        touched = [near for near in cell.neighbours if near in inside]
        return any(one not in other.neighbours for one, other in combinations(touched, 2))

    def border():
        return {near for at in inside for near in at.neighbours} - inside

    while hollows := set(filter(is_hollow, border())):
        inside |= hollows
    expected = {at: [near if near in inside else None for near in at.neighbours] for at in inside}
    assert convex_closure(path) == expected


def test_the_first_ring_of_a_hull_cannot_start_at_a_cell_that_is_shut_in():
    with pytest.raises(hk.LayoutError, match="shut in"):
        Hull(hk.disc(1), hk.CENTER)


@pytest.mark.parametrize("deleted", [[], [41], [63], [102], [46, 31]])
def test_the_verifier_agrees_with_running_the_track(whole, deleted):
    rules = whole.without_rules(deleted)
    verifier, verdicts = TrackVerifier(rules, rules.track), set()
    for turns in (f"343{''.join(word)}434" for word in product("2345", repeat=4)):
        scenario = attrs.evolve(rules.scenario("every bend, B"), arguments={"turns": turns})
        assert (
            verifier.allows(turns, ["BR"]) == hk.try_scenario(rules, scenario, "sparse").passed
        ), turns
        verdicts.add(verifier.allows(turns, ["BR"]))
    assert verdicts == {True, False}


@pytest.fixture(scope="module")
def memory(whole):
    return hk.lay_out(whole.gadgets["one-bit-memory"].circuit(), whole)


@pytest.mark.slow
def test_a_layout_answers_for_any_cell_as_its_listing_does(memory):
    cells = memory.pattern().cells
    assert memory.cell_count == len(cells)
    for cell in (near for at in list(cells)[::23] for near in hk.disc(2, at)):
        assert memory.state_at(cell) == cells.get(cell, "W")


def test_a_track_gives_any_one_of_its_cells(memory):
    for track in blueprint_of(memory).tracks.values():
        cells = [track.cell(index) for index in range(-1, track.length + 1)]
        assert cells == track.path()
        assert all(second in first.neighbours for first, second in pairwise(cells))


@pytest.mark.slow
def test_a_layout_is_the_same_in_another_process(memory):
    command = [HEPTA, "export", "pattern", "margenstern6-complete", "--gadget", "one-bit-memory"]
    assert subprocess.check_output(command, text=True) == hk.pattern_toml(memory.pattern())


@pytest.mark.slow
def test_a_layout_too_large_to_list_says_so(whole):
    layout = hk.Machine(hk.load_program("move"), whole, style="paper").layout
    with pytest.raises(hk.InputError, match=f"has {layout.cell_count:,} cells"):
        layout.pattern()
