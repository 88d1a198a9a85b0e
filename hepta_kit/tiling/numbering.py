"""The arithmetic of tile numbers in one sector's tree: 1; 2 to 4; 5 to 12; 13 to 33.

A son is named by the side of its father that it lies behind: 2, 3 or 4 for a white father,
3 or 4 for a black one.
"""

from collections.abc import Iterator
from decimal import Decimal
from math import isqrt

LAST_SON = 4


def son_number(number: int, father_number: int, side: int) -> int:
    """The number of the son behind `side`. The head's father counts as 0."""
    # Tiles 1 to n have three sons each, less one for each black tile among them. Black tiles
    # are first sons, so there are as many of them as there are fathers: father(n).
    last_son = 1 + 3 * number - father_number
    return last_son - (LAST_SON - side)


def father_number(number: int) -> int:
    """The father's number: the ceiling of (n - φ) / φ², in whole numbers only."""
    return (3 * number - isqrt(5 * (number + 1) ** 2)) // 2 + 1


def sides_from_head(number: int) -> Iterator[int]:
    """The sides that lead from the head of a sector down to a tile."""
    # How many tiles lie `depth` levels below a black and a white one. The first of these is
    # also the number at which that level of the sector starts.
    black, white, depth = 1, 1, 0
    while black + white <= number:
        black, white, depth = black + white, black + 2 * white, depth + 1
    index, is_black = number - black, False
    for _ in range(depth):
        white -= black
        black -= white
        side = 3 if is_black else 2
        is_black = index < black
        if not is_black:
            index, side = index - black, side + 1
            if index >= white:
                index, side = index - white, side + 1
        yield side


# Decimal is exempt from Python's 4,300-digit limit on converting between int and text.
def to_digits(number: int) -> str:
    return str(number) if number.bit_length() < 2000 else format(Decimal(number), "f")


def from_digits(digits: str) -> int:
    return int(digits) if len(digits) < 600 else int(Decimal(digits))
