"""Verify a layout's tracks and gadgets, idle and in use, against the rule table."""

from hepta_kit.cancelling import stop_if_cancelled
from hepta_kit.circuits.circuit import Leaf
from hepta_kit.circuits.layout.blueprint import Blueprint
from hepta_kit.circuits.layout.errors import CrowdedError
from hepta_kit.circuits.layout.geometry import Track
from hepta_kit.circuits.layout.measure.terminal import is_terminal, port_of_terminal
from hepta_kit.circuits.layout.measure.track_verifier import NO_LOCOMOTIVE, TOO_TIGHT, TrackFault
from hepta_kit.errors import AutomatonError
from hepta_kit.hooks.engine import MissingRuleError
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.tiling.motion import Motion
from hepta_kit.tiling.regions import side_towards


def require_rule_coverage(blueprint: Blueprint) -> None:
    """Require that the rules make every track and every gadget do what it should."""
    for track in blueprint.tracks.values():
        stop_if_cancelled()
        _require_plain(track, blueprint)
    checked = set()
    for part, leaf in blueprint.leaves.items():
        state = leaf if is_terminal(leaf) else blueprint.catalogue.samples(leaf)[0]
        case = state, blueprint.approach_turns[part]
        if case not in checked:
            checked.add(case)
            _require_working(part, state, blueprint)


def track_error(track: Track, fault: TrackFault, table: RuleTable, step: int) -> AutomatonError:
    """Make the error for a fault that was found in a track's samples."""
    if table.next_state(fault.neighbourhood) is not None:
        return AutomatonError(
            f"step {step}: the track from {track.link.source} is not plain: "
            f"it needs {fault.neighbourhood}:{fault.needed}"
        )
    before = track.cell(fault.start - 1)
    start = track.cell(fault.start)
    onto_track = Motion.taking(table.tiling.center, 0, start, side_towards(start, before))
    return MissingRuleError(table, step, {onto_track(fault.cell): fault.neighbourhood})


def _require_plain(track: Track, blueprint: Blueprint) -> None:
    """Require that a track stays still when idle, and moves each locomotive one cell a step."""
    simulators = blueprint.measurements.simulators
    source = track.link.source
    for locomotive in (NO_LOCOMOTIVE, *blueprint.job.locomotives(source, track.link.colours)):
        fault = simulators.tracks.first_fault(track.samples, locomotive)
        if fault is None:
            continue
        if fault.needed == TOO_TIGHT:
            raise CrowdedError(f"the track from {source} bends in a way that a track may not")
        error = track_error(track, fault, simulators.table, step=0)
        if isinstance(error, MissingRuleError):
            error.context = f"the track from {source}"
        raise error


def _require_working(part: str, state: Leaf, blueprint: Blueprint) -> None:
    """Run a gadget between its real tracks.

    It has worked between straight ones, so other tracks may yet mend a failure here.
    """
    measurements = blueprint.measurements
    simulator = blueprint.simulator(part, measurements.simulators)
    idle = simulator.passage(blueprint.idle_body(part, state))
    if idle.failed or idle.last_change is not None:
        if is_terminal(state):
            raise CrowdedError(
                f"its port {port_of_terminal(part)} leads to a dead end, which does not stay "
                "still; a layout needs rules for a dead end"
            )
        raise CrowdedError(f"{part} does not stay still between its tracks")
    if is_terminal(state):
        return
    for visit in blueprint.catalogue.visits(state):
        if visit.port not in blueprint.tracks_at[part]:
            continue
        try:
            measurements.confirm(visit, blueprint.shape(part), blueprint.approach_turns[part])
        except AutomatonError as error:
            raise CrowdedError(f"{part} fails between its tracks: {error}") from None
