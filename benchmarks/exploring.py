"""A census against a plain Python loop, its memory, and the time to find a glider."""

import time
import tracemalloc
from collections import Counter
from functools import cache
from operator import attrgetter

import hepta_kit as hk

RULE = "B2/S34"
BIRTHS = {2}
SURVIVALS = {3, 4}
SETTINGS = {"radius": 2, "density": 0.3}
SOUPS = 30_000
# Where a glider flies, the populations must repeat for this many steps. A census waits longer.
PATIENCE = 16

neighbours = cache(attrgetter("neighbours"))


def step(live: set[hk.Cell]) -> set[hk.Cell]:
    counts = Counter(near for cell in live for near in neighbours(cell))
    return {
        cell for cell, count in counts.items() if count in (SURVIVALS if cell in live else BIRTHS)
    }


def steps_needed(live: set[hk.Cell], max_cells: int) -> int:
    """Count the steps until a soup dies, repeats, explodes, or only glides."""
    earlier = []
    sizes = []
    while live and live not in earlier and len(live) <= max_cells:
        earlier.append(live)
        sizes.append(len(live))
        periods = range(1, len(sizes) - PATIENCE)
        if any(sizes[-PATIENCE:] == sizes[-PATIENCE - period : -period] for period in periods):
            break
        live = step(live)
    return len(earlier)


def step_plainly(soups: list[tuple[set[hk.Cell], int]]) -> None:
    """Only step. The soups are made, their steps are known, and all neighbours are cached."""
    for live, steps in soups:
        for _ in range(steps):
            live = step(live)


def timed(work, *arguments, **options):
    started = time.process_time()
    result = work(*arguments, **options)
    return time.process_time() - started, result


def peak_memory(rules: hk.RuleSet, soups: int) -> float:
    tracemalloc.start()
    hk.census(rules, soups, **SETTINGS)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def main() -> None:
    rules = hk.load_rules(RULE)
    loading, _ = timed(hk.census, rules, 1)
    print(f"loading the compiled code: {loading:.1f} s")
    seconds, census = timed(hk.census, rules, SOUPS, **SETTINGS)
    print(f"census of {SOUPS:,} soups: {seconds:.2f} s, {len(census.objects)} objects")

    starts = [set(hk.soup(rules.states, seed=seed, **SETTINGS)) for seed in range(SOUPS)]
    soups = [(start, steps_needed(start, census.settings["max_cells"])) for start in starts]
    plain, _ = timed(step_plainly, soups)
    print(f"a plain loop over sets: {plain:.2f} s, {plain / seconds:.1f} times as long")

    small, large = (peak_memory(rules, count) for count in (SOUPS // 10, SOUPS))
    print(f"memory: {small:.1f} MiB, and {large:.1f} MiB for ten times the soups")
    is_same = hk.census(rules, SOUPS, jobs=2, **SETTINGS) == census
    print(f"on two workers the counts are {'the same' if is_same else 'DIFFERENT'}")

    for period in (4, None):
        seconds, result = timed(hk.search, rules, "glider", radius=3, period=period)
        print(f"search in radius 3, period {period or 'unknown'}: {seconds:.1f} s, {result.status}")


if __name__ == "__main__":
    main()
