"""A laid-out circuit: an exact configuration that need not be listed."""

from collections.abc import Mapping

import attrs

from hepta_kit.circuits.circuit import End
from hepta_kit.circuits.layout.blueprint import Blueprint
from hepta_kit.circuits.layout.measure.terminal import is_terminal
from hepta_kit.circuits.layout.timing.shortfalls import shortfalls
from hepta_kit.displayable import Displayable
from hepta_kit.errors import InputError, unknown
from hepta_kit.limits import MAX_CELLS
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.ring_runs import RingRun, runs_of
from hepta_kit.model.structure import Structure
from hepta_kit.tiling.address import cell
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.interface import Tiling
from hepta_kit.tiling.motion import Motion


@attrs.frozen(eq=False, repr=False)
class Layout(Displayable):
    """A netlist turned into cells, which may be far too many to list.

    `lay_out` gives one, and `simulate` runs it. Each of the netlist's own ports leads to a short
    dead end, where a locomotive starts or stops.

    Examples:
        >>> rules = hk.load_rules("margenstern6-complete")
        >>> layout = hk.lay_out(rules.gadget("colour-split").circuit(), rules)
        >>> sorted(layout.parts.values())
        ['filter', 'filter', 'fork']
        >>> layout.cell_count == len(layout.pattern())
        True
        >>> run = hk.simulate(layout.with_locomotive("in", "G"), rules, engine="jump")
        >>> run.advance(100)
        >>> run.exits
        [('G', 'G')]
    """

    _blueprint: Blueprint

    def with_locomotive(self, port: str, colour: str) -> "Layout":
        """Return this layout with a locomotive of some colour about to enter by an input."""
        inputs = self._blueprint.job.inputs
        if port not in inputs:
            raise InputError(unknown("input", port, inputs))
        if colour not in list(inputs[port]):
            raise InputError(f"port {port!r} takes {' or '.join(inputs[port])} locomotives")
        locomotives = {**self._blueprint.locomotives, port: colour}
        return Layout(attrs.evolve(self._blueprint, locomotives=locomotives))

    @property
    def tiling(self) -> Tiling:
        """The tiling that it lies on."""
        return self._blueprint.measurements.tiling

    @property
    def parts(self) -> dict[str, str]:
        """The gadget of each elementary part. Nested parts are called `outer/inner`."""
        leaves = self._blueprint.leaves
        return {name: leaf.gadget for name, leaf in leaves.items() if not is_terminal(leaf)}

    def placement(self, part: str) -> Motion:
        """Return the motion that takes a part's gadget to where it lies."""
        self._require_part(part)
        return self._blueprint.placement(part)

    def footprint(self, part: str) -> dict[Cell, str]:
        """Return the cells that are kept for a part, blank ones too, with their starting states."""
        self._require_part(part)
        return self._blueprint.footprint(part)

    def _require_part(self, part: str) -> None:
        if part not in self._blueprint.leaves:
            raise InputError(unknown("part", part, self.parts))

    @property
    def track_lengths(self) -> dict[str, int]:
        """How many cells each track has, by the port that it starts from."""
        return {str(source): length for source, length in self._blueprint.track_lengths.items()}

    @property
    def track_targets(self) -> dict[str, str]:
        """The port at which each track ends, by the port that it starts from."""
        tracks = self._blueprint.tracks
        return {str(source): str(track.link.target) for source, track in tracks.items()}

    def track_cell(self, track: str, index: int) -> Cell:
        """Return one cell of a track, counted from 0 in the direction of travel.

        A track is named after the port that it starts from, as in `track_lengths`.
        """
        part, _, port = track.rpartition(".")
        laid = self._blueprint.tracks.get(End(part, port))
        if laid is None:
            raise InputError(unknown("track", track, self.track_lengths))
        if not 0 <= index < laid.length:
            raise InputError(f"the track from {track} has no such cell; they are counted from 0")
        return laid.cell(index)

    def races(self, track_lengths: Mapping[str, int] | None = None) -> list[str]:
        """Describe each locomotive that could come too early. A layout as made has none.

        Args:
            track_lengths: Other lengths to suppose for some tracks, by the port each starts from.
        """
        blueprint = self._blueprint
        supposed = track_lengths or {}
        lengths = {
            source: supposed.get(str(source), length)
            for source, length in blueprint.track_lengths.items()
        }
        missed = shortfalls(blueprint.job.deadlines, lengths, blueprint.measurements)
        return list(dict.fromkeys(map(str, missed)))

    @property
    def cell_count(self) -> int:
        """Exactly how many cells are not quiescent."""
        return self._blueprint.cell_count

    def state_at(self, place: Cell | str) -> str:
        """Return the state of any cell, without listing the layout."""
        wanted = cell(place, self.tiling)
        quiescent = self._blueprint.catalogue.rules.states.quiescent
        return self._blueprint.states([wanted]).get(wanted, quiescent)

    def pattern(self, max_cells: int = MAX_CELLS) -> Pattern:
        """List every cell. A layout that a run could not hold in `max_cells` is refused."""
        return self._blueprint.pattern(max_cells)

    def runs(self) -> list[RingRun]:
        """Return every cell, as runs along the rings round cell 0.

        There may be any number of cells, unless the tracks have milestones. Those make a run each,
        so they must be few enough to list. `save_layout` has no such limit.

        Returns:
            Tuples `(ring, first, last, state)`, sorted. A ring's cells are counted from 0,
                counter-clockwise from the first of sector 1, and `last` is in the run.

        Raises:
            InputError: If the runs are more than a file may hold, or this is not the heptagrid.

        Examples:
            >>> rules = hk.load_rules("margenstern6-complete")
            >>> layout = hk.Machine(hk.load_program("move"), rules).layout
            >>> sum(last - first + 1 for _, first, last, _ in layout.runs()) == layout.cell_count
            True
        """
        self._blueprint.require_rings()
        if self._blueprint.style.milestones:
            return runs_of(self.pattern().cells)
        return self._blueprint.ring_runs().runs

    @property
    def marks(self) -> dict[str, Cell]:
        """The marked cells of the gadgets that have tapes, each named `part.mark`."""
        return self._blueprint.tape_marks()

    def structure(self, max_cells: int = MAX_CELLS) -> Structure:
        """List every cell, and give the circuit's own ports, for use as a gadget."""
        return self._blueprint.structure(max_cells)

    def __repr__(self) -> str:
        return f"<Layout: {len(self.parts):,} gadgets, {self.cell_count:,} cells>"


def blueprint_of(layout: Layout) -> Blueprint:
    """Return a layout's read-only description, in the terms that the rest of the library uses."""
    return layout._blueprint  # noqa: SLF001, RUF100
