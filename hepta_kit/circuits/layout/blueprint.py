"""The read-only description of a laid-out circuit, which the rest of the library works from.

It joins a geometry, which says where things are, to the states of their cells. Tracks are painted
first, with their milestones. Then each part's footprint is painted over them.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cached_property

import attrs

from hepta_kit.circuits.catalogue import Catalogue
from hepta_kit.circuits.circuit import End, Leaf
from hepta_kit.circuits.layout.geometry import Geometry, Track
from hepta_kit.circuits.layout.job import Job
from hepta_kit.circuits.layout.measure.gadget_simulator import (
    ApproachTurns,
    Body,
    GadgetSimulator,
    Simulators,
    approach_milestones,
)
from hepta_kit.circuits.layout.measure.measurements import Measurements
from hepta_kit.circuits.layout.measure.shape import Shape
from hepta_kit.circuits.layout.measure.terminal import (
    TERMINAL_PORT,
    is_terminal,
    terminal_cells,
    terminal_name,
)
from hepta_kit.circuits.layout.measure.track_verifier import surroundings
from hepta_kit.circuits.layout.turns import backwards
from hepta_kit.errors import InputError
from hepta_kit.hooks.tilings import require_heptagrid
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.ring_runs import RingPath, RingRun, RingRuns, most_listed, runs_of
from hepta_kit.model.structure import Port, Structure
from hepta_kit.model.track import TrackStyle
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.motion import Motion

# When a layout is used as a gadget, each port is its terminal and at most so many cells more. That
# is enough for the port to be cut back to where the rest of the layout begins.
_MOST_TRACK_IN_PORT = 11


@attrs.frozen(eq=False, repr=False)
class Blueprint:
    """A laid-out circuit.

    Attributes:
        job: The circuit.
        geometry: Where everything is.
        locomotives: The colour of the locomotive, if any, that stands at each way in.
    """

    job: Job
    geometry: Geometry
    locomotives: Mapping[str, str] = attrs.field(factory=dict)

    @property
    def measurements(self) -> Measurements:
        """The shapes and timings of the gadgets, on the rule set that made the layout."""
        return self.job.measurements

    @property
    def catalogue(self) -> Catalogue:
        """The gadgets of the rule set that made the layout."""
        return self.measurements.catalogue

    @property
    def style(self) -> TrackStyle:
        """The style of the tracks."""
        return self.measurements.style

    @property
    def _blank(self) -> str:
        return self.catalogue.rules.states.quiescent

    # Tracks

    @property
    def tracks(self) -> Mapping[End, Track]:
        """Each track, by the port that it starts from."""
        return self.geometry.tracks

    @property
    def track_lengths(self) -> Mapping[End, int]:
        """How many cells each track has."""
        return self.geometry.track_lengths

    @cached_property
    def track_cell_count(self) -> int:
        """The sum of the tracks' lengths."""
        return sum(self.track_lengths.values())

    @cached_property
    def track_population(self) -> Mapping[str, int]:
        """How many cells of each state the idle tracks have, outside the parts' footprints."""
        counts = Counter({self.style.state: self.track_cell_count})
        if self.style.milestones:
            for track in self.tracks.values():
                counts.update(track.count_milestones(self.style))
            for part in self.leaves:
                counts.subtract(self._milestones_in_footprint(part).values())
        return counts

    def rear_on(self, source: End) -> str:
        """Return the states that follow a locomotive's front on the track from a port."""
        return self.job.socket(source).rear

    # Parts

    @property
    def leaves(self) -> Mapping[str, Leaf]:
        """The gadget and the starting state of each part, terminals and crossings included."""
        return self.job.leaves

    @cached_property
    def tracks_at(self) -> Mapping[str, Mapping[str, Track]]:
        """For each part, the track at each of its connected ports."""
        tracks: dict[str, dict[str, Track]] = {part: {} for part in self.leaves}
        for track in self.tracks.values():
            for part, port in track.link.ends:
                tracks[part][port] = track
        return tracks

    @cached_property
    def approach_turns(self) -> Mapping[str, ApproachTurns]:
        """For each part, how its tracks bend as they leave it."""
        length = self.measurements.simulators.approach_length

        def outwards(end: End, track: Track) -> str:
            if end == track.link.source:
                return track.samples[0].turns[:length]
            return backwards(track.samples[-1].turns[-length:], self.measurements.tiling)

        return {
            part: tuple((port, outwards(End(part, port), tracks[port])) for port in sorted(tracks))
            for part, tracks in self.tracks_at.items()
        }

    @cached_property
    def bodies(self) -> Mapping[str, Body]:
        """Each part's cells at the start. A locomotive is among those of its input's terminal."""
        bodies = {part: self.idle_body(part, leaf) for part, leaf in self.leaves.items()}
        for port, colour in self.locomotives.items():
            part = terminal_name(port)
            locomotive = colour + self.rear_on(End(part, TERMINAL_PORT))
            cells = dict(bodies[part])
            cells.update(zip(reversed(self._terminal_cells(part)), locomotive, strict=False))
            bodies[part] = frozenset(self._without_blanks(cells).items())
        return bodies

    def idle_body(self, part: str, state: Leaf) -> Body:
        """Return the cells that a part has when it is idle in some state."""
        return self.measurements.body(state, self.shape(part), self.approach_turns[part])

    def state_of(self, part: str, body: Mapping[Cell, str]) -> Leaf | None:
        """Find the idle state in which a part has these cells, if there is one."""
        as_laid = self.leaves[part]
        tape = self.catalogue.gadget(as_laid).tape
        if tape:
            return as_laid.changed({tape.parameter: tape.read(body.get)})
        cells = frozenset(body.items())
        states = (as_laid, *self.measurements.states(as_laid))
        return next((state for state in states if self.idle_body(part, state) == cells), None)

    def shape(self, part: str) -> Shape:
        """Return a part's shape, in its gadget's own coordinates."""
        return self.job.shapes[part]

    def port_order(self, part: str) -> list[str]:
        """List a part's ports counter-clockwise. `CONE` stands for the way that its tape grows."""
        return [port for port, _ in self.shape(part).perimeter]

    def footprint(self, part: str) -> dict[Cell, str]:
        """Return the cells that are kept for a part, blank ones too, with their starting states."""
        kept = dict.fromkeys(self.geometry.footprints[part], self._blank)
        return kept | self.placed(part, dict(self.bodies[part]))

    def simulator(self, part: str, simulators: Simulators) -> GadgetSimulator:
        """Return the simulator of a part between its own tracks, on the table of `simulators`."""
        return simulators.gadget(self.shape(part), self.approach_turns[part])

    def placement(self, part: str) -> Motion:
        """Return the motion that takes a part's gadget to where it lies."""
        return self.geometry.motions[part]

    def placed(self, part: str, cells: Mapping[Cell, str]) -> dict[Cell, str]:
        """Move some cells of a part from its gadget's coordinates to the layout's."""
        return {image: cells[cell] for cell, image in self.placement(part).map(cells).items()}

    def tape_marks(self) -> dict[str, Cell]:
        """Return the marks of the gadgets that have tapes, each named `part.mark`."""
        marks = {}
        for part, leaf in self.leaves.items():
            if is_terminal(leaf) or self.catalogue.gadget(leaf).tape is None:
                continue
            smallest = self.measurements.structure(self.catalogue.samples(leaf)[0])
            for mark, cell in smallest.pattern.marks.items():
                marks[f"{part}.{mark}"] = self.placement(part)(cell)
        return marks

    def _terminal_cells(self, part: str) -> list[Cell]:
        return terminal_cells(self.leaves[part], self.style, self.measurements.tiling)

    def _milestones_in_footprint(self, part: str) -> dict[Cell, str]:
        """Find the milestones of a part's tracks that its footprint paints over."""
        shape = self.shape(part)
        occupied = set(shape.occupied(self.tracks_at[part]))
        return {
            cell: state
            for port, turns in self.approach_turns[part]
            for cell, state in approach_milestones(shape.sockets[port], turns, self.style).items()
            if cell in occupied
        }

    @cached_property
    def _gadget_cells(self) -> dict[Cell, str]:
        """The cells that the parts paint over the tracks. A blank one wipes out a milestone."""
        cells: dict[Cell, str] = {}
        for part, body in self.bodies.items():
            wiped = self._milestones_in_footprint(part) if self.style.milestones else {}
            cells |= self.placed(part, dict.fromkeys(wiped, self._blank) | dict(body))
        return cells

    # The whole configuration

    @cached_property
    def cell_count(self) -> int:
        """How many cells are not quiescent at the start."""
        on_tracks = [
            count for state, count in self.track_population.items() if state != self._blank
        ]
        return sum(on_tracks) + sum(map(len, self.bodies.values()))

    def states(self, cells: Iterable[Cell]) -> dict[Cell, str]:
        """Return the starting states of those of some cells that are not quiescent.

        No track is listed for this, so the cells may be anywhere in a layout of any size.
        """
        cells = list(cells)
        painted: dict[Cell, str] = {}
        for cell, track, index in self.geometry.locate(surroundings(cells, self.style.reach)):
            if self.style.milestones:
                bend = [track.cell(index - 1), cell, track.cell(index + 1)]
                painted |= self.style.milestones_along(bend)
            painted[cell] = self.style.state
        return self._without_blanks(
            {cell: self._gadget_cells.get(cell) or painted.get(cell, self._blank) for cell in cells}
        )

    def pattern(self, max_cells: int) -> Pattern:
        """List every cell, unless a run could not hold them all within `max_cells`."""
        if self.cell_count > most_listed(max_cells):
            raise InputError(
                f"the layout has {self.cell_count:,} cells, which with their border is past the "
                f"limit of {max_cells:,}; raise it with --max-cells. To run the layout without "
                "listing it, use the jump engine"
            )
        cells: dict[Cell, str] = {}
        for track in self.tracks.values():
            path = track.path()
            cells |= self.style.milestones_along(path)
            cells |= dict.fromkeys(path[1:-1], self.style.state)
        listed = self._without_blanks(cells | self._gadget_cells)
        return Pattern(listed, self.tape_marks(), tiling=self.measurements.tiling)

    def track_runs(self) -> dict[End, list[RingRun]]:
        """Return the cells of each track as sorted runs, without its milestones."""
        state = self.style.state
        return {
            source: sorted(run.in_state(state) for run in path.runs)
            for source, path in self._paths().items()
        }

    def ring_runs(self) -> RingRuns:
        """Describe every cell by runs along rings, and by paths for tracks that have milestones."""
        if self.style.milestones:
            paths = list(self._paths().values())
            return RingRuns(runs_of(self._gadget_cells), paths, self.style, self._blank)
        on_tracks = [run for runs in self.track_runs().values() for run in runs]
        runs = runs_of(self._gadget_cells, on_tracks)
        return RingRuns([run for run in runs if run.state != self._blank])

    def require_rings(self) -> None:
        """Refuse any tiling but the heptagrid, for which alone runs along rings are defined."""
        require_heptagrid(self.measurements.tiling, "describing a layout by runs along rings")

    def _paths(self) -> dict[End, RingPath]:
        self.require_rings()
        return self.geometry.ring_paths()

    def structure(self, max_cells: int) -> Structure:
        """List every cell, and give the circuit's own ports, for use as a gadget."""
        ports = [self._port(name) for name in (*self.job.inputs, *self.job.outputs)]
        return Structure(self.pattern(max_cells), ports, self.style)

    def _port(self, name: str) -> Port:
        """Make one of the circuit's own ports: its terminal, and the nearest cells of its track."""
        part = terminal_name(name)
        track = self.tracks_at[part][TERMINAL_PORT]
        is_input = name in self.job.inputs
        terminal = self.placement(part).map(self._terminal_cells(part)).values()
        inwards = [*terminal, *track.end_cells(is_input)[:_MOST_TRACK_IN_PORT]]
        rear = self.rear_on(track.link.source)
        own_rear = None if rear == self.style.rear else rear
        if is_input:
            return Port(name, "in", inwards, self.job.inputs[name], rear=own_rear)
        return Port(name, "out", inwards[::-1], self.job.outputs[name], rear=own_rear)

    def _without_blanks(self, cells: Mapping[Cell, str]) -> dict[Cell, str]:
        blank = self._blank
        return {cell: state for cell, state in cells.items() if state != blank}
