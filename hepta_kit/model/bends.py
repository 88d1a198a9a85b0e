"""A few short tracks that show every bend of a track style.

A track may be of any length, but a cell sees only a little of it. What it sees is its *view*: for
itself and each neighbour, a milestone, a blank, or a cell of the track with its number along the
path. Two cells with the same view need the same rules as a locomotive passes. There are finitely
many views, so a table that serves a few well-chosen tracks serves them all.

That holds for tracks that keep away from themselves. Such a track does not touch itself, and goes
no further round a cell than it must to skirt a disc. On the heptagrid that is half way round, so it
takes at most two like sharp turns in a row.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache, lru_cache
from itertools import cycle, islice

from hepta_kit.cancelling import stop_if_cancelled
from hepta_kit.errors import InputError
from hepta_kit.model.track import TrackStyle
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.interface import Tiling
from hepta_kit.tiling.regions import turns_of, walk

MAX_PATHS = 300_000
"""How many paths past a cell may be looked at. Milestones on the heptagrid make about 6,000."""

Turns = tuple[int, ...]
View = tuple[str | int, ...]
"""What a cell and then its neighbours hold: a number on the track, a milestone, or "" if blank."""

# After this many straight cells, nothing further along is in sight of a bend.
_RUN_UP = 4


@lru_cache(maxsize=32)
def bends_of(style: TrackStyle, tiling: Tiling) -> tuple[Turns, ...]:
    """Return sequences of turns, shortest first, whose tracks give every view between them."""
    chosen = []
    covered: set[View] = set()
    for turns, view in sorted(_views_of_center(style, tiling), key=lambda found: len(found[0])):
        if view in covered:
            continue
        path = path_through(turns, style, tiling)
        if is_clear(path, style):
            views = views_along(path, style)
            if not views <= covered:
                chosen.append(turns)
                covered |= views
    return tuple(chosen)


def path_through(turns: Turns, style: TrackStyle, tiling: Tiling) -> list[Cell]:
    """Return a path that takes some turns from cell 0 on, with straight track before and after."""
    lower, upper = style.straight_turns(tiling)
    before = tiling.center.neighbours[0]
    backwards = islice(cycle([tiling.sides - upper, tiling.sides - lower]), _RUN_UP)
    onwards = [*turns, *islice(cycle([lower, upper]), _RUN_UP)]
    approach = walk(tiling.center, before, backwards)
    return [*reversed(approach), before, tiling.center, *walk(before, tiling.center, onwards)]


def is_clear(path: Sequence[Cell], style: TrackStyle) -> bool:
    """Tell whether a path is a track that keeps away from itself."""
    if style.fault_along(path):
        return False
    tiling = path[0].tiling
    first_seen: dict[Cell, int] = {}
    number_of = {place: number for number, place in enumerate(path)}
    for number, place in enumerate(path):
        for near in place.neighbours:
            if number - first_seen.setdefault(near, number) > furthest_round(tiling):
                return False
            # A turn that the style allows may bring the cells before and after it together.
            if number - number_of.get(near, number) > 2:
                return False
    return True


def furthest_round(tiling: Tiling) -> int:
    """Count the steps for which a track may stay beside one cell.

    That is half way round it, or as far as a path that skirts a disc goes round a cell of its rim.
    """
    sides = tiling.sides
    per_side = tiling.cells_at_vertex - 2
    half_way = sides * per_side // 2
    if per_side == 1:
        # Such a cell lies against its father and two cells of its own ring.
        return max(sides - 4, half_way)
    # It may lie against its father alone. With vertex neighbours a disc is smoother, but the cell
    # sees the path for longer.
    at_corners = per_side - 2 if tiling.neighbours == "vertices" else 0
    return max((sides - 2) * per_side + at_corners, half_way)


def views_along(path: Sequence[Cell], style: TrackStyle) -> set[View]:
    """Return the views of a track, each in the least of its rotations."""
    return {_least_rotation(view, path[0].tiling.sides) for view in spelled_views(path, style)}


def spelled_views(path: Sequence[Cell], style: TrackStyle) -> list[View]:
    """Return the view of each cell that sees a track but cannot see that it ends."""
    contents = _contents(path, style)
    by_the_ends = {path[0], path[-1]}
    for _ in range(1 + style.reach):
        by_the_ends |= {near for place in by_the_ends for near in place.neighbours}
    viewers = {near: None for place in contents for near in (place, *place.neighbours)}
    views = (_view(place, contents) for place in viewers if place not in by_the_ends)
    return list(dict.fromkeys(views))


def _contents(path: Sequence[Cell], style: TrackStyle) -> dict[Cell, str | int]:
    return {**style.milestones_along(path), **{place: n for n, place in enumerate(path)}}


def _view(place: Cell, contents: Mapping[Cell, str | int]) -> View:
    """Return a cell's view, with the track numbered from the first cell that it sees."""
    seen = [contents.get(each, "") for each in (place, *place.neighbours)]
    first = min((entry for entry in seen if isinstance(entry, int)), default=0)
    return tuple(entry - first if isinstance(entry, int) else entry for entry in seen)


@lru_cache(maxsize=2**14)
def _least_rotation(view: View, sides: int) -> View:
    by_side = view[1 : 1 + sides]
    by_vertex = view[1 + sides :]
    rotations = []
    for turn in range(sides):
        skipped = turn * len(by_vertex) // sides
        turned = by_side[turn:] + by_side[:turn] + by_vertex[skipped:] + by_vertex[:skipped]
        rotations.append((view[0], *turned))
    return min(rotations, key=repr)


def _views_of_center(style: TrackStyle, tiling: Tiling) -> Iterator[tuple[Turns, View]]:
    """Yield the turns of each path that passes near cell 0, with the view that it gives there."""
    for count, path in enumerate(_paths_past_center(style, tiling)):
        if count == MAX_PATHS:
            raise InputError(
                f"this track has over {MAX_PATHS:,} ways to bend, which is past the limit; "
                "list fewer turns in [track]"
            )
        stop_if_cancelled()
        view = _view(tiling.center, _contents(path, style))
        yield tuple(turns_of(path)), _least_rotation(view, tiling.sides)


def _paths_past_center(style: TrackStyle, tiling: Tiling) -> Iterator[list[Cell]]:
    """Yield each path, up to rotation, that enters the disc in which cell 0 could see it."""
    radius = tiling.cells_at_vertex // 2 + style.reach
    # The longest stretch that a cell may see, the way in and out, and room to lay a milestone.
    longest = furthest_round(tiling) + 1 + 2 * (radius - 1) + 2 * style.reach
    turns = style.turns_on(tiling)
    sides_of = cache(lambda place: place.neighbours[: tiling.sides])

    def continued(path: list[Cell]) -> Iterator[list[Cell]]:
        if path[-1].level > radius:
            yield path
        elif len(path) <= longest + 1:
            around = sides_of(path[-1])
            entry = around.index(path[-2])
            for turn in turns:
                following = around[(entry + turn) % tiling.sides]
                if not any(near in path[:-2] for near in (following, *sides_of(following))):
                    yield from continued([*path, following])

    rim = [tiling.center.sons[0]]
    for _ in range(radius - 1):
        rim = [son for father in rim for son in father.sons]
    for first in rim:
        for outside in sides_of(first):
            if outside.level > radius:
                yield from continued([outside, first])
