"""Pictures of the tiling itself: its mid-point lines, its sectors and its trees."""

from collections.abc import Callable, Iterator

from hepta_kit.drawing.canvas import BORDER_COLOUR, Canvas, points_on_sector_borders
from hepta_kit.drawing.composition import LegendEntry
from hepta_kit.drawing.disc import number_in_sector
from hepta_kit.drawing.poincare import horizon
from hepta_kit.drawing.shapes import INK, WHITE, Circle, Figure, Shape
from hepta_kit.tiling.cell import CENTER, Cell

_CREAM = "#fdf0c2"
_BLUE = "#bcd6f2"
_GREY = "#e9e9e9"
# An odd number of sectors need three tints for no two neighbours to match.
_SECTOR_TINTS = (_CREAM, _BLUE, _GREY, _BLUE, _CREAM, _BLUE, _GREY)

TREE_LEGEND = (
    LegendEntry("first son, with two sons", "#5b8fe0"),
    LegendEntry("head or second son", "#8fd49f"),
    LegendEntry("third son", "#fbf0a8"),
)
_SMALLEST_TREE_NODE = 1.2


def tiling_view(kind: str, diameter: float) -> Figure:
    """The picture called `lines`, `sectors` or `tree`."""
    drawers = {"lines": _lines, "sectors": _sectors, "tree": _tree}
    canvas = Canvas(diameter)
    return canvas.figure([canvas.horizon(), *drawers[kind](canvas)])


def _lines(canvas: Canvas) -> Iterator[Shape]:
    """The whole mid-point lines that bound the sectors, with sector 1 tinted."""
    yield from _cells(canvas, lambda cell: _CREAM if cell.sector == 1 else WHITE)
    for first, second in points_on_sector_borders():
        ends = [horizon(second, first), horizon(first, second)]
        yield canvas.geodesics(ends, BORDER_COLOUR, width=0.9)
    for tile in canvas.tiles:
        if tile.cell.level == 1:
            yield from canvas.label(tile, str(tile.cell.sector), WHITE)


def _sectors(canvas: Canvas) -> Iterator[Shape]:
    """The sectors, tinted, with the number of each cell."""
    yield from _cells(canvas, lambda cell: _SECTOR_TINTS[cell.sector - 1])
    yield from canvas.sector_borders()
    for tile in canvas.tiles:
        yield from canvas.label(tile, number_in_sector(tile), WHITE)


def _tree(canvas: Canvas) -> Iterator[Shape]:
    """The tree of each sector, as a branch from each father to each of its sons."""
    yield from _cells(canvas, _tree_colour)
    centers = {tile.cell: tile.center for tile in canvas.tiles}
    for tile in canvas.tiles:
        room = canvas.size_of(tile)
        if tile.cell == CENTER or room <= _SMALLEST_TREE_NODE:
            continue
        if tile.cell.level > 1:
            branch = [centers[tile.cell.father], tile.center]
            yield canvas.geodesics(branch, INK, width=min(0.9, 0.12 * room))
        yield Circle(*canvas.point(tile.center), min(1.8, 0.2 * room), fill=INK, stroke=None)


def _cells(canvas: Canvas, colour_of: Callable[[Cell], str]) -> Iterator[Shape]:
    """Every tile. Cell 0 is in no sector, and stays white."""
    for tile in canvas.tiles:
        yield canvas.heptagon(tile, WHITE if tile.cell == CENTER else colour_of(tile.cell))


def _tree_colour(cell: Cell) -> str:
    # The head of a sector has three sons, so it is coloured as a second son is.
    is_head = cell.level == 1
    rank = 1 if is_head else cell.father.sons.index(cell)
    return TREE_LEGEND[rank].colour
