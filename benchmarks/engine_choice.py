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


def timed(rules: str, text: str, value: int, engine: str, patience: float) -> tuple[float, str]:
    """Time a run, and name its engine. One that is refused, or outlasts `patience`, is endless."""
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
        return math.inf, engine
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    taken = time.process_time() - started
    assert result.registers == program.interpret(values)
    return taken, result.engine


def timed_apart(*arguments: object) -> tuple[float, str]:
    """Time a run in a new process, so that it finds nothing remembered from another."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        return pool.submit(timed, *arguments).result()


def compare(rules: str, name: str, value: int) -> float:
    """Print the time of `auto` and of the engine that it passed over, and return their ratio."""
    case = rules, PROGRAMS[name][0], value
    auto, chosen = timed_apart(*case, "auto", 0)
    rival = "sparse" if chosen == "jump" else "jump"
    # An engine that is slower than auto need not be waited for.
    other, _ = timed_apart(*case, rival, auto)
    shown = f"{other:.2f} s" if other < auto else "is slower"
    print(f"{rules:22}{name:9}{value:8,}  {chosen:7}{auto:6.2f} s; {rival} {shown}", flush=True)
    return auto / min(auto, other)


def main() -> None:
    for rules in RULES:
        timed(rules, "inc a", 1, "jump", 0)  # This imports the library once for all processes.
    worst = max(
        compare(rules, name, value)
        for rules in RULES
        for name, (_, largest) in PROGRAMS.items()
        for value in VALUES
        if value <= largest
    )
    print(f"auto takes at most {worst:.1f}× the time of the best engine; the target is {TARGET}×")


if __name__ == "__main__":
    main()
