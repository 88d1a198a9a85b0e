"""Splitting a pattern into parts, each of which goes its way as if the others were not there."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from hepta_kit.exploring.automaton import Automaton
from hepta_kit.model.pattern import Pattern
from hepta_kit.simulation.changes import ChangeStepper
from hepta_kit.tiling.interface import Cell

_Cells = dict[Cell, str]


def split(pattern: Pattern, automaton: Automaton, steps: int) -> list[Pattern]:
    """Split a pattern that lacks no rule into parts that leave each other alone for some steps.

    Cells that touch start in one part. The parts are then run apart, beside the whole. Wherever
    they do not add up to the whole, those nearby are joined, and the run starts again.
    """
    stepper = ChangeStepper(automaton.table.states.quiescent, automaton.next_state)
    whole = dict(pattern.cells)
    parts = _touching(whole)
    while len(parts) > 1:
        meetings = _first_meetings(stepper, whole, parts, steps)
        if not meetings:
            break
        parts = _joined(parts, meetings)
    return [Pattern(part, tiling=pattern.tiling) for part in parts]


def _touching(cells: _Cells) -> list[_Cells]:
    """Group the cells that are linked by a chain of neighbours."""
    numbers = {cell: number for number, cell in enumerate(cells)}
    meetings = [_parts_round(cell, numbers) for cell in cells]
    return _joined([{cell: state} for cell, state in cells.items()], meetings)


def _first_meetings(
    stepper: ChangeStepper, whole: _Cells, parts: Sequence[_Cells], steps: int
) -> list[set[int]]:
    """Return the numbers of the parts that meet, at the first step at which any do."""
    for _ in range(steps):
        numbers = {cell: number for number, part in enumerate(parts) for cell in part}
        whole = _after_a_step(stepper, whole)
        parts = [_after_a_step(stepper, part) for part in parts]
        balance = Counter(item for part in parts for item in part.items())
        balance.subtract(whole.items())
        meetings = [_parts_round(cell, numbers) for (cell, _), count in balance.items() if count]
        if meetings:
            return meetings
    return []


def _after_a_step(stepper: ChangeStepper, cells: _Cells) -> _Cells:
    step = stepper.next_step(cells, cells)
    after = dict(cells)
    stepper.apply(after, step.changes)
    # A cell that has no rule gets no state, so that it cannot agree with the whole.
    return after | dict.fromkeys(step.missing, "")


def _parts_round(cell: Cell, numbers: Mapping[Cell, int]) -> set[int]:
    return {numbers[near] for near in (cell, *cell.neighbours) if near in numbers}


def _joined(parts: Sequence[_Cells], meetings: Iterable[set[int]]) -> list[_Cells]:
    """Join the parts of each meeting, by union-find."""
    leaders = list(range(len(parts)))

    def leader(number: int) -> int:
        while leaders[number] != number:
            leaders[number] = number = leaders[leaders[number]]
        return number

    for first, *others in meetings:
        for other in others:
            leaders[leader(other)] = leader(first)
    joined: dict[int, _Cells] = {}
    for number, part in enumerate(parts):
        joined.setdefault(leader(number), {}).update(part)
    return list(joined.values())
