"""The kinds of cell in {p,q}, and what lies behind each of their sides.

Seen from cell 0, the q cells round a vertex are met ring by ring: first one cell or two, and then
two more on each ring, until the circle closes. The *span* of a vertex at one of those cells is how
many of its q edges join cells that are no further out than that one, leaving aside an edge that
closes the circle between two cells of one ring. So the span grows by 2 from father to son.

A cell's father lies behind side 0. The spans at the two ends of that side are the cell's *kind*,
as they decide all that lies round it. Going round from either end, a vertex whose span is

    q      is closed by this cell, which so touches the ring inside it a second time;
    q - 1  is closed by the edge to the cell beside this one on its ring;
    q - 2  is closed by a cell of the next ring, which this cell shares with the one beside it.

A shared cell is the son of the more counter-clockwise of the two, as in Margenstern's trees. It is
the *nephew* of the other, who is its *uncle*.
"""

from enum import Enum, auto
from typing import NamedTuple

from hepta_kit import Tree


class Role(Enum):
    """What a neighbour is to a cell. *Previous* is clockwise on the ring, and *next* is not."""

    FATHER = auto()
    UNCLE = auto()
    PREVIOUS = auto()
    SON = auto()
    NEPHEW = auto()
    NEXT = auto()


class Spans(NamedTuple):
    """The spans at the ends of a side: towards the previous cell, and towards the next."""

    before: int
    after: int


class Kind(NamedTuple):
    """What is the same for all the cells of one kind.

    Attributes:
        number: Its number in the tiling's tree.
        roles: What lies behind each side.
        first_son: The side of the first son. Every kind has one.
        last_son: The side of the last.
        son_kinds: The numbers of the sons' kinds.
    """

    number: int
    roles: tuple[Role, ...]
    first_son: int
    last_son: int
    son_kinds: tuple[int, ...]


# A vertex that is first met at a cell has span 0 there, and so span 2 at that cell's sons.
_NEW_AT_FATHER = 2
_HEAD = Spans(_NEW_AT_FATHER, _NEW_AT_FATHER)


def kinds_of(p: int, q: int) -> list[Kind]:
    """Return every kind of cell that a sector has. The first is that of its head."""
    found = [_HEAD]
    kinds = []
    # The list grows while it is gone through, until the sons bring no new kind.
    for number, spans in enumerate(found):
        roles, sons = _surroundings(p, q, spans)
        found += [son for son in dict.fromkeys(sons) if son not in found]
        first_son = roles.index(Role.SON)
        last_son = first_son + len(sons) - 1
        kinds.append(Kind(number, roles, first_son, last_son, tuple(map(found.index, sons))))
    return kinds


def _surroundings(p: int, q: int, spans: Spans) -> tuple[tuple[Role, ...], list[Spans]]:
    """Work out the role behind each side of a cell, and the spans of its sons."""
    before, after = spans
    opening = [Role.FATHER]
    if before == q:
        opening.append(Role.UNCLE)
        # An uncle always has a son of his own before his nephew, so the vertex between is new.
        before = _NEW_AT_FATHER
    if before == q - 1:
        opening.append(Role.PREVIOUS)
        before = 1
    closing = []
    if after == q - 1:
        closing.append(Role.NEXT)
        after = 1
    if after == q - 2:
        closing.insert(0, Role.NEPHEW)
        after = 0
    son_count = p - len(opening) - len(closing)
    # The spans here of the vertices that the sons lie between.
    vertices = [before, *[0] * (son_count - 1), after]
    sons = [Spans(vertices[rank] + 2, vertices[rank + 1] + 2) for rank in range(son_count)]
    return (*opening, *[Role.SON] * son_count, *closing), sons


def central_kind(p: int) -> Kind:
    """Make the kind of cell 0, which has the head of a sector behind each side."""
    return Kind(0, (Role.SON,) * p, 0, p - 1, (0,) * p)


def tree_of(kinds: list[Kind]) -> Tree:
    """Turn the kinds into the tree that numbers a sector."""
    return Tree(
        son_sides=tuple(tuple(range(kind.first_son, kind.last_son + 1)) for kind in kinds),
        son_kinds=tuple(kind.son_kinds for kind in kinds),
    )
