"""Cells to and from their written addresses: `7(6)`, `(6,7)`, `0`, `(0,0)`."""

import re
from collections.abc import Iterable
from operator import attrgetter

from hepta_kit.errors import InputError, shorten
from hepta_kit.limits import MAX_ADDRESS_DIGITS, MAX_FILE_BYTES
from hepta_kit.tiling.cell import HEPTAGRID, Cell, follow, spell
from hepta_kit.tiling.digits import from_digits
from hepta_kit.tiling.interface import Tiling

Coordinates = tuple[int, int]
"""A sector and a tile number."""

_SPELLINGS = (
    re.compile(r"(?P<number>[0-9]+)\s*\(\s*(?P<sector>[0-9]{1,9})\s*\)"),
    re.compile(r"\(\s*(?P<sector>[0-9]{1,9})\s*,\s*(?P<number>[0-9]+)\s*\)"),
    re.compile(r"(?P<sector>(?P<number>0))"),
)
# The cells of a pattern are usually close relatives. Looking this far up for one that is already
# done saves walking down from the centre for each.
_NEARBY_RINGS = 8
# Down a longer line of ancestors than this, it is quicker to number a cell from its route.
_LONGEST_LINE = 2000
# How fast addresses grow on the heptagrid.
_DIGITS_PER_RING = 0.418
_LONGEST_LABEL = 10**6 - 1
_DIGITS_KEPT_IN_LABEL = 4


def cell(address: "str | Cell") -> Cell:
    """The cell at an address.

    Args:
        address: `7(6)` or `(6,7)` for tile 7 of sector 6, or `0` for the centre. A `Cell` is
            returned as it is.

    Raises:
        InputError: If no cell has that address.

    Examples:
        >>> hk.cell("(6,7)")
        cell('7(6)')
        >>> hk.cell("0") is hk.CENTER
        True
    """
    return address if isinstance(address, Cell) else cell_in(HEPTAGRID, address)


def cell_in(tiling: Tiling[Cell], address: str | Cell) -> Cell:
    """The cell at an address of a given tiling."""
    if isinstance(address, Cell):
        return address
    return _cell_at(tiling, *parse_address(address, tiling))


def parse_address(address: str, tiling: Tiling[Cell] = HEPTAGRID) -> Coordinates:
    """The sector and the tile number of an address. Both are 0 for the centre."""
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


def _cell_at(tiling: Tiling[Cell], sector: int, number: int) -> Cell:
    if sector == 0:
        return tiling.center
    head = tiling.center.neighbour(sector - 1)
    return follow(tiling.sides_from_head(number), head)


def cells_at(
    coordinates: Iterable[Coordinates], tiling: Tiling[Cell] = HEPTAGRID
) -> dict[Coordinates, Cell]:
    """Many cells at once. The result may also hold some of their ancestors."""
    found: dict[Coordinates, Cell] = {}
    for sector, number in sorted(coordinates):
        # Climb a little way, in the hope of meeting an ancestor that has been found already.
        line: list[int] = []
        top = number
        while found and top > 1 and (sector, top) not in found and len(line) < _NEARBY_RINGS:
            line.append(top)
            top = tiling.father_number(top)
        if (sector, top) not in found:
            found[sector, top] = _cell_at(tiling, sector, top)
        current = found[sector, top]
        above = tiling.father_number(top) if line else 0
        for son in reversed(line):
            # Brothers lie behind consecutive sides, and have consecutive numbers.
            first_side = tiling.tree.son_sides[current.kind][0]
            side = first_side + son - tiling.son_number(top, above, first_side)
            current = current.neighbour(side)
            found[sector, son] = current
            top, above = son, top
    return found


def addresses(cells: Iterable[Cell]) -> dict[Cell, str]:
    """The addresses of many cells at once, ring by ring and counter-clockwise from sector 1."""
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
    """The tile numbers of many cells at once, in the order of `addresses`."""
    wanted = sorted(cells, key=attrgetter("level"))
    if not wanted:
        return {}
    _require_writable(wanted)
    tiling = wanted[0].tiling
    # Each cell's number with its father's, as a son's number is worked out from both.
    known = {tiling.center: (0, 0)} | dict.fromkeys(tiling.center.sons, (1, 0))
    for place in wanted:
        line = []
        top = place
        while top not in known:
            line.append(top)
            top = top.father
        if len(line) > _LONGEST_LINE:
            top = line[_NEARBY_RINGS]
            del line[_NEARBY_RINGS:]
            number = top.number
            known[top] = number, tiling.father_number(number)
        number, above = known[top]
        while line:
            son = line.pop()
            number, above = tiling.son_number(number, above, son.facing_sides[0]), number
            # Keeping the number of every ancestor would take quadratic memory.
            if len(line) < _NEARBY_RINGS:
                known[son] = number, above
    wanted.sort(key=lambda place: (place.level, place.sector, known[place][0]))
    return {place: known[place][0] for place in wanted}


def _require_writable(cells: Iterable[Cell]) -> None:
    digits = _DIGITS_PER_RING * sum(place.level for place in cells)
    if digits > MAX_FILE_BYTES:
        raise InputError(
            f"these cells are so far out that their addresses have {digits:,.0f} digits in all; "
            f"the limit is {MAX_FILE_BYTES:,}"
        )
