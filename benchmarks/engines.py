"""The engines against their baselines, side by side. Memory is measured in child processes."""

import gc
import resource
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numba
import numpy as np

import hepta_kit as hk
from hepta_kit_plugins.dense.rings import Rings

NO_LIMIT = 10**8
STATES = 6
SIDES = hk.CENTER.tiling.sides


def seconds(action: Callable[[], object]) -> float:
    started = time.perf_counter()
    action()
    return time.perf_counter() - started


def per_step(simulation: hk.Simulation, steps: int, repeats: int = 5) -> float:
    return min(seconds(lambda: simulation.advance(steps)) for _ in range(repeats)) / steps


def peak_bytes() -> int:
    return 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def apart(function: Callable[..., tuple[float, ...]], *arguments: int) -> tuple[float, ...]:
    """Call a function in a process of its own."""
    # A child of the fork server does not inherit this process's peak memory.
    with ProcessPoolExecutor(1, get_context("forkserver")) as pool:
        return pool.submit(function, *arguments).result()


def row(work: str, measured: str, target: str, is_met: bool) -> None:
    print(f"{work:34} {measured:66} {target:12} {'met' if is_met else 'MISSED'}", flush=True)


def closed_track(radius: int) -> hk.Pattern:
    """A whole ring of track, with a locomotive on it."""
    ring = hk.ring(radius, max_cells=NO_LIMIT)
    return hk.Pattern(dict.fromkeys(ring, "Y") | {ring[0]: "R", ring[1]: "B"})


def on_tracks(*radii: int) -> tuple[float, ...]:
    """Peak bytes per cell of the longest, patterns included; each one's seconds per step."""
    rules = hk.load_rules("margenstern6-complete")
    gc.disable()
    before = peak_bytes()
    patterns = [closed_track(radius) for radius in radii]
    runs = [hk.simulate(start, rules, engine="sparse", max_cells=NO_LIMIT) for start in patterns]
    for run in runs:
        run.advance(2)
    # A shared core's speed can halve for a while, so the tracks take turns, all on their first lap.
    rounds = [[per_step(run, 1000, 1) for run in runs] for _ in range(5)]
    size = (peak_bytes() - before) / max(map(len, patterns))
    return size, *map(min, zip(*rounds, strict=True))


def in_register(value: int) -> tuple[float, ...]:
    """Seconds per step of a whole increment, and peak bytes."""
    rules = hk.load_rules("margenstern6-complete")
    register = rules.gadgets["register"]
    timings = []
    before = peak_bytes()
    start = register(value=value).with_locomotive("in", "B")
    for _ in range(30 if value < 1000 else 2):
        simulation = None  # Free the last one first, or the peak would count two.
        simulation = hk.simulate(start, rules, engine="sparse", max_cells=NO_LIMIT)
        simulation.advance(1)
        timings.append(per_step(simulation, 3 * value, 1))
    grown = peak_bytes() - before
    simulation.advance(10 * value)
    assert simulation.quiet
    assert simulation.pattern().cells == register(value=value + 1).on_test_bench().cells
    return min(timings), grown


def track_rows() -> None:
    """A step of `sparse` must cost little, and no more on a long track than on a short one."""
    size, small, large = apart(on_tracks, 8, 13)
    track = closed_track(8)
    reference = hk.simulate(track, hk.load_rules("margenstern6-complete"), engine="reference")
    slow = per_step(reference, 3)
    ratio = slow / small
    measured = f"reference {slow * 1e3:.1f} ms, sparse {small * 1e6:.1f} µs a step: {ratio:,.0f}x"
    row(f"track of {len(track):,} cells", measured, ">= 2,000x", ratio >= 2000)
    cells = len(hk.ring(13, max_cells=NO_LIMIT))
    measured = f"{large * 1e6:.1f} µs a step: {large / small:.2f}x"
    row(f"track of {cells:,} cells", measured, "<= 1.5x", large <= 1.5 * small)
    row("", f"{size:.0f} bytes a track cell", "< 1,000", size < 1000)


def register_rows() -> None:
    """A register's value must not slow a step, and its memory must grow in proportion."""
    low, _ = apart(in_register, 100)
    _, half = apart(in_register, 50_000)
    high, whole = apart(in_register, 100_000)
    measured = f"{high * 1e6:.1f} µs a step, against {low * 1e6:.1f} from 100: {high / low:.2f}x"
    row("increment from 100,000", measured, "<= 1.5x", high <= 1.5 * low)
    measured = f"{whole / 1e6:.0f} MB, against {half / 1e6:.0f} from 50,000: {whole / half:.2f}x"
    row("", measured, "about 2x", whole < 2.4 * half)


