"""The contract of `hepta_tilings`."""

import pickle
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from hepta_kit.errors import InputError
from hepta_kit.hooks.registry import Plugins, default_plugins, find_tiling
from hepta_kit.hooks.tilings import EVERY_TILING
from hepta_kit.tiling.address import addresses, cell
from hepta_kit.tiling.interface import Cell, Tiling
from hepta_kit.tiling.regions import disc

_CELLS_NEAR = 100
_FAR_RING = 500
_UNLIKE_TILINGS = ("heptagrid", "{5,4} with vertex neighbours", "{4,5}", "{3,7}")


def check_tiling(name: str, neighbours: str = "sides", *, plugins: Plugins | None = None) -> None:
    """Check that a tiling's cells fit together, as its tree and its two numbers say they do.

    Adjacency must be mutual, the right number of cells must meet at each vertex, vertex neighbours
    must come in order, and rings must be distances. Addresses and pickles must lead back to the
    same cells. All this is tried round cell 0, and along the edges of a sector 500 rings out.

    Args:
        name: The tiling's name, as `--tiling` takes it.
        neighbours: "sides" or "vertices".
        plugins: Where to find it. By default, among the installed plugins.

    Raises:
        AssertionError: The tiling breaks the contract. The message says where and how.

    Examples:
        >>> from hepta_kit.testing import check_tiling
        >>> check_tiling("4,5", "vertices")
    """
    plugins = plugins or default_plugins()
    tiling = find_tiling(name, neighbours, plugins=plugins)
    if find_tiling(tiling.full_name, plugins=plugins) is not tiling:
        raise AssertionError(f"the name {tiling.full_name!r} does not lead back to the same tiling")
    for place, address in addresses(_sample_cells(tiling)).items():
        fault = next(_faults(place, address, tiling), None)
        if fault:
            raise AssertionError(f"on {tiling}, cell {address} {fault}")


def tilings_to_try(served: tuple[str, ...], plugins: Plugins) -> list[Tiling]:
    """List the tilings that an engine or an exporter declares, or samples if it declares all."""
    if served != EVERY_TILING:
        # A set of plugins that was made for one test may hold no tilings.
        source = plugins if plugins.tilings.items else default_plugins()
        return [find_tiling(name, plugins=source) for name in served]
    tilings = []
    for name in _UNLIKE_TILINGS:
        with suppress(InputError):  # Their plugin may be switched off.
            tilings.append(find_tiling(name))
    return tilings


def _sample_cells(tiling: Tiling) -> set[Cell]:
    radius = 1
    while sum(islice(tiling.ring_sizes(), radius + 1)) < _CELLS_NEAR:
        radius += 1
    cells = set(disc(radius, tiling.center)[: 2 * _CELLS_NEAR])
    for rank in (0, -1):
        far = tiling.center
        for _ in range(_FAR_RING):
            far = far.sons[rank]
        cells.update([far, *far.neighbours])
    return cells


def _faults(place: Cell, address: str, tiling: Tiling) -> Iterator[str]:
    """Say what is wrong at one cell. Each test relies on those before it."""
    neighbours = place.neighbours
    facing_sides = place.facing_sides
    if not len(set(neighbours) - {place}) == len(facing_sides) == tiling.neighbour_count:
        yield f"does not have {tiling.neighbour_count} different neighbours"
    by_side = tuple(map(place.neighbour, range(tiling.sides)))
    if by_side != neighbours[: tiling.sides]:
        yield "gives other cells by `neighbour` than by `neighbours`"
    for neighbour, side in zip(neighbours, facing_sides, strict=True):
        if neighbour.neighbours[side] is not place:
            yield f"is not where `facing_sides` says among the neighbours of {neighbour}"
    yield from _faults_at_corners(place, tiling)
    yield from _faults_in_tree(place, by_side, tiling)
    if cell(address, tiling) is not place:
        yield "is not the cell at its own address"
    if pickle.loads(pickle.dumps(place)) is not place:
        yield "is another cell once it has been pickled"


def _faults_at_corners(place: Cell, tiling: Tiling) -> Iterator[str]:
    touching_corners: list[Cell] = []
    for first_side in range(tiling.sides):
        met = [place]
        side = first_side
        for _ in range(tiling.cells_at_vertex):
            here = met[-1]
            met.append(here.neighbour(side))
            side = (here.facing_sides[side] - 1) % tiling.sides
        if met[-1] is not place or len(set(met)) != tiling.cells_at_vertex:
            yield f"has a vertex at which {tiling.cells_at_vertex} cells do not meet"
        # The cells next to this one in the circle share a side with it.
        touching_corners += met[2:-2]
    if (
        tiling.neighbours == "vertices"
        and list(place.neighbours[tiling.sides :]) != touching_corners
    ):
        yield "does not list its vertex neighbours counter-clockwise, from between sides 1 and 2"


def _faults_in_tree(place: Cell, by_side: tuple[Cell, ...], tiling: Tiling) -> Iterator[str]:
    if any(abs(neighbour.level - place.level) > 1 for neighbour in by_side):
        yield "has a neighbour that is two rings away"
    if place is tiling.center:
        return
    if by_side[0] is not place.father or place.father.level != place.level - 1:
        yield "does not have its father behind side 0, one ring further in"
    sons = [(side, son.kind) for side, son in enumerate(by_side) if son.father is place]
    tree = tiling.tree
    if sons != list(zip(tree.son_sides[place.kind], tree.son_kinds[place.kind], strict=True)):
        yield "has other sons than the tree gives its kind"
