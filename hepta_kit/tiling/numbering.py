"""The arithmetic of tile numbers in a sector of the heptagrid: 1; 2 to 4; 5 to 12; 13 to 33.

A tile's *depth* is how many rings it lies beyond the head of its sector. A son is named by the
side of its father that it lies behind.
"""

from math import isqrt, log2, sqrt

from hepta_kit.tiling.fibonacci_tree import BLACK, FIRST_SON, LAST_SON, TREE, WHITE

_WHITE_SONS = len(TREE.son_sides[WHITE])
# Each ring is φ² times as long as the last.
_BITS_PER_RING = log2((3 + sqrt(5)) / 2)
# Going ring by ring takes quadratic time, as the numbers grow. Past this depth, a conversion is
# split into two of half the depth.
_DEEPEST_UNSPLIT = 400
_SMALLEST_SPLIT_NUMBER = TREE.descendants(_DEEPEST_UNSPLIT + 1)[BLACK]


def father_number(number: int) -> int:
    """Compute the father's number: the ceiling of (n - φ) / φ², in whole numbers only.

    It is also how many of the tiles 1 to n are black, as each father has one black son.
    """
    return (3 * number - isqrt(5 * (number + 1) ** 2)) // 2 + 1


def son_number(number: int, father_number: int, side: int) -> int:
    """Compute the number of the son behind `side`. The head's father counts as 0."""
    # Before the last son come the head and all the sons of tiles 1 to n. A black tile has one
    # son fewer than a white one.
    last_son = 1 + _WHITE_SONS * number - father_number
    return last_son - (LAST_SON - side)


def tile_number(sides: bytes) -> int:
    """Compute the number of the tile that sides lead to from the head, by divide and conquer."""
    if len(sides) <= _DEEPEST_UNSPLIT:
        number = 1
        father = 0
        for side in sides:
            number, father = son_number(number, father, side), number
        return number
    below = len(sides) // 2
    ancestor = tile_number(sides[:-below])
    lower_sides = bytearray(sides[-below:])
    lower_sides[0] -= _shift_of_sons(ancestor)
    rank = tile_number(bytes(lower_sides)) - _first_at_depth(below)
    return _first_descendant(ancestor, below) + rank


def sides_from_head(number: int) -> bytes:
    """Find the sides that lead from the head down to a tile, by divide and conquer."""
    if number < _SMALLEST_SPLIT_NUMBER:
        return _sides_ring_by_ring(number)
    depth = _depth(number)
    below = depth // 2
    # The ancestor lies as far along its ring as the tile does along its own, give or take one.
    ancestor = number * _first_at_depth(depth - below) // _first_at_depth(depth) + 1
    first = _first_descendant(ancestor, below)
    while first > number:
        ancestor -= 1
        first = _first_descendant(ancestor, below)
    lower_sides = bytearray(sides_from_head(_first_at_depth(below) + number - first))
    lower_sides[0] += _shift_of_sons(ancestor)
    return sides_from_head(ancestor) + lower_sides


def _sides_ring_by_ring(number: int) -> bytes:
    # `black` and `white` count the descendants at `depth` of a tile of each kind.
    black = white = 1
    depth = 0
    while black + white <= number:
        black, white = black + white, black + 2 * white
        depth += 1
    rank = number - black
    kind = WHITE
    sides = bytearray()
    for _ in range(depth):
        white -= black
        black -= white
        side = FIRST_SON[kind]
        if rank < black:
            kind = BLACK
        else:
            kind = WHITE
            rank -= black
            side += 1
            if rank >= white:
                rank -= white
                side += 1
        sides.append(side)
    return bytes(sides)


def _first_at_depth(depth: int) -> int:
    """Return the number at which a depth starts: 1, 2, 5, 13.

    A black tile has as many descendants.
    """
    return TREE.descendants(depth)[BLACK]


def _depth(number: int) -> int:
    depth = int(number.bit_length() / _BITS_PER_RING) + 1
    while _first_at_depth(depth) > number:
        depth -= 1
    return depth


def _first_descendant(number: int, below: int) -> int:
    """Find the first tile that lies `below` rings under this one.

    It follows the tiles that have no ancestor so far up, and the descendants of earlier tiles.
    """
    earlier_blacks = father_number(number - 1)
    earlier_whites = number - 1 - earlier_blacks
    descendants = TREE.descendants(below)
    earlier = earlier_blacks * descendants[BLACK] + earlier_whites * descendants[WHITE]
    return _first_at_depth(below) + earlier


def _shift_of_sons(number: int) -> int:
    """Return how many sides further round a tile's sons lie than the head's.

    But for that shift, the tree under any tile is the start of the tree under the head.
    """
    is_black = father_number(number) > father_number(number - 1)
    return FIRST_SON[is_black] - FIRST_SON[WHITE]
