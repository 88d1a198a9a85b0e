"""The bounds of one SAT problem: which cells may do anything, and for how long.

The *window* is the set of cells that may take any state at any step. Outside it, tracks carry
plain locomotives and everything else stands still. The *delay* is how many steps a run may take
beyond those that a locomotive needs to cover the distance.
"""

import random
from collections import Counter
from collections.abc import Collection, Container, Iterable, Sequence
from enum import Flag, auto
from functools import lru_cache
from typing import NamedTuple

from hepta_kit.authoring.synthesis.problem import Task
from hepta_kit.tiling.cell import Cell

_DELAYS = (0, 1, 2, 4, 6, 8, 12, 16, 24, 32, 48)

# No gadget of the bundled automata holds a locomotive up for longer than this.
_ROOMY_DELAY = 4


class Reach(Flag):
    """What a window holds besides junctions, dead ends and the cells that must change."""

    NOTHING_MORE = 0
    BODY = auto()
    """The gadget's cells that are not track, unknown or not, and the gaps in its tracks."""
    NOOKS = auto()
    """The blank cells that are hemmed in by three cells, two of them among the above."""
    TRACK = auto()
    """The cells of track that touch a junction, a dead end or the body."""
    EDGES = auto()
    """The blank cells that touch two cells of the body, the junctions and that track."""
    BLANK = auto()
    """The cells that touch the body or that track."""


ROOMY = Reach.BODY | Reach.NOOKS | Reach.TRACK
WIDEST = ROOMY | Reach.EDGES | Reach.BLANK


class Bounds(NamedTuple):
    """A window and a delay."""

    reach: Reach
    delay: int


class Ladder(NamedTuple):
    """Bounds to try in turn, as narrow ones need fewer rules. The last are the widest of all.

    Attributes:
        rungs: The bounds.
        roomy: The index of the first that are wide enough for most gadgets. From there on it is
            cheaper to revise earlier rules than to widen the bounds.
    """

    rungs: list[Bounds]
    roomy: int


def ladder(task: Task, max_delay: int, chance: random.Random) -> Ladder:
    """Make a ladder that widens the window and lengthens the delay, in a random order."""
    if task.bench.scenario.bends:
        return Ladder([Bounds(Reach.NOTHING_MORE, 0)], 0)
    delays = [delay for delay in _DELAYS if delay < max_delay] + [max_delay]
    short = [delay for delay in delays if delay <= _ROOMY_DELAY]
    reaches = chance.sample([Reach.BODY, Reach.NOOKS, Reach.TRACK], 3)
    rungs = [Bounds(Reach.NOTHING_MORE, short.pop(0))]
    while reaches or short:
        reach, delay = rungs[-1]
        if chance.randrange(len(reaches) + len(short)) < len(reaches):
            rungs.append(Bounds(reach | reaches.pop(), delay))
        else:
            rungs.append(Bounds(reach, short.pop(0)))
    narrow = _distinct(task, rungs)
    wide = [Bounds(ROOMY | Reach.EDGES, delay) for delay in delays if delay >= rungs[-1].delay]
    wide += [Bounds(WIDEST, rungs[-1].delay), Bounds(WIDEST, max_delay)]
    return Ladder(_distinct(task, [*narrow, *wide]), len(narrow) - 1)


def _distinct(task: Task, rungs: Sequence[Bounds]) -> list[Bounds]:
    """Leave out the bounds that allow a task just what those before them did."""
    allowed = [(frozenset(window(task, reach)), last_step(task, delay)) for reach, delay in rungs]
    return [rung for n, rung in enumerate(rungs) if n == 0 or allowed[n] != allowed[n - 1]]


def describe_widest(max_delay: int) -> str:
    """Put the widest bounds into words."""
    return (
        "the gadget's junctions, dead ends and cells off its tracks may do anything, and so may "
        "the track that touches them and the cells that touch any of those, short of the ports' "
        "ends; all other cells stand still, or carry a plain locomotive that the scenario sends "
        f"in or out; and a run is delayed by at most {max_delay} steps"
    )


@lru_cache(maxsize=2**14)
def neighbours(cell: Cell) -> tuple[Cell, ...]:
    """Return a cell's neighbours, remembered, as every formula asks for the same few hundred."""
    return cell.neighbours


def side_neighbours(cell: Cell) -> tuple[Cell, ...]:
    """Return the neighbours along which a track can go on."""
    return neighbours(cell)[: cell.tiling.sides]


@lru_cache(maxsize=2**10)
def window(task: Task, reach: Reach) -> tuple[Cell, ...]:
    """Return the cells that may take any state."""
    track = set(task.track)
    outside = {cell for lead in task.bench.leads.values() for cell in lead}
    cells = _must_change(task)
    for cell in task.track:
        if sum(near in track for near in side_neighbours(cell)) != 2 and cell not in outside:
            cells.append(cell)
    drawn = {**task.idle, **task.goal}
    body = [cell for cell in drawn if cell not in track and cell not in task.milestones]
    body += [cell for cell in _touching(task.track) if _is_gap(cell, track)]
    heart = dict.fromkeys([*cells, *body])
    if Reach.TRACK in reach:
        cells += [cell for cell in _touching(heart) if cell in track]
    if Reach.BODY in reach:
        cells += body
    touches = Counter(_touching(dict.fromkeys(cells)))
    if Reach.BLANK in reach:
        cells += touches
    elif Reach.EDGES in reach:
        cells += [cell for cell, count in touches.items() if count > 1 and cell not in drawn]
    if Reach.NOOKS in reach:
        cells += [cell for cell in _touching(heart) if _is_nook(cell, heart, drawn)]
    # A circuit lays its own track from a port's end, so all round that must stay plain.
    plain = outside.union(_touching(outside)) if track else set()
    cells = [cell for cell in cells if cell not in plain and cell not in task.bench.ends.held]
    return tuple(dict.fromkeys([*_must_change(task), *cells, *_dead_ends(task)]))


