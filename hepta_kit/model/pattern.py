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


def _cells(cells: Mapping[Cell, str] | Mapping[str, str]) -> Mapping[Cell, str]:
    return MappingProxyType({cell(place): state for place, state in cells.items()})


def _marks(marks: Mapping[str, Cell] | Mapping[str, str]) -> Mapping[str, Cell]:
    return MappingProxyType({name: cell(place) for name, place in marks.items()})


@attrs.frozen(repr=False)
class Pattern(Displayable):
    """The states of finitely many cells; every other cell is quiescent. `marks` names cells."""

    cells: Mapping[Cell, str] = attrs.field(factory=dict, converter=_cells, hash=False)
    marks: Mapping[str, Cell] = attrs.field(factory=dict, converter=_marks, hash=False)

    @classmethod
    def from_states(cls, cells_by_state: Mapping[str, Iterable[Cell | str]]) -> Pattern:
        """A pattern from lists of cells: `{"Y": ["0", "1(7)"], "B": ["3(7)"]}`."""
        cells: dict[Cell, str] = {}
        for state, places in cells_by_state.items():
            for place in map(cell, places):
                if cells.setdefault(place, state) != state:
                    raise InputError(
                        f"cell {shorten(str(place))} is both {cells[place]} and {state}"
                    )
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
        if all(typed == state != states.quiescent for typed, state in meant.items()):
            return self
        return Pattern(
            {at: meant[x] for at, x in self.cells.items() if meant[x] != states.quiescent},
            self.marks,
        )

    def by_address(self) -> dict[str, str]:
        """`{"1(7)": "Y"}`, ring by ring."""
        return {address: self.cells[place] for place, address in addresses(self.cells).items()}

    def __len__(self) -> int:
        return len(self.cells)

    def __reduce__(self) -> tuple[type[Pattern], tuple[dict[Cell, str], dict[str, Cell]]]:
        return Pattern, (dict(self.cells), dict(self.marks))

    def __repr__(self) -> str:
        return (
            f"Pattern({self.by_address()})" if len(self) <= 50 else f"<Pattern: {len(self)} cells>"
        )
