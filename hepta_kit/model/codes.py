"""Codes: patterns written as one short word, such as `g4_1_uak8n1290`.

The parts of a code are joined by underscores:

    g4         what it is: s and the population of a still life, or o or g and the period of an
               oscillator or a glider
    1          the letters of the states that it has
    uak8n1290  its cells
    p5q4v      its tiling, unless that is the heptagrid. A final v stands for vertex neighbours.

The cells and their ancestors make a tree whose root is cell 0. Each cell of that tree is written
in turn, ring by ring, as some bits: the number of its state among the letters, or 0 if it is
quiescent, and then one bit for each of its sons, which is 1 if that son is in the tree. The bits
are written five to a character.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from hepta_kit.errors import InputError, shorten
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.states import LETTER
from hepta_kit.tiling.cell import HEPTAGRID, Cell
from hepta_kit.tiling.interface import Tiling

_DIGITS = "0123456789abcdefghijklmnopqrstuv"
_BITS_PER_DIGIT = 5
_CODE = re.compile(
    rf"[sog][0-9]+_(?P<letters>{LETTER}+)_(?P<digits>[0-9a-z]+)"
    r"(?:_p(?P<p>[0-9]{1,3})q(?P<q>[0-9]{1,3})(?P<vertices>v)?)?"
)


class Code(NamedTuple):
    """A code taken apart. `symbol` is the p and q of its tiling."""

    letters: str
    digits: str
    symbol: tuple[int, int]
    neighbours: str

    def pattern(self, tiling: Tiling) -> Pattern:
        """Read the cells. Raises `InputError` if the digits are not those of any pattern."""
        damaged = InputError(f"the cells {shorten(self.digits)!r} are mistyped or cut short")
        if self.digits.strip(_DIGITS):
            raise damaged
        bits = "".join(f"{_DIGITS.index(digit):0{_BITS_PER_DIGIT}b}" for digit in self.digits)
        width = len(self.letters).bit_length()
        cells = {}
        tree = [tiling.center]
        position = 0
        for cell in tree:
            sons = cell.sons
            field = bits[position : position + width + len(sons)]
            position += width + len(sons)
            if position > len(bits) or int(field[:width], 2) > len(self.letters):
                raise damaged
            if number := int(field[:width], 2):
                cells[cell] = self.letters[number - 1]
            tree += [son for son, bit in zip(sons, field[width:], strict=True) if bit == "1"]
        pattern = Pattern(cells, tiling=tiling)
        # Each pattern has one spelling, so this finds digits that are left over, too.
        if spell_cells(pattern) != f"{self.letters}_{self.digits}":
            raise damaged
        return pattern


def parse_code(text: str) -> Code | None:
    """Take a code apart, or return None if the text does not look like one."""
    match = _CODE.fullmatch(text.strip())
    if match is None:
        return None
    symbol = int(match["p"] or HEPTAGRID.sides), int(match["q"] or HEPTAGRID.cells_at_vertex)
    neighbours = "vertices" if match["vertices"] else "sides"
    return Code(match["letters"], match["digits"], symbol, neighbours)


def spell_code(prefix: str, pattern: Pattern) -> str:
    """Write the code of a pattern as it lies. `prefix` says what it is, as in `g4`."""
    parts = [prefix, spell_cells(pattern)]
    tiling = pattern.tiling
    if tiling is not HEPTAGRID:
        mark = "v" if tiling.neighbours == "vertices" else ""
        parts.append(f"p{tiling.sides}q{tiling.cells_at_vertex}{mark}")
    return "_".join(parts)


def spell_cells(pattern: Pattern) -> str:
    """Write the middle of a code: the letters and the cells of a pattern as it lies."""
    letters = "".join(sorted(set(pattern.cells.values())))
    width = len(letters).bit_length()
    fields = {letter: f"{number:0{width}b}" for number, letter in enumerate(["", *letters])}
    members = with_ancestors(pattern.cells)
    written = []
    tree = [pattern.tiling.center]
    for cell in tree:
        written.append(fields[pattern.cells.get(cell, "")])
        for son in cell.sons:
            if son in members:
                tree.append(son)
            written.append("1" if son in members else "0")
    bits = "".join(written)
    starts = range(0, len(bits), _BITS_PER_DIGIT)
    groups = (bits[start : start + _BITS_PER_DIGIT].ljust(_BITS_PER_DIGIT, "0") for start in starts)
    return letters + "_" + "".join(_DIGITS[int(group, 2)] for group in groups)


def with_ancestors(cells: Iterable[Cell]) -> set[Cell]:
    """Return some cells together with all their ancestors."""
    found: set[Cell] = set()
    for cell in cells:
        while cell not in found:
            found.add(cell)
            cell = cell.father
    return found
