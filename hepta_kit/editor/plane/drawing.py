"""Changing a drawing: painting cells, laying tracks and marking ports.

The rule set's `TrackStyle` says what a track looks like. A plain track can be read off the cells.
A blank one cannot, nor one whose milestones may be in its own state, so a scene keeps their paths.
"""

from collections.abc import Iterable, Mapping
from itertools import count, groupby
from typing import Literal, NamedTuple

import attrs

from hepta_kit.authoring.editing.tracks import TAIL_LENGTH, clear_path
from hepta_kit.editor.plane.scene import Scene, TrackPath
from hepta_kit.editor.refusals import refusal
from hepta_kit.errors import InputError
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.structure import Port, Structure
from hepta_kit.model.track import TrackStyle
from hepta_kit.tiling.cell import Cell


def style_of(rules: RuleSet) -> TrackStyle:
    """Return the rule set's track style, or refuse if it has none."""
    if rules.track is None:
        raise InputError("first say, under States, what tracks are made of")
    return rules.track


def painted(
    scene: Scene,
    rules: RuleSet,
    cells: Mapping[Cell, str],
    *,
    ports: Iterable[Port] = (),
    unknown: Iterable[Cell] = (),
) -> Scene:
    """Paint some cells, which are then no longer unknown, and mark more ports and unknown cells.

    Erasing a cell cuts the tracks through it. A port keeps the part of its track outside the cut.
    """
    pattern = scene.pattern.painted(cells).under(rules)
    erased = {cell for cell in cells if cell not in pattern.cells}
    paths = [piece for path in scene.paths for piece in _pieces(path, erased)]
    kept_ports = [
        attrs.evolve(port, track=piece)
        for port in scene.ports
        for piece in _pieces(port.track, erased)
        if port.end in piece
    ]
    kept_unknown = [cell for cell in scene.unknown if cell not in cells]
    return attrs.evolve(
        scene,
        pattern=pattern,
        ports=_with_distinct_names([*kept_ports, *ports]),
        unknown=tuple(dict.fromkeys([*kept_unknown, *unknown])),
        paths=tuple(paths),
    )


def _pieces(path: TrackPath, erased: set[Cell]) -> list[TrackPath]:
    """Cut a path at some cells, and keep the pieces that are long enough to have a direction."""
    runs = (tuple(run) for is_erased, run in groupby(path, erased.__contains__) if not is_erased)
    return [run for run in runs if len(run) > 1]


def _with_distinct_names(ports: Iterable[Port]) -> tuple[Port, ...]:
    """Put a number after the name of each port that an earlier one shares it with."""
    named: dict[str, Port] = {}
    for port in ports:
        numbered = (f"{port.name}-{number}" for number in count(2))
        name = port.name
        while name in named:
            name = next(numbered)
        named[name] = attrs.evolve(port, name=name)
    return tuple(named.values())


# The ends of tracks


class _TrackEnd(NamedTuple):
    """The cells that lead inwards from a track's last, and the ways in which it may be run."""

    inwards: TrackPath
    may_arrive: bool = True
    may_leave: bool = True


_NO_TRACK = _TrackEnd(())


def _needs_paths(style: TrackStyle, rules: RuleSet) -> bool:
    return bool(style.milestones) or style.state == rules.states.quiescent


def _track_end(scene: Scene, rules: RuleSet, cell: Cell) -> _TrackEnd:
    """Describe the track that ends at a cell, or return `_NO_TRACK` if none does."""
    style = style_of(rules)
    through = [(track, track.index(cell)) for track in scene.tracks if cell in track]
    if through and _needs_paths(style, rules):
        behind = [track[:index][::-1] for track, index in through if index]
        ahead = [track[index + 1 :] for track, index in through if cell is not track[-1]]
        if len({way[0] for way in (*behind, *ahead)}) > 1:
            return _NO_TRACK
        inwards = max((*behind, *ahead), key=len)
        if style.is_two_way(rules.tiling):
            return _TrackEnd(inwards)
        return _TrackEnd(inwards, may_arrive=bool(behind), may_leave=bool(ahead))
    by_sides = cell.neighbours[: cell.tiling.sides]
    on_track = tuple(near for near in by_sides if scene.pattern.get(near) == style.state)
    is_end = scene.pattern.get(cell) == style.state and len(on_track) == 1
    return _TrackEnd(on_track) if is_end else _NO_TRACK


# Laying tracks


