"""What a layout and its run tell about themselves, against the listed cells."""

from itertools import pairwise

import pytest

import hepta_kit as hk


@pytest.fixture(scope="module")
def machine(whole):
    return hk.Machine(hk.Program.parse("dec a else end\ninc b\nend: halt"), whole, {"a": 2})


def test_the_footprints_and_the_tracks_are_all_of_a_layouts_cells(whole):
    layout = hk.lay_out(whole.gadget("colour-split").circuit(), whole)
    cells = {}
    for name, length in layout.track_lengths.items():
        path = [layout.track_cell(name, index) for index in range(length)]
        assert all(there in here.neighbours for here, there in pairwise(path))
        for end, cell in ((name, path[0]), (layout.track_targets[name], path[-1])):
            footprint = layout.footprint(end.rpartition(".")[0])
            assert not footprint.keys().isdisjoint(cell.neighbours)
            cells |= footprint
        cells |= dict.fromkeys(path, "Y")
    assert hk.Pattern(cells).in_states(whole.states) == layout.pattern()


def test_what_a_layout_lacks_is_refused(machine, whole):
    layout = machine.layout
    name, length = next(iter(layout.track_lengths.items()))
    with pytest.raises(hk.InputError, match="no such cell"):
        layout.track_cell(name, length)
    with pytest.raises(hk.InputError, match="track 'nowhere'"):
        layout.track_cell("nowhere", 0)
    with pytest.raises(hk.InputError, match="part 'nothing'"):
        layout.footprint("nothing")
    with pytest.raises(hk.InputError, match="part 'nothing'"):
        hk.simulate(layout, whole, engine="jump").arguments("nothing")


def test_arrivals_and_locomotives_are_where_the_cells_show_them(machine, whole):
    layout = machine.layout
    jump, cells = (hk.simulate(layout, whole, engine=name) for name in ("jump", "reference"))
    arrivals = []
    jump.listen(arrivals.append)
    last_on_track = {}
    while not jump.is_still:
        jump.advance()
        cells.advance()
        for track, distance, colour in jump.locomotives():
            if distance < layout.track_lengths[track]:
                assert cells.state_at(layout.track_cell(track, distance)) == colour
            if distance == layout.track_lengths[track] - 1:
                last_on_track[jump.step] = layout.track_targets[track]
    inside = [each for each in arrivals if each.part]
    assert len(inside) == jump.visit_count
    assert all(last_on_track[each.step - 1] == f"{each.part}.{each.port}" for each in inside)
    registers = machine.register_parts
    changed = [each.part for each in arrivals if each.changes_part]
    assert [part for part in changed if part in registers.values()] == list(registers.values())
    assert [jump.arguments(part)["value"] for part in registers.values()] == [1, 1]
    assert (jump.next_event, jump.error) == (None, None)
    cells.advance()
    assert cells.quiet_since == jump.last_change
