"""What a track is made of, and what a locomotive on it looks like.

A *path* is a row of cells, each sharing a side with the next. At every cell but the two ends it
has a *turn*: the number of sides, counter-clockwise, from the cell before to the cell after. The
other neighbours of that cell are counted in the same way, so each has a *position*. This is a
turn of 2 on the heptagrid, with a milestone at position 5:

            4   3
      (M) 5  cell  2 --> the cell after
            6   1
              0
              ^ the cell before

Where cells that share only a vertex are neighbours, they take the positions after the last side,
counter-clockwise from the vertex between positions 0 and 1.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import attrs

from hepta_kit.errors import InputError, shorten
from hepta_kit.tiling.cell import HEPTAGRID, Cell
from hepta_kit.tiling.interface import Tiling
from hepta_kit.tiling.regions import side_towards, turns_of

Milestones = Mapping[int, Mapping[str, Sequence[int]]]
"""For each turn that has milestones, their positions by state."""


def _sorted_turns(turns: Iterable[int] | None) -> tuple[int, ...] | None:
    return None if turns is None else tuple(sorted(set(turns)))


def _sorted_milestones(milestones: Milestones) -> Milestones:
    """Put milestones in one order and drop empty entries, so that equal styles compare equal."""
    return {
        turn: {state: tuple(sorted(set(found))) for state, found in by_state.items() if found}
        for turn, by_state in sorted(milestones.items())
        if any(by_state.values())
    }


@attrs.frozen(repr=False)
class TrackStyle:
    """How a rule set draws its tracks and locomotives, on any tiling.

    A track is a path of cells in one state. It may have *milestones*: fixed cells beside it,
    which are chosen by its turn. A locomotive is a word of states that moves along the path by
    one cell a step. The cells beside the path do not change as it passes.

    Attributes:
        state: The state of a track's cells. It may be the quiescent state.
        colours: The states that a locomotive's front can have.
        rear: The states that follow the front, in order. Any state may be among them.
        turns: The turns that a track may take. None stands for all at which it does not touch
            itself.
        milestones: For each turn, the positions of its milestones by state. A position is counted
            like a turn, so `{2: {"Y": [5]}}` puts a Y where a turn of 5 would have led.

    Examples:
        >>> hk.load_rules("margenstern6").track
        TrackStyle(state='Y', colours='BG', rear='R')
        >>> style = hk.TrackStyle("Y", "B", "W", milestones={2: {"Y": [5]}})
        >>> style.paint([hk.cell("1(1)"), hk.CENTER, hk.cell("1(3)")])
        {cell('1(6)'): 'Y', cell('1(1)'): 'Y', cell('0'): 'Y', cell('1(3)'): 'Y'}
    """

    state: str
    colours: str
    rear: str = ""
    turns: tuple[int, ...] | None = attrs.field(default=None, converter=_sorted_turns, kw_only=True)
    milestones: Milestones = attrs.field(
        factory=dict, converter=_sorted_milestones, kw_only=True, hash=False
    )

    def __repr__(self) -> str:
        shown = f"state={self.state!r}, colours={self.colours!r}, rear={self.rear!r}"
        if self.turns is not None:
            shown += f", turns={self.turns!r}"
        if self.milestones:
            shown += f", milestones={self.milestones!r}"
        return f"TrackStyle({shown})"

    def turns_on(self, tiling: Tiling = HEPTAGRID) -> tuple[int, ...]:
        """Return the turns that a track may take on a tiling, in rising order."""
        if self.turns is not None:
            return self.turns
        around = tiling.center.neighbours
        touching = around[0].neighbours
        return tuple(turn for turn in range(1, tiling.sides) if around[turn] not in touching)

    def straight_turns(self, tiling: Tiling = HEPTAGRID) -> tuple[int, int]:
        """Return the two turns that a track takes in alternation to run as straight as it may."""
        turns = self.turns_on(tiling) or range(1, tiling.sides)
        straight = tiling.sides / 2
        lower = max((turn for turn in turns if turn <= straight), default=min(turns))
        upper = min((turn for turn in turns if turn >= straight), default=max(turns))
        return lower, upper

    def milestones_at(self, turn: int) -> dict[int, str]:
        """Return the state of each milestone of a cell with this turn, by position."""
        by_state = self.milestones.get(turn, {})
        return {position: state for state, found in by_state.items() for position in found}

    def milestones_along(self, path: Sequence[Cell]) -> dict[Cell, str]:
        """Return the milestones of a path. Its two ends have no turn, and so no milestones."""
        return dict(self._each_milestone(path))

    def _each_milestone(self, path: Sequence[Cell]) -> Iterator[tuple[Cell, str]]:
        if not self.milestones:
            return
        for before, here, turn in zip(path, path[1:], turns_of(path), strict=False):
            for position, state in self.milestones_at(turn).items():
                yield cell_at(before, here, position), state

    def paint(self, path: Sequence[Cell]) -> dict[Cell, str]:
        """Return the cells of an idle track along a path, with its milestones.

        The path's own cells are listed even if the track's state is the quiescent one.
        """
        return {**self.milestones_along(path), **dict.fromkeys(path, self.state)}

    def locomotive(self, colour: str) -> str:
        """Return the states of a locomotive, from its front to its end."""
        return colour + self.rear

    def state_behind(self, locomotive: str, distance: int) -> str:
        """Return the state of the track's cell that lies `distance` cells behind a front.

        Args:
            locomotive: The states of the locomotive, from its front to its end.
            distance: 0 for the front itself. It is negative ahead of the front.
        """
        return locomotive[distance] if 0 <= distance < len(locomotive) else self.state

    @property
    def reach(self) -> int:
        """How far from its path a track has cells: 1 with milestones, and otherwise 0."""
        return 1 if self.milestones else 0

    @property
    def clearance(self) -> int:
        """The distance between two paths, from neighbour to neighbour, at which no cell sees both.

        That leaves room for the milestones of each, and for two blank cells between those.
        """
        return 2 * self.reach + 3

    def is_two_way(self, tiling: Tiling = HEPTAGRID) -> bool:
        """Tell whether a path has the same cells, and is allowed, in both directions."""
        turns = self.turns_on(tiling)
        around = tiling.center.neighbours
        for turn in turns:
            path = [around[0], tiling.center, around[turn]]
            if tiling.sides - turn not in turns or self.paint(path) != self.paint(path[::-1]):
                return False
        return True

    def fault_along(self, path: Sequence[Cell]) -> str | None:
        """Say why a path cannot be a track in this style, or return None if it can."""
        if len(set(path)) < len(path):
            return "the track passes through one cell twice"
        allowed = self.turns_on(path[0].tiling) if path else ()
        for here, turn in zip(path[1:], turns_of(path), strict=False):
            if turn not in allowed:
                return f"the track turns by {turn} at {_named(here)}, {_but_only(allowed)}"
        on_path = set(path)
        milestones: dict[Cell, str] = {}
        for place, state in self._each_milestone(path):
            if place in on_path:
                return f"a milestone falls on the track, at {_named(place)}"
            if milestones.setdefault(place, state) != state:
                return f"{_named(place)} is a milestone in two states"
        return None

    def require_fit(self, tiling: Tiling = HEPTAGRID) -> None:
        """Raise an `InputError` unless the turns and the milestones make sense on a tiling."""
        if self.turns == ():
            raise InputError("a track needs at least one turn that it may take")
        for turn in self.turns or ():
            if not 0 < turn < tiling.sides:
                raise InputError(f"a turn must be from 1 to {tiling.sides - 1}, got {turn}")
        for turn in self.milestones:
            self._require_milestones_fit(turn, tiling)

    def _require_milestones_fit(self, turn: int, tiling: Tiling) -> None:
        allowed = self.turns_on(tiling)
        if turn not in allowed:
            raise InputError(f"there are milestones for a turn of {turn}, {_but_only(allowed)}")
        positions = [position for found in self.milestones[turn].values() for position in found]
        for position in positions:
            subject = f"the milestone at {position} of a turn of {turn}"
            if position in (0, turn):
                raise InputError(f"{subject} is on the track itself")
            if not 0 < position < tiling.neighbour_count:
                raise InputError(f"{subject} must be at 1 to {tiling.neighbour_count - 1}")
            if positions.count(position) > 1:
                raise InputError(f"{subject} has two states")


def cell_at(before: Cell, here: Cell, position: int) -> Cell:
    """Return the neighbour of `here` at a position, for a path that comes from `before`."""
    tiling = here.tiling
    entry = side_towards(here, before)
    if position < tiling.sides:
        return here.neighbour((entry + position) % tiling.sides)
    at_vertices = here.neighbours[tiling.sides :]
    skipped = entry * len(at_vertices) // tiling.sides
    return at_vertices[(skipped + position - tiling.sides) % len(at_vertices)]


def _named(place: Cell) -> str:
    return f"cell {shorten(str(place))}"


def _but_only(allowed: Iterable[int]) -> str:
    return f"but a track may turn only by {', '.join(map(str, allowed))}"
