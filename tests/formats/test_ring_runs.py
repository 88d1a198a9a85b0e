"""Patterns that are held as runs along rings."""

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hepta_kit as hk
from hepta_kit.circuits.layout.arches.arc_runs import ArcRuns
from hepta_kit.circuits.layout.arches.arch import Arch, Leg, straight_above
from hepta_kit.circuits.layout.convex_hull import Hull
from hepta_kit.formats.pattern_file import load_inner_rings
from hepta_kit.model import ring_runs
from hepta_kit.model.ring_runs import RingRuns, runs_of
from support import hepta, write

SAMPLE = Path(__file__).parents[1] / "samples" / "format-2" / "pattern.toml"
INNER_CELLS = {"0": "B", **dict.fromkeys(["1(6)", "1(7)", "4(1)", "2(2)", "3(2)"], "Y")}


@pytest.fixture(scope="module")
def large(whole):
    return hk.Machine(hk.Program.parse("inc a"), whole, {"a": 1}, "paper")


@given(st.dictionaries(st.sampled_from(hk.disc(3)), st.sampled_from("AB")))
def test_runs_count_places_as_rings_list_their_cells(cells):
    runs = runs_of(cells)
    spelled_out = {
        cell: state for ring, first, last, state in runs for cell in hk.ring(ring)[first : last + 1]
    }
    assert spelled_out == cells == RingRuns(runs).cells(1000)


@pytest.mark.parametrize("gadget", ["flip-flop", "passive-memory-switch"])
def test_the_runs_of_a_layout_are_its_listed_cells(whole, gadget):
    layout = hk.lay_out(whole.gadget(gadget).circuit(), whole)
    assert RingRuns(layout.runs()).cells(10**7) == layout.pattern().cells


@given(st.integers(0, 6), st.lists(st.integers(2, 5), max_size=7), st.integers(3, 5), st.data())
def test_the_runs_of_an_arc_are_the_cells_of_its_ring(sector, turns, ring, data):
    head = hk.CENTER.neighbour(sector)
    path = [hk.CENTER, head, *hk.walk(hk.CENTER, head, [*turns, *[3, 4] * 3])]
    hull = Hull(path, path[-1])
    indices = st.integers(0, hull.index(straight_above(len(hull.first_ring) - 1, ring)))
    first, last = sorted([data.draw(indices), data.draw(indices)])
    corners = hull.at(ring, first), hull.at(ring, last)
    rising, falling = (Leg(corner.root, (corner,), "") for corner in corners)
    arc = ArcRuns(hull).runs_of(Arch(rising, falling, first, last, False))
    runs = [run.in_state("Y") for run in arc]
    listed = {hull.cell(hull.at(ring, index)): "Y" for index in range(first, last + 1)}
    assert sorted(runs) == runs_of(listed)


@pytest.mark.slow
def test_runs_that_no_file_could_hold_are_refused_before_they_are_made(large, monkeypatch):
    hk.save_layout(large.layout, "large.toml", {})
    size = Path("large.toml").stat().st_size
    monkeypatch.setattr(ring_runs, "MAX_FILE_BYTES", size)
    assert large.layout.runs()
    monkeypatch.setattr(ring_runs, "MAX_FILE_BYTES", size // 3)
    monkeypatch.setattr(ArcRuns, "runs_of", None)
    with pytest.raises(hk.InputError, match="runs along rings, which would take about"):
        large.layout.runs()


@pytest.mark.slow
def test_a_layout_is_listed_if_it_and_its_border_are_just_within_the_limit(whole):
    layout = hk.Machine(hk.load_program("add"), whole).layout
    cells = layout.pattern().cells
    held = len({near for cell in cells for near in (cell, *cell.neighbours)})
    assert layout.pattern(max_cells=held * 102 // 100).cells == cells
    with pytest.raises(hk.InputError, match="with their border"):
        layout.pattern(max_cells=held - 1)


def test_a_file_of_any_size_gives_the_cells_in_sight(large):
    layout = large.layout
    runs = layout.runs()
    assert sum(run.length for run in runs) == layout.cell_count
    hk.save_layout(layout, "large.toml", large.marks)
    longest, length = max(layout.track_lengths.items(), key=lambda item: item[1])
    center = layout.track_cell(longest, length // 3)
    seen = hk.load_pattern("large.toml", center=center, radius=3)
    states = {cell: layout.state_at(cell) for cell in hk.disc(3, center)}
    assert seen.cells == {cell: state for cell, state in states.items() if state != "W"}
    assert seen.marks == large.marks


@pytest.mark.slow
def test_a_machine_past_the_limit_is_built_as_runs_and_runs_the_same():
    outcomes = []
    for name, flags, version in [("cells.toml", [], 1), ("runs.toml", ["--max-cells", 100], 2)]:
        assert hepta("machine", "build", "move", "--set", "a=1", "-o", name, *flags).status == 0
        assert Path(name).read_text().startswith(f"format = {version}\n")
        run = hepta("run", name, "--rules", "margenstern6-complete", "--steps", 99, "--json")
        outcomes.append((run.json["cells"], hk.load_pattern(name)))
    assert outcomes[0] == outcomes[1]


def test_run_takes_the_inner_rings_of_a_file_too_large_to_list():
    arguments = "run", SAMPLE, "--rules", "margenstern6", "--steps", 0
    refused = hepta(*arguments)
    assert (refused.status, "--radius" in refused.err) == (2, True)
    result = hepta(*arguments, "--radius", 4, "--json")
    assert result.json["cells"] == INNER_CELLS
    assert f"{10**21:,} of the pattern's cells lie beyond ring 4" in result.err


def test_the_editor_is_given_the_rings_that_can_be_listed():
    pattern, last_ring = load_inner_rings(SAMPLE)
    assert (pattern.by_address(), last_ring) == (INNER_CELLS, 59)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ('Y = ["2 3"]', 'a run is "ring first last"'),
        ('Y = ["2 3 2"]', "ends before it starts"),
        ('Y = ["2 3 21"]', "ring 2 has no cell 21"),
        ('Y = ["0 0 1"]', "ring 0 has no cell 1"),
        ('Y = ["2 3 5", "2 5 6"]', "overlaps a run of Y"),
        ('Y = ["999999 0 0"]', "the limits of a run"),
        ('Q = ["1 0 0"]', "Q"),
        ("[cells]", "not both"),
    ],
)
def test_a_bad_run_is_refused_by_its_line(whole, entry, message):
    with pytest.raises(hk.InputError, match=rf"p\.toml:3.*{message}"):
        hk.load_pattern(write("p.toml", f"format = 2\n[runs]\n{entry}\n"), whole.states)


def test_runs_need_their_format():
    with pytest.raises(hk.InputError, match="must say format = 2"):
        hk.load_pattern(write("p.toml", '[runs]\nY = ["0 0 0"]'))


def test_a_short_file_of_very_far_cells_is_refused():
    runs = [f"{ring} 0 0" for ring in range(200_000, 200_100)]
    with pytest.raises(hk.InputError, match="so far out"):
        hk.load_pattern(write("p.toml", f"format = 2\nruns.Y = {runs}"))


def test_a_still_picture_takes_what_is_in_sight_and_a_film_is_refused():
    command = ["export", "svg", "margenstern6", "--pattern"]
    picture = hepta(*command, SAMPLE)
    assert "cells are out of sight" in picture.err
    hk.save_pattern(hk.Pattern(INNER_CELLS), "inner.toml")
    assert picture.out == hepta(*command, "inner.toml").out
    film = hepta(*command, SAMPLE, "--steps", 1)
    assert (film.status, "--radius R --steps 0" in film.err) == (2, True)
