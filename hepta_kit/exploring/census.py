"""A census: running many random soups, and counting the objects that they leave."""

import threading
import time
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import attrs

from hepta_kit.cancelling import stop_if_cancelled
from hepta_kit.errors import InputError, counted, require_between
from hepta_kit.exploring.automaton import Automaton
from hepta_kit.exploring.compiling import CAN_COMPILE
from hepta_kit.exploring.tallies import MOST_LINKS, OUTCOMES, Recipe, Tallies, Tally
from hepta_kit.hooks.command import Progress
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.model.soup import soup_density
from hepta_kit.simulation.cluster import start_workers
from hepta_kit.simulation.long_run import noting_interrupts
from hepta_kit.simulation.workers import WorkersLostError
from hepta_kit.tiling.regions import disc_size

SOUPS_PER_SEED = 10**12
"""Soup i of a census has the number `seed * SOUPS_PER_SEED + i`, which `soup` takes as its seed."""

MOST_SEED = 10**20 - 1

# The time to look for a period grows as the square of the steps, and is seconds for this many.
_MOST_STEPS = 100_000
# A worker holds `MAX_CELLS`, which is room for the trail of a soup of this size.
_MOST_CELLS = 50_000

_DEFAULT_RADIUS = 2
# Soups that settle at all do so within some dozens of steps, or have a very long period.
_DEFAULT_MAX_STEPS = 1000
# By default a soup has exploded when it has this many cells, and more for each cell of its disc.
_SPARE_CELLS = 200
_CELLS_PER_DISC_CELL = 4
# A batch has about this many cells in its soups, which take a tenth of a second to run.
_CELLS_PER_BATCH = 60_000 if CAN_COMPILE else 1000
_SECONDS_BETWEEN_CHECKPOINTS = 60


@attrs.frozen(repr=False)
class Census:
    """What some soups came to. `+` merges two censuses that have no seed in common.

    Attributes:
        rules: The table.
        settings: The `radius`, `density`, `max_steps`, `max_cells` and `gliders_only` of the soups.
        seeds: How many soups were run of each seed.
        outcomes: How many soups "died", "settled", "exploded", were "unsettled" when their steps
            ran out, or "lacked a rule".
        objects: The objects that were left, the commonest first.
        stopped_by: What cut the census short, if anything did: "Ctrl-C", or the loss of workers.

    Examples:
        >>> rules = hk.load_rules("B2/S34")
        >>> both = hk.census(rules, 20, seed=1) + hk.census(rules, 30, seed=2)
        >>> both.soups, sum(both.outcomes.values())
        (50, 50)
    """

    rules: RuleTable
    _recipe: Recipe
    seeds: Mapping[int, int] = attrs.field(hash=False)
    outcomes: Mapping[str, int] = attrs.field(hash=False)
    objects: tuple[Tally, ...]
    stopped_by: str = attrs.field(default="", eq=False)

    @property
    def soups(self) -> int:
        """How many soups were run."""
        return sum(self.seeds.values())

    @property
    def settings(self) -> dict[str, float]:
        """The arguments of `census` that the counts depend on, the seeds aside."""
        return attrs.asdict(self._recipe)

    @property
    def summary(self) -> str:
        """The soups and what came of them, in two sentences."""
        recipe = self._recipe
        outcomes = ", ".join(f"{count:,} {name}" for name, count in self.outcomes.items() if count)
        sought = "glider" if recipe.gliders_only else "object"
        return (
            f"{counted(self.soups, 'soup')} of radius {recipe.radius} and density "
            f"{recipe.density:.3g} on {self.rules.tiling}: {outcomes or 'none was run'}. "
            f"They left {counted(len(self.objects), f'different {sought}')}."
        )

    def __add__(self, other: "Census") -> "Census":
        _require_alike(self, other.rules, other._recipe)
        if shared := self.seeds.keys() & other.seeds.keys():
            raise InputError(
                f"the soups of seed {min(shared)} would be counted twice; "
                "censuses that are merged need different seeds"
            )
        tallies = _tallies_of(self)
        tallies.add(_tallies_of(other))
        return census_of(self.rules, self._recipe, {**self.seeds, **other.seeds}, tallies)

    def __repr__(self) -> str:
        return f"<Census: {counted(self.soups, 'soup')}, {counted(len(self.objects), 'object')}>"


