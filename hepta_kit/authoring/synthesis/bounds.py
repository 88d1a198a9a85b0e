"""The bounds of one SAT problem: which cells may do anything, and for how long.

The *window* is the set of cells that may take any state at any step. Outside it, tracks carry
plain locomotives and everything else stands still. The *delay* is how many steps a run may take
beyond those that a locomotive needs to cover the distance.
"""

from collections.abc import Collection, Iterable, Sequence
from enum import Flag, auto
from functools import lru_cache
from typing import NamedTuple

from hepta_kit.authoring.synthesis.problem import Task
from hepta_kit.tiling.cell import Cell


class Reach(Flag):
    """What a window holds besides junctions, dead ends and the cells that must change."""

    NOTHING_MORE = 0
    BODY = auto()
    """The gadget's cells that are not track, unknown or not, and the gaps in its tracks."""
    TRACK = auto()
    """The cells of track that touch any of the above."""
    BLANK = auto()
    """The cells that touch any of the above."""


REACHES = (
    Reach.NOTHING_MORE,
    Reach.BODY,
    Reach.TRACK,
    Reach.BODY | Reach.TRACK,
    Reach.BODY | Reach.TRACK | Reach.BLANK,
)
"""From the narrowest window to the widest."""


class Bounds(NamedTuple):
    """A window and a delay."""

    reach: Reach
    delay: int

    def is_within(self, other: "Bounds") -> bool:
        """Whether every run within these bounds is also within the other."""
        return self.reach in other.reach and self.delay <= other.delay


def describe_widest(max_delay: int) -> str:
    """The widest bounds, in words."""
    return (
        "the gadget's junctions, dead ends and cells off its tracks may do anything, and so may "
        "the track that touches them and the cells that touch any of those, short of the ports' "
        "ends; all other cells stand still, or carry a plain locomotive that the scenario sends "
        f"in or out; and a run is delayed by at most {max_delay} steps"
    )


@lru_cache(maxsize=2**14)
def neighbours(cell: Cell) -> tuple[Cell, ...]:
    """A cell's neighbours, remembered, as every formula asks for the same few hundred."""
    return cell.neighbours


def _side_neighbours(cell: Cell) -> tuple[Cell, ...]:
    """The neighbours along which a track can go on."""
    return neighbours(cell)[: cell.tiling.sides]


def track_cells(task: Task) -> list[Cell]:
    """The cells that are track when the run starts."""
    if task.style is None or not task.bench.scenario.enter:
        return []
    return [cell for cell, entry in task.idle.items() if entry == task.style.state]


def leads(task: Task) -> dict[str, list[Cell]]:
    """For each port, the cells of straight track that the bench lays outside it."""
    return task.bench.structure.leads()


def window(task: Task, reach: Reach) -> list[Cell]:
    """The cells that may take any state."""
    track = set(track_cells(task))
    outside = {cell for lead in leads(task).values() for cell in lead}
    cells = _must_change(task)
    for cell in track_cells(task):
        if sum(near in track for near in _side_neighbours(cell)) != 2 and cell not in outside:
            cells.append(cell)
    body = [cell for cell in {**task.idle, **task.goal} if cell not in track]
    body += [cell for cell in _touching(track_cells(task)) if _is_gap(cell, track)]
    if Reach.TRACK in reach:
        cells += [cell for cell in _touching([*cells, *body]) if cell in track]
    if Reach.BODY in reach:
        cells += body
    if Reach.BLANK in reach:
        cells += _touching(cells)
    # A circuit lays its own track from a port's end, so all round that must stay plain.
    plain = outside.union(_touching(outside)) if track else set()
    cells = [cell for cell in cells if cell not in plain]
    # How a locomotive vanishes at the end of the bench's track is for the rules to say.
    dead_ends = []
    for port, colour in task.bench.exits:
        rear = task.locomotive(port, colour)[1:]
        dead_ends += leads(task)[port][-max(len(rear), 1) :]
    return list(dict.fromkeys([*_must_change(task), *cells, *dead_ends]))


def _is_gap(cell: Cell, track: set[Cell]) -> bool:
    """Whether a cell lies between two stretches of track, so that a signal could jump by it."""
    is_track = [near in track for near in _side_neighbours(cell)]
    starts = [side for side, here in enumerate(is_track) if here and not is_track[side - 1]]
    return cell not in track and len(starts) > 1


def _must_change(task: Task) -> list[Cell]:
    cells = {**task.idle, **task.goal}
    return [cell for cell in cells if task.idle.get(cell) != task.goal.get(cell)]


def _touching(cells: Iterable[Cell]) -> list[Cell]:
    return [near for cell in cells for near in neighbours(cell)]


def in_sight_of(cells: Sequence[Cell]) -> list[tuple[Cell, ...]]:
    """Each cell that is one of these or touches one, followed by its neighbours."""
    return [(cell, *neighbours(cell)) for cell in dict.fromkeys([*cells, *_touching(cells)])]


def distances(sources: Iterable[Cell], passable: Collection[Cell]) -> dict[Cell, int]:
    """How many steps each passable cell is from the nearest source, by breadth-first search."""
    found = dict.fromkeys(sources, 0)
    queue = list(found)
    for cell in queue:
        for near in _side_neighbours(cell):
            if near in passable and near not in found:
                found[near] = found[cell] + 1
                queue.append(near)
    return found


def entering_fronts(task: Task) -> dict[Cell, str]:
    """Where each locomotive's front is at step 0, with its colour."""
    lead = leads(task)
    return {lead[port][0]: colour for port, colour in task.bench.scenario.enter.items()}


def last_step(task: Task, delay: int) -> int:
    """The step by which the run must have reached its goal."""
    scenario = task.bench.scenario
    if scenario.steps is not None:
        return scenario.steps
    # It takes the checker one step more to see that nothing moves.
    return min(_undelayed_steps(task) + delay, scenario.max_steps - 1)


def steps_to_leave(task: Task) -> dict[Cell, int]:
    """For each cell that a signal can pass, how far it is to the nearest way out that is used.

    A cell must be at rest that long before the end, so that it has no more time than the delay
    gives it, however long the bench's tracks are.
    """
    return distances(_ways_out(task), _passable(task))


def _ways_out(task: Task) -> list[Cell]:
    lead = leads(task)
    return [lead[port][-1] for port in task.bench.scenario.leave]


def _passable(task: Task) -> set[Cell]:
    """The cells by which distances are measured. They must not depend on the window."""
    passable = {*track_cells(task), *window(task, Reach.BODY | Reach.TRACK)}
    reached = distances(entering_fronts(task), passable)
    if any(cell not in reached for cell in [*_must_change(task), *_ways_out(task)]):
        # Some signal must cross blank cells.
        passable.update(window(task, REACHES[-1]))
    return passable


def _undelayed_steps(task: Task) -> int:
    """How long it takes to reach each cell that must change, and from there to leave."""
    changing = _must_change(task)
    if task.style is None or not task.bench.scenario.enter:
        return len(changing)
    arrival = distances(entering_fronts(task), _passable(task))
    onwards = steps_to_leave(task)
    ends = _ways_out(task) or window(task, Reach.NOTHING_MORE)
    locomotive = max(map(len, task.locomotives))
    steps = locomotive + max((arrival.get(cell, 0) for cell in ends), default=0)
    for cell in changing:
        steps = max(steps, arrival.get(cell, 0) + onwards.get(cell, 0))
    return steps
