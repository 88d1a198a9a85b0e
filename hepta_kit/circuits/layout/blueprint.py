"""A geometry with its gadgets' cells: the inside of a `Layout`."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property

import attrs

from hepta_kit.circuits.circuit import End
from hepta_kit.circuits.layout.bay import LEAD, Bay, Body
from hepta_kit.circuits.layout.geometry import Geometry
from hepta_kit.circuits.layout.grammar import backwards
from hepta_kit.circuits.layout.outlines import TERMINAL, Outlines
from hepta_kit.circuits.layout.track import Track
from hepta_kit.circuits.races import Deadline
from hepta_kit.errors import InputError
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.structure import Port, Structure
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.motion import Motion

# A track with its border is a little over four times its own cells.
_CELLS_HELD_PER_CELL = 4.4


def terminal_name(port: str) -> str:
    return f"({port})"


@attrs.frozen(eq=False, repr=False)
class Blueprint:
    geometry: Geometry
    outlines: Outlines
    deadlines: tuple[Deadline, ...]
    inputs: Mapping[str, str]
    outputs: Mapping[str, str]
    locomotives: Mapping[str, str] = attrs.field(factory=dict)

    def placement(self, part: str) -> Motion:
        return self.geometry.core.motions[part]

    @cached_property
    def lengths(self) -> dict[End, int]:
        return {source: track.length for source, track in self.geometry.tracks.items()}

    @cached_property
    def cell_count(self) -> int:
        return sum(map(len, self.bodies.values())) + sum(self.lengths.values())

    def pattern(self, max_cells: int) -> Pattern:
        self.require_listable(max_cells)
        state = self.outlines.catalogue.style.state
        cells = {at: state for track in self.geometry.tracks.values() for at in track.cells()}
        return Pattern(cells | self.placed_bodies, self.marks())

    def structure(self, max_cells: int) -> Structure:
        ports = []
        for name, colours in {**self.inputs, **self.outputs}.items():
            part, is_input = terminal_name(name), name in self.inputs
            [track] = self.tracks_at[part].values()
            listed = (
                track.ends.head[:-1]
                if is_input
                else (track.ends.tail or track.ends.head)[::-1][:-1]
            )[:12]
            inwards = [
                *map(self.placement(part), self.outlines.structure(TERMINAL).ports[0].track[:-2]),
                *listed,
            ]
            ports.append(
                Port(name, "in" if is_input else "out", inwards[:: 1 if is_input else -1], colours)
            )
        return Structure(self.pattern(max_cells), ports, self.outlines.catalogue.style)

    def require_listable(self, max_cells: int) -> None:
        if self.cell_count > int(max_cells / _CELLS_HELD_PER_CELL):
            raise InputError(
                f"the layout has {self.cell_count:,} cells, which with their border "
                "is past the limit "
                f"of {max_cells:,}; raise it with --max-cells, or use the jump engine"
            )

    def marks(self) -> dict[str, Cell]:
        return {
            f"{name}.{mark}": self.placement(name)(at)
            for name, leaf in self.geometry.leaves.items()
            if leaf != TERMINAL and self.outlines.catalogue.gadget(leaf).tape
            for mark, at in self.outlines.structure(
                self.outlines.catalogue.samples(leaf)[0]
            ).pattern.marks.items()
        }

    @cached_property
    def tracks_at(self) -> dict[str, dict[str, Track]]:
        tracks: dict[str, dict[str, Track]] = {name: {} for name in self.geometry.leaves}
        for track in self.geometry.tracks.values():
            for part, port in track.link[:2]:
                tracks[part][port] = track
        return tracks

    def bay(self, part: str, outlines: Outlines) -> Bay:
        leads = (
            (
                port,
                (t.sample if t.link.source == (part, port) else backwards(t.sample))[
                    : min(LEAD, t.length) - 1
                ],
            )
            for port, t in sorted(self.tracks_at[part].items())
        )
        return outlines.bay(self.outlines.of(self.geometry.leaves[part]), tuple(leads))

    @cached_property
    def bodies(self) -> dict[str, Body]:
        """Each part's cells, in its gadget's own coordinates."""
        bodies = {
            name: self.outlines.body(leaf, frozenset(self.tracks_at[name]))
            for name, leaf in self.geometry.leaves.items()
        }
        inwards = self.outlines.structure(TERMINAL).ports[0].track[-2::-1]
        for port, colour in self.locomotives.items():
            train = zip(inwards, colour + self.outlines.catalogue.style.rear, strict=False)
            bodies[terminal_name(port)] = frozenset(
                (dict(bodies[terminal_name(port)]) | dict(train)).items()
            )
        return bodies

    def placed(self, part: str, body: Mapping[Cell, str]) -> dict[Cell, str]:
        return {image: body[at] for at, image in self.placement(part).map(body).items()}

    @cached_property
    def placed_bodies(self) -> dict[Cell, str]:
        return {
            at: x
            for name, body in self.bodies.items()
            for at, x in self.placed(name, dict(body)).items()
        }

    @cached_property
    def _listed_tracks(self) -> dict[Cell, tuple[End, int]]:
        tracks = self.geometry.tracks
        return {
            at: (source, index) for source, track in tracks.items() for at, index in track.listed()
        }

    @cached_property
    def _arches_by_reach(self) -> dict[tuple[str, int], list[Track]]:
        """The tracks that can be at a spot: by its ring, and by its head."""
        arches = defaultdict(list)
        for track in self.geometry.tracks.values():
            if arch := track.arch:
                arches["ring", arch.ring].append(track)
                for head in {head for leg in arch[:2] for head in (leg.head, leg.corner[0].head)}:
                    arches["head", head].append(track)
        return dict(arches)

    def _on_tracks(self, cells: Iterable[Cell]) -> dict[Cell, tuple[End, int]]:
        """For those of some cells that are on a track: its source, and their index on it."""
        cells, reach = list(cells), self._arches_by_reach
        found = {at: self._listed_tracks[at] for at in cells if at in self._listed_tracks}
        for at, spot in self.geometry.hull.spots(cells):
            for track in (*reach.get(("ring", spot.ring), ()), *reach.get(("head", spot.head), ())):
                if (index := track.index_of(spot)) is not None:
                    found[at] = track.link.source, index
        return found

    def states(self, cells: list[Cell]) -> dict[Cell, str]:
        on_track = dict.fromkeys(self._on_tracks(cells), self.outlines.catalogue.style.state)
        return on_track | {at: self.placed_bodies[at] for at in cells if at in self.placed_bodies}
