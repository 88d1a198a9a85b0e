"""Finding objects within a radius by SAT, or showing that there are none."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from contextvars import copy_context
from importlib.util import find_spec
from itertools import count

import attrs

from hepta_kit.authoring.synthesis.effort import Cancelled, Effort
from hepta_kit.cancelling import stop_if_cancelled
from hepta_kit.errors import InputError, require_between, unknown
from hepta_kit.exploring.automaton import Automaton
from hepta_kit.exploring.identifying import GLIDER, OSCILLATOR, STILL, Identity
from hepta_kit.hooks.command import Progress
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.simulation.long_run import noting_interrupts
from hepta_kit.tiling.regions import disc_size

KINDS = (STILL, OSCILLATOR, GLIDER)
FOUND = "found"
IMPOSSIBLE = "impossible"
OUT_OF_TIME = "out of time"

DEFAULT_BUDGET = 300.0


@attrs.frozen
class SearchResult:
    """What a search found.

    Attributes:
        status: "found"; "impossible" if it was shown that there is no such object; or
            "out of time" if the search was not finished, whether or not it has found some.
        objects: The objects, each with a `pattern` that stays within the radius.

    Examples:
        >>> hk.search(hk.load_rules("B3/S"), "still", radius=2)
        SearchResult(status='impossible', objects=())
    """

    status: str
    objects: tuple[Identity, ...]


def search(
    rules: RuleTable,
    kind: str,
    *,
    radius: int,
    period: int | None = None,
    all: bool = False,
    budget: float = DEFAULT_BUDGET,
    progress: Progress | None = None,
) -> SearchResult:
    """Look for an object that stays within a disc, from step 0 to the step at which it is back.

    The whole of a pattern counts as the object, even if it has parts that never meet. Each object
    has been run on the reference stepper. Ctrl-C ends the search as if its time were up. This needs
    the `synthesis` extra.

    Args:
        rules: The table to apply. An object must need no rule that it lacks.
        kind: "still", "oscillator" or "glider".
        radius: The last ring that the object may touch.
        period: Its least period. By default, each is tried in turn.
        all: Whether to list every such object once, and not stop at the first.
        budget: The most seconds to take.
        progress: Is called with what is being searched, the number of objects found, and 0.

    Raises:
        InputError: If the arguments do not go together, or the disc is too large.

    Examples:
        >>> result = hk.search(hk.load_rules("life"), "still", radius=1, all=True)
        >>> result.status, [len(found.pattern) for found in result.objects]
        ('found', [3, 4, 7])
    """
    automaton = Automaton(rules)
    _check(automaton, kind, period, budget)
    deadline = time.monotonic() + budget
    objects: list[Identity] = []
    stage = "searching"

    def note_stage(text: str) -> None:
        nonlocal stage
        stage = text

    def is_over() -> bool:
        stop_if_cancelled()
        if progress:
            progress(f"{stage}; objects found", len(objects), 0)
        return interrupted.is_set() or time.monotonic() > deadline

    def collect() -> bool:
        with suppress(Cancelled):
            for found in _objects(automaton, kind, radius, period, Effort(is_over), note_stage):
                objects.append(found)
                if not all:
                    break
            return True
        return False

    # On the main thread, the SAT solver would install a Ctrl-C handler of its own.
    with noting_interrupts() as interrupted, ThreadPoolExecutor(1) as executor:
        is_finished = executor.submit(copy_context().run, collect).result()
    objects.sort(key=lambda found: (found.period, min(found.populations), found.code))
    status = FOUND if objects else IMPOSSIBLE
    return SearchResult(status if is_finished else OUT_OF_TIME, tuple(objects))


def _check(automaton: Automaton, kind: str, period: int | None, budget: float) -> None:
    if not find_spec("pysat"):
        raise InputError("a search needs an extra: pip install 'hepta-kit[synthesis]'")
    if kind not in KINDS:
        raise InputError(unknown("kind of object", kind, KINDS))
    if period is not None:
        require_between("a period", period, 1)
    if math.isnan(budget) or budget <= 0:
        raise InputError(f"the budget must be more than 0 seconds, got {budget}")
    if kind == GLIDER and not automaton.allows_motions:
        raise InputError(
            "this table treats the sides of a cell differently, so a moved copy of a pattern "
            "need not behave alike, and nothing counts as a glider"
        )


def _objects(
    automaton: Automaton,
    kind: str,
    radius: int,
    period: int | None,
    effort: Effort,
    note_stage: Callable[[str], None],
) -> Iterator[Identity]:
    """Yield every object, period by period. Raises `Cancelled` if that cannot be finished."""
    # This needs the extra, which has only now been looked for.
    from hepta_kit.exploring.sat import may_last_longer, most_cell_steps, objects_of_period

    cells = disc_size(radius, tiling=automaton.table.tiling)
    limit = most_cell_steps(automaton.table)
    shortest = period or 1
    if cells * shortest > limit:
        raise InputError(
            f"a disc of radius {radius} has {cells:,} cells, and the limit on cells times the "
            f"period is {limit:,}"
        )
    if kind == STILL:
        periods: Iterable[int] = [1] if period in (None, 1) else []
    elif period is None:
        periods = count(2 if kind == OSCILLATOR else 1)
    else:
        periods = [] if (kind, period) == (OSCILLATOR, 1) else [period]
    for tried in periods:
        if cells * tried > limit:
            raise Cancelled
        note_stage(f"period {tried}")
        yield from objects_of_period(automaton, kind, radius, tried, effort)
        has_more = period is None and kind != STILL
        if has_more and not may_last_longer(automaton, radius, tried, effort):
            return
