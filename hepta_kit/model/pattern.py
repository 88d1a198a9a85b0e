"""A finite configuration."""

from __future__ import annotations

from collections.abc import Callable, ItemsView, Iterable, Iterator, KeysView, Mapping, ValuesView
from functools import partial
from itertools import chain
from types import MappingProxyType
from typing import cast

import attrs

from hepta_kit.displayable import Displayable
from hepta_kit.errors import InputError, shorten
from hepta_kit.model.rules.states import States
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.tiling.address import addresses, cell
from hepta_kit.tiling.cell import CENTER, HEPTAGRID, Cell
from hepta_kit.tiling.interface import Tiling
from hepta_kit.tiling.motion import Motion, mirror_images

_MOST_CELLS_IN_REPR = 50


# These two only tell mypy what may be given. Addresses are read once the tiling is known.
def _cells(cells: Mapping[Cell, str] | Mapping[str, str]) -> Mapping[Cell, str]:
    return cast("Mapping[Cell, str]", cells)


def _marks(marks: Mapping[str, Cell] | Mapping[str, str]) -> Mapping[str, Cell]:
    return cast("Mapping[str, Cell]", marks)


def _tiling_of(places: Iterable[Cell | str]) -> Tiling:
    """Return the tiling of the first `Cell` other than `CENTER`, or else the heptagrid."""
    for place in places:
        if isinstance(place, Cell) and place is not CENTER:
            return place.tiling
    return HEPTAGRID


