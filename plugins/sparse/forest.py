"""The part of the heptagrid that a run has touched, as arrays of indices.

A `Cell` with its entry in a dictionary takes ten times the memory, and every cell of a track has
three more around it.
"""

from array import array
from collections.abc import Iterable

from hepta_kit import CENTER, Cell

NONE = -1


class Forest:
    """Node 0 is cell 0, and nodes 1 to 7 are the heads. A node's sons are made together.

    A node has sons only if the nodes beside it exist. `side` is the side of its father that it
    lies behind, and `codes` belongs to the engine: a new node gets `beyond` past `radius`, else 0.
    """

    def __init__(self, radius: int | None, beyond: int) -> None:
        self.father = array("i", [0] * 8)
        self.previous = array("i", [NONE, 7, 1, 2, 3, 4, 5, 6])
        self.following = array("i", [NONE, 2, 3, 4, 5, 6, 7, 1])
        self.first_son = array("i", [1] + [NONE] * 7)
        self.level = array("i", [0] + [1] * 7)
        self.side = bytearray([0, *range(7)])
        self.black = bytearray(8)
        self.codes = array("q", [0] + [beyond if radius == 0 else 0] * 7)
        self._radius, self._beyond = radius, beyond

    def sons_of(self, node: int) -> int:
        """The index of a node's first son, making the sons if need be."""
        waiting = [node]
        while waiting:
            top = waiting[-1]
            if self.first_son[top] != NONE:
                waiting.pop()
            elif self.previous[top] == NONE:
                waiting.append(self.previous[self.father[top]])
            elif self.following[top] == NONE:
                waiting.append(self.following[self.father[top]])
            else:
                self._bear(waiting.pop())
        return self.first_son[node]

    def _bear(self, node: int) -> None:
        first, count, level = len(self.father), 3 - self.black[node], self.level[node] + 1
        last = first + count - 1
        before, after = self.first_son[self.previous[node]], self.first_son[self.following[node]]
        if before != NONE:
            before += 2 - self.black[self.previous[node]]
            self.following[before] = first
        if after != NONE:
            self.previous[after] = last
        self.first_son[node] = first
        self.father.extend((node,) * count)
        self.previous.extend((before, *range(first, last)))
        self.following.extend((*range(first + 1, last + 1), after))
        self.first_son.extend((NONE,) * count)
        self.level.extend((level,) * count)
        self.side += b"\2\3\4"[-count:]
        self.black += b"\1\0\0"[:count]
        is_beyond = self._radius is not None and level > self._radius
        self.codes.extend((self._beyond * is_beyond,) * count)

    def nodes(self, cells: Iterable[Cell]) -> list[int]:
        """The node of each cell."""
        known = {CENTER: 0} | {head: node for node, head in enumerate(CENTER.sons, 1)}
        found = []
        for top in cells:
            line = []
            while top not in known:
                line.append(top)
                top = top.father
            node = known[top]
            for son in reversed(line):
                node = self.sons_of(node) + son.facing_sides[0] - 2 - self.black[node]
                known[son] = node
            found.append(node)
        return found

    def cells(self, nodes: Iterable[int]) -> list[Cell]:
        """The cell of each node."""
        known, found = {0: CENTER}, []
        for top in nodes:
            line = []
            while top not in known:
                line.append(top)
                top = self.father[top]
            cell = known[top]
            for son in reversed(line):
                cell = known[son] = cell.neighbour(self.side[son])
            found.append(cell)
        return found
