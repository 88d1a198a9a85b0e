"""A finite configuration."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from types import MappingProxyType

import attrs

from hepta_kit.displayable import Displayable
from hepta_kit.errors import InputError, shorten
from hepta_kit.model.rules.states import States
from hepta_kit.tiling.address import addresses, cell
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.motion import Motion

_MOST_CELLS_IN_REPR = 50


def _cells(cells: Mapping[Cell, str] | Mapping[str, str]) -> Mapping[Cell, str]:
    return MappingProxyType({cell(place): state for place, state in cells.items()})


def _marks(marks: Mapping[str, Cell] | Mapping[str, str]) -> Mapping[str, Cell]:
    return MappingProxyType({name: cell(place) for name, place in marks.items()})


@attrs.frozen(repr=False)
class Pattern(Displayable):
    """The states of finitely many cells. Every other cell is quiescent.

    A pattern never changes; its methods return new ones. Cells may be given by their addresses.

    Attributes:
        cells: The state of each cell that is not quiescent.
        marks: Names for some cells.

    Examples:
        >>> pattern = hk.Pattern({"0": "Y", "1(1)": "B"})
        >>> pattern.get("1(1)"), pattern.get("1(2)", "W")
        ('B', 'W')
        >>> pattern.painted({"0": "R"}).moved(hk.Motion("0", 1))
        Pattern({'0': 'R', '1(2)': 'B'})
    """

    cells: Mapping[Cell, str] = attrs.field(factory=dict, converter=_cells, hash=False)
    marks: Mapping[str, Cell] = attrs.field(factory=dict, converter=_marks, hash=False)

    @classmethod
    def from_states(cls, cells_by_state: Mapping[str, Iterable[Cell | str]]) -> Pattern:
        """A pattern from lists of cells: `{"Y": ["0", "1(7)"], "B": ["3(7)"]}`."""
        cells: dict[Cell, str] = {}
        for state, places in cells_by_state.items():
            for place in map(cell, places):
                earlier = cells.setdefault(place, state)
                if earlier != state:
                    raise InputError(f"cell {shorten(str(place))} is both {earlier} and {state}")
        return cls(cells)

    def get(self, place: Cell | str, default: str | None = None) -> str | None:
        """The state of a cell, or `default` if it is quiescent."""
        return self.cells.get(cell(place), default)

    def painted(self, cells: Mapping[Cell, str] | Mapping[str, str]) -> Pattern:
        """This pattern with some cells set."""
        return Pattern({**self.cells, **_cells(cells)}, self.marks)

    def moved(self, motion: Motion) -> Pattern:
        """This pattern carried along by a rigid motion."""
        image = motion.map([*self.cells, *self.marks.values()])
        return Pattern(
            {image[place]: state for place, state in self.cells.items()},
            {name: image[place] for name, place in self.marks.items()},
        )

    def in_states(self, states: States) -> Pattern:
        """This pattern checked against a rule set's states, with quiescent cells left out."""
        meant = {typed: states.resolve(typed) for typed in dict.fromkeys(self.cells.values())}
        is_spelled_right = all(typed == state for typed, state in meant.items())
        if is_spelled_right and states.quiescent not in meant:
            return self
        active = {
            place: meant[typed]
            for place, typed in self.cells.items()
            if meant[typed] != states.quiescent
        }
        return Pattern(active, self.marks)

    def by_address(self) -> dict[str, str]:
        """The cells with their addresses as keys, ring by ring: `{"1(7)": "Y"}`."""
        return {address: self.cells[place] for place, address in addresses(self.cells).items()}

    def __len__(self) -> int:
        return len(self.cells)

    def __reduce__(self) -> tuple[type[Pattern], tuple[dict[Cell, str], dict[str, Cell]]]:
        return Pattern, (dict(self.cells), dict(self.marks))

    def __repr__(self) -> str:
        if len(self) > _MOST_CELLS_IN_REPR:
            return f"<Pattern: {len(self)} cells>"
        return f"Pattern({self.by_address()})"
