"""The tiling {p,q}: polygons with p sides, q of them at each vertex."""

from collections.abc import Callable

from hepta_kit import Tiling

from .cells import RegularCell, VertexCell
from .kinds import central_kind, kinds_of, tree_of

MOST_SIDES = 64
"""The limit on p, and on q."""

MOST_NEIGHBOURS = 128


class RegularTiling(Tiling):
    """One hyperbolic {p,q}. Get it from `regular_tiling`, which makes each only once."""

    def __init__(self, p: int, q: int, neighbours: str) -> None:
        self.name = f"{{{p},{q}}}"
        self.sides = p
        self.cells_at_vertex = q
        self.neighbours = neighbours
        self.kinds = kinds_of(p, q)
        self.tree = tree_of(self.kinds)
        cell_type = VertexCell if neighbours == "vertices" else RegularCell
        super().__init__(cell_type(self, central_kind(p)))

    def __reduce__(self) -> tuple[Callable[[int, int, str], Tiling], tuple[int, int, str]]:
        return regular_tiling, (self.sides, self.cells_at_vertex, self.neighbours)


_MADE: dict[tuple[int, int, str], RegularTiling] = {}


def is_hyperbolic(p: int, q: int) -> bool:
    """Tell whether {p,q} tiles the hyperbolic plane, and not the flat one or the sphere."""
    return p > 2 and (p - 2) * (q - 2) > 4


def regular_tiling(p: int, q: int, neighbours: str) -> RegularTiling:
    """Return the one object for a tiling."""
    if q == 3:
        # Cells that share a vertex then share a side too.
        neighbours = "sides"
    key = p, q, neighbours
    # Of two threads that make it at once, `setdefault` gives both the same one.
    return _MADE.get(key) or _MADE.setdefault(key, RegularTiling(*key))
