"""The part of the tiling that a run has touched, as arrays of indices.

A `Cell` with its entry in a dictionary takes ten times the memory, and every cell of a track has
three more around it.
"""

import math
from array import array
from collections.abc import Iterable

from hepta_kit import CENTER, Cell

SIDES = CENTER.tiling.sides
HEADS = range(1, SIDES + 1)
NONE = -1

_SON_SIDES = tuple(map(bytes, CENTER.tiling.tree.son_sides))
_SON_COUNTS = tuple(map(len, _SON_SIDES))
_SON_KINDS = tuple(map(bytes, CENTER.tiling.tree.son_kinds))


class Forest:
    """The trees of all the sectors, grown on demand. Each cell is a *node*: an index into arrays.

    Node 0 is cell 0, and the heads of the sectors follow it. A node's sons are made together, so
    they are consecutive, and they are made only once the nodes beside it exist.

    Attributes:
        father: Each node's father.
        previous: The node clockwise from it on its ring, or `NONE` if that is not made yet.
        following: Likewise, the node counter-clockwise from it.
        first_son: Its first son, or `NONE`.
        level: Its ring.
        side: The side of its father that it lies behind.
        kind: Its kind in the tiling's tree: 1 if it is black, and 0 if it is white.
        codes: A number that belongs to the engine. It starts as 0 within `radius`, and as
            `outside_code` beyond.
    """

    def __init__(self, radius: int | None, outside_code: int) -> None:
        self._radius = math.inf if radius is None else radius
        self._outside_code = outside_code
        self.father = array("i", [0] + [0] * SIDES)
        self.previous = array("i", [NONE, HEADS[-1], *HEADS[:-1]])
        self.following = array("i", [NONE, *HEADS[1:], HEADS[0]])
        self.first_son = array("i", [HEADS[0]] + [NONE] * SIDES)
        self.level = array("i", [0] + [1] * SIDES)
        self.side = bytearray([0, *range(SIDES)])
        self.kind = bytearray(1 + SIDES)
        self.codes = array("q", [0] + [outside_code if radius == 0 else 0] * SIDES)

    def sons_of(self, node: int) -> int:
        """Return the index of a node's first son, making the sons if need be."""
        # A stack instead of recursion, as the nodes that are waited for can reach to the centre.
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
                self._make_sons(waiting.pop())
        return self.first_son[node]

    def _make_sons(self, node: int) -> None:
        kind = self.kind[node]
        count = _SON_COUNTS[kind]
        first = len(self.father)
        last = first + count - 1
        level = self.level[node] + 1

        # Join the new sons to their cousins on either side, where those exist.
        previous = self.previous[node]
        before = self.first_son[previous]
        if before != NONE:
            before += _SON_COUNTS[self.kind[previous]] - 1
            self.following[before] = first
        after = self.first_son[self.following[node]]
        if after != NONE:
            self.previous[after] = last

        self.first_son[node] = first
        self.father.extend((node,) * count)
        self.previous.extend((before, *range(first, last)))
        self.following.extend((*range(first + 1, last + 1), after))
        self.first_son.extend((NONE,) * count)
        self.level.extend((level,) * count)
        self.side += _SON_SIDES[kind]
        self.kind += _SON_KINDS[kind]
        code = self._outside_code if level > self._radius else 0
        self.codes.extend((code,) * count)

    def nodes(self, cells: Iterable[Cell]) -> list[int]:
        """Return the node of each cell, making it if need be."""
        known = {CENTER: 0} | dict(zip(CENTER.sons, HEADS, strict=True))
        found = []
        for cell in cells:
            # Climb to an ancestor whose node is known, and come down again.
            line = []
            top = cell
            while top not in known:
                line.append(top)
                top = top.father
            node = known[top]
            for son in reversed(line):
                rank = _SON_SIDES[self.kind[node]].index(son.facing_sides[0])
                node = self.sons_of(node) + rank
                known[son] = node
            found.append(node)
        return found

    def cells(self, nodes: Iterable[int]) -> list[Cell]:
        """Return the cell of each node."""
        known = {0: CENTER}
        found = []
        for node in nodes:
            line = []
            top = node
            while top not in known:
                line.append(top)
                top = self.father[top]
            cell = known[top]
            for son in reversed(line):
                cell = cell.neighbour(self.side[son])
                known[son] = cell
            found.append(cell)
        return found