def random_rules() -> tuple[hk.RuleTable, np.ndarray]:
    """A rule for every neighbourhood, so that the soup never settles; and its flat table."""
    shape = (STATES,) * (1 + SIDES)
    codes = np.arange(STATES ** len(shape)).reshape(shape)
    turns = (codes.transpose(0, *np.roll(range(1, 1 + SIDES), turn)) for turn in range(SIDES))
    least = np.minimum.reduce(list(turns)).ravel()
    flat = np.random.default_rng(1).integers(0, STATES, codes.size, np.uint8)
    flat[0] = 0
    rules = []
    for code in np.unique(least):
        word = np.base_repr(code, STATES).zfill(1 + SIDES)
        rules.append(hk.Rule(word[0], word[1:], str(flat[code])))
    return hk.RuleTable(hk.States.of("012345"), rules), flat[least]


def numpy_step(old: np.ndarray, new: np.ndarray, columns: np.ndarray, flat: np.ndarray) -> None:
    code = old[:-1].astype(np.int32)
    for column in columns:
        code *= STATES
        code += old.take(column)
    flat.take(code, out=new[:-1])


@numba.njit
def numba_step(old: np.ndarray, new: np.ndarray, neighbours: np.ndarray, flat: np.ndarray) -> None:
    for cell in range(len(neighbours)):
        code = np.int64(old[cell])
        for side in range(SIDES):
            code = code * STATES + old[neighbours[cell, side]]
        new[cell] = flat[code]


def dense_rows(radius: int, rules: hk.RuleTable, flat: np.ndarray) -> None:
    """`dense` against two baselines, which must end with the same cells."""
    pattern = hk.soup(rules.states, radius, seed=1)
    cells = hk.disc(radius)
    dense = hk.simulate(pattern, rules, engine="dense", radius=radius)
    start = np.array([int(pattern.cells.get(cell, 0)) for cell in cells] + [0], np.uint8)
    neighbours = Rings(radius).neighbours()
    steps = 100
    rounds = 5
    columns = np.ascontiguousarray(neighbours.T).astype(np.intp)
    states = {step: [start.copy(), np.zeros_like(start)] for step in (numpy_step, numba_step)}

    def baseline(step: Callable[..., None], indices: np.ndarray) -> None:
        for _ in range(steps):
            step(*states[step], indices, flat)
            states[step].reverse()

    contenders = (
        lambda: dense.advance(steps),
        lambda: baseline(numpy_step, columns),
        lambda: baseline(numba_step, neighbours),
    )
    # Taking turns spreads the machine's noise over all three.
    best = np.min([[seconds(run) for run in contenders] for _ in range(rounds)], axis=0)
    ours, plain, compiled = len(cells) * steps / best / 1e6
    final = dense.pattern().cells
    for old, _ in states.values():
        assert old[:-1].tolist() == [int(final.get(cell, 0)) for cell in cells]
    work = f"soup, radius {radius} ({len(cells):,} cells)"
    measured = f"dense {ours:.0f}, NumPy {plain:.0f} million cells a second: {ours / plain:.1f}x"
    row(work, measured, ">= 5x", ours >= 5 * plain)
    row("", f"numba {compiled:.0f} million: {ours / compiled:.1f}x", ">= 2x", ours >= 2 * compiled)


def build_disc(is_ours: bool) -> tuple[float, ...]:
    """Seconds and peak bytes to list the neighbours in a disc of radius 13."""
    from hypertiling import HyperbolicGraph

    def theirs(rings: int) -> object:
        return HyperbolicGraph(7, 3, rings, kernel="GRC", sector=False).get_nbrs_list()

    build = (lambda rings: Rings(rings - 1).neighbours()) if is_ours else theirs
    build(3)
    before = peak_bytes()
    return seconds(lambda: build(14)), peak_bytes() - before


def main() -> None:
    ours, our_size = apart(build_disc, True)
    theirs, their_size = apart(build_disc, False)
    track_rows()
    register_rows()
    rules, flat = random_rules()
    for radius in (11, 13):
        dense_rows(radius, rules, flat)
    measured = f"{ours:.2f} s, hypertiling {theirs:.2f} s: {theirs / ours:.1f}x"
    row("radius-13 disc with neighbours", measured, "faster", ours < theirs)
    measured = f"{our_size / 1e6:.0f} MB, hypertiling {their_size / 1e6:.0f} MB"
    row("", measured, "less", our_size < their_size)


if __name__ == "__main__":
    main()