@attrs.frozen(repr=False)
class Pattern(Displayable):
    """The states of finitely many cells. Every other cell is quiescent.

    A pattern never changes; its methods return new ones. Cells may be given by their addresses.
    It can be indexed and iterated like a dictionary from cells to states, and `|` joins two.

    Attributes:
        cells: The state of each cell that is not quiescent.
        marks: Names for some cells.
        tiling: The tiling that it lies on. By default that is the tiling of its cells, or the
            heptagrid if they are all given as addresses.
        file: The file that it was read from, if any. No export replaces that.
        states: The states of the rule set that it was run under, if any. A notebook draws the
            pattern in their colours.

    Examples:
        >>> pattern = hk.Pattern({"0": "Y", "1(1)": "B"})
        >>> pattern.get("1(1)"), pattern.get("1(2)", "W")
        ('B', 'W')
        >>> pattern.painted({"0": "R"}).moved(hk.Motion("0", 1))
        Pattern({'0': 'R', '1(2)': 'B'})
        >>> pattern["0"], "1(2)" in pattern
        ('Y', False)
        >>> pattern | hk.Pattern({"1(2)": "G"}).mirrored()
        Pattern({'0': 'Y', '1(1)': 'B', '1(7)': 'G'})
    """

    cells: Mapping[Cell, str] = attrs.field(factory=dict, converter=_cells, hash=False)
    marks: Mapping[str, Cell] = attrs.field(factory=dict, converter=_marks, hash=False)
    _tiling: Tiling | None = attrs.field(default=None, eq=False, kw_only=True)
    file: str | None = attrs.field(default=None, eq=False, kw_only=True)
    states: States | None = attrs.field(default=None, eq=False, kw_only=True)

    def __attrs_post_init__(self) -> None:
        tiling = self._tiling or _tiling_of(chain(self.cells, self.marks.values()))
        # Engines make large patterns, and the heptagrid's cells can be told by their type alone.
        if tiling is HEPTAGRID and set(map(type, self.cells)) == {type(CENTER)}:
            cells = dict(self.cells)
        else:
            cells = {cell(place, tiling): state for place, state in self.cells.items()}
        marks = {name: cell(place, tiling) for name, place in self.marks.items()}
        object.__setattr__(self, "cells", MappingProxyType(cells))
        object.__setattr__(self, "marks", MappingProxyType(marks))
        object.__setattr__(self, "_tiling", tiling)

    @property
    def tiling(self) -> Tiling:
        """The tiling that the pattern lies on."""
        return self._tiling or HEPTAGRID

    @classmethod
    def from_states(
        cls, cells_by_state: Mapping[str, Iterable[Cell | str]], *, tiling: Tiling | None = None
    ) -> Pattern:
        """Make a pattern from lists of cells: `{"Y": ["0", "1(7)"], "B": ["3(7)"]}`."""
        listed = {state: list(places) for state, places in cells_by_state.items()}
        tiling = tiling or _tiling_of(chain.from_iterable(listed.values()))
        cells: dict[Cell, str] = {}
        for state, places in listed.items():
            for typed in places:
                place = cell(typed, tiling)
                earlier = cells.setdefault(place, state)
                if earlier != state:
                    raise InputError(f"cell {shorten(str(place))} is both {earlier} and {state}")
        return cls(cells, tiling=tiling)

    def get(self, place: Cell | str, default: str | None = None) -> str | None:
        """Return the state of a cell, or `default` if it is quiescent."""
        return self.cells.get(cell(place, self.tiling), default)

    def painted(self, cells: Mapping[Cell, str] | Mapping[str, str]) -> Pattern:
        """Return this pattern with some cells set."""
        tiling = _tiling_of(cells) if self._fits_any_tiling() else self.tiling
        paint = Pattern(cells, tiling=tiling)
        return Pattern({**self.cells, **paint.cells}, self.marks, tiling=tiling, states=self.states)

    def on(self, tiling: Tiling) -> Pattern:
        """Check that this pattern lies on a tiling, and return it.

        A pattern of the heptagrid that has no cell but 0 says nothing of its tiling, and fits any.
        """
        if tiling is self.tiling:
            return self
        if not self._fits_any_tiling():
            raise InputError(f"the pattern is on {self.tiling}, and cannot be used on {tiling}")
        return attrs.evolve(self, tiling=tiling)

    def _fits_any_tiling(self) -> bool:
        places = chain(self.cells, self.marks.values())
        return self.tiling is HEPTAGRID and all(place is CENTER for place in places)

    def under(self, rules: RuleTable) -> Pattern:
        """Check this pattern against a table's tiling and states, and drop its quiescent cells."""
        return self.on(rules.tiling).in_states(rules.states)

    def moved(self, motion: Motion | Cell | str) -> Pattern:
        """Return this pattern carried along by a rigid motion. A cell stands for `Motion(cell)`."""
        if not isinstance(motion, Motion):
            motion = Motion(motion if isinstance(motion, Cell) else cell(motion, self.tiling))
        source = self.on(motion.target.tiling)
        return source._mapped(motion.map([*source.cells, *source.marks.values()]))  # noqa: SLF001

    def mirrored(self) -> Pattern:
        """Reflect this pattern in the line through the middles of cells 0 and 1(1)."""
        return self._mapped(mirror_images([*self.cells, *self.marks.values()], self.tiling))

    def _mapped(self, image: Mapping[Cell, Cell]) -> Pattern:
        cells = {image[place]: state for place, state in self.cells.items()}
        marks = {name: image[place] for name, place in self.marks.items()}
        return attrs.evolve(self, cells=cells, marks=marks)

    def in_states(self, states: States) -> Pattern:
        """Check this pattern against a rule set's states, and drop its quiescent cells."""
        meant = {typed: states.resolve(typed) for typed in dict.fromkeys(self.cells.values())}
        is_spelled_right = all(typed == state for typed, state in meant.items())
        if is_spelled_right and states.quiescent not in meant:
            return self if self.states == states else attrs.evolve(self, states=states)
        active = {
            place: meant[typed]
            for place, typed in self.cells.items()
            if meant[typed] != states.quiescent
        }
        return attrs.evolve(self, cells=active, states=states)

    def by_address(self) -> dict[str, str]:
        """Return the cells with their addresses as keys, ring by ring: `{"1(7)": "Y"}`."""
        return {address: self.cells[place] for place, address in addresses(self.cells).items()}

    def keys(self) -> KeysView[Cell]:
        """Return the cells that are not quiescent."""
        return self.cells.keys()

    def values(self) -> ValuesView[str]:
        """Return the state of each cell that is not quiescent."""
        return self.cells.values()

    def items(self) -> ItemsView[Cell, str]:
        """Return each cell that is not quiescent, with its state."""
        return self.cells.items()

    def __getitem__(self, place: Cell | str) -> str:
        """Return a cell's state. A quiescent cell raises `KeyError`; `get` takes a default."""
        return self.cells[cell(place, self.tiling)]

    def __contains__(self, place: Cell | str) -> bool:
        return cell(place, self.tiling) in self.cells

    def __iter__(self) -> Iterator[Cell]:
        return iter(self.cells)

    def __or__(self, other: Pattern) -> Pattern:
        """Join two patterns, which must agree on any cell or mark that they share."""
        if not isinstance(other, Pattern):
            return NotImplemented
        tiling = other.tiling if self._fits_any_tiling() else self.tiling
        first = self.on(tiling)
        second = other.on(tiling)
        for place, state in second.items():
            if first.cells.get(place, state) != state:
                raise InputError(
                    f"cell {shorten(str(place))} is both {first[place]} and {state}; "
                    "`painted` lays one pattern's cells over another"
                )
        for name, place in second.marks.items():
            if first.marks.get(name, place) is not place:
                raise InputError(f"the mark {shorten(name)!r} is on two cells")
        cells = {**first.cells, **second.cells}
        marks = {**first.marks, **second.marks}
        return Pattern(cells, marks, tiling=tiling, states=first.states or second.states)

    def __len__(self) -> int:
        return len(self.cells)

    def __reduce__(self) -> tuple[Callable[..., Pattern], tuple[object, ...]]:
        make = partial(Pattern, tiling=self.tiling, states=self.states)
        return make, (dict(self.cells), dict(self.marks))

    def __repr__(self) -> str:
        is_default = self.tiling is HEPTAGRID
        if len(self) > _MOST_CELLS_IN_REPR:
            where = "" if is_default else f" on {self.tiling}"
            return f"<Pattern: {len(self)} cells{where}>"
        tiling = "" if is_default else f", tiling={self.tiling!r}"
        return f"Pattern({self.by_address()}{tiling})"
