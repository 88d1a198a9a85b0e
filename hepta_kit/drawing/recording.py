"""A run kept as what each frame changes, with all that a player needs to draw it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import chain, pairwise

import attrs

from hepta_kit.cancelling import stop_if_cancelled
from hepta_kit.drawing.atlas import MAX_ATLAS_CELLS, Link, links, with_ancestors
from hepta_kit.drawing.disc import View
from hepta_kit.drawing.palette import colours, ink_on
from hepta_kit.errors import InputError
from hepta_kit.hooks.engine import MissingRule, MissingRuleError, prepare
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.simulation.changes import ChangeStepper, NextStep
from hepta_kit.simulation.history import History
from hepta_kit.tiling.address import short_addresses
from hepta_kit.tiling.cell import Cell

MAX_RECORDED_STEPS = 1_000_000
MAX_RECORDED_CHANGES = 3_000_000

_NEIGHBOURHOODS_REMEMBERED = 2**16
_CHANGES_AT_A_TIME = 4000

_Changes = Mapping[Cell, str]


@attrs.frozen(repr=False)
class Recording:
    """A run as a list of changes, which `export` writes as a `player`.

    It costs in proportion to what moves, so it can hold far longer runs than a `History`. Make
    one with `of_run` or `of_history`. Cells are known by their indices in `links`.

    Attributes:
        title: What the run is called, if anything.
        view: How it is shown at first.
        center: The index of the view's middle cell.
        sides: How many sides a cell has.
        cells_at_vertex: How many cells meet at a vertex.
        links: For each cell, its links to cells that share a corner with it. Each link has the
            `corner`, the clockwise `turns` round it, the `other` cell and that one's
            `other_corner`. Side i runs counter-clockwise from corner i.
        addresses: The address of each cell that is not always quiescent. Long ones are cut short.
        colours: For each state's letter, its colour and a colour for text on it.
        steps: The number of the step that each frame shows.
        frames: The cells that take a new state in each frame. Before the first, all are quiescent.
        missing: The cells of the last frame that have no rule, if that is why it is the last.
        crossed: The indices of those cells.

    Examples:
        >>> life = hk.load_rules("life")
        >>> line = hk.Pattern.from_states({"1": ["1(7)", "0", "1(2)"]})
        >>> recording = hk.Recording.of_run(line, life, steps=1)
        >>> {recording.addresses[cell]: state for cell, state in recording.frames[1].items()}
        {'1(1)': '1', '1(2)': '0', '1(7)': '0'}
    """

    title: str
    view: View
    center: int
    sides: int
    cells_at_vertex: int
    links: tuple[tuple[Link, ...], ...]
    addresses: Mapping[int, str]
    colours: Mapping[str, tuple[str, str]]
    steps: tuple[int, ...]
    frames: tuple[Mapping[int, str], ...]
    missing: tuple[MissingRule, ...]
    crossed: tuple[int, ...]

    @classmethod
    def of_run(
        cls,
        pattern: Pattern,
        rules: RuleTable,
        steps: int,
        view: View = View(),
        title: str = "",
        *,
        every: int = 1,
    ) -> Recording:
        """Run a pattern and record it. If a rule is missing, the recording ends there.

        Args:
            pattern: The start.
            rules: The table.
            steps: How many steps to take.
            view: How it is shown at first. It must be of the whole disc.
            title: What to call it.
            every: The number of steps from one frame to the next. The last step is always kept.

        Raises:
            InputError: The run passes a limit on steps, cells or changes.
        """
        _require_recordable(steps, view, every)
        start = prepare(pattern, rules).pattern
        changes, missing = _run(start, rules, steps)
        return _recording(changes, missing, rules, view, title, every, first_step=0)

    @classmethod
    def of_history(
        cls, history: History, view: View = View(), title: str = "", *, every: int = 1
    ) -> Recording:
        """Record a run that has been made already. The other arguments are those of `of_run`."""
        _require_recordable(len(history) - 1, view, every)
        changes = list(_differences(history))
        _require_few_changes(sum(map(len, changes)), len(history) - 1)
        return _recording(
            changes, history.missing, history.rules, view, title, every, history.first_step
        )

    def __repr__(self) -> str:
        return f"<Recording: steps {self.steps[0]} to {self.steps[-1]}>"


def _require_recordable(steps: int, view: View, every: int) -> None:
    if not 0 <= steps <= MAX_RECORDED_STEPS:
        raise InputError(f"a recording has 0 to {MAX_RECORDED_STEPS:,} steps, not {steps:,}")
    if every < 1:
        raise InputError(f"every must be at least 1, got {every}")
    if view.projection != "disc" or view.radius is not None or view.labels == "number":
        raise InputError(
            "a recording is shown in the whole disc, "
            "so it takes no other projection, no radius and no numbers of sectors"
        )


def _require_few_changes(count: int, step: int) -> None:
    if count > MAX_RECORDED_CHANGES:
        raise InputError(
            f"a recording holds {MAX_RECORDED_CHANGES:,} changes of a cell at most, "
            f"and this run has more by step {step:,}; record fewer steps"
        )


def _require_few_used(count: int, step: int) -> None:
    if count > MAX_ATLAS_CELLS:
        raise InputError(
            f"a recording holds {MAX_ATLAS_CELLS:,} cells at most, and this run has used "
            f"{count:,} by step {step:,}; record fewer steps, or a smaller pattern"
        )


def _run(
    start: Pattern, rules: RuleTable, steps: int
) -> tuple[list[_Changes], tuple[MissingRule, ...]]:
    """Run a pattern, and return what each step changes.

    If missing rules end the run early, they are returned too.
    """
    next_state = lru_cache(_NEIGHBOURHOODS_REMEMBERED)(rules.next_state)
    stepper = ChangeStepper(rules.states.quiescent, next_state)
    cells = dict(start.cells)
    changes: list[_Changes] = [start.cells]
    count = len(cells)
    used = set(cells)
    for step in range(steps):
        stop_if_cancelled()
        following = NextStep({}, {})
        changed = list(changes[-1])
        # One step can use many times the limit, so it is taken a part at a time.
        for first in range(0, len(changed), _CHANGES_AT_A_TIME):
            _require_few_used(len(used), step)
            part = stepper.next_step(cells, changed[first : first + _CHANGES_AT_A_TIME])
            following.changes.update(part.changes)
            following.missing.update(part.missing)
            if not following.missing:
                used.update(part.changes)
        if following.missing:
            return changes, MissingRuleError(rules, step, following.missing).missing
        stepper.apply(cells, following.changes)
        changes.append(following.changes)
        count += len(following.changes)
        _require_few_changes(count, step + 1)
    return changes, ()


def _differences(history: History) -> Iterator[_Changes]:
    """Give the first frame of a history, and then how each differs from the one before."""
    quiescent = history.rules.states.quiescent
    yield history[0].cells
    for before, after in pairwise(frame.cells for frame in history):
        gone = {place: quiescent for place in before if place not in after}
        yield gone | {place: state for place, state in after.items() if before.get(place) != state}


def _recording(
    changes: Sequence[_Changes],
    missing: tuple[MissingRule, ...],
    rules: RuleTable,
    view: View,
    title: str,
    every: int,
    first_step: int,
) -> Recording:
    view = view.on(rules.tiling)
    last = len(changes) - 1
    shown = [*range(0, last, every), last]
    lacking = [each.cell for each in missing]
    used = dict.fromkeys(chain(lacking, *changes))
    # The limit is checked first, since spelling addresses is slow.
    with_ancestors(used)
    # Addresses come in a fixed order, so the indices do not depend on the order of any set.
    addresses = short_addresses(used)
    indices = with_ancestors([view.center, *addresses])

    frames = []
    for previous, step in pairwise([-1, *shown]):
        frame = {
            indices[place]: state
            for changed in changes[previous + 1 : step + 1]
            for place, state in changed.items()
        }
        frames.append(dict(sorted(frame.items())))
    fills = colours(rules.states, view.palette)
    return Recording(
        title=title,
        view=view,
        center=indices[view.center],
        sides=rules.tiling.sides,
        cells_at_vertex=rules.tiling.cells_at_vertex,
        links=tuple(links(place, indices) for place in indices),
        addresses={indices[place]: address for place, address in addresses.items()},
        colours={letter: (fill, ink_on(fill)) for letter, fill in fills.items()},
        steps=tuple(first_step + step for step in shown),
        frames=tuple(frames),
        missing=missing,
        crossed=tuple(indices[place] for place in lacking),
    )
