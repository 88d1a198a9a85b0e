"""What the paper says of each structure, for every state and every way in."""

from collections.abc import Iterator, Mapping
from itertools import product

from hepta_kit import Scenario

_OTHER_SIDE = {"left": "right", "right": "left"}
_LONGEST_CHAIN_TRIED = 4
# Each way of coming back to DD_D, and the letter by which a unit remembers it.
_RETURN_LETTERS = {"done": "D", "zero": "Z"}

Arguments = Mapping[str, int | str]


def _case(
    gadget: str, before: Arguments, port: str, *exits: str, colour: str = "B", **after: int | str
) -> Scenario:
    """Make a scenario.

    A locomotive enters by `port`, one leaves by each of `exits`, and `after` is what changes.
    """
    settings = "".join(f" {name}={value}" for name, value in before.items())
    return Scenario(
        f"{gadget}{settings}, {colour} at {port}",
        gadget,
        before,
        enter={port: colour},
        leave=dict.fromkeys(exits, colour),
        after=after,
    )


def _crossings() -> Iterator[Scenario]:
    for first, second in product("BG", repeat=2):
        colours = {"first": first, "second": second}
        yield _case("crossing", colours, "in-1", "out-1", colour=first)
        yield _case("crossing", colours, "in-2", "out-2", colour=second)


def _switches() -> Iterator[Scenario]:
    for colour in "BG":
        # Its ways out are named after the colours.
        yield _case("colour-split", {}, "in", colour, colour=colour)
    for side, other in _OTHER_SIDE.items():
        before = {"selected": side}
        yield _case("flip-flop", before, "in", side, selected=other)
        yield _case("active-memory-switch", before, "in", side)
        yield _case("active-memory-switch", before, "control", selected=other)
        yield _case("passive-memory-switch", before, side, "out")
        yield _case("passive-memory-switch", before, other, "out", "signal", selected=other)
        for actives in (1, 2, 3):
            yield from _memory_switch(side, actives)


def _memory_switch(selected: str, actives: int) -> Iterator[Scenario]:
    before: Arguments = {"selected": selected, "actives": actives}
    for side in ("left", "right"):
        yield _case("memory-switch", before, side, "out", selected=side)
    for number in range(1, actives + 1):
        yield _case("memory-switch", before, f"in-{number}", f"{selected}-{number}")


def _memories() -> Iterator[Scenario]:
    for bit in (0, 1):
        yield _case("one-bit-memory", {"bit": bit}, "R", str(bit))
        yield _case("one-bit-memory", {"bit": bit}, "W", "E", bit=1 - bit)
    for last in ("inc", "dec"):
        yield _case("dd-t", {"kind": last}, "back", f"{last}-done")
        for kind in ("inc", "dec"):
            yield _case("dd-t", {"kind": last}, kind, f"do-{kind}", kind=kind)


def _register_stations() -> Iterator[Scenario]:
    for value in (0, 1, 2):
        before = {"value": value}
        yield _case("register-station", before, "inc", "done", value=value + 1)
        if value == 0:
            yield _case("register-station", before, "dec", "zero", value=0)
        else:
            yield _case("register-station", before, "dec", "done", value=value - 1)


def _units() -> Iterator[Scenario]:
    yield _case("dd-i-unit", {"busy": 0}, "call", "go", busy=1)
    yield _case("dd-i-unit", {"busy": 0}, "done", "pass-done")
    yield _case("dd-i-unit", {"busy": 1}, "done", "next", busy=0)
    for last in "DZ":
        idle: Arguments = {"busy": 0, "last": last}
        busy: Arguments = {"busy": 1, "last": last}
        yield _case("dd-d-unit", idle, "call", "go", busy=1)
        yield _case("dd-d-unit", idle, "done", "pass-done", last="D")
        yield _case("dd-d-unit", busy, "done", "next", busy=0, last="D")
        yield _case("dd-d-unit", idle, "zero", "pass-zero", last="Z")
        yield _case("dd-d-unit", busy, "zero", "jump", busy=0, last="Z")


def _chains() -> Iterator[Scenario]:
    for units in range(1, _LONGEST_CHAIN_TRIED + 1):
        for unit in range(1, units + 1):
            yield _case("dd-i", {"units": units}, f"call-{unit}", "go", busy=unit)
            yield _case("dd-i", {"units": units, "busy": unit}, "done", f"done-{unit}", busy=0)
            for letters in product("DZ", repeat=units):
                yield from _dd_d(units, unit, "".join(letters))


def _dd_d(units: int, unit: int, last: str) -> Iterator[Scenario]:
    yield _case("dd-d", {"units": units, "last": last}, f"call-{unit}", "go", busy=unit)
    called: Arguments = {"units": units, "busy": unit, "last": last}
    for way, letter in _RETURN_LETTERS.items():
        # The return passes through every unit up to the busy one, and each remembers it.
        remembered = letter * unit + last[unit:]
        yield _case("dd-d", called, way, f"{way}-{unit}", busy=0, last=remembered)


def all_scenarios() -> list[Scenario]:
    """List the scenarios of every gadget in this plugin."""
    return [
        *_crossings(),
        *_switches(),
        *_memories(),
        *_register_stations(),
        *_units(),
        *_chains(),
    ]
