"""Cells to and from their written addresses: `7(6)`, `(6,7)`, `0`, `(0,0)`."""

import re
from collections.abc import Iterable
from itertools import chain

from hepta_kit.errors import InputError, shorten
from hepta_kit.limits import MAX_ADDRESS_DIGITS, MAX_FILE_BYTES
from hepta_kit.tiling.cell import CENTER, SIDES, Cell, follow, spell
from hepta_kit.tiling.numbering import (
    LAST_SON,
    father_number,
    from_digits,
    sides_from_head,
    son_number,
)

Coordinates = tuple[int, int]
"""A sector and a tile number."""

_SPELLINGS = (
    re.compile(r"(?P<number>[0-9]+)\s*\(\s*(?P<sector>[0-9]{1,9})\s*\)"),
    re.compile(r"\(\s*(?P<sector>[0-9]{1,9})\s*,\s*(?P<number>[0-9]+)\s*\)"),
    re.compile(r"(?P<sector>(?P<number>0))"),
)
# The cells of a pattern are usually close relatives. Looking this far up for one that is already
# done saves walking down from the centre for each.
_NEARBY_LEVELS = 8
_DIGITS_PER_LEVEL = 0.418


def cell(address: "str | Cell") -> Cell:
    """The cell at an address, in either spelling: `7(6)` or `(6,7)`; the centre is `0`."""
    return address if isinstance(address, Cell) else _descend(*parse_address(address))


def parse_address(address: str) -> Coordinates:
    if not isinstance(address, str):
        raise InputError(f'a cell address is text such as "7(6)", not {shorten(repr(address))}')
    text = address.strip()
    match = next(filter(None, (spelling.fullmatch(text) for spelling in _SPELLINGS)), None)
    if match is None:
        raise InputError(
            f"{shorten(text)!r} is not a cell address; write tile(sector) as in 7(6), "
            "(sector,tile) as in (6,7), or 0"
        )
    if len(match["number"]) > MAX_ADDRESS_DIGITS:
        raise InputError(
            f"the address {shorten(text)} has {len(match['number']):,} digits; "
            f"the limit is {MAX_ADDRESS_DIGITS:,}"
        )
    sector, number = int(match["sector"]), from_digits(match["number"])
    if (sector, number) != (0, 0) and not (1 <= sector <= SIDES and number >= 1):
        raise InputError(
            f"there is no cell {shorten(text)}: sectors run from 1 to 7 and tiles start at 1"
        )
    return sector, number


def _descend(sector: int, number: int) -> Cell:
    return follow(chain([sector - 1], sides_from_head(number))) if sector else CENTER


def cells_at(coordinates: Iterable[Coordinates]) -> dict[Coordinates, Cell]:
    """Many cells at once. The result may also hold some of their ancestors."""
    found: dict[Coordinates, Cell] = {}
    for sector, number in sorted(coordinates):
        line = [number]
        while (sector, line[-1]) not in found and line[-1] > 1 and len(line) < _NEARBY_LEVELS:
            line.append(father_number(line[-1]))
        top = line.pop()
        current = found[sector, top] = found.get((sector, top)) or _descend(sector, top)
        above = father_number(top)
        for son in reversed(line):
            side = LAST_SON - (son_number(top, above, LAST_SON) - son)
            current = found[sector, son] = current.neighbour(side)
            top, above = son, top
    return found


def addresses(cells: Iterable[Cell]) -> dict[Cell, str]:
    """The addresses of many cells at once, ring by ring and counter-clockwise from sector 1."""
    return {cell: spell(cell.sector, number) for cell, number in tile_numbers(cells).items()}


def short_addresses(cells: Iterable[Cell]) -> dict[Cell, str]:
    """Addresses that fit on a cell: a long one keeps only its last digits."""
    return {
        cell: spell(cell.sector, number)
        if number < 10**6
        else f"…{number % 10**4:04}({cell.sector})"
        for cell, number in tile_numbers(cells).items()
    }


def tile_numbers(cells: Iterable[Cell]) -> dict[Cell, int]:
    wanted = sorted(cells, key=lambda cell: cell.level)
    if (digits := _DIGITS_PER_LEVEL * sum(cell.level for cell in wanted)) > MAX_FILE_BYTES:
        raise InputError(
            f"these cells are so far out that their addresses have {digits:,.0f} digits in all; "
            f"the limit is {MAX_FILE_BYTES:,}"
        )
    numbers = {CENTER: (0, 0)} | dict.fromkeys(CENTER.sons, (1, 0))
    for top in wanted:
        line = []
        while top not in numbers:
            line.append(top)
            top = top.father
        number, above = numbers[top]
        while line:
            son = line.pop()
            number, above = son_number(number, above, son.facing_sides[0]), number
            if len(line) < _NEARBY_LEVELS:
                numbers[son] = number, above
    wanted.sort(key=lambda cell: (cell.level, cell.sector, numbers[cell][0]))
    return {cell: numbers[cell][0] for cell in wanted}
