"""The heptagrid, as a `Tiling`. Its numbering has closed forms, which reach much further out."""

from collections.abc import Collection, Iterable
from operator import attrgetter

from hepta_kit.limits import MAX_LEVEL
from hepta_kit.tiling.fibonacci_tree import FIRST_SON, SIDES, TREE
from hepta_kit.tiling.interface import Cell, Coordinates, Tiling
from hepta_kit.tiling.numbering import father_number, sides_from_head, son_number

# The cells of a pattern are usually close relatives. Looking this far up for one that is already
# done saves walking down from the centre for each.
_NEARBY_RINGS = 8
# Down a longer line of ancestors than this, it is quicker to number a cell from its route.
_LONGEST_LINE = 2000


class Heptagrid(Tiling):
    """The tiling {7,3} of the hyperbolic plane: heptagons, three at each vertex."""

    name = "heptagrid"
    sides = SIDES
    cells_at_vertex = 3
    tree = TREE
    max_level = MAX_LEVEL
    digits_per_ring = 0.418

    def tile_numbers(self, cells: Collection[Cell]) -> dict[Cell, int]:
        # Each cell's number with its father's, as a son's number is worked out from both.
        known = {self.center: (0, 0)} | dict.fromkeys(self.center.sons, (1, 0))
        for place in sorted(cells, key=attrgetter("level")):
            line = []
            top = place
            while top not in known:
                line.append(top)
                top = top.father
            if len(line) > _LONGEST_LINE:
                top = line[_NEARBY_RINGS]
                del line[_NEARBY_RINGS:]
                number = top.number
                known[top] = number, father_number(number)
            number, above = known[top]
            while line:
                son = line.pop()
                number, above = son_number(number, above, son.facing_sides[0]), number
                # Keeping the number of every ancestor would take quadratic memory.
                if len(line) < _NEARBY_RINGS:
                    known[son] = number, above
        return {place: known[place][0] for place in cells}

    def cells_at(self, coordinates: Iterable[Coordinates]) -> dict[Coordinates, Cell]:
        found: dict[Coordinates, Cell] = {}
        for sector, number in sorted(coordinates):
            # Climb a little way, in the hope of meeting an ancestor that has been found already.
            line: list[int] = []
            top = number
            while found and top > 1 and (sector, top) not in found and len(line) < _NEARBY_RINGS:
                line.append(top)
                top = father_number(top)
            if (sector, top) not in found:
                found[sector, top] = self._cell_at(sector, top)
            current = found[sector, top]
            above = father_number(top) if line else 0
            for son in reversed(line):
                # Brothers lie behind consecutive sides, and have consecutive numbers.
                first_side = FIRST_SON[current.kind]
                side = first_side + son - son_number(top, above, first_side)
                current = current.neighbour(side)
                found[sector, son] = current
                top, above = son, top
        return found

    def _cell_at(self, sector: int, number: int) -> Cell:
        if sector == 0:
            return self.center
        cell = self.center.neighbour(sector - 1)
        for side in sides_from_head(number):
            cell = cell.neighbour(side)
        return cell

    def __reduce__(self) -> tuple[object, tuple[Cell, str]]:
        return getattr, (self.center, "tiling")
