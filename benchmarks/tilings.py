"""The `sparse` engine on soups of other tilings, against the heptagrid, for each cell."""

import gc
import time

import hepta_kit as hk

# Radii at which the discs have some tens of thousands of cells.
RADII = {"heptagrid": 9, "{5,4}": 9, "{5,4} with vertex neighbours": 9, "{8,3}": 7, "{4,5}": 12}
STEPS = 20
ROUNDS = 3
TARGET = 3


def parity(tiling: hk.Tiling) -> hk.RuleSet:
    """A cell is live if an odd number of its neighbours were, so a soup never calms down."""
    counts = range(tiling.neighbour_count + 1)
    odd = "|".join(map(str, counts[1::2]))
    even = "|".join(map(str, counts[::2]))
    rules = hk.RuleSet(hk.States.of("WB"), symmetry="permutation", tiling=tiling)
    return rules.with_rules([f"*-{{B={odd}}}:B", f"*-{{B={even}}}:W"])


def seconds_per_cell(name: str, steps: int, is_confined: bool) -> float:
    """The time to start, step and list a soup, for each live cell of the result."""
    tiling = hk.find_tiling(name)
    rules = parity(tiling)
    radius = RADII[name] if is_confined else RADII[name] - 2
    start = hk.soup(rules.states, radius, seed=1, tiling=tiling)
    gc.collect()
    started = time.process_time()
    run = hk.simulate(start, rules, engine="sparse", radius=radius if is_confined else None)
    run.advance(steps)
    result = run.pattern()
    return (time.process_time() - started) / len(result)


def main() -> None:
    for work, steps, is_confined in [("in a disc", STEPS, True), ("growing freely", 3, False)]:
        # The tilings take turns, as a shared core's speed can halve for a while.
        rounds = [
            [seconds_per_cell(name, steps, is_confined) for name in RADII] for _ in range(ROUNDS)
        ]
        best = dict(zip(RADII, map(min, zip(*rounds, strict=True)), strict=True))
        print(f"a soup {work}, {steps} steps")
        for name, seconds in best.items():
            ratio = seconds / best["heptagrid"]
            verdict = "met" if ratio <= TARGET else "MISSED"
            target = f"  target {TARGET}×: {verdict}" if name == "{5,4}" else ""
            print(f"  {name:30} {1e6 * seconds:6.1f} µs a live cell  {ratio:.2f}×{target}")


if __name__ == "__main__":
    main()
