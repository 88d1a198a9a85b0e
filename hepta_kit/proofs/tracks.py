"""Putting a track's runs along rings into the order of travel, as a certificate lists them."""

from collections.abc import Iterable

from hepta_kit.errors import AutomatonError
from hepta_kit.model.ring_runs import RingRun
from hepta_kit.proofs import check
from hepta_kit.proofs.places import Place


def in_travel_order(runs: Iterable[RingRun], before: Place, first: Place) -> list[tuple[int, int]]:
    """Follow a track from its first cell, and give each run as a side that leads to it and a count.

    Args:
        runs: The track's cells, in any order.
        before: The cell that the track starts beside.
        first: The track's first cell.
    """
    # A track enters a run at one end, and leaves it at the other.
    other_end: dict[Place, Place] = {}
    for run in runs:
        other_end[run.ring, run.first] = (run.ring, run.last)
        other_end[run.ring, run.last] = (run.ring, run.first)
    ordered = []
    end = before
    onward = [first]
    while other_end:
        if len(onward) != 1 or onward[0] not in other_end:
            raise AutomatonError("a track of the layout branches, or breaks off")
        [start] = onward
        side = check.view(end).index(start)
        end = other_end.pop(start)
        other_end.pop(end, None)
        count = abs(end[1] - start[1]) + 1
        ordered.append((side, count if start <= end else -count))
        onward = [each for each in check.view(end) if each in other_end]
    return ordered
