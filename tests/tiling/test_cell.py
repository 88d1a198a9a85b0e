import cmath
import gc
import pickle
import weakref

import pytest
from hypothesis import given

import hepta_kit as hk
from hepta_kit.drawing.poincare import tiles
from support import cells


@pytest.mark.parametrize(
    ("address", "expected"),
    [
        ("0", "1(1) 1(2) 1(3) 1(4) 1(5) 1(6) 1(7)"),
        ("1(7)", "0 1(6) 2(7) 3(7) 4(7) 2(1) 1(1)"),
        ("2(6)", "1(6) 1(5) 4(5) 5(6) 6(6) 7(6) 3(6)"),
    ],
)
def test_neighbours_follow_the_papers_numbering(address, expected):
    assert " ".join(map(str, hk.cell(address).neighbours)) == expected


@given(cells)
def test_adjacency_is_mutual(cell):
    assert len(set(cell.neighbours) - {cell}) == 7
    for side, (neighbour, facing) in enumerate(
        zip(cell.neighbours, cell.facing_sides, strict=True)
    ):
        assert neighbour.neighbours[facing] is cell
        assert cell.neighbour(side) is neighbour


@given(cells)
def test_three_cells_meet_at_each_vertex(cell):
    for side in range(7):
        first, second = cell.neighbour(side), cell.neighbour(side + 1)
        assert first.neighbour(first.neighbours.index(cell) - 1) is second


@pytest.mark.slow
def test_rings_and_centres_agree_with_hypertiling():
    from hypertiling import HyperbolicTiling

    sizes = [len(HyperbolicTiling(7, 3, layers, center="cell")) for layers in range(2, 7)]
    assert [len(hk.disc(radius)) for radius in range(1, 6)] == sizes == [8, 29, 85, 232, 617]
    tiling = HyperbolicTiling(7, 3, 6, center="cell")
    theirs = [complex(tiling.get_center(index)) for index in range(len(tiling))]
    ours = {tile.cell: tile.center for tile in tiles(0, radius=5)}
    first = min((z for z in theirs if abs(z) > 1e-9), key=abs)
    turn = cmath.rect(1, cmath.phase(ours[hk.cell("1(1)")] / first))
    assert all(min(abs(z * turn - centre) for z in theirs) < 1e-7 for centre in ours.values())
    # With the centres confirmed, they confirm the adjacency and its order.
    for cell in hk.disc(4):
        here = ours[cell]
        around = [(ours[n] - here) / (1 - here.conjugate() * ours[n]) for n in cell.neighbours]
        for side, seen in enumerate(around):
            assert seen == pytest.approx(around[0] * cmath.rect(1, side * cmath.tau / 7))
            assert abs(seen) == pytest.approx(abs(first))


@pytest.mark.slow
@given(cells)
def test_a_pickled_cell_is_the_same_cell(cell):
    assert pickle.loads(pickle.dumps(cell)) is cell


@pytest.mark.slow
def test_cells_are_freed_when_nothing_uses_them():
    cell = hk.cell("7" * 3000 + "(2)")
    assert len(cell.neighbours) == 7
    reference = weakref.ref(cell)
    del cell
    gc.collect()
    assert reference() is None
