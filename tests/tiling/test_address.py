import pytest
from hypothesis import given
from hypothesis import strategies as st

import hepta_kit as hk
from hepta_kit.tiling.address import addresses, cells_at, parse_address
from support import cells


def test_tiles_are_numbered_level_by_level():
    first_sector = [cell for cell in hk.disc(6) if cell.sector == 1]
    assert [str(cell) for cell in first_sector] == [f"{n}(1)" for n in range(1, 233)]


def test_both_spellings_name_one_cell():
    assert hk.cell("7(6)") is hk.cell("(6,7)") is hk.cell(" ( 6 , 7 ) ")
    assert hk.cell("0") is hk.cell("(0,0)") is hk.CENTER


@pytest.mark.slow
@given(st.lists(cells, max_size=4))
def test_batches_agree_with_single_cells(some):
    some = [near for cell in some for near in cell.neighbours]
    spelled = addresses(some)
    assert spelled == {cell: str(cell) for cell in some}
    found = cells_at(map(parse_address, spelled.values()))
    assert all(found[parse_address(text)] is hk.cell(text) is c for c, text in spelled.items())


def test_an_address_past_pythons_digit_limit_round_trips():
    address = "123456789" * 600 + "(3)"
    assert str(hk.cell(address)) == address


@pytest.mark.parametrize("text", ["", "1", "1(8)", "0(3)", "1(0)", "-1(2)", "1(2)x", "٣(1)"])
def test_a_bad_address_is_refused(text):
    with pytest.raises(hk.InputError):
        hk.cell(text)


def test_addresses_that_would_fill_the_memory_are_refused(whole):
    with pytest.raises(hk.InputError, match="digits in all"):
        whole.gadgets["register"](value=25_000).pattern.by_address()


def test_an_absurd_address_is_refused_briefly():
    with pytest.raises(hk.InputError, match="limit is 90,000") as error:
        hk.cell("9" * 10**6 + "(1)")
    assert len(str(error.value)) < 200
