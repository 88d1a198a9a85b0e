"""Every regular tiling {p,q} of the hyperbolic plane, with or without vertex neighbours."""

import re

from hepta_kit import InputError, Tiling, TilingFamily, hookimpl

from .tiling import MOST_NEIGHBOURS, MOST_SIDES, is_hyperbolic, regular_tiling

_SYMBOL = re.compile(r"[{(\[]?\s*([0-9]{1,9})\s*[,;\s]\s*([0-9]{1,9})\s*[})\]]?")
_NICKNAMES = {"pentagrid": "5,4"}


def _find(name: str, neighbours: str) -> Tiling | None:
    symbol = _SYMBOL.fullmatch(_NICKNAMES.get(name.lower(), name))
    if symbol is None:
        return None
    p = int(symbol[1])
    q = int(symbol[2])
    if not is_hyperbolic(p, q):
        raise InputError(
            f"{{{p},{q}}} does not tile the hyperbolic plane: (p - 2)(q - 2) must be over 4"
        )
    if max(p, q) > MOST_SIDES:
        raise InputError(f"{{{p},{q}}} is past the limit of {MOST_SIDES} for p and for q")
    if neighbours == "vertices" and p * (q - 2) > MOST_NEIGHBOURS:
        raise InputError(
            f"with its vertex neighbours, a cell of {{{p},{q}}} has {p * (q - 2):,} neighbours; "
            f"the limit is {MOST_NEIGHBOURS}"
        )
    return regular_tiling(p, q, neighbours)


def _suggest(count: int) -> list[Tiling]:
    """Offer the tiling with so many sides and the least q, and those with vertex neighbours."""
    tilings: list[Tiling] = []
    if 3 <= count <= MOST_SIDES:
        least = next(q for q in range(3, MOST_SIDES) if is_hyperbolic(count, q))
        tilings.append(regular_tiling(count, least, "sides"))
    if count <= MOST_NEIGHBOURS:
        for q in range(4, MOST_SIDES + 1):
            p, remainder = divmod(count, q - 2)
            if not remainder and p <= MOST_SIDES and is_hyperbolic(p, q):
                tilings.append(regular_tiling(p, q, "vertices"))
    return tilings


@hookimpl
def hepta_tilings() -> list[TilingFamily]:
    """Offer the family of all {p,q}."""
    summary = "Any hyperbolic {p,q}, such as 5,4 (the pentagrid) or 8,3."
    return [TilingFamily("P,Q", _find, summary, suggest=_suggest)]
