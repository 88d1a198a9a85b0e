"""What the paper says of each structure, for every state and every way in."""

from collections.abc import Iterator, Mapping
from itertools import product

from hepta_kit import Scenario

_SIDES = {"left": "right", "right": "left"}
_UNITS = range(1, 5)

State = Mapping[str, int | str]


def _case(
    gadget: str, state: State, port: str, *exits: str, colour: str = "B", **after: int | str
) -> Scenario:
    settings = "".join(f" {name}={value}" for name, value in state.items())
    name = f"{gadget}{settings}, {colour} at {port}"
    return Scenario(
        name, gadget, state, enter={port: colour}, leave=dict.fromkeys(exits, colour), after=after
    )


def _switches() -> Iterator[Scenario]:
    for first, second in product("BG", repeat=2):
        for track, colour in ((1, first), (2, second)):
            yield _case(
                "crossing",
                {"first": first, "second": second},
                f"in-{track}",
                f"out-{track}",
                colour=colour,
            )
    for colour in "BG":
        yield _case("colour-split", {}, "in", colour, colour=colour)
    for side, other in _SIDES.items():
        state = {"selected": side}
        yield _case("flip-flop", state, "in", side, selected=other)
        yield _case("active-memory-switch", state, "in", side)
        yield _case("active-memory-switch", state, "control", selected=other)
        yield _case("passive-memory-switch", state, side, "out")
        yield _case("passive-memory-switch", state, other, "out", "signal", selected=other)
        for actives in (1, 2, 3):
            whole: State = {**state, "actives": actives}
            yield from (_case("memory-switch", whole, way, "out", selected=way) for way in _SIDES)
            yield from (
                _case("memory-switch", whole, f"in-{n}", f"{side}-{n}")
                for n in range(1, actives + 1)
            )


def _memories() -> Iterator[Scenario]:
    for bit in (0, 1):
        yield _case("one-bit-memory", {"bit": bit}, "R", str(bit))
        yield _case("one-bit-memory", {"bit": bit}, "W", "E", bit=1 - bit)
    for last in ("inc", "dec"):
        yield _case("dd-t", {"kind": last}, "back", f"{last}-done")
        yield from (
            _case("dd-t", {"kind": last}, kind, f"do-{kind}", kind=kind) for kind in ("inc", "dec")
        )
    for value in (0, 1, 2):
        yield _case("register-station", {"value": value}, "inc", "done", value=value + 1)
        yield _case(
            "register-station",
            {"value": value},
            "dec",
            "done" if value else "zero",
            value=max(value - 1, 0),
        )


def _units() -> Iterator[Scenario]:
    yield _case("dd-i-unit", {"busy": 0}, "call", "go", busy=1)
    yield _case("dd-i-unit", {"busy": 0}, "done", "pass-done")
    yield _case("dd-i-unit", {"busy": 1}, "done", "next", busy=0)
    for last in "DZ":
        yield _case("dd-d-unit", {"busy": 0, "last": last}, "call", "go", busy=1)
        for way, letter, onwards in (("done", "D", "next"), ("zero", "Z", "jump")):
            yield _case("dd-d-unit", {"busy": 0, "last": last}, way, f"pass-{way}", last=letter)
            yield _case("dd-d-unit", {"busy": 1, "last": last}, way, onwards, busy=0, last=letter)


def _chains() -> Iterator[Scenario]:
    for units, unit in ((size, n) for size in _UNITS for n in range(1, size + 1)):
        yield _case("dd-i", {"units": units}, f"call-{unit}", "go", busy=unit)
        yield _case("dd-i", {"units": units, "busy": unit}, "done", f"done-{unit}", busy=0)
        for last in map("".join, product("DZ", repeat=units)):
            yield _case("dd-d", {"units": units, "last": last}, f"call-{unit}", "go", busy=unit)
            for way, letter in (("done", "D"), ("zero", "Z")):
                state: State = {"units": units, "busy": unit, "last": last}
                yield _case(
                    "dd-d", state, way, f"{way}-{unit}", busy=0, last=letter * unit + last[unit:]
                )


def all_scenarios() -> list[Scenario]:
    return [*_switches(), *_memories(), *_units(), *_chains()]
