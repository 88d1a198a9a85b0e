"""The frames of a film: which steps it shows, from where, and what its legend must explain."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import attrs

from hepta_kit.cancelling import stop_if_cancelled
from hepta_kit.drawing.composition import Picture
from hepta_kit.drawing.disc import DiscPainter, View
from hepta_kit.errors import InputError
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.simulation.history import History
from hepta_kit.tiling.address import short_addresses
from hepta_kit.tiling.cell import Cell

MAX_FRAMES = 600


class Film(NamedTuple):
    """Some pictures, and the states that can be seen in them.

    Attributes:
        frames: The pictures.
        resting: The states of cells that have not changed yet, or never will again.
        passing: The states of cells on their way from one state to another.
    """

    frames: Sequence[Picture]
    resting: frozenset[str] = frozenset()
    passing: frozenset[str] = frozenset()


def film_steps(last: int, every: int, first: int = 0) -> range:
    """List the steps that a film shows. Raises `InputError` if they are too many to draw."""
    if every < 1:
        raise InputError(f"every must be at least 1, got {every}")
    count = (last - first) // every + 1
    if not 1 <= count <= MAX_FRAMES:
        raise InputError(
            f"a film has 1 to {MAX_FRAMES} frames, not {count:,}; "
            "choose other steps, or show only every few"
        )
    return range(first, last + 1, every)


def shoot(
    history: History,
    steps: Sequence[int],
    view: View,
    width: float,
    names: Mapping[Cell, str] | None = None,
) -> Film:
    """Draw a captioned picture for each step. Cells that lack a rule are crossed."""
    states = history.rules.states
    view = view.on(history.rules.tiling)
    painter = DiscPainter(states, view, width, names)
    views = following_views(history, view) if view.follow else []
    if not views:
        painter.share([history[step].cells for step in steps])
    frames = []
    resting = set()
    passing = set()
    for step in steps:
        stop_if_cancelled()
        caption = f"t = {history.first_step + step}"
        if views:
            center = views[step].center
            painter = DiscPainter(states, views[step], width, names)
            caption += f", {short_addresses([center])[center]}"
        crossed = {missing.cell for missing in history.missing if missing.step == step}
        if crossed:
            caption += ", no rule"
        frames.append(Picture(painter.paint(history[step].cells, crossed), caption))
        for place, state in painter.in_sight(history[step].cells).items():
            if _is_at_rest(history, step, place):
                resting.add(state)
            else:
                passing.add(state)
    return Film(frames, frozenset(resting), frozenset(passing))


def following_views(history: History, view: View) -> list[View]:
    """Centre each step's view on the locomotive's front, with its rear straight above.

    The view stays where it is until there is a locomotive, and whenever it has lost it.
    """
    track = history.rules.track if isinstance(history.rules, RuleSet) else None
    if track is None:
        raise InputError("there is no locomotive to follow, since the rule set has no [track]")
    view = view.on(history.rules.tiling)
    views = []
    is_found = False
    for step, frame in enumerate(history):
        candidates = _beside(view.center) if is_found else frame.cells
        fronts = [
            place
            for place in candidates
            if frame.cells.get(place) in list(track.colours) and _is_passing(history, step, place)
        ]
        if fronts:
            front = min(fronts, key=lambda place: place.route)
            behind = view.center if is_found else _rear(history, step, front)
            view = attrs.evolve(view, center=front, orientation=front.neighbours.index(behind))
        is_found = bool(fronts)
        views.append(view)
    return views


def _beside(place: Cell) -> tuple[Cell, ...]:
    """Return the neighbours that share a side with a cell, as those on a track do."""
    return place.neighbours[: place.tiling.sides]


def _rear(history: History, step: int, front: Cell) -> Cell:
    """Find the neighbour of a front that moves with it, or else its father."""
    for place in _beside(front):
        if place in history[step].cells and _is_passing(history, step, place):
            return place
    return front.neighbour(0)


def _is_at_rest(history: History, step: int, place: Cell) -> bool:
    """Tell whether a cell stays for a while in the state that it starts or ends the run with."""
    state = history[step].cells.get(place)
    at_ends = (history[0].cells.get(place), history[-1].cells.get(place))
    return state in at_ends and not _is_passing(history, step, place)


def _is_passing(history: History, step: int, place: Cell) -> bool:
    """Tell whether a cell has another state both at the step before and at the step after."""
    state = history[step].cells.get(place)
    others = [other for other in (step - 1, step + 1) if 0 <= other < len(history)]
    return all(history[other].cells.get(place) != state for other in others)
