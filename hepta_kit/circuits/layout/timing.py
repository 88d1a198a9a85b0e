"""Deadlines held against the lengths of tracks."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from hepta_kit.circuits.circuit import End
from hepta_kit.circuits.layout.bay import LEAD
from hepta_kit.circuits.layout.outlines import Outlines
from hepta_kit.circuits.races import Deadline
from hepta_kit.circuits.routes import Fold, Hop


class Shortfall(NamedTuple):
    """A locomotive could arrive `steps` too early, unless the link from `source` is longer."""

    source: End
    steps: int
    part: str

    def __str__(self) -> str:
        short = f"{self.steps:,} cells too short"
        return f"the track from {self.source} is {short} to wait for {self.part}"


def shortfalls(
    deadlines: Iterable[Deadline], lengths: Mapping[End, int], outlines: Outlines
) -> Iterator[Shortfall]:
    def after(time: int | None, hop: Hop) -> int | None:
        # A port that is left open has no track, and nothing goes on from it.
        if time is None or hop.source not in lengths:
            return None
        return time + outlines.timing(hop.visit).exits[hop.source.port] + lengths[hop.source] - 1

    arrival = Fold[int | None](0, after)
    for deadline in deadlines:
        first, second = arrival(deadline.first), arrival(deadline.second)
        if first is None or second is None:
            continue
        options = [
            Shortfall(
                deadline.second.hop.source,
                first + outlines.timing(deadline.last).end + LEAD - second,
                deadline.part,
            )
        ]
        if deadline.other_last and deadline.first:
            steps = second + outlines.timing(deadline.other_last).end + LEAD - first
            options.append(Shortfall(deadline.first.hop.source, steps, deadline.part))
        least = min(options, key=lambda option: option.steps)
        if least.steps > 0:
            yield least
