"""Running a range of soups through the kernel, and identifying what is left of them."""

import random
from array import array
from collections import Counter
from collections.abc import Callable, Sequence

from hepta_kit.errors import AutomatonError
from hepta_kit.exploring import kernel
from hepta_kit.exploring.automaton import Automaton
from hepta_kit.exploring.identifying import DIES, GLIDER, Cycle, Identity, follow
from hepta_kit.exploring.kernel_arrays import Workspace, hashed_table
from hepta_kit.exploring.splitting import split
from hepta_kit.exploring.tallies import OUTCOMES, Recipe, Tallies, Tally
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.soup import draw_soup

# A glider has about this many steps to reach a neighbour, and more for each ring of the soup.
_PATIENCE = 16
_PATIENCE_PER_RING = 4
# Some tables leave ever new clusters. Past this many, those that are known are forgotten.
_MOST_CLUSTERS_KNOWN = 50_000


class SoupRunner:
    """Runs the soups of one recipe under one table. Only one thread may use it at a time."""

    def __init__(self, automaton: Automaton, recipe: Recipe) -> None:
        self._automaton = automaton
        self._recipe = recipe
        patience = _PATIENCE + _PATIENCE_PER_RING * recipe.radius
        self._limits = kernel.Limits(
            recipe.max_steps, recipe.max_cells, patience, recipe.gliders_only
        )
        self._table = hashed_table(automaton)
        self._space = Workspace(automaton.table.tiling, recipe)
        # What each cluster is made of, by its hash. None means that it did not settle.
        self._known: dict[int, Sequence[Identity] | None] = {}

    def run(self, seeds: range, is_cancelled: Callable[[], bool]) -> Tallies:
        """Run the soups that have some seeds, and count what comes of them."""
        if len(self._known) > _MOST_CLUSTERS_KNOWN:
            self._known.clear()
        space = self._space
        soups = self._draw(seeds)
        outcomes = array("b", bytes(len(seeds)))
        counts: Counter[int] = Counter()
        first_seeds: dict[int, int] = {}
        space.work.counts[kernel.SOUP] = 0
        cleared_for = None
        while space.work.counts[kernel.SOUP] < len(seeds):
            is_full = self._call_kernel(soups, outcomes)
            for index in range(space.work.counts[kernel.CLUSTERS]):
                key = space.clusters.hashes[index]
                if key not in first_seeds:
                    if is_cancelled():
                        return Tallies()
                    first_seeds[key] = seeds[space.clusters.soups[index]]
                    self._learn(key, index)
                if self._known[key] is None:
                    outcomes[space.clusters.soups[index]] = kernel.UNSETTLED
                counts[key] += 1
            if is_full:
                # The soup is run again, unless it has filled the plane all by itself.
                soup = space.work.counts[kernel.SOUP]
                if cleared_for == soup:
                    outcomes[soup] = kernel.EXPLODED
                    space.work.counts[kernel.SOUP] += 1
                cleared_for = space.work.counts[kernel.SOUP]
                space.clear()

        tallies = Tallies({name: outcomes.count(number) for number, name in enumerate(OUTCOMES)})
        for key, count in counts.items():
            for identity in self._known[key] or ():
                tallies.count(Tally(identity, count, first_seeds[key]))
        return tallies

    def _draw(self, seeds: range) -> "array[int]":
        """List the states of the soups that `soup` would make from some seeds."""
        active = len(self._automaton.table.states.active)
        generator = random.Random()
        soups = array("b")
        for seed in seeds:
            generator.seed(seed)
            soups.extend(draw_soup(generator, len(self._space.disc), active, self._recipe.density))
        return soups

    def _call_kernel(self, soups: "array[int]", outcomes: "array[int]") -> bool:
        """Run as many soups as there is room for, and say whether the plane is full."""
        space = self._space
        arguments = space.plane, self._table, self._limits, space.work, space.clusters, space.disc
        try:
            kernel.run_soups(*arguments, soups, outcomes)
        except kernel.PlaneFull:
            return True
        return False

    def _learn(self, key: int, index: int) -> None:
        if key in self._known:
            return
        states = self._automaton.table.states
        cluster = self._space.cluster(index, states.quiescent + states.active)
        try:
            objects = self._objects_in(cluster)
        except AutomatonError:
            objects = None
        if objects and self._recipe.gliders_only:
            objects = [identity for identity in objects if identity.kind == GLIDER]
        self._known[key] = objects

    def _objects_in(self, pattern: Pattern) -> list[Identity] | None:
        """Run a pattern on the reference stepper, and then each of its parts if it has several."""
        life = follow(pattern, self._automaton, self._recipe.max_steps, self._recipe.max_cells)
        if not isinstance(life, Cycle):
            return [] if life.kind == DIES else None
        identity = life.standard_identity()
        # What a part casts off late in one period may meet another part in the next.
        parts = split(identity.pattern, self._automaton, 2 * len(identity.populations))
        if len(parts) == 1:
            return [identity]
        objects = []
        for part in parts:
            life = follow(part, self._automaton, self._recipe.max_steps, self._recipe.max_cells)
            if isinstance(life, Cycle):
                objects.append(life.standard_identity())
            elif life.kind != DIES:
                return [identity]
        return objects
