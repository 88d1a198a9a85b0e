"""The heptagrid, as a `Tiling`."""

from hepta_kit.tiling import fibonacci_tree, numbering
from hepta_kit.tiling.interface import CellT, Tiling


class Heptagrid(Tiling[CellT]):
    """The tiling {7,3} of the hyperbolic plane: heptagons, three at each vertex."""

    name = "heptagrid"
    sides = fibonacci_tree.SIDES
    tree = fibonacci_tree.TREE

    sides_from_head = staticmethod(numbering.sides_from_head)
    tile_number = staticmethod(numbering.tile_number)
    father_number = staticmethod(numbering.father_number)
    son_number = staticmethod(numbering.son_number)
