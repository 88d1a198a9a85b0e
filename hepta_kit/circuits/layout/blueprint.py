"""A geometry with the states of its cells: the inside of a `Layout`."""

from collections.abc import Mapping
from functools import cached_property

import attrs

from hepta_kit.circuits.catalogue import Catalogue
from hepta_kit.circuits.circuit import End, Leaf
from hepta_kit.circuits.layout.measure.gadget_simulator import (
    APPROACH_LENGTH,
    ApproachTurns,
    Body,
    GadgetSimulator,
    Simulators,
)
from hepta_kit.circuits.layout.measure.measurements import Measurements
from hepta_kit.circuits.layout.measure.shape import Shape
from hepta_kit.circuits.layout.measure.terminal import (
    TERMINAL,
    TERMINAL_PORT,
    terminal_cells,
    terminal_name,
)
from hepta_kit.circuits.layout.route.arc_runs import ArcRuns
from hepta_kit.circuits.layout.route.geometry import Geometry
from hepta_kit.circuits.layout.route.track import Track
from hepta_kit.circuits.layout.route.track_finder import TrackFinder
from hepta_kit.circuits.layout.turns import backwards
from hepta_kit.circuits.races import Deadline
from hepta_kit.errors import InputError
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.ring_runs import RingRun, most_listed, places, runs_of
from hepta_kit.model.structure import Port, Structure
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.motion import Motion

# When a layout is used as a gadget, each port is its terminal and at most so many cells more.
_MOST_TRACK_IN_PORT = 11