def _dead_ends(task: Task) -> list[Cell]:
    """Return the last cells of the leads in use, where the rules make a locomotive vanish."""
    if task.bench.ends.held:
        return []
    cells = []
    for port, colour in task.bench.exits:
        rear = task.locomotive(port, colour)[1:]
        cells += task.bench.leads[port][-max(len(rear), 1) :]
    return cells


def _is_nook(cell: Cell, heart: Container[Cell], drawn: Container[Cell]) -> bool:
    around = neighbours(cell)
    is_hemmed_in = sum(near in drawn for near in around) >= 3
    return cell not in drawn and is_hemmed_in and sum(near in heart for near in around) >= 2


def _is_gap(cell: Cell, track: set[Cell]) -> bool:
    """Tell whether a cell lies between two stretches of track, where a signal could jump."""
    is_track = [near in track for near in side_neighbours(cell)]
    starts = [side for side, here in enumerate(is_track) if here and not is_track[side - 1]]
    return cell not in track and len(starts) > 1


def _must_change(task: Task) -> list[Cell]:
    cells = {**task.idle, **task.goal}
    return [cell for cell in cells if task.idle.get(cell) != task.goal.get(cell)]


def _touching(cells: Iterable[Cell]) -> list[Cell]:
    return [near for cell in cells for near in neighbours(cell)]


def in_sight_of(cells: Sequence[Cell], held: Container[Cell]) -> list[tuple[Cell, ...]]:
    """Return each cell that needs a rule and sees one of these, followed by its neighbours."""
    seeing = dict.fromkeys([*cells, *_touching(cells)])
    return [(cell, *neighbours(cell)) for cell in seeing if cell not in held]


def distances(sources: Iterable[Cell], passable: Collection[Cell]) -> dict[Cell, int]:
    """Count the steps from the nearest source to each passable cell, by breadth-first search."""
    found = dict.fromkeys(sources, 0)
    queue = list(found)
    for cell in queue:
        for near in side_neighbours(cell):
            if near in passable and near not in found:
                found[near] = found[cell] + 1
                queue.append(near)
    return found


def entering_fronts(task: Task) -> dict[Cell, str]:
    """Return where each locomotive's front is at step 0, with its colour."""
    lead = task.bench.leads
    return {lead[port][0]: colour for port, colour in task.bench.scenario.enter.items()}


def last_step(task: Task, delay: int) -> int:
    """Return the step by which the run must have reached its goal."""
    scenario = task.bench.scenario
    if scenario.steps is not None:
        return scenario.steps
    # It takes the checker one step more to see that nothing moves.
    return min(_undelayed_steps(task) + delay, scenario.max_steps - 1)


def steps_to_leave(task: Task) -> dict[Cell, int]:
    """Return how far each cell that a signal can pass is from the nearest way out in use.

    A cell must be at rest that long before the end, so that it has no more time than the delay
    gives it, however long the bench's tracks are.
    """
    return distances(_ways_out(task), _passable(task))


def _ways_out(task: Task) -> list[Cell]:
    lead = task.bench.leads
    return [lead[port][-1] for port in task.bench.scenario.leave]


@lru_cache(maxsize=2**8)
def _passable(task: Task) -> set[Cell]:
    """Return the cells by which distances are measured. They must not depend on the window."""
    passable = {*task.track, *window(task, Reach.BODY | Reach.TRACK)}
    reached = distances(entering_fronts(task), passable)
    if any(cell not in reached for cell in [*_must_change(task), *_ways_out(task)]):
        # Some signal must cross blank cells.
        passable.update(window(task, WIDEST))
    return passable


@lru_cache(maxsize=2**8)
def _undelayed_steps(task: Task) -> int:
    """Count the steps to reach each cell that must change, and from there to leave."""
    changing = _must_change(task)
    if task.style is None or not task.bench.scenario.enter:
        return len(changing)
    arrival = distances(entering_fronts(task), _passable(task))
    onwards = steps_to_leave(task)
    junctions = window(task, Reach.NOTHING_MORE)

    def by_way_of(cell: Cell) -> int:
        return arrival.get(cell, 0) + onwards.get(cell, 0)

    journeys = [arrival.get(cell, 0) for cell in _ways_out(task) or junctions]
    journeys += map(by_way_of, changing)
    # A locomotive that leaves by the track it came on has to turn round somewhere.
    turning = [cell for cell in junctions if cell in arrival and cell not in _dead_ends(task)]
    journeys.append(min(map(by_way_of, turning), default=0))
    return max(map(len, task.locomotives)) + max(journeys)
