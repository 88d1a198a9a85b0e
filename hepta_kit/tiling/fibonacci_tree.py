"""The heptagrid's sides, and the tree that spans each of its sectors.

This is the one description of that tree. Cells, their numbering and the engines all draw on it.

    side    0       1                  2         3    4    5       6
    white   father  previous           son       son  son  nephew  next
    black   father  father's previous  previous  son  son  nephew  next

*Previous* and *next* are the cells beside one on its ring, and the *nephew* is the first son of
the next. A first son is black, and every other cell is white.
"""

from hepta_kit.tiling.tree import Tree

SIDES = 7

# The kinds of cell. They are numbered so that `cell.is_black` can serve as a kind.
WHITE = 0
BLACK = 1

TREE = Tree(
    son_sides=((2, 3, 4), (3, 4)),
    son_kinds=((BLACK, WHITE, WHITE), (BLACK, WHITE)),
)

FATHER = 0
UNCLE = FATHER + 1
"""The side at which a black cell sees its father's previous cell."""
FIRST_SON = tuple(sides[0] for sides in TREE.son_sides)
"""The side of the first son, by kind. The previous cell is at the side before it."""
LAST_SON = TREE.son_sides[WHITE][-1]
NEPHEW = LAST_SON + 1
NEXT = NEPHEW + 1
