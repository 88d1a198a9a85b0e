"""Long addresses are converted by halves. The plain recurrence for sons says what is right."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hepta_kit as hk
from hepta_kit.tiling.address import addresses, cells_at, parse_address
from hepta_kit.tiling.cell import follow
from hepta_kit_plugins.sparse.forest import Forest
from support import cell_below


def number_by_recurrence(cell):
    number = 1
    father = 0
    for side in cell.route[1:]:
        number, father = 3 * number - father + side - 3, number
    return number


@pytest.mark.slow
@settings(max_examples=40)
@given(st.integers(398, 406) | st.integers(800, 2300), st.integers())
def test_a_far_cell_and_its_neighbours_have_the_numbers_of_the_recurrence(level, seed):
    cells = cell_below(level, seed).neighbours
    expected = {cell: f"{number_by_recurrence(cell)}({cell.sector})" for cell in cells}
    assert addresses(cells) == expected
    found = cells_at(map(parse_address, expected.values()))
    for cell, address in expected.items():
        assert str(cell) == address
        assert hk.cell(address) is found[parse_address(address)] is cell


@pytest.mark.parametrize("level", range(900, 906))
def test_a_ring_of_a_sector_runs_between_fibonacci_numbers(level):
    fibonacci = [0, 1]
    while len(fibonacci) <= 2 * level + 1:
        fibonacci.append(fibonacci[-2] + fibonacci[-1])
    first = hk.cell(f"{fibonacci[2 * level - 1]}(2)")
    last = hk.cell(f"{fibonacci[2 * level + 1] - 1}(1)")
    assert first.level == last.level == level
    assert last.neighbours[-1] is first


@pytest.mark.slow
def test_the_longest_address_is_read_and_one_digit_more_is_not():
    address = "9" * 90_000 + "(1)"
    assert str(hk.cell(address)) == address
    with pytest.raises(hk.InputError, match="90,001 digits"):
        hk.cell("9" + address)


def test_a_radius_too_long_for_python_to_print_is_refused():
    with pytest.raises(hk.InputError, match="largest radius within it is 13"):
        hk.disc(10**5000)


@pytest.mark.slow
def test_a_start_past_the_last_ring_is_refused_without_growing_a_forest(whole, monkeypatch):
    monkeypatch.setattr(Forest, "nodes", lambda *_: pytest.fail("a forest was grown"))
    start = hk.Pattern({follow([3] * (hk.MAX_LEVEL + 1)): "Y"})
    simulation = hk.simulate(start, whole, engine="sparse")
    with pytest.raises(hk.CellLimitError, match="past ring 215,000"):
        simulation.advance()
    assert simulation.pattern() == start
