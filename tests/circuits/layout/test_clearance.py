"""The clearance check refuses whatever a faulty placer or router has put too close."""

from functools import cache
from itertools import combinations

import attrs
import pytest

import hepta_kit as hk
from hepta_kit.circuits.circuit import End, Link
from hepta_kit.circuits.layout.arches.arch_track import ArchTrack
from hepta_kit.circuits.layout.arches.clearance import require_arches_apart, viewers_within
from hepta_kit.circuits.layout.effort import LARGE
from hepta_kit.circuits.layout.layout import blueprint_of
from hepta_kit.circuits.layout.measure.gadget_simulator import Simulators
from hepta_kit.circuits.layout.pipeline import run_pipeline
from hepta_kit.circuits.layout.verify.clearance import Clearance


@pytest.fixture(scope="module")
def nested(whole):
    """The geometry of a machine with nested arches, none of which is part of the core."""
    netlist = hk.Machine(hk.load_program("multiply"), whole).netlist
    return run_pipeline(netlist, whole, effort=LARGE).geometry


def require_apart(geometry, style, change=lambda outer, inner: outer):
    """Verify an arch, after a change to it, with the highest arch under it."""
    tracks = sorted(geometry.arch_tracks.values(), key=lambda track: -track.arch.ring)
    outer, inner = next(
        (outer, inner)
        for outer, inner in combinations(tracks, 2)
        if outer.arch.rising.root < inner.arch.rising.root < outer.arch.falling.root
    )
    arch = change(outer.arch, inner.arch)
    changed = ArchTrack(outer.link, outer.ends, arch, geometry.hull, style)
    require_arches_apart(geometry.hull, [inner, changed], style)


def test_an_arc_only_two_rings_beyond_another_is_refused(nested, whole):
    def lowered(outer, inner):
        corner = outer.rising.corner
        lower = corner._replace(ranks=corner.ranks[: inner.ring + 1])
        return outer._replace(rising=outer.rising._replace(bend=(*outer.rising.bend[:-1], lower)))

    require_apart(nested, whole.track)
    with pytest.raises(hk.LayoutError, match="does not clear that from"):
        require_apart(nested, whole.track, lowered)


def test_arcs_that_leave_no_room_for_milestones_are_refused(nested, whole):
    with pytest.raises(hk.LayoutError, match="does not clear"):
        require_apart(nested, attrs.evolve(whole.track, milestones={5: {"M": [3]}}))


def test_legs_that_stand_side_by_side_are_refused(nested, whole):
    def beside_inner(outer, inner):
        return outer._replace(rising=outer.rising._replace(root=inner.rising.root))

    with pytest.raises(hk.LayoutError, match=r"the wires from .* come too close"):
        require_apart(nested, whole.track, beside_inner)


@pytest.mark.parametrize("program", ["move", "add"])
def test_a_cell_outside_the_hull_that_sees_a_foot_is_shown_the_core_too(whole, program):
    geometry = blueprint_of(hk.Machine(hk.load_program(program), whole).layout).geometry
    tracks = geometry.arch_tracks.values()
    viewers = viewers_within(geometry.hull, tracks)
    legs = [leg for track in tracks for leg in track.arch.legs]
    feet = [geometry.hull.cell(leg.cell(number)) for leg in legs for number in range(leg.length)]
    assert feet
    for viewer in {near for foot in feet for near in foot.neighbours}:
        assert all(viewer in viewers(seen) for seen in viewer.neighbours)


@cache
def bundled():
    return hk.load_rules("margenstern6")


def ray(side, length):
    """Cells that go straight out from cell 0, which comes first."""
    first_two = [hk.CENTER, hk.CENTER.neighbour(side)]
    return first_two + hk.walk(*first_two, ([3, 4] * length)[: length - 2])


def require_clear(gadgets, tracks=(), more_of_first=(), milestones=None):
    """Gadgets of one cell each, and tracks given with the cells of the gadgets at their ends."""
    footprints = {str(cell): [cell] for cell in gadgets}
    for cell in more_of_first:
        footprints[str(gadgets[0])].append(cell)
    style = attrs.evolve(bundled().track, milestones=milestones or {})
    clearance = Clearance(Simulators(bundled(), style), footprints)
    for port, path in enumerate(tracks):
        link = Link(End(str(path[0]), str(port)), End(str(path[-1]), "in"), (), "B")
        clearance.add_track(link, len(path) - 2, {-1: path})
    clearance.require_tracks_untouched()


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


def test_a_milestone_keeps_as_far_from_other_things_as_a_track_does():
    milestones = {2: {"M": [5]}}
    track = [hk.cell("1(1)"), hk.CENTER, *hk.walk("1(1)", "0", [2, 3, 4])]
    beyond = hk.walk("0", "1(6)", [3, 4])[-1]
    passing = [beyond.neighbour(2), beyond, beyond.neighbour(6)]
    for gadgets, tracks in [([beyond], [track]), ([], [track, passing])]:
        require_clear(gadgets, tracks)
        with pytest.raises(hk.LayoutError, match="come too close"):
            require_clear(gadgets, tracks, milestones=milestones)
