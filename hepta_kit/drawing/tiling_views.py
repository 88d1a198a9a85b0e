"""Pictures of the tiling itself: its mid-point lines, its sectors and its trees."""

from collections.abc import Callable, Iterator

from hepta_kit.drawing.disc import Canvas
from hepta_kit.drawing.poincare import horizon
from hepta_kit.drawing.shapes import INK, Circle, Figure, Shape
from hepta_kit.tiling.cell import SIDES, Cell

_WHITE = "#ffffff"
_LINE = "#b3202a"
# Seven sectors round a ring need three tints for no two neighbours to match.
_SECTOR_TINTS = ("#fdf0c2", "#bcd6f2", "#e9e9e9", "#bcd6f2", "#fdf0c2", "#bcd6f2", "#e9e9e9")
_FIRST_SON, _SECOND_SON, _THIRD_SON = "#5b8fe0", "#8fd49f", "#fbf0a8"

TREE_LEGEND = (
    (_FIRST_SON, "first son, with two sons"),
    (_SECOND_SON, "head or second son"),
    (_THIRD_SON, "third son"),
)


def tiling_view(kind: str, diameter: float) -> Figure:
    """`lines`, `sectors` or `tree`."""
    canvas = Canvas(diameter)
    shapes = {"lines": _lines, "sectors": _sectors, "tree": _tree}[kind](canvas)
    return canvas.figure([canvas.horizon(), *shapes])


def _cells(canvas: Canvas, fill: Callable[[Cell], str]) -> Iterator[Shape]:
    return (canvas.heptagon(t, fill(t.cell) if t.cell.level else _WHITE) for t in canvas.tiles)


def _midpoints(canvas: Canvas) -> list[tuple[complex, complex]]:
    """For each sector, two points of the line that parts it from the sector before."""
    middle = canvas.tiles[0]
    return [(middle.midpoint(side + 1), middle.midpoint(side)) for side in range(SIDES)]


def _lines(canvas: Canvas) -> Iterator[Shape]:
    yield from _cells(canvas, lambda cell: _SECTOR_TINTS[0] if cell.sector == 1 else _WHITE)
    for first, second in _midpoints(canvas):
        yield canvas.geodesics([horizon(second, first), horizon(first, second)], _LINE, 0.9)
    for tile in canvas.tiles[1 : 1 + SIDES]:
        yield from canvas.label(tile, str(tile.cell.sector), _WHITE)


def _sectors(canvas: Canvas) -> Iterator[Shape]:
    yield from _cells(canvas, lambda cell: _SECTOR_TINTS[cell.sector - 1])
    for first, second in _midpoints(canvas):
        yield canvas.geodesics([first, horizon(first, second)], _LINE, 0.6)
    for tile in canvas.tiles:
        text = str(tile.cell) if tile.cell.level < 2 else str(tile.cell.number)
        yield from canvas.label(tile, text, _WHITE)


def _tree_colour(cell: Cell) -> str:
    rank = cell.father.sons.index(cell) if cell.level > 1 else 1
    return (_FIRST_SON, _SECOND_SON, _THIRD_SON)[rank]


def _tree(canvas: Canvas) -> Iterator[Shape]:
    yield from _cells(canvas, _tree_colour)
    centers = {tile.cell: tile.center for tile in canvas.tiles}
    for tile in canvas.tiles[1:]:
        room = tile.size * canvas.scale
        if room > 1.2:
            if tile.cell.level > 1:
                branch = [centers[tile.cell.father], tile.center]
                yield canvas.geodesics(branch, INK, min(0.9, 0.12 * room))
            yield Circle(*canvas.point(tile.center), min(1.8, 0.2 * room), INK, None)
