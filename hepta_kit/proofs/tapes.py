"""Finding the hints for the induction along a register's tape. The checker trusts none of them."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, NamedTuple

from hepta_kit.errors import AutomatonError
from hepta_kit.proofs import check
from hepta_kit.tiling.rings import RingCell

# The tape's slices start so many rings into its cone, where that is wide enough for them.
_RINGS_INTO_CONE = 6
# How many rings are tried as the cone's first.
_MOST_CONES = 24
# A train has to fit between the two cuts, with room to move, and the cap has to lie beyond them.
_NEAR_CUT = 1
_FAR_CUT = 12
_SLICES_TO_CAP = _FAR_CUT + 6
_MOST_VALUES = 500


class Sample(NamedTuple):
    """A register at one value: its idle cells, and every cell that it uses, idle or at work."""

    idle: dict[RingCell, str]
    used: set[RingCell]


def register_hints(
    sample: Callable[[int], Sample],
    first_ring: int,
    blank: str,
    is_free: Callable[[check.Tape], bool] = lambda tape: True,
) -> dict[str, Any]:
    """Write a register's entry in a certificate, less its name.

    Args:
        sample: Gives the register at any value.
        first_ring: A ring beyond which the register has nothing but its tape.
        blank: The quiescent state.
        is_free: Says whether a tape's cone is free of the rest of the configuration.
    """
    sample = cache(sample)
    for ring in range(first_ring, first_ring + _MOST_CONES):
        try:
            return _hints_from_ring(sample, ring, blank, is_free)
        except check.RejectedError as error:
            reason = error
    raise AutomatonError(f"its tape does not look the same after a shift: {reason}")


def _hints_from_ring(
    sample: Callable[[int], Sample], ring: int, blank: str, is_free: Callable[[check.Tape], bool]
) -> dict[str, Any]:
    start = ring + _RINGS_INTO_CONE
    value = _value_reaching(sample, start)
    period = _reach(sample(value + 1)) - _reach(sample(value))
    check.require(period > 0, "it does not grow outwards")
    last_listed = _value_reaching(sample, start + _SLICES_TO_CAP * period)
    used = {cell for each in range(last_listed + 2) for cell in sample(each).used}

    first_slice = _on_rings(used, start, period)
    second_slice = _on_rings(used, start + period, period)
    cone, width = _cone_round(first_slice, ring)
    image, _ = _cone_round(second_slice, ring + period)
    hints: dict[str, Any] = {"cone": cone, "width": width, "image": image, "slice": first_slice}
    tape = check.Tape(hints)
    check.require(sorted(map(tape.shift, first_slice)) == second_slice, "its slices differ")
    check.require(is_free(tape), "something is in its way")

    head = sorted(cell for cell in used if cell[0] < start)
    slices = (_reach(sample(last_listed)) - start) // period + 2
    room = head + tape.cells(slices)
    check.require(set(room).issuperset(sample(last_listed).idle), "it has cells off its slices")
    values = []
    for each in range(last_listed + 1):
        idle = sample(each).idle
        values.append("".join(idle.get(cell, blank) for cell in room))
    return hints | {"head": head, "values": values, "cuts": [_NEAR_CUT, _FAR_CUT]}


def _reach(sample: Sample) -> int:
    return max(sample.idle)[0]


def _value_reaching(sample: Callable[[int], Sample], ring: int) -> int:
    """Find the least value at which the register has a cell on a ring, or beyond."""
    for value in range(_MOST_VALUES):
        if _reach(sample(value)) >= ring:
            return value
    raise AutomatonError(f"its tape has not left the rest of it by {_MOST_VALUES}, the limit")


def _on_rings(cells: Iterable[RingCell], first: int, count: int) -> list[RingCell]:
    return sorted(cell for cell in cells if first <= cell[0] < first + count)


def _cone_round(cells: Iterable[RingCell], ring: int) -> tuple[RingCell, int]:
    """Find the first root and the width of the cone that holds all within two of some cells."""
    nearby = {far for cell in cells for near in check.view(cell) for far in check.view(near)}
    ancestors = set()
    for outer_ring, index in nearby:
        for each in range(outer_ring, ring, -1):
            index = check.father(each, index)
        ancestors.add(index)
    firsts = [index for index in ancestors if (index - 1) % check.ring_size(ring) not in ancestors]
    check.require(len(firsts) == 1, "it is not in one piece")
    return (ring, firsts[0]), len(ancestors)