def with_track(scene: Scene, rules: RuleSet, start: Cell, end: Cell, state: str) -> Scene:
    """Lay a track between two cells. `state` is used only if the rule set has no track style."""
    style = rules.track
    if style is None:
        return painted(
            scene, rules, dict.fromkeys(clear_path(start, end, scene.cells_in_use), state)
        )

    first = _track_end(scene, rules, start)
    last = _track_end(scene, rules, end)
    if not (first.may_arrive and last.may_leave):
        if not (last.may_arrive and first.may_leave):
            raise InputError("these tracks are one-way, and run against each other")
        return with_track(scene, rules, end, start, state)
    behind = first.inwards[::-1]
    ahead = last.inwards
    path = clear_path(
        start,
        end,
        _kept_clear(scene, style, (start, end)),
        style,
        behind=behind[1 - TAIL_LENGTH :],
        ahead=ahead[: TAIL_LENGTH - 1],
    )

    # What is drawn beside a port stays, as a gadget's own cells do in a file.
    milestones = style.milestones_along([*behind[-1:], *path, *ahead[:1]])
    cells = {cell: each for cell, each in milestones.items() if cell not in scene.pattern.cells}
    laid = painted(scene, rules, cells | dict.fromkeys(path, style.state))
    paths = scene.paths
    if _needs_paths(style, rules) and len(path) > 1:
        whole = (*behind, *path, *ahead)
        paths = (*(other for other in paths if not set(other) <= set(whole)), whole)
    return attrs.evolve(laid, ports=_ports_after_laying(scene, tuple(path)), paths=paths)


def _kept_clear(scene: Scene, style: TrackStyle, ends: TrackPath) -> list[Cell]:
    """List what a new track avoids. A port that it does not join must stay in reach by its lead."""
    others = [port for port in scene.ports if port.end not in ends]
    leads = Structure(scene.pattern, others, style).leads().values()
    free = [lead for lead in leads if set(ends).isdisjoint(lead)]
    return [*scene.cells_in_use, *(cell for lead in free for cell in lead)]


def _ports_after_laying(scene: Scene, path: TrackPath) -> tuple[Port, ...]:
    """Move a port to the far end of a track that lengthens it. One that is joined up is gone."""
    in_use = set(scene.cells_in_use)
    ports = []
    for port in scene.ports:
        if port.end not in (path[0], path[-1]) or len(path) == 1:
            ports.append(port)
            continue
        lead = (path if port.end is path[0] else path[::-1])[1:]
        if lead[-1] not in in_use:
            ports.append(attrs.evolve(port, track=port.along(lead)))
    return tuple(ports)


# Marking ports


def without_port(scene: Scene, end: Cell, name: str) -> Scene:
    """Take away the port of a name that ends at a cell, or else all that end there."""
    there = [port for port in scene.ports if port.end is end]
    going = [port for port in there if port.name == name] or there
    ports = tuple(port for port in scene.ports if port not in going)
    return attrs.evolve(scene, ports=ports)


def port_replaced(scene: Scene, end: Cell, name: str, direction: str) -> Port | None:
    """Find the port that is being marked again. On a two-way track, two may end at one cell."""
    there = [port for port in scene.ports if port.end is end]
    there.sort(key=lambda port: (port.name != name, port.direction != direction))
    return next(iter(there), None)


def with_port(
    scene: Scene,
    rules: RuleSet,
    end: Cell,
    name: str,
    direction: Literal["in", "out"],
    colours: str,
) -> Scene:
    """Mark the end of a track as a port. It takes the place of any other of its name."""
    style = style_of(rules)
    if not set(colours) <= set(style.colours):
        raise refusal("colours", f"a locomotive is {' or '.join(style.colours)}")
    old = port_replaced(scene, end, name, direction)
    if old and old.direction == direction:
        port = attrs.evolve(old, name=name, colours=colours)
    else:
        inwards = (end, *_inside_of_port(scene, rules, end, direction))
        port = Port(name, direction, inwards if direction == "in" else inwards[::-1], colours)
    # It keeps its place among the ports, so that it does in the gadget's table too.
    ports = [port if each is old or each.name == name else each for each in scene.ports]
    return attrs.evolve(scene, ports=tuple(dict.fromkeys([*ports, port])))


def _inside_of_port(scene: Scene, rules: RuleSet, end: Cell, direction: str) -> TrackPath:
    style = style_of(rules)
    is_blank = style.state == rules.states.quiescent
    track = _track_end(scene, rules, end)
    if not track.inwards:
        kind = "that the Track tool has laid" if is_blank else f"of {style.state} cells"
        raise InputError(f"a port is the last cell of a track {kind}")
    if not (track.may_leave if direction == "in" else track.may_arrive):
        other = "out" if direction == "in" else "in"
        raise refusal("direction", f"this track is one-way, and was laid to be a way {other} here")
    # A file shows a blank track only through its ports, so those take all of it.
    return track.inwards if is_blank else track.inwards[:1]
