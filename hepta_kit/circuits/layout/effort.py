"""How hard to search for a layout of few cells. The limits on all of layout's retries are here.

The retries nest like this:

    for each form of the circuit, flattened or nested       `pipeline`
        for each planar drawing                             `pipeline`, from `planarise`
            for each spacing of the gadgets, tight first    each `router`
                until no deadline is missed                 `finishing`
                    for each level of arches made rigid     `arches.geometry`
"""

from typing import NamedTuple

import attrs

from hepta_kit.circuits.circuit import Flat

# Up to so many gadgets, a layout may be small enough to list, and is worth making small.
_MOST_PARTS_OF_SMALL = 60
# A circuit that is entered only once has few states to analyse, so it may be this much larger.
_ALLOWANCE_IF_ENTERED_ONCE = 2
# From so many gadgets on, the search for few cells would take longer than all the rest.
_FEWEST_PARTS_OF_HUGE = 600


class Spacing(NamedTuple):
    """The length of each track between two gadgets of the core, and of each stub of an arch."""

    track: int
    stub: int


class Moves(NamedTuple):
    """The length of one run of the annealer: so many moves for each wire, within a budget.

    A move takes time in proportion to the wires, so the budget is on moves times wires.
    """

    per_wire: int
    budget: int

    def for_wires(self, count: int) -> int:
        """Return the number of moves for a circuit with so many wires."""
        return min(self.per_wire * count, self.budget // count)


@attrs.frozen
class Effort:
    """The settings for circuits of one size.

    Attributes:
        is_small: Whether the layout may be small enough to list. If so, the circuit is tried
            flattened first, and each delay takes no more room than it needs.
        restarts: How many times the annealer starts afresh.
        crossing_moves: The length of its search for few crossings.
        size_moves: The length of its search for few cells.
        spacings: The spacings to try, in order.
        layouts_compared: How many drawings are laid out to see which is the smallest.
        rigid_levels: How many levels of arches, from the deepest, are made part of the core.
        lengthenings_of_arches: For how many rounds a missed deadline lengthens an arch if one will
            do, which spares placing the core again. A longer arch can start new races, so that is
            not tried for long.
        drawings_tried: How many drawings may be tried in all. A later one is seldom better.
        cost_tolerance: A drawing's cost is the logarithm of a rough guess at its cells, so one that
            costs up to this much more than the best may yet be smaller.
        lengthenings: How many rounds of lengthening are tried. Each round settles at least one more
            level of delays, so a race that outlasts them all is one that feeds itself.
        most_rigid_cells: How many cells of arches may be made rigid. They are then all listed.
        most_parts_bent: Up to so many parts, every bend of every short track is tried. That is 16
            layouts for each wire.
    """

    is_small: bool
    restarts: int
    crossing_moves: Moves
    size_moves: Moves
    spacings: tuple[Spacing, ...]
    layouts_compared: int = 1
    rigid_levels: int = 0
    lengthenings_of_arches: int = 0
    drawings_tried: int = 4
    cost_tolerance: float = 0.3
    lengthenings: int = 12
    most_rigid_cells: int = 20_000
    most_parts_bent: int = 9


# Four cells nearly always keep two gadgets apart. Placing a large core again is slow, so only a
# small one tries less.
_ROOMY = (Spacing(4, 4), Spacing(6, 6), Spacing(9, 9))
_TIGHT = (Spacing(2, 1), Spacing(2, 2), Spacing(3, 3))

# The budgets keep the annealing of one circuit to about a second.
SMALL = Effort(
    is_small=True,
    restarts=4,
    crossing_moves=Moves(8, 25_000),
    size_moves=Moves(10, 25_000),
    spacings=_TIGHT + _ROOMY,
    layouts_compared=2,
    rigid_levels=3,
)
LARGE = Effort(
    is_small=False,
    restarts=1,
    crossing_moves=Moves(10, 70_000),
    size_moves=Moves(25, 20_000),
    spacings=_ROOMY,
)
# Such a layout can seldom be listed, so the time to make it matters more than its cells.
HUGE = attrs.evolve(LARGE, size_moves=Moves(25, 2000), lengthenings_of_arches=4)


def effort_for(flat: Flat, *, is_listed: bool = False) -> Effort:
    """Choose the settings by the number of a circuit's elementary gadgets.

    Args:
        flat: The circuit.
        is_listed: Whether the router lists every cell. A layout then takes too long to make two.
    """
    if is_listed:
        return attrs.evolve(effort_for(flat), layouts_compared=1)
    allowance = _ALLOWANCE_IF_ENTERED_ONCE if flat.top.once else 1
    if len(flat.leaves) <= allowance * _MOST_PARTS_OF_SMALL:
        return SMALL
    return LARGE if len(flat.leaves) < _FEWEST_PARTS_OF_HUGE else HUGE