def census(
    rules: RuleTable,
    soups: int,
    *,
    radius: int | None = None,
    density: float | None = None,
    seed: int | None = None,
    max_steps: int | None = None,
    max_cells: int | None = None,
    gliders_only: bool | None = None,
    resume: Census | None = None,
    jobs: int = 1,
    cluster: str | None = None,
    progress: Progress | None = None,
    checkpoint: Callable[[Census], None] | None = None,
) -> Census:
    """Run random soups on the blank plane, split what is left into objects, and count them.

    Every object has been run on the reference stepper. The counts depend neither on the number of
    workers nor on the `dense` extra, which makes the work much faster. After Ctrl-C, or if the
    workers are lost, the soups that are done are returned.

    Args:
        rules: The table to apply.
        soups: How many soups of this seed to run, with those that `resume` has already.
        radius: The radius of a soup. By default it is 2.
        density: The share of its cells that are not quiescent. By default all states are as likely.
        seed: Chooses the soups. By default it is 0.
        max_steps: A soup is unsettled after this many steps. By default, 1,000.
        max_cells: A soup has exploded if it has more cells than this. By default, 200 and four
            times its disc.
        gliders_only: Whether to pass over still lifes and oscillators, which can save much time.
        resume: A census to carry on. Its settings and its first seed replace the defaults.
        jobs: How many processes to use; 0 means one for each core.
        cluster: The address of a Dask scheduler, to use its workers instead.
        progress: Is called with "soups", the number that are done, and `soups`.
        checkpoint: Is called once a minute with the census so far.

    Raises:
        InputError: If a setting is out of range, or disagrees with `resume`.

    Examples:
        >>> result = hk.census(hk.load_rules("B2/S34"), 100, density=0.3, gliders_only=True)
        >>> print(result.objects[0].identity)
        glider of period 4 with 8 to 11 cells, speed 0.492
    """
    given = {
        "radius": radius,
        "density": density,
        "max_steps": max_steps,
        "max_cells": max_cells,
        "gliders_only": gliders_only,
    }
    chosen = {name: value for name, value in given.items() if value is not None}
    recipe = recipe_for(rules, **(resume.settings if resume else {}) | chosen)
    if resume:
        _require_alike(resume, rules, recipe)
    earlier = resume or census_of(rules, recipe, {}, Tallies())
    own_seed = next(iter(earlier.seeds), 0) if seed is None else seed
    wanted = _soups_to_run(earlier, own_seed, soups)
    digest = Automaton(rules).digest
    size = max(_CELLS_PER_BATCH // disc_size(recipe.radius, tiling=rules.tiling), 1)
    table = rules.bare()
    batches = (_Batch(table, digest, recipe, part) for part in _cut(wanted, size))

    tallies = _tallies_of(earlier)
    done = 0
    stopped_by = ""
    last_checkpoint = time.monotonic()

    def so_far() -> Census:
        seeds = {**earlier.seeds, own_seed: earlier.seeds.get(own_seed, 0) + done}
        return census_of(rules, recipe, seeds, tallies)

    with noting_interrupts() as interrupted, start_workers(jobs, cluster) as workers:

        def should_stop() -> bool:
            stop_if_cancelled()
            return interrupted.is_set()

        try:
            for result in workers.results(_run_batch, batches, should_stop):
                tallies.add(result)
                done += result.outcomes.total()
                if progress:
                    progress("soups", soups - len(wanted) + done, soups)
                if checkpoint and time.monotonic() > last_checkpoint + _SECONDS_BETWEEN_CHECKPOINTS:
                    checkpoint(so_far())
                    last_checkpoint = time.monotonic()
        except WorkersLostError as error:
            stopped_by = str(error)
    if done < len(wanted):
        stopped_by = stopped_by or "Ctrl-C"
    return attrs.evolve(so_far(), stopped_by=stopped_by)


def recipe_for(rules: RuleTable, **settings: float) -> Recipe:
    """Fill in the settings that are not given, and check them all."""
    radius = int(settings.get("radius", _DEFAULT_RADIUS))
    disc = disc_size(radius, tiling=rules.tiling)
    recipe = Recipe(
        radius,
        float(soup_density(rules.states, settings.get("density"))),
        int(settings.get("max_steps", _DEFAULT_MAX_STEPS)),
        int(settings.get("max_cells", _SPARE_CELLS + _CELLS_PER_DISC_CELL * disc)),
        bool(settings.get("gliders_only")),
    )
    require_between("the number of a soup's steps", recipe.max_steps, 1, _MOST_STEPS)
    require_between("the limit on a soup's cells", recipe.max_cells, 1)
    # A worker must have room for the neighbours of all the cells, some times over.
    most = min(_MOST_CELLS, MOST_LINKS // (2 * rules.tiling.neighbour_count) ** 2)
    if max(recipe.max_cells, disc) > most:
        raise InputError(
            f"a soup of radius {radius} starts on {disc:,} cells and may grow to "
            f"{recipe.max_cells:,}; on {rules.tiling}, the limit for both is {most:,}"
        )
    return recipe


def census_of(
    rules: RuleTable, recipe: Recipe, seeds: Mapping[int, int], tallies: Tallies
) -> Census:
    """Put counts in order."""
    used_seeds = {seed: count for seed, count in seeds.items() if count}
    outcomes = {name: tallies.outcomes[name] for name in OUTCOMES}
    objects = sorted(
        tallies.objects.values(), key=lambda tally: (-tally.count, tally.identity.code)
    )
    return Census(rules, recipe, used_seeds, outcomes, tuple(objects))


def _tallies_of(earlier: Census) -> Tallies:
    tallies = Tallies(earlier.outcomes)
    for tally in earlier.objects:
        tallies.count(tally)
    return tallies


def _require_alike(earlier: Census, rules: RuleTable, recipe: Recipe) -> None:
    if rules is not earlier.rules and Automaton(rules).digest != Automaton(earlier.rules).digest:
        raise InputError("censuses of different tables cannot be put together")
    for name, value in attrs.asdict(recipe).items():
        if earlier.settings[name] != value:
            raise InputError(
                f"censuses that differ in {name.replace('_', '-')} cannot be put together: "
                f"one has {earlier.settings[name]}, and the other {value}"
            )


def _soups_to_run(earlier: Census, seed: int, soups: int) -> range:
    """Return the numbers of the soups that are asked for, less those that have been run."""
    require_between("the number of soups", soups, 0, SOUPS_PER_SEED - 1)
    require_between("a seed", seed, 0, MOST_SEED)
    first = seed * SOUPS_PER_SEED
    return range(first + earlier.seeds.get(seed, 0), first + soups)


def _cut(seeds: range, size: int) -> Iterator[range]:
    return (seeds[start : start + size] for start in range(0, len(seeds), size))


class _Batch(NamedTuple):
    table: RuleTable
    digest: str
    recipe: Recipe
    seeds: range


# A worker keeps its runner from one batch to the next, and with it the objects that it knows.
_worker = threading.local()


def _run_batch(batch: _Batch, is_cancelled: Callable[[], bool]) -> Tallies:
    # Importing numba takes a second, which only a worker should pay.
    from hepta_kit.exploring.soup_runner import SoupRunner

    if getattr(_worker, "job", None) != (batch.digest, batch.recipe):
        _worker.runner = SoupRunner(Automaton(batch.table), batch.recipe)
        _worker.job = batch.digest, batch.recipe
    runner: SoupRunner = _worker.runner
    return runner.run(batch.seeds, is_cancelled)
