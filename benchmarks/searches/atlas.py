"""Survey the Life-like rules that could have a glider on the heptagrid, and write docs/atlas.csv.

The file has a row for each glider that a rule's soups left. `atlas_page.py` makes the page from it.
"""

import csv
import sys
import time
from itertools import combinations
from pathlib import Path

import hepta_kit as hk

SURVEY = Path(__file__).parents[2] / "docs" / "atlas.csv"

# Most rules explode from all but the thinnest soups, so half of the soups are thin.
DENSITIES = (0.3, 0.15)
SOUPS_PER_DENSITY = 1000
RADIUS = 2
# Nearly all the time goes on soups that explode, so they are stopped sooner than by default.
MAX_CELLS = 150


def subsets(counts):
    """Yield each subset of some digits, as a word."""
    for size in range(len(counts) + 1):
        yield from map("".join, combinations(counts, size))


def rule_names():
    """List the rules with B2 and without B0 or B1."""
    return [f"B2{births}/S{stay}" for births in subsets("34567") for stay in subsets("01234567")]


def survey(name):
    """Return how many copies of each glider the soups of a rule leave, and how many exploded."""
    rules = hk.load_rules(name)
    copies = {}
    exploded = 0
    for seed, density in enumerate(DENSITIES):
        census = hk.census(
            rules,
            SOUPS_PER_DENSITY,
            radius=RADIUS,
            density=density,
            seed=seed,
            max_cells=MAX_CELLS,
            gliders_only=True,
        )
        if census.stopped_by:
            sys.exit(f"stopped by {census.stopped_by}")
        exploded += census.outcomes["exploded"]
        for tally in census.objects:
            copies[tally.identity.code] = copies.get(tally.identity.code, 0) + tally.count
    return copies, exploded


def main():
    names = rule_names()
    rows = [("rule", "glider", "copies")]
    exploded = 0
    for done, name in enumerate(names, start=1):
        copies, exploded_here = survey(name)
        rows += [(name, code, count) for code, count in sorted(copies.items())]
        exploded += exploded_here
        if done % 256 == 0:
            print(f"{done:,} of {len(names):,} rules, {time.process_time():.0f} s", flush=True)
    with SURVEY.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)
    soups = len(names) * len(DENSITIES) * SOUPS_PER_DENSITY
    print(f"{exploded:,} of {soups:,} soups exploded")


if __name__ == "__main__":
    main()
