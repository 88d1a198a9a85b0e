"""Cells to and from their written addresses: `7(6)`, `(6,7)`, `0`, `(0,0)`."""

import re
from collections.abc import Iterable

from hepta_kit.errors import InputError, shorten
from hepta_kit.limits import MAX_ADDRESS_DIGITS, MAX_FILE_BYTES
from hepta_kit.tiling.cell import CENTER, HEPTAGRID
from hepta_kit.tiling.digits import from_digits
from hepta_kit.tiling.interface import Cell, Tiling, spell
from hepta_kit.tiling.interface import Coordinates as Coordinates

_SPELLINGS = (
    re.compile(r"(?P<number>[0-9]+)\s*\(\s*(?P<sector>[0-9]{1,9})\s*\)"),
    re.compile(r"\(\s*(?P<sector>[0-9]{1,9})\s*,\s*(?P<number>[0-9]+)\s*\)"),
    re.compile(r"(?P<sector>(?P<number>0))"),
)
_LONGEST_LABEL = 10**6 - 1
_DIGITS_KEPT_IN_LABEL = 4


def cell(address: "str | Cell", tiling: Tiling | None = None) -> Cell:
    """Return the cell at an address.

    Args:
        address: `7(6)` or `(6,7)` for tile 7 of sector 6, or `0` for the centre. A `Cell` is
            returned as it is, except that `CENTER` stands for cell 0 of any tiling.
        tiling: The tiling that the cell is on. By default, an address is on the heptagrid.

    Raises:
        InputError: If no cell has that address, or a `Cell` is on another tiling.

    Examples:
        >>> hk.cell("(6,7)")
        cell('7(6)')
        >>> hk.cell("0") is hk.CENTER
        True
        >>> hk.cell("7(2)", hk.find_tiling("5,4")).father
        <cell 3(2) of {5,4}>
    """
    if not isinstance(address, Cell):
        tiling = tiling or HEPTAGRID
        coordinates = parse_address(address, tiling)
        return tiling.cells_at([coordinates])[coordinates]
    if tiling is None or address.tiling is tiling:
        return address
    if address is CENTER:
        return tiling.center
    raise InputError(f"cell {shorten(str(address))} is on {address.tiling}, not on {tiling}")


def parse_address(address: str, tiling: Tiling = HEPTAGRID) -> Coordinates:
    """Read the sector and the tile number of an address. Both are 0 for the centre."""
    if not isinstance(address, str):
        raise InputError(f'a cell address is text such as "7(6)", not {shorten(repr(address))}')
    text = address.strip()
    match = _match_address(text)
    digits = match["number"]
    if len(digits) > MAX_ADDRESS_DIGITS:
        raise InputError(
            f"the address {shorten(text)} has {len(digits):,} digits; "
            f"the limit is {MAX_ADDRESS_DIGITS:,}"
        )
    sector = int(match["sector"])
    number = from_digits(digits)
    is_center = sector == number == 0
    if is_center or (1 <= sector <= tiling.sides and number >= 1):
        return sector, number
    raise InputError(
        f"there is no cell {shorten(text)}: "
        f"sectors run from 1 to {tiling.sides} and tiles start at 1"
    )


def _match_address(text: str) -> re.Match[str]:
    for spelling in _SPELLINGS:
        if match := spelling.fullmatch(text):
            return match
    raise InputError(
        f"{shorten(text)!r} is not a cell address; write tile(sector) as in 7(6), "
        "(sector,tile) as in (6,7), or 0"
    )


def cells_at(
    coordinates: Iterable[Coordinates], tiling: Tiling = HEPTAGRID
) -> dict[Coordinates, Cell]:
    """Many cells at once. The result may also hold some of their ancestors."""
    return tiling.cells_at(coordinates)


def addresses(cells: Iterable[Cell]) -> dict[Cell, str]:
    """Write the addresses of many cells, ring by ring and counter-clockwise from sector 1."""
    return {cell: spell(cell.sector, number) for cell, number in tile_numbers(cells).items()}


def short_addresses(cells: Iterable[Cell]) -> dict[Cell, str]:
    """Addresses that fit on a cell in a picture: a long one keeps only its last digits."""
    return {cell: _label(cell.sector, number) for cell, number in tile_numbers(cells).items()}


def _label(sector: int, number: int) -> str:
    if number <= _LONGEST_LABEL:
        return spell(sector, number)
    last_digits = number % 10**_DIGITS_KEPT_IN_LABEL
    return f"…{last_digits:0{_DIGITS_KEPT_IN_LABEL}}({sector})"


def tile_numbers(cells: Iterable[Cell]) -> dict[Cell, int]:
    """Compute the tile numbers of many cells at once, in the order of `addresses`."""
    wanted = list(cells)
    if not wanted:
        return {}
    tiling = wanted[0].tiling
    require_short_addresses(sum(place.level for place in wanted), tiling)
    numbers = tiling.tile_numbers(wanted)
    wanted.sort(key=lambda place: (place.level, place.sector, numbers[place]))
    return {place: numbers[place] for place in wanted}


def require_short_addresses(ring_total: int, tiling: Tiling) -> None:
    """Refuse to write the addresses of cells that are too far out, given the sum of their rings."""
    digits = tiling.digits_per_ring * ring_total
    if digits > MAX_FILE_BYTES:
        raise InputError(
            f"these cells are so far out that their addresses have about {digits:,.0f} digits in "
            f"all; the limit is {MAX_FILE_BYTES:,}"
        )
