"""Random patterns."""

import random

from hepta_kit.errors import InputError
from hepta_kit.limits import MAX_CELLS
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.states import States
from hepta_kit.tiling.regions import disc


def soup(
    states: States,
    radius: int,
    seed: int,
    density: float | None = None,
    *,
    max_cells: int = MAX_CELLS,
) -> Pattern:
    """A random disc, the same for one seed on every machine.

    `density` is the share of cells that are not quiescent. By default all states are as likely.
    """
    active = states.active
    share = len(active) / len(states) if density is None else density
    if not 0 <= share <= 1:
        raise InputError(f"the density must be from 0 to 1, got {density}")
    # Python promises the same numbers in later versions for random() alone.
    draw = random.Random(seed).random
    draws = ((place, draw()) for place in disc(radius, max_cells=max_cells))
    return Pattern(
        {at: active[int(x / share * len(active))] for at, x in draws if x < share and active}
    )
