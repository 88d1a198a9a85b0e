"""Noticing that a run repeats itself in the same cells, without looking at every step.

This is Shanks's baby-step giant-step method. A *round* of size m keeps the patterns of m steps in a
row, and then looks at every m-th step, m times. If the run has settled into a period of up to m²,
one of those is a pattern that was kept. Each round is twice the size of the last.
"""

from collections.abc import Generator

from hepta_kit.hooks.engine import Simulation
from hepta_kit.limits import MAX_CELLS

# Listing this many cells takes some hundredths of a second, which any run can spare.
_FREE_CELLS = 50_000
# The quickest step takes as long as listing a few dozen cells, so this adds a tenth at most.
_CELLS_PER_STEP = 4

# It yields how many steps the run should take before the next look, and returns the period.
_Looks = Generator[int, None, int | None]


class PeriodWatch:
    """Looks at a run now and then, until its least period is known.

    Args:
        simulation: The run.
        may_skip: Whether whole periods may be left out.

    Attributes:
        period: The period, once it is known.
    """

    def __init__(self, simulation: Simulation, may_skip: bool) -> None:
        self.period: int | None = None
        self._simulation = simulation
        self._may_skip = may_skip
        self._looks = _rounds(simulation)
        self._next_look: int | None = simulation.step

    def steps_needed(self, steps_left: int) -> int:
        """Say how many steps to take before asking again. With 0, those left change nothing."""
        step = self._simulation.step
        if self._simulation.quiet:
            self.period = 1
            self._next_look = None
        elif step == self._next_look:
            try:
                self._next_look = step + next(self._looks)
            except StopIteration as ending:
                self.period = ending.value
                self._next_look = None
        if self._next_look is not None:
            return min(self._next_look - step, steps_left)
        return steps_left % self.period if self.period and self._may_skip else steps_left


def _rounds(simulation: Simulation) -> _Looks:
    first_step = simulation.step
    cells_listed = 0
    size = 2
    is_settled = False
    while True:
        cost = 2 * size * (1 + sum(simulation.population().values()))
        steps_to_afford = (cells_listed + cost - _FREE_CELLS) // _CELLS_PER_STEP
        steps_short = first_step + steps_to_afford - simulation.step
        if steps_short > 0:
            yield steps_short
            continue
        if cost > 2 * MAX_CELLS:
            return None
        cells_listed += cost
        period = yield from _round(simulation, size, most_listed=2 * cost)
        if period is None:
            size *= 2
        elif is_settled or period < size:
            return period
        else:
            # If the run settled during the round, this may be a multiple of the least period.
            is_settled = True


def _round(simulation: Simulation, size: int, most_listed: int) -> _Looks:
    """Return the steps between two equal patterns. Give up if the pattern grows too fast."""
    kept: dict[object, int] = {}
    for look in range(2 * size):
        cells = frozenset(simulation.pattern().cells.items())
        if cells in kept:
            return simulation.step - kept[cells]
        most_listed -= len(cells)
        if most_listed < 0:
            break
        if look < size:
            kept[cells] = simulation.step
        yield 1 if look < size - 1 else size
    return None
