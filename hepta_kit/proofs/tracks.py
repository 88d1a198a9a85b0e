"""Threading a configuration's runs along rings into tracks, as a certificate lists them."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable

from hepta_kit.errors import AutomatonError
from hepta_kit.model.ring_runs import RingRun
from hepta_kit.proofs import check
from hepta_kit.proofs.places import Place


class LooseRuns:
    """The runs of a configuration outside its parts' rooms, until a track takes each one."""

    def __init__(self, runs: Iterable[RingRun], rooms: Iterable[Place]) -> None:
        in_rooms: dict[int, list[int]] = defaultdict(list)
        for ring, index in sorted(rooms):
            in_rooms[ring].append(index)
        # A track enters a run at one end, and leaves it at the other.
        self._other_end: dict[Place, Place] = {}
        for ring, first, last, _ in runs:
            indices = in_rooms[ring]
            holes = indices[bisect_left(indices, first) : bisect_right(indices, last)]
            for hole in (*holes, last + 1):
                if first < hole:
                    self._other_end[ring, first] = (ring, hole - 1)
                    self._other_end[ring, hole - 1] = (ring, first)
                first = hole + 1

    def __bool__(self) -> bool:
        return bool(self._other_end)

    def take_track(self, before: Place, first: Place, length: int) -> list[tuple[int, int]]:
        """Follow a track from its first cell. A run is the side that leads to it, and a count."""
        side = check.view(before).index(first)
        start = first
        runs = []
        while True:
            end = self._other_end.pop(start)
            self._other_end.pop(end, None)
            count = abs(end[1] - start[1]) + 1
            runs.append((side, count if start <= end else -count))
            length -= count
            if length <= 0:
                return runs
            around = check.view(end)
            onward = [each for each in around if each in self._other_end]
            if len(onward) != 1:
                raise AutomatonError("a track of the layout branches, or breaks off")
            [start] = onward
            side = around.index(start)
