"""Checking a layout's tracks and gadgets, idle and in use, against the rule table."""

from hepta_kit.circuits.circuit import Leaf
from hepta_kit.circuits.layout.blueprint import Blueprint
from hepta_kit.circuits.layout.errors import CrowdedError
from hepta_kit.circuits.layout.measure.measurements import Measurements
from hepta_kit.circuits.layout.measure.terminal import TERMINAL
from hepta_kit.circuits.layout.measure.track_checker import NO_LOCOMOTIVE, TOO_TIGHT, TrackFault
from hepta_kit.circuits.layout.route.track import Track
from hepta_kit.errors import AutomatonError
from hepta_kit.hooks.engine import MissingRuleError
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.tiling.regions import side_towards


def require_rule_coverage(blueprint: Blueprint) -> None:
    """Require that the rules make every track and every gadget do what it should."""
    for track in blueprint.geometry.tracks.values():
        _require_plain(track, blueprint.measurements)
    checked = set()
    for part, leaf in blueprint.geometry.leaves.items():
        sample = leaf if leaf == TERMINAL else blueprint.catalogue.samples(leaf)[0]
        case = sample, blueprint.approach_turns(part)
        if case not in checked:
            checked.add(case)
            _require_working(part, sample, blueprint)


def track_error(track: Track, fault: TrackFault, table: RuleTable, step: int) -> AutomatonError:
    """The error for a fault that was found in a track's sample."""
    if table.next_state(fault.neighbourhood) is not None:
        return AutomatonError(
            f"step {step}: the track from {track.link.source} is not plain: "
            f"it needs {fault.neighbourhood}:{fault.needed}"
        )
    index = track.index_from_sample(fault.place)
    cell = track.cell(index)
    if fault.side:
        cell = cell.neighbour(side_towards(cell, track.cell(index - 1)) + fault.side)
    return MissingRuleError(table, step, {cell: fault.neighbourhood})


def _require_plain(track: Track, measurements: Measurements) -> None:
    simulators = measurements.simulators
    name = f"the track from {track.link.source}"
    for colour in (NO_LOCOMOTIVE, *track.link.colours):
        fault = simulators.tracks.first_fault(track.sample, colour)
        if fault is None:
            continue
        if fault.needed == TOO_TIGHT:
            raise CrowdedError(f"{name} curls too tightly")
        error = track_error(track, fault, simulators.table, step=0)
        if isinstance(error, MissingRuleError):
            error.context = name
        raise error


def _require_working(part: str, state: Leaf, blueprint: Blueprint) -> None:
    """The gadget was measured between straight tracks, so a failure here is its real tracks'."""
    measurements = blueprint.measurements
    simulator = blueprint.simulator(part, measurements.simulators)
    idle = simulator.passage(blueprint.idle_body(part, state))
    if idle.failed or idle.last_change is not None:
        raise CrowdedError(f"{part} does not stay still between its tracks")
    if state == TERMINAL:
        return
    for visit in blueprint.catalogue.visits(state):
        if visit.port not in blueprint.tracks_at[part]:
            continue
        try:
            measurements.confirm(visit, blueprint.shape(part), blueprint.approach_turns(part))
        except AutomatonError as error:
            raise CrowdedError(f"{part} fails between its tracks: {error}") from None
