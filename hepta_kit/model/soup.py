"""Random patterns."""

import random

from hepta_kit.errors import InputError
from hepta_kit.limits import MAX_CELLS
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.states import States
from hepta_kit.tiling.cell import HEPTAGRID
from hepta_kit.tiling.interface import Tiling
from hepta_kit.tiling.regions import disc


def soup(
    states: States,
    radius: int,
    seed: int,
    density: float | None = None,
    *,
    max_cells: int = MAX_CELLS,
    tiling: Tiling = HEPTAGRID,
) -> Pattern:
    """A disc of random states round cell 0. One seed gives the same soup on every machine.

    Args:
        states: The states to draw from.
        radius: The radius of the disc.
        seed: The seed of the random numbers.
        density: The share of cells that are not quiescent. By default all states are as likely.
        max_cells: The most cells that the disc may have.
        tiling: The tiling that it lies on.

    Raises:
        InputError: If the density is not from 0 to 1, or the disc is too large.

    Examples:
        >>> states = hk.States.of("WB")
        >>> len(hk.soup(states, radius=2, seed=1, density=1))
        29
        >>> hk.soup(states, radius=2, seed=1) == hk.soup(states, radius=2, seed=1)
        True
    """
    active = states.active
    share = len(active) / len(states) if density is None else density
    if not 0 <= share <= 1:
        raise InputError(f"the density must be from 0 to 1, got {density}")
    generator = random.Random(seed)
    cells = {}
    for place in disc(radius, tiling.center, max_cells=max_cells):
        # Python promises the same numbers in later versions for random() alone. So one number
        # decides both whether a cell is active, and which state it has.
        draw = generator.random()
        if active and draw < share:
            cells[place] = active[int(draw / share * len(active))]
    return Pattern(cells, tiling=tiling)
