"""The clearance check refuses whatever a faulty placer or router has put too close."""

from types import SimpleNamespace

import attrs
import pytest

import hepta_kit as hk
from hepta_kit.circuits.circuit import End, Link
from hepta_kit.circuits.layout import pipeline
from hepta_kit.circuits.layout.convex_region import convex_closure
from hepta_kit.circuits.layout.place.core import Core, TrackEnds
from hepta_kit.circuits.layout.route.router import Router
from hepta_kit.circuits.layout.route.track import Track
from hepta_kit.circuits.layout.verify import clearance


@pytest.fixture
def lay_out_memory(monkeypatch):
    """Lays out a circuit with nested arches, taking none of them into the core."""
    monkeypatch.setattr(pipeline, "_MOST_PARTS_MINIMISED", 0)
    # A rule set remembers its layouts, so one that other tests use must not see these.
    rules = hk.load_rules("margenstern6-complete")
    return lambda: hk.lay_out(rules.gadget("one-bit-memory").circuit(), rules)


def test_an_arc_only_two_rings_beyond_another_is_refused(lay_out_memory, monkeypatch):
    lowest_arch = Router._lowest_arch

    def one_ring_too_low(router, span, ring, least_length):
        if router.directly_under[span.source]:
            return lowest_arch(router, span, ring - 1, 0)
        # Out here, no cell of either arc is listed.
        return lowest_arch(router, span, ring + 3, least_length)

    monkeypatch.setattr(Router, "_lowest_arch", one_ring_too_low)
    with pytest.raises(hk.LayoutError, match="does not clear that from"):
        lay_out_memory()


def test_legs_that_stand_side_by_side_are_refused(lay_out_memory, monkeypatch):
    geometry = lay_out_memory()._blueprint.geometry
    arched = [track for track in geometry.tracks.values() if track.arch]
    inner, outer = sorted(arched, key=lambda track: track.arch.ring)[-2:]
    beside_inner = outer.arch.rising._replace(root=inner.arch.rising.root - 1)
    moved = attrs.evolve(outer, arch=outer.arch._replace(rising=beside_inner))
    crowded = attrs.evolve(geometry, tracks={**geometry.tracks, outer.link.source: moved})
    # The check of listed cells would notice the moved foot too.
    monkeypatch.setattr(clearance, "_require_near_cells_clear", lambda geometry: None)
    clearance.require_clearance(geometry)
    with pytest.raises(hk.LayoutError, match=r"the wires from .* come too close"):
        clearance.require_clearance(crowded)


@pytest.mark.parametrize("program", ["move", "add"])
def test_a_cell_outside_the_hull_that_sees_a_foot_is_shown_the_core_too(whole, program):
    geometry = hk.Machine(hk.load_program(program), whole).layout._blueprint.geometry
    views = clearance._Views(geometry)
    feet = [cell for track in geometry.tracks.values() for cell in track.cells_of_legs()]
    assert feet
    for viewer in {near for foot in feet for near in foot.neighbours}:
        assert all(viewer in views._viewers(seen) for seen in viewer.neighbours)


def ray(side, length):
    """Cells that go straight out from cell 0, which comes first."""
    first_two = [hk.CENTER, hk.CENTER.neighbour(side)]
    return first_two + hk.walk(*first_two, ([3, 4] * length)[: length - 2])


def require_clear(gadgets, tracks=(), more_of_first=()):
    """Gadgets of one cell each, and tracks given with the cells of the gadgets at their ends."""
    footprints = {str(cell): [cell] for cell in gadgets}
    for cell in more_of_first:
        footprints[str(gadgets[0])].append(cell)
    laid = {}
    for port, path in enumerate(tracks):
        link = Link(End(str(path[0]), str(port)), End(str(path[-1]), "in"), (), "B")
        laid[link.source] = Track(link, TrackEnds(path), None, None)
    core = Core(footprints=footprints, ends={end: track.ends for end, track in laid.items()})
    hull = SimpleNamespace(inside=convex_closure(core.cells()))
    clearance.require_clearance(SimpleNamespace(core=core, hull=hull, tracks=laid))


def test_two_gadgets_need_two_cells_between_them():
    line = ray(0, 4)
    require_clear([line[0], line[3]])
    with pytest.raises(hk.LayoutError, match="come too close"):
        require_clear([line[0], line[2]])


@pytest.mark.parametrize(("distance", "fault"), [(0, "overlap"), (2, "too close"), (3, None)])
def test_a_track_keeps_two_cells_from_a_gadget_that_it_passes(distance, fault):
    track = ray(0, 13)
    others = set(hk.disc(3, track[6])) - {
        near for cell in track if distance for near in hk.disc(distance - 1, cell)
    }
    passed = min(others & set(hk.disc(distance, track[6])), key=str)
    if fault is None:
        require_clear([passed], [track])
        return
    with pytest.raises(hk.LayoutError, match=fault):
        require_clear([passed], [track])


@pytest.mark.parametrize("direction", [1, -1])
def test_only_the_end_of_a_track_may_be_near_a_gadget_and_only_near_its_own(direction):
    line = ray(0, 13)
    track = line[::direction]
    require_clear([hk.CENTER], [track])
    with pytest.raises(hk.LayoutError, match="come too close"):
        require_clear([hk.cell("1(4)")], [track])
    beside_middle = min(set(line[6].neighbours) - set(line), key=str)
    with pytest.raises(hk.LayoutError, match="come too close"):
        require_clear([hk.CENTER], [track], [beside_middle])


def test_two_tracks_may_be_seen_together_only_beside_their_gadget():
    tracks = [ray(0, 9), ray(3, 9)]
    require_clear([hk.CENTER], tracks)
    with pytest.raises(hk.LayoutError, match="come too close"):
        require_clear([], tracks)


def cells(addresses):
    return [hk.cell(address) for address in addresses.split()]


def test_two_tracks_may_not_touch_even_beside_their_gadget():
    # The gadget has both of the cells that touch the two tracks.
    tracks = [cells("0 1(1) 2(2)"), cells("0 1(2) 2(2)")]
    require_clear([hk.CENTER], tracks[:1], cells("2(2)"))
    with pytest.raises(hk.LayoutError, match="something touches"):
        require_clear([hk.CENTER], tracks, cells("2(2)"))


def test_no_cell_may_see_two_stretches_of_one_track():
    require_clear([], [cells("3(1) 1(1) 1(2) 1(3) 3(3)")])
    with pytest.raises(hk.LayoutError, match="come too close"):
        require_clear([], [cells("3(1) 1(1) 2(2) 3(2) 4(2) 2(3) 1(3) 3(3)")])
