"""Small pictures of objects."""

from hepta_kit.drawing.disc import View
from hepta_kit.drawing.pictures import draw
from hepta_kit.formats.exporting import export
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.tiling.motion import Motion

# A picture is small, so it has room for about this many cells.
_MOST_CELLS_DRAWN = 300


def centred(pattern: Pattern) -> Pattern:
    """Move a pattern that lies near cell 0 until no step to a neighbour brings it nearer."""
    center = pattern.tiling.center

    def spread(copy: Pattern) -> int:
        return sum(cell.level**2 for cell in copy.cells)

    while True:
        copies = (pattern.moved(Motion(head).inverse()) for head in center.sons)
        nearest = min(copies, key=spread)
        if spread(nearest) >= spread(pattern):
            return pattern
        pattern = nearest


def portrait(pattern: Pattern, rules: RuleTable) -> str:
    """Draw an object in the middle of a disc, as SVG."""
    pattern = centred(pattern)
    radius = cells = 0
    for size in pattern.tiling.ring_sizes():
        cells += size
        if cells > _MOST_CELLS_DRAWN:
            break
        radius += 1
    radius = max(radius - 1, *(cell.level for cell in pattern.cells))
    figure = draw(pattern, rules, View(radius=radius, legend=False))
    return str(export("svg", RuleSet(rules.states), figure))
