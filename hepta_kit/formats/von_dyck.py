"""The pattern strings of Dmitry Shintyakov's Hyperbolic Cellular Automata Simulator.

A string such as `7$3$|1(b|1(a2(B|1)))` starts with the p and q of its tiling. It then steers a
pointer, which stands in a cell and points at one of its corners, by the generators of the von Dyck
group. `a` turns the pointer to the next corner of its cell, and `b` carries it to the next cell
round its corner. `A` and `B` undo them, and a number after a letter repeats it. Each such move
opens a bracket, and is taken back where that closes. `|1` gives the pointer's cell the state 1.

The format is described in the help page of https://github.com/dmishin/hyperbolic-ca-simulator.
"""

import re
import string
from typing import NamedTuple
from urllib.parse import unquote

from hepta_kit.errors import InputError, shorten
from hepta_kit.limits import MAX_CELLS
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.states import States
from hepta_kit.tiling.interface import Cell, Tiling

_HEAD = re.compile(r"\s*([0-9]{1,3})\s*\$\s*([0-9]{1,3})\s*\$")
_IN_A_LINK = re.compile(r"\s*\S*?[?&]cells=([^&#\s]*)\S*\s*")
_TOKEN = re.compile(
    r"\((?P<generator>[abAB])(?P<power>-?[0-9]{1,9})?|\|(?P<state>[0-9]{1,9})|(?P<close>\))|."
)
_DEFAULT_LETTERS = string.digits + string.ascii_uppercase


class _Pointer(NamedTuple):
    """A cell and one of its corners. Corner i lies between sides i and i + 1."""

    cell: Cell
    corner: int

    def moved(self, generator: str, power: int) -> "_Pointer":
        cell, corner = self
        if generator.isupper():
            power = -power
        if generator in "aA":
            return _Pointer(cell, (corner + power) % cell.tiling.sides)
        for _ in range(power % cell.tiling.cells_at_vertex):
            entered_by = cell.facing_sides[corner]
            cell = cell.neighbour(corner)
            corner = (entered_by - 1) % cell.tiling.sides
        return _Pointer(cell, corner)


class PatternString(NamedTuple):
    """The p and q of a pattern string, and all that follows them."""

    symbol: tuple[int, int]
    moves: str

    def pattern(self, tiling: Tiling, states: States | None) -> Pattern:
        """Follow the moves. A state is named by its number, or else is so far along `states`."""
        if self.moves.count("(") > MAX_CELLS:
            raise InputError(f"the pattern string is past the limit of {MAX_CELLS:,} moves")
        pointers = [_Pointer(tiling.center, 0)]
        cells: dict[Cell, str] = {}
        for token in _TOKEN.finditer(self.moves):
            here = pointers[-1]
            if token["generator"]:
                pointers.append(here.moved(token["generator"], int(token["power"] or 1)))
            elif token["close"] and len(pointers) > 1:
                pointers.pop()
            elif not token["state"]:
                rest = shorten(self.moves[token.start() :], 30)
                raise InputError(f"the pattern string cannot be read from {rest!r} on")
            elif number := int(token["state"]):
                letter = _letter(number, states)
                if cells.setdefault(here.cell, letter) != letter:
                    raise InputError(f"the pattern string gives cell {here.cell} two states")
        if len(pointers) > 1:
            raise InputError("the pattern string ends inside a bracket; it may have been cut short")
        return Pattern(cells, tiling=tiling)


def find_pattern_string(text: str) -> PatternString | None:
    """Take apart a text that is a pattern string, or a link to the simulator that holds one."""
    if link := _IN_A_LINK.fullmatch(text):
        text = unquote(link[1])
    head = _HEAD.match(text)
    if head is None:
        return None
    return PatternString((int(head[1]), int(head[2])), "".join(text[head.end() :].split()))


def _letter(number: int, states: States | None) -> str:
    letters = states.quiescent + states.active if states else _DEFAULT_LETTERS
    if states and str(number) in states.active and number < len(string.digits):
        return str(number)
    if number >= len(letters):
        raise InputError(
            f"the pattern string has state {number}, but the last is {len(letters) - 1}"
        )
    return letters[number]
