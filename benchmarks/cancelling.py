"""The longest stretch for which each kind of the editor's jobs goes on after it is cancelled.

The page and the terminal never wait for that, but the job uses a core until it has stopped.
"""

import threading
import time
from collections.abc import Callable

import hepta_kit as hk
from hepta_kit.cancelling import Cancelled, cancelled_by

SECONDS_EACH = 10


class Stopwatch(threading.Event):
    """A request to stop that notes the longest time between two looks at it."""

    def __init__(self) -> None:
        super().__init__()
        self.started = self.last_look = time.thread_time()
        self.longest = 0.0

    def is_set(self) -> bool:
        now = time.thread_time()
        self.longest = max(self.longest, now - self.last_look)
        self.last_look = now
        return now - self.started > SECONDS_EACH


def jobs() -> dict[str, Callable[[], object]]:
    railway = hk.load_rules("margenstern6-complete")
    life = hk.load_rules("life")
    multiply = hk.load_program("multiply")
    large = hk.Machine(hk.load_program("korec-u22"), hk.load_rules("four-states"))
    no_rules = railway.without_rules([rule.number for rule in railway])
    soup = hk.run(hk.soup(life.states, 4, 1), life, 59)
    return {
        "check": lambda: hk.check(railway),
        "completion": lambda: hk.complete(no_rules, SECONDS_EACH),
        "synthesis": lambda: hk.synthesize(no_rules),
        "layout of a circuit": lambda: hk.lay_out(
            railway.gadget("dd-i").circuit(units=60), railway
        ),
        "layout of a machine": lambda: large.layout,
        "schematic": lambda: hk.draw_scheme(hk.Machine(multiply, railway).netlist, railway),
        "film": lambda: hk.export("svg", life, soup),
        "animation": lambda: hk.export("gif", life, soup),
        "report": lambda: hk.export("html", railway),
    }


def main() -> None:
    for name, job in jobs().items():
        stopwatch = Stopwatch()
        try:
            with cancelled_by(stopwatch):
                job()
                stopwatch.is_set()
        except Cancelled:
            pass
        print(f"{name}: {stopwatch.longest:.2f} s")


if __name__ == "__main__":
    main()
