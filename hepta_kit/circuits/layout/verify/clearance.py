"""Verify, on listed cells, that nothing in a layout comes too close to anything else.

A cell *sees* itself and its neighbours. Every cell must see one of these, and nothing more:

- one gadget's footprint, with the *approaches* of its own tracks, which are their nearest cells;
- one *stretch* of one track, which is a few successive cells, with their milestones.

What a cell does then depends on one gadget or one track, so `rule_coverage` can try each alone.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence

from hepta_kit.circuits.circuit import End, Link
from hepta_kit.circuits.layout.errors import CrowdedError
from hepta_kit.circuits.layout.measure.gadget_simulator import Simulators
from hepta_kit.circuits.layout.measure.track_verifier import longest_stretch
from hepta_kit.tiling.cell import Cell


def neighbours_of(cell: Cell) -> Sequence[Cell]:
    """List all the neighbours of a cell."""
    return cell.neighbours


class Clearance:
    """Notes what each cell sees, as tracks are added to the gadgets, and refuses a crowded one.

    Args:
        simulators: They know the style of the tracks, and how long an approach is.
        footprints: The cells that are kept for each part.
        viewers: Lists the neighbours of a cell. It may leave out any neighbour that sees nothing
            but this cell and one that touches it, if the tracks have no milestones.

    Raises:
        CrowdedError: If two gadgets are too close.
    """

    def __init__(
        self,
        simulators: Simulators,
        footprints: Mapping[str, Sequence[Cell]],
        viewers: Callable[[Cell], Sequence[Cell]] = neighbours_of,
    ) -> None:
        self._style = simulators.style
        self._tiling = simulators.table.tiling
        self._approach_length = simulators.approach_length
        self._longest_stretch = longest_stretch(self._tiling)
        self._viewers = viewers
        self._occupied: set[Cell] = set()
        self._track_at: dict[Cell, End] = {}
        self._part_seen_from: dict[Cell, str] = {}
        # This has only the cells that see no gadget.
        self._track_seen_from: dict[Cell, End] = {}
        self._beside_track_cells: list[tuple[End, Sequence[Cell]]] = []
        for part, footprint in footprints.items():
            self._add_gadget(part, footprint)

    def _add_gadget(self, part: str, footprint: Sequence[Cell]) -> None:
        self._occupied.update(footprint)
        viewers = set(footprint).union(*map(self._viewers, footprint))
        shared = self._part_seen_from.keys() & viewers
        if shared:
            raise _too_close(part, min(self._part_seen_from[viewer] for viewer in shared))
        self._part_seen_from.update(dict.fromkeys(viewers, part))

    def add_track(self, link: Link, length: int, pieces: Mapping[int, Sequence[Cell]]) -> None:
        """Add the listed cells of a track, or raise a `CrowdedError`.

        Args:
            link: The track's wire.
            length: How many cells the whole track has.
            pieces: Parts of its path, each under the index of its first cell. The first and the
                last cell of a piece only give the turns next to them, and are not added.
        """
        source = link.source
        path_seen_from = defaultdict(list)
        for start, piece in pieces.items():
            for index, cell in enumerate(piece[1:-1], start + 1):
                if cell in self._occupied:
                    raise CrowdedError("two things overlap")
                self._occupied.add(cell)
                neighbours = self._viewers(cell)
                self._beside_track_cells.append((source, neighbours))
                for viewer in (cell, *neighbours):
                    path_seen_from[viewer].append(index)
        milestones_seen_from = defaultdict(list)
        if self._style.milestones:
            for index, cell, is_milestone in self._painted(pieces):
                if self._track_at.setdefault(cell, source) != source:
                    raise _too_close(self._track_at[cell], source)
                for viewer in (cell, *cell.neighbours) if is_milestone else ():
                    milestones_seen_from[viewer].append(index)

        for viewer in {**path_seen_from, **milestones_seen_from}:
            on_path = path_seen_from.get(viewer, [])
            indices = on_path + milestones_seen_from.get(viewer, [])
            part = self._part_seen_from.get(viewer)
            if part is not None:
                if not self._are_on_approaches(indices, link, length, part):
                    raise _too_close(part, source)
                continue
            other = self._track_seen_from.setdefault(viewer, source)
            if other != source or not self._is_one_stretch(on_path, indices, pieces):
                raise _too_close(other, source)

    def _painted(self, pieces: Mapping[int, Sequence[Cell]]) -> Iterator[tuple[int, Cell, bool]]:
        """Yield each cell of a track with its index, and then that cell's milestones with it."""
        for start, piece in pieces.items():
            for offset in range(1, len(piece) - 1):
                yield start + offset, piece[offset], False
                for cell in self._style.milestones_along(piece[offset - 1 : offset + 2]):
                    yield start + offset, cell, True

    def _are_on_approaches(self, indices: list[int], link: Link, length: int, part: str) -> bool:
        """Tell whether these cells of a track are all among its nearest to a part."""
        for index in indices:
            is_leaving = index < self._approach_length and part == link.source.part
            is_arriving = index >= length - self._approach_length and part == link.target.part
            if not is_leaving and not is_arriving:
                return False
        return True

    def _is_one_stretch(
        self, on_path: list[int], indices: list[int], pieces: Mapping[int, Sequence[Cell]]
    ) -> bool:
        """Tell whether cells of a track, seen directly or by their milestones, are a stretch."""
        # Where more than three cells meet at a vertex, a cell need not see all of its stretch.
        longest = len(on_path) if self._tiling.cells_at_vertex == 3 else self._longest_stretch
        if on_path and on_path[-1] - on_path[0] >= longest:
            return False
        # `rule_coverage` may try an arch's two feet apart, so no cell may see both. The second
        # starts at the index `max(pieces)`.
        return len(pieces) == 1 or not min(indices) <= max(pieces) < max(indices)

    def require_tracks_untouched(self) -> None:
        """Require that each cell of a track touches only the cell before and the cell after."""
        if self._style.milestones or self._tiling.neighbour_count > self._tiling.sides:
            # A track may then touch more. Beside a gadget, the gadget's simulator shows any harm.
            return
        for source, neighbours in self._beside_track_cells:
            if len(self._occupied.intersection(neighbours)) > 2:
                raise CrowdedError(f"something touches the track from {source}")


def _too_close(*things: str | End) -> CrowdedError:
    return CrowdedError(f"{' and '.join(sorted(set(map(str, things))))} come too close")
