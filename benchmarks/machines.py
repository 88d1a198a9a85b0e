"""Register programs: their sizes, and the time to lay them out and run them."""

import gc
import multiprocessing
import random
import resource
import time
from concurrent.futures import ProcessPoolExecutor

import hepta_kit as hk

PUBLISHED_RULES = 510
RUNS = [
    ("move", {"a": 7}),
    ("add", {"a": 2, "b": 3}),
    ("double", {"a": 3}),
    ("parity", {"a": 3}),
    ("multiply", {"a": 12, "b": 12}),
]


def long_program(size: int) -> hk.Program:
    """Every jump is forwards, so it halts; every instruction can be reached."""
    chance = random.Random(size)
    lines = []
    for index, register in enumerate(chance.choices("abcd", k=size)):
        if index % 2:
            lines.append(f"l{index}: inc {register}")
        else:
            lines.append(f"l{index}: dec {register} else l{chance.randint(index + 1, size)}")
    return hk.Program.parse("\n".join([*lines, f"l{size}:"]))


def measure(name: str, program: hk.Program, values: dict[str, int], style: str) -> set[int]:
    """Print one program's sizes and times, and return the numbers of the rules that it used."""
    # A rule set remembers what it has laid out, so each run loads its own.
    machine = hk.Machine(program, hk.load_rules("margenstern6-complete"), values, style)
    started = time.perf_counter()
    layout = machine.layout
    laid = time.perf_counter()
    result = hk.run_machine(machine, engine="jump")
    ran = time.perf_counter() - laid
    assert result.registers == program.interpret(values)
    print(
        f"{name:16}{style:8}{len(layout.parts):6,} gadgets {layout.cell_count:9.3g} cells "
        f"{result.steps:9.3g} steps {result.visits:8,} visits {len(result.rules_used):4} rules; "
        f"layout {laid - started:4.1f} s, run {ran:4.1f} s, "
        f"{1e6 * ran / result.visits:4.0f} µs a visit"
    )
    return set(result.rules_used)


def collect_rarely() -> None:
    """As the command line does."""
    gc.set_threshold(200_000, 20, 100)


def layout_cost(size: int) -> tuple[int, float, int]:
    """Gadgets, seconds and peak kB for a compact program. The peak needs a process of its own."""
    collect_rarely()
    machine = hk.Machine(long_program(size), hk.load_rules("margenstern6-complete"))
    started = time.perf_counter()
    gadgets = len(machine.layout.parts)
    seconds = time.perf_counter() - started
    return gadgets, seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def growth() -> None:
    """Print how the time and the memory of layout grow when a program doubles."""
    costs = []
    for size in (100, 200):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            cost = pool.submit(layout_cost, size).result()
        gadgets, seconds, peak = cost
        print(f"{size} instructions: {gadgets:,} gadgets, {seconds:.0f} s, {peak / 1e6:.1f} GB")
        costs.append(cost)
    gadgets, seconds, peak = (large / small for small, large in zip(*costs, strict=True))
    print(f"{gadgets:.1f}× the gadgets take {seconds:.1f}× the time and {peak:.1f}× the memory")


def main() -> None:
    collect_rarely()
    used = set()
    for style in ("compact", "paper"):
        for name, values in RUNS:
            used |= measure(name, hk.load_program(name), values, style)
        used |= measure("30 instructions", long_program(30), {"a": 2, "b": 2}, style)
    added = [number for number in used if number > PUBLISHED_RULES]
    print(f"all these runs together use {len(used)} rules, {len(added)} of them added")
    growth()


if __name__ == "__main__":
    main()
