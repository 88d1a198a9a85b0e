"""How far the engine `auto` is behind the best one, over programs and values of their registers.

Each time is the CPU time to lay a machine out, run it and read it, in a process of its own.
"""

import gc
import math
import multiprocessing
import signal
import time
from concurrent.futures import ProcessPoolExecutor

import hepta_kit as hk

TARGET = 2
VALUES = [1, 10, 100, 1000, 10_000, 100_000]
# Each program has the largest value that it is given. Multiplying takes the square of that.
PROGRAMS = {
    "inc": ("inc a", 100_000),
    "empty": ("again: dec a else done\ngoto again\ndone: halt", 100_000),
    "move": (hk.bundled_path("programs/move.txt").read_text(), 100_000),
    "multiply": (hk.bundled_path("programs/multiply.txt").read_text(), 100),
}
RULES = ["margenstern6-complete", "four-states"]


def give_up(*_: object) -> None:
    raise TimeoutError


def seconds(rules: str, text: str, value: int, engine: str, patience: float) -> float:
    """Time one run. One that is refused, or outlasts `patience`, counts as endless."""
    gc.set_threshold(200_000, 20, 100)  # The command line does this too.
    program = hk.Program.parse(text)
    values = {name: value for name in program.registers if name in ("a", "b")}
    machine = hk.Machine(program, hk.load_rules(rules), values)
    signal.signal(signal.SIGPROF, give_up)
    signal.setitimer(signal.ITIMER_PROF, patience)
    started = time.process_time()
    try:
        result = hk.run_machine(machine, engine=engine)
    except (TimeoutError, hk.InputError):
        return math.inf
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    taken = time.process_time() - started
    assert result.registers == program.interpret(values)
    return taken


def main() -> None:
    worst = 0.0
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, spawn, max_tasks_per_child=1) as pool:
        for rules in RULES:
            for name, (text, largest) in PROGRAMS.items():
                for value in (value for value in VALUES if value <= largest):
                    auto = pool.submit(seconds, rules, text, value, "auto", 0).result()
                    # An engine that is slower than auto need not be waited for.
                    jump, sparse = (
                        pool.submit(seconds, rules, text, value, engine, 1.5 * auto).result()
                        for engine in ("jump", "sparse")
                    )
                    ratio = auto / min(auto, jump, sparse)
                    worst = max(worst, ratio)
                    print(
                        f"{rules:22}{name:9}{value:8,}  auto {auto:6.2f} s  jump {jump:6.2f} s  "
                        f"sparse {sparse:6.2f} s  {ratio:.1f}×",
                        flush=True,
                    )
    print(f"auto takes at most {worst:.1f}× the time of the best engine; the target is {TARGET}×")


if __name__ == "__main__":
    main()
