"""The steps that every router ends with: lengthen tracks to meet the deadlines, then verify."""

from collections.abc import Callable, Mapping

from hepta_kit.cancelling import stop_if_cancelled
from hepta_kit.circuits.circuit import End
from hepta_kit.circuits.layout.blueprint import Blueprint
from hepta_kit.circuits.layout.errors import LayoutError
from hepta_kit.circuits.layout.geometry import Geometry
from hepta_kit.circuits.layout.job import Job
from hepta_kit.circuits.layout.timing.settling import settling_lengths
from hepta_kit.circuits.layout.timing.shortfalls import shortfalls
from hepta_kit.circuits.layout.verify.rule_coverage import require_rule_coverage

Router = Callable[[Job], Blueprint]
"""Places a job's parts and routes its wires, or raises a `LayoutError`.

A router gets its blueprint from `finish`, which it may call for as many attempts as it likes.
"""


def finish(job: Job, build: Callable[[Mapping[End, int]], Geometry]) -> Blueprint:
    """Build a geometry again and again until it misses no deadline, and verify it.

    Args:
        job: The circuit.
        build: Places and routes it, given the least length of some tracks. One longer track can
            push others further out, and so make them late in turn.

    Raises:
        CrowdedError: Things are too close, or a gadget fails between its tracks.
        LayoutError: Some deadline is still missed after the last attempt.
        MissingRuleError: A track needs a rule that the table lacks.
    """
    least_lengths = settling_lengths(job)
    for attempt in range(job.effort.lengthenings):
        stop_if_cancelled()
        geometry = build(least_lengths)
        lengths = geometry.track_lengths
        prefers_arches = attempt < job.effort.lengthenings_of_arches
        preferred = geometry.easily_lengthened if prefers_arches else ()
        missed = shortfalls(job.deadlines, lengths, job.measurements, preferred)
        if not missed:
            geometry.require_clearance(job)
            blueprint = Blueprint(job, geometry)
            require_rule_coverage(blueprint)
            return blueprint
        for source, steps, _ in missed:
            least_lengths[source] = max(least_lengths.get(source, 0), lengths[source] + steps)
    raise LayoutError(f"lengthening tracks does not end its races: {missed[0]}")
