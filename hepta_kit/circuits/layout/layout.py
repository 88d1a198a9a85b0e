"""A laid-out circuit: an exact configuration that need not be listed."""

from collections.abc import Mapping

import attrs

from hepta_kit.circuits.layout.blueprint import Blueprint
from hepta_kit.circuits.layout.outlines import TERMINAL
from hepta_kit.circuits.layout.timing import shortfalls
from hepta_kit.errors import InputError, unknown
from hepta_kit.limits import MAX_CELLS
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.structure import Structure
from hepta_kit.tiling.address import cell
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.motion import Motion


@attrs.frozen(eq=False, repr=False)
class Layout:
    """`lay_out` gives one, and `simulate` runs it. Each of its ports leads to a short dead end."""

    _blueprint: Blueprint

    def with_locomotive(self, port: str, colour: str) -> "Layout":
        """This layout with a locomotive about to enter by a port."""
        inputs, present = self._blueprint.inputs, self._blueprint.locomotives
        if port not in inputs:
            raise InputError(unknown("input", port, inputs))
        if colour not in list(inputs[port]):
            raise InputError(f"port {port!r} takes {' or '.join(inputs[port])} locomotives")
        return Layout(attrs.evolve(self._blueprint, locomotives={**present, port: colour}))

    @property
    def parts(self) -> dict[str, str]:
        """The gadget of each elementary part. Nested parts are called `outer/inner`."""
        leaves = self._blueprint.geometry.leaves
        return {name: leaf.gadget for name, leaf in leaves.items() if leaf != TERMINAL}

    def placement(self, part: str) -> Motion:
        """The motion that takes a part's gadget to its place."""
        if part not in self._blueprint.geometry.leaves:
            raise InputError(unknown("part", part, self.parts))
        return self._blueprint.placement(part)

    @property
    def track_lengths(self) -> dict[str, int]:
        """The cells of each track, by the port that it starts from."""
        return {str(source): length for source, length in self._blueprint.lengths.items()}

    def races(self, track_lengths: Mapping[str, int] | None = None) -> list[str]:
        """What could come too early, with these tracks or with some of other lengths."""
        given, plan = track_lengths or {}, self._blueprint
        lengths = {source: given.get(str(source), n) for source, n in plan.lengths.items()}
        return list(dict.fromkeys(map(str, shortfalls(plan.deadlines, lengths, plan.outlines))))

    @property
    def cell_count(self) -> int:
        """Exactly how many cells are not quiescent."""
        return self._blueprint.cell_count

    def state_at(self, place: Cell | str) -> str:
        """The state of any cell."""
        blank = self._blueprint.outlines.catalogue.rules.states.quiescent
        at = cell(place)
        return self._blueprint.states([at]).get(at, blank)

    def pattern(self, max_cells: int = MAX_CELLS) -> Pattern:
        """Every cell, listed. A layout that a run could not hold in `max_cells` is refused."""
        return self._blueprint.pattern(max_cells)

    def structure(self, max_cells: int = MAX_CELLS) -> Structure:
        """The listed cells with the circuit's ports, for use as a gadget."""
        return self._blueprint.structure(max_cells)

    def __repr__(self) -> str:
        return f"<Layout: {len(self.parts):,} gadgets, {self.cell_count:,} cells>"
