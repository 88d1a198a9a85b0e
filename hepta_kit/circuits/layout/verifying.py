"""Every neighbourhood of a layout, idle and in use, held against the rule table."""

from hepta_kit.circuits.layout.blueprint import Blueprint
from hepta_kit.circuits.layout.core import CrowdedError
from hepta_kit.circuits.layout.grammar import Fault
from hepta_kit.circuits.layout.outlines import TERMINAL
from hepta_kit.circuits.layout.track import Track
from hepta_kit.errors import AutomatonError
from hepta_kit.hooks.engine import MissingRuleError
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.tiling.regions import side_towards


def track_error(track: Track, fault: Fault, rules: RuleTable, step: int) -> AutomatonError:
    index = track.true_index(fault.place)
    cell = track.cell(index)
    if fault.side:
        cell = cell.neighbour(side_towards(cell, track.cell(index - 1)) + fault.side)
    if rules.next_state(fault.neighbourhood) is None:
        return MissingRuleError(rules, step, {cell: fault.neighbourhood})
    return AutomatonError(
        f"step {step}: the track from {track.link.source} is not plain: "
        f"it needs {fault.neighbourhood}:{fault.needed}"
    )


def verify(layout: Blueprint) -> None:
    outlines = layout.outlines
    catalogue = outlines.catalogue
    for track in layout.geometry.tracks.values():
        for colour in ("", *track.link.colours):
            if fault := outlines.grammar.first_fault(track.sample, colour):
                if fault.needed == "?":
                    raise CrowdedError(f"the track from {track.link.source} curls too tightly")
                error = track_error(track, fault, catalogue.rules, 0)
                if isinstance(error, MissingRuleError):
                    error.context = f"the track from {track.link.source}"
                raise error
    done = set()
    for name, leaf in layout.geometry.leaves.items():
        bay, connected = layout.bay(name, outlines), frozenset(layout.tracks_at[name])
        state = leaf if leaf == TERMINAL else catalogue.samples(leaf)[0]
        if (bay, state) in done:
            continue
        done.add((bay, state))
        idle = bay.passage(outlines.body(state, connected))
        if idle.missing or idle.problem or idle.last_change is not None:
            raise CrowdedError(f"{name} does not stay still between its tracks")
        for visit in catalogue.visits(state) if leaf != TERMINAL else ():
            try:
                if visit.port in connected:
                    outlines.confirm(bay, outlines.of(leaf), visit, connected)
            except AutomatonError as error:
                raise CrowdedError(f"{name} fails between its tracks: {error}") from None
