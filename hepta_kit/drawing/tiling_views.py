"""Pictures of the tiling itself: its mid-point lines, its sectors and its trees."""

from collections.abc import Callable, Iterator

from hepta_kit.drawing.canvas import BORDER_COLOUR, Canvas, points_on_sector_borders
from hepta_kit.drawing.composition import LegendEntry
from hepta_kit.drawing.disc import number_in_sector
from hepta_kit.drawing.poincare import horizon
from hepta_kit.drawing.shapes import INK, WHITE, Circle, Figure, Shape
from hepta_kit.tiling.cell import HEPTAGRID, Cell
from hepta_kit.tiling.interface import Tiling

_CREAM = "#fdf0c2"
_BLUE = "#bcd6f2"
_GREY = "#e9e9e9"
# An odd number of sectors need three tints for no two neighbours to match.
_SECTOR_TINTS = (_CREAM, _BLUE, _GREY, _BLUE)

_FIRST_SON = "#5b8fe0"
_MIDDLE_SON = "#8fd49f"
_LAST_SON = "#fbf0a8"
_HEPTAGRID_SONS = ("first son, with two sons", "head or second son", "third son")
_OTHER_SONS = ("first son", "head or other son", "last of three sons or more")
_SMALLEST_TREE_NODE = 1.2


def tiling_view(kind: str, diameter: float, tiling: Tiling = HEPTAGRID) -> Figure:
    """Draw the picture called `lines`, `sectors` or `tree`."""
    drawers = {"lines": _lines, "sectors": _sectors, "tree": _tree}
    canvas = Canvas(diameter, tiling=tiling)
    return canvas.figure([canvas.horizon(), *drawers[kind](canvas)])


def tree_legend(tiling: Tiling) -> list[LegendEntry]:
    """Explain what the colours of the picture `tree` mean."""
    texts = _HEPTAGRID_SONS if tiling is HEPTAGRID else _OTHER_SONS
    return list(map(LegendEntry, texts, (_FIRST_SON, _MIDDLE_SON, _LAST_SON)))


def _lines(canvas: Canvas) -> Iterator[Shape]:
    """Draw the sectors' borders, and tint sector 1.

    On the heptagrid they are whole mid-point lines.
    """
    yield from _cells(canvas, lambda cell: _CREAM if cell.sector == 1 else WHITE)
    if canvas.tiling is HEPTAGRID:
        for first, second in points_on_sector_borders():
            ends = [horizon(second, first), horizon(first, second)]
            yield canvas.geodesics(ends, BORDER_COLOUR, width=0.9)
    else:
        yield from canvas.sector_borders()
    for tile in canvas.tiles:
        if tile.cell.level == 1:
            yield from canvas.label(tile, str(tile.cell.sector), WHITE)


def _sectors(canvas: Canvas) -> Iterator[Shape]:
    """Tint the sectors, and write each cell's number."""
    yield from _cells(canvas, _sector_tint)
    yield from canvas.sector_borders()
    for tile in canvas.tiles:
        yield from canvas.label(tile, number_in_sector(tile), WHITE)


def _tree(canvas: Canvas) -> Iterator[Shape]:
    """Draw the tree of each sector, as a branch from each father to each of its sons."""
    yield from _cells(canvas, _tree_colour)
    centers = {tile.cell: tile.center for tile in canvas.tiles}
    for tile in canvas.tiles:
        room = canvas.size_of(tile)
        if not tile.cell.level or room <= _SMALLEST_TREE_NODE:
            continue
        if tile.cell.level > 1:
            branch = [centers[tile.cell.father], tile.center]
            yield canvas.geodesics(branch, INK, width=min(0.9, 0.12 * room))
        yield Circle(*canvas.point(tile.center), min(1.8, 0.2 * room), fill=INK, stroke=None)


def _cells(canvas: Canvas, colour_of: Callable[[Cell], str]) -> Iterator[Shape]:
    """Draw every tile. Cell 0 is in no sector, and stays white."""
    for tile in canvas.tiles:
        yield canvas.polygon(tile, colour_of(tile.cell) if tile.cell.level else WHITE)


def _sector_tint(cell: Cell) -> str:
    tint = _SECTOR_TINTS[(cell.sector - 1) % len(_SECTOR_TINTS)]
    # The last sector lies beside the first.
    return _GREY if cell.sector == cell.tiling.sides and tint == _CREAM else tint


def _tree_colour(cell: Cell) -> str:
    if cell.is_black:
        return _FIRST_SON
    brothers = cell.father.sons
    is_last = cell.level > 1 and len(brothers) > 2 and cell is brothers[-1]
    return _LAST_SON if is_last else _MIDDLE_SON
