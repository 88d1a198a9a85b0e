"""The clearance check refuses arches that a faulty router has put too close."""

import attrs
import pytest

import hepta_kit as hk
from hepta_kit.circuits.layout import pipeline
from hepta_kit.circuits.layout.route.router import Router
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
