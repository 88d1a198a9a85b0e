"""Random patterns."""

import random
from itertools import repeat, starmap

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
    """Fill a disc round cell 0 with random states. One seed gives the same soup on every machine.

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
    share = soup_density(states, density)
    places = disc(radius, tiling.center, max_cells=max_cells)
    numbers = draw_soup(random.Random(seed), len(places), len(states.active), share)
    drawn = zip(places, numbers, strict=True)
    cells = {place: states.active[number - 1] for place, number in drawn if number}
    return Pattern(cells, tiling=tiling)


def soup_density(states: States, density: float | None) -> float:
    """Check a density, or give the one at which all states are as likely."""
    share = len(states.active) / len(states) if density is None else density
    if not 0 <= share <= 1:
        raise InputError(f"the density must be from 0 to 1, got {density}")
    return share


def draw_soup(generator: random.Random, size: int, active: int, density: float) -> list[int]:
    """Draw `size` states. The `active` ones are numbered from 1, and the quiescent one is 0."""
    if not active:
        return [0] * size
    # Python promises the same numbers in later versions for random() alone. So one number decides
    # both whether a cell is active, and which state it has.
    draws = starmap(generator.random, repeat((), size))
    return [1 + int(draw / density * active) if draw < density else 0 for draw in draws]
