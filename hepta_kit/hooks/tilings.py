"""What a family of tilings is, and how an engine or an exporter says which tilings it serves."""

from collections.abc import Callable, Iterable

import attrs

from hepta_kit.errors import InputError
from hepta_kit.tiling.cell import HEPTAGRID
from hepta_kit.tiling.interface import Tiling

EVERY_TILING = ("*",)
"""As the `tilings` of an engine or an exporter, it says that any tiling will do."""

ONLY_THE_HEPTAGRID = (HEPTAGRID.full_name,)


def _suggest_nothing(count: int) -> Iterable[Tiling]:
    return ()


@attrs.frozen
class TilingFamily:
    """Some tilings that a plugin offers through the hook `hepta_tilings`.

    Attributes:
        name: How its tilings are named, in short, for `hepta plugins` and for messages.
        find: Given a name as it was typed, and "sides" or "vertices", returns the tiling. That is
            the same object every time, or None for a name that is not the family's. It raises
            `InputError` for one of its own names that it must refuse.
        summary: One line for `hepta plugins`.
        suggest: Given a number of neighbours, returns the likeliest tilings that have so many.

    Examples:
        >>> family = hk.default_plugins().tilings["P,Q"]
        >>> family.find("4,5", "sides"), family.find("squares", "sides")
        (<Tiling: {4,5}>, None)
        >>> family.suggest(10)
        [<Tiling: {10,3}>, <Tiling: {5,4} with vertex neighbours>]
    """

    name: str
    find: Callable[[str, str], Tiling | None] = attrs.field(repr=False)
    summary: str = ""
    suggest: Callable[[int], Iterable[Tiling]] = attrs.field(
        default=_suggest_nothing, repr=False, kw_only=True
    )


def tiling_names(names: str | Iterable[str]) -> tuple[str, ...]:
    """Return the full names of some tilings. A lone name counts as a list of one."""
    return (names,) if isinstance(names, str) else tuple(names)


def is_served(tiling: Tiling, served: tuple[str, ...]) -> bool:
    """Tell whether a tiling is among those that something declares."""
    return served == EVERY_TILING or tiling.full_name in served


def require_served(tiling: Tiling, served: tuple[str, ...], subject: str) -> None:
    """Refuse a tiling that `subject`, such as "the engine 'dense'", does not declare."""
    if not is_served(tiling, served):
        names = " and ".join(f"the {name}" if name[:1].isalpha() else name for name in served)
        raise InputError(f"{subject} serves only {names}, not {tiling}")


def require_heptagrid(tiling: Tiling, subject: str) -> None:
    """Refuse any other tiling, on behalf of `subject`, such as "layout"."""
    require_served(tiling, ONLY_THE_HEPTAGRID, subject)
