"""Motions, regions and addresses ask the tiling for all they know, so they work on another.

The other one is the square grid, where every answer can be had from coordinates.
"""

from functools import cache
from itertools import islice, product

import pytest

import hepta_kit as hk
from hepta_kit.tiling.address import addresses, cells_at, parse_address

DIRECTIONS = (1, 1j, -1, -1j)


class Square(hk.Cell):
    """A sector is a half axis, with a line of cells going to the left from each of its cells."""

    def __init__(self, point):
        self.point = point
        self.first_side = 1
        if point == 0:
            super().__init__(self, 0, 0, 0)
        for sector, axis in enumerate(DIRECTIONS, 1):
            turned = point / axis
            if turned.real > 0 and turned.imag >= 0:
                self.first_side = -axis * 1j if turned.imag else -axis
                father = square(point + self.first_side)
                side = DIRECTIONS.index(-self.first_side / father.first_side)
                super().__init__(father, side, father.level + 1, sector)

    @property
    def tiling(self):
        return SQUARE_GRID

    @property
    def kind(self):
        return 1 if self.point.real and self.point.imag else 0

    def neighbour(self, side):
        return square(self.point + self.first_side * DIRECTIONS[side % 4])

    @property
    def neighbours(self):
        return tuple(map(self.neighbour, range(4)))

    @property
    def facing_sides(self):
        return tuple(cell.neighbours.index(self) for cell in self.neighbours)


@cache
def square(point):
    return Square(point)


class SquareGrid(hk.Tiling):
    name = "square grid"
    sides = 4
    cells_at_vertex = 4
    tree = hk.Tree(son_sides=((2, 3), (2,)), son_kinds=((0, 1), (1,)))


SQUARE_GRID = SquareGrid(square(0j))
POINTS = [complex(x, y) for x, y in product(range(-3, 4), repeat=2)]


def taxicab(point):
    return abs(point.real) + abs(point.imag)


def test_distances_and_rings_on_the_square_grid():
    start = 1 - 2j
    for point in POINTS:
        assert hk.distance(square(start), square(point)) == taxicab(point - start)
    ring = {cell.point - start for cell in hk.ring(3, square(start))}
    assert ring == {point for point in POINTS if taxicab(point) == 3}
    with pytest.raises(hk.InputError, match="largest radius within it is 2"):
        hk.disc(3, square(0j), max_cells=24)


def test_a_motion_of_the_square_grid_is_a_quarter_turn_and_a_shift():
    motion = hk.Motion(square(2 + 0j), 5)
    # Side 0 of the target faces west, so side 1 faces south.
    assert motion.orientation == 1
    assert [motion(square(point)).point for point in POINTS] == [2 - 1j * z for z in POINTS]
    assert motion("1(1)").point == 2 - 1j


def test_turning_left_four_times_goes_round_a_vertex():
    path = [square(0j), square(1 + 0j)]
    path += hk.walk(*path, [3] * 3)
    assert [cell.point for cell in path] == [0, 1, 1 + 1j, 1j, 0]
    assert hk.turns_of(path) == [3] * 3


def test_addresses_on_the_square_grid():
    spelled = addresses(hk.disc(3, square(0j)))
    assert [spelled[square(complex(point))] for point in (0, 1, 2, 1 + 1j, 3, -1j)] == [
        *("0", "1(1)", "2(1)", "3(1)", "4(1)", "1(4)")
    ]
    coordinates = {cell: parse_address(text, SQUARE_GRID) for cell, text in spelled.items()}
    found = cells_at(coordinates.values(), SQUARE_GRID)
    for cell, address in spelled.items():
        assert hk.cell(address, SQUARE_GRID) is found[coordinates[cell]] is cell
    with pytest.raises(hk.InputError, match="from 1 to 4"):
        hk.cell("1(5)", SQUARE_GRID)


def test_symmetries_take_any_number_of_sides():
    assert hk.Symmetry.ROTATION.images("ABAB") == ["ABAB", "BABA"]
    assert hk.Symmetry.PERMUTATION.image_count("AABBC") == 30
    assert len(hk.Symmetry.REFLECTION.arrangements(12)) == 24


def test_the_heptagrids_tree_describes_its_cells():
    tiling = hk.CENTER.tiling
    assert list(islice(tiling.ring_sizes(), 6)) == [1, 7, 21, 56, 147, 385]
    for cell in hk.disc(4)[1:]:
        sons = [cell.neighbours[side] for side in tiling.tree.son_sides[cell.kind]]
        assert sons == [other for other in cell.neighbours if other.father is cell]
        assert tuple(son.kind for son in sons) == tiling.tree.son_kinds[cell.kind]