@attrs.frozen(eq=False, repr=False)
class Blueprint:
    """A laid-out circuit.

    Attributes:
        geometry: Where everything is.
        measurements: Those of the rule set that it was laid out with.
        deadlines: What its tracks had to be long enough for.
        inputs: The colours that each way in takes.
        outputs: The colours that can leave by each way out.
        locomotives: The colour of the locomotive, if any, that stands at each way in.
    """

    geometry: Geometry
    measurements: Measurements
    deadlines: tuple[Deadline, ...]
    inputs: Mapping[str, str]
    outputs: Mapping[str, str]
    locomotives: Mapping[str, str] = attrs.field(factory=dict)

    @property
    def catalogue(self) -> Catalogue:
        return self.measurements.catalogue

    @property
    def leaves(self) -> Mapping[str, Leaf]:
        """The gadget and the starting state of each part, terminals and crossings included."""
        return self.geometry.leaves

    @property
    def tracks(self) -> Mapping[End, Track]:
        """Each track, by the port that it starts from."""
        return self.geometry.tracks

    @cached_property
    def track_lengths(self) -> dict[End, int]:
        return self.geometry.track_lengths

    @cached_property
    def track_cell_count(self) -> int:
        return sum(self.track_lengths.values())

    @cached_property
    def cell_count(self) -> int:
        return self.track_cell_count + sum(map(len, self.bodies.values()))

    @cached_property
    def tracks_at(self) -> dict[str, dict[str, Track]]:
        """For each part, the track at each of its connected ports."""
        tracks: dict[str, dict[str, Track]] = {part: {} for part in self.leaves}
        for track in self.tracks.values():
            for part, port in track.link.ends:
                tracks[part][port] = track
        return tracks

    @cached_property
    def bodies(self) -> dict[str, Body]:
        """Each part's cells at the start. A locomotive is among those of its input's terminal."""
        bodies = {part: self.idle_body(part, leaf) for part, leaf in self.leaves.items()}
        style = self.catalogue.style
        for port, colour in self.locomotives.items():
            cells = dict(bodies[terminal_name(port)])
            cells.update(zip(reversed(terminal_cells(style)), colour + style.rear, strict=False))
            bodies[terminal_name(port)] = frozenset(cells.items())
        return bodies

    def idle_body(self, part: str, state: Leaf) -> Body:
        """The cells that a part has when it is idle in some state."""
        return self.measurements.body(state, frozenset(self.tracks_at[part]))

    def shape(self, part: str) -> Shape:
        return self.measurements.shape(self.leaves[part])

    def state_of(self, part: str, body: Mapping[Cell, str]) -> Leaf | None:
        """Return the idle state in which a part has these cells, if there is one."""
        as_laid = self.leaves[part]
        tape = self.catalogue.gadget(as_laid).tape
        if tape:
            return as_laid.changed({tape.parameter: tape.read(body.get)})
        cells = frozenset(body.items())
        states = (as_laid, *self.measurements.states(as_laid))
        return next((state for state in states if self.idle_body(part, state) == cells), None)

    def port_order(self, part: str) -> list[str]:
        """List a part's ports counter-clockwise. `CONE` stands for the way that its tape grows."""
        return [port for port, _ in self.shape(part).perimeter]

    def footprint(self, part: str) -> dict[Cell, str]:
        """Return the cells that are kept for a part, blank ones too, with their starting states."""
        blank = self.catalogue.rules.states.quiescent
        kept = dict.fromkeys(self.shape(part).occupied(self.tracks_at[part]), blank)
        return self.placed(part, kept | dict(self.bodies[part]))

    def approach_turns(self, part: str) -> ApproachTurns:
        """How the tracks bend as they leave a part."""
        approaches = []
        for port, track in sorted(self.tracks_at[part].items()):
            starts_here = track.link.source == End(part, port)
            outwards = track.sample if starts_here else backwards(track.sample)
            cell_count = min(APPROACH_LENGTH, track.length)
            approaches.append((port, outwards[: cell_count - 1]))
        return tuple(approaches)

    def simulator(self, part: str, simulators: Simulators) -> GadgetSimulator:
        """The simulator of a part between its own tracks, on the table of `simulators`."""
        return simulators.gadget(self.shape(part), self.approach_turns(part))

    def placement(self, part: str) -> Motion:
        return self.geometry.core.motions[part]

    def placed(self, part: str, cells: Mapping[Cell, str]) -> dict[Cell, str]:
        """Some cells of a part, taken from its gadget's coordinates to the layout's."""
        return {image: cells[cell] for cell, image in self.placement(part).map(cells).items()}

    def states(self, cells: list[Cell]) -> dict[Cell, str]:
        """The states of those of some cells that are not quiescent at the start."""
        states = dict.fromkeys(self._track_finder.on_tracks(cells), self.catalogue.style.state)
        for cell in cells:
            if cell in self._gadget_cells:
                states[cell] = self._gadget_cells[cell]
        return states

    def pattern(self, max_cells: int) -> Pattern:
        if self.cell_count > most_listed(max_cells):
            raise InputError(
                f"the layout has {self.cell_count:,} cells, which with their border is past the "
                f"limit of {max_cells:,}; raise it with --max-cells, or use the jump engine"
            )
        cells: dict[Cell, str] = {}
        for track in self.tracks.values():
            cells |= dict.fromkeys(track.cells(), self.catalogue.style.state)
        return Pattern(cells | self._gadget_cells, self.tape_marks())

    def runs(self) -> list[RingRun]:
        tracks = self.tracks.values()
        state = self.catalogue.style.state
        arches = [track.arch for track in tracks if track.arch]
        arcs = ArcRuns(self.geometry.hull, arches).runs(state)
        cells: dict[Cell, str] = {}
        for track in tracks:
            cells |= dict.fromkeys(track.cells_in_core() + track.cells_of_legs(), state)
        return runs_of(cells | self._gadget_cells, arcs)

    def track_runs(self) -> dict[End, list[RingRun]]:
        """Return the cells of each track as sorted runs, without its milestones."""
        state = self.catalogue.style.state
        arches = [track.arch for track in self.tracks.values() if track.arch]
        arcs = ArcRuns(self.geometry.hull, arches)
        arcs.require_writable()
        listed = {
            source: track.cells_in_core() + track.cells_of_legs()
            for source, track in self.tracks.items()
        }
        index_of = places(cell for cells in listed.values() for cell in cells)
        runs = {}
        for source, track in self.tracks.items():
            own = [
                RingRun(cell.level, index_of[cell], index_of[cell], state)
                for cell in listed[source]
            ]
            if track.arch:
                own += arcs.runs_of(track.arch, state)
            runs[source] = runs_of({}, own)
        return runs

    def structure(self, max_cells: int) -> Structure:
        ports = [self._port(name) for name in (*self.inputs, *self.outputs)]
        return Structure(self.pattern(max_cells), ports, self.catalogue.style)

    def _port(self, name: str) -> Port:
        """One of the circuit's own ports: its terminal, and the nearest cells of its track."""
        part = terminal_name(name)
        terminal = self.placement(part).map(terminal_cells(self.catalogue.style)).values()
        ends = self.tracks_at[part][TERMINAL_PORT].ends
        stub = ends.head if name in self.inputs else (ends.tail or ends.head)[::-1]
        # The stub's first cell is the terminal's, and its last may be another gadget's.
        inwards = [*terminal, *stub[1:-1][:_MOST_TRACK_IN_PORT]]
        if name in self.inputs:
            return Port(name, "in", inwards, self.inputs[name])
        return Port(name, "out", inwards[::-1], self.outputs[name])

    def tape_marks(self) -> dict[str, Cell]:
        """The marks of the gadgets that have tapes, each named `part.mark`."""
        marks = {}
        for part, leaf in self.leaves.items():
            if leaf == TERMINAL or self.catalogue.gadget(leaf).tape is None:
                continue
            smallest = self.measurements.structure(self.catalogue.samples(leaf)[0])
            for mark, cell in smallest.pattern.marks.items():
                marks[f"{part}.{mark}"] = self.placement(part)(cell)
        return marks

    @cached_property
    def _gadget_cells(self) -> dict[Cell, str]:
        cells: dict[Cell, str] = {}
        for part, body in self.bodies.items():
            cells |= self.placed(part, dict(body))
        return cells

    @cached_property
    def _track_finder(self) -> TrackFinder:
        return TrackFinder(self.geometry)
