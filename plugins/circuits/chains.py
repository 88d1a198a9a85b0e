"""DD_I and DD_D, which remember which instruction called a register.

Each is a chain with one unit for each instruction. The locomotive that comes back from the
register is passed from unit to unit until it meets the busy one.
"""

from collections.abc import Mapping, Sequence

from hepta_kit import Gadget, InputError, Netlist, Parameter, Part

_MOST_UNITS = 200


def _chain(name: str, units: Sequence[Part], returns: Mapping[str, str]) -> Netlist:
    """Chain some units. `returns` maps each way of coming back to a busy unit's way out."""
    numbers = range(1, len(units) + 1)
    parts = {f"unit-{number}": unit for number, unit in zip(numbers, units, strict=True)}
    wires = []
    outputs = ["go"]
    # Where the units so far have joined their `go` tracks.
    joined = "unit-1.go"
    for number in numbers:
        unit = f"unit-{number}"
        wires.append(f"call-{number} -> {unit}.call")
        for way, exit_port in returns.items():
            source = way if number == 1 else f"unit-{number - 1}.pass-{way}"
            wires.append(f"{source} -> {unit}.{way}")
            wires.append(f"{unit}.{exit_port} -> {way}-{number}")
            outputs.append(f"{way}-{number}")
        if number > 1:
            join = f"join-{number}"
            parts[join] = Part("fixed-switch")
            wires.append(f"{joined} -> {join}.left")
            wires.append(f"{unit}.go -> {join}.right")
            joined = f"{join}.out"
    wires.append(f"{joined} -> go")
    calls = [f"call-{number}" for number in numbers]
    inputs = dict.fromkeys([*calls, *returns], "B")
    past_the_last = [f"unit-{len(units)}.pass-{way}" for way in returns]
    return Netlist(parts, wires, inputs, outputs, past_the_last, sequential=True, name=name)


def _busy_flags(units: int, busy: int) -> list[int]:
    """Give the busy unit a 1, and every other unit a 0."""
    if busy > units:
        raise InputError(f"there is no unit {busy} among {units}")
    return [1 if number == busy else 0 for number in range(1, units + 1)]


def _dd_i(units: int, busy: int) -> Netlist:
    chain = [Part("dd-i-unit", {"busy": flag}) for flag in _busy_flags(units, busy)]
    return _chain("dd-i", chain, {"done": "next"})


def _dd_d(units: int, busy: int, last: str) -> Netlist:
    if len(last) > units:
        raise InputError(f"last has more letters than the {units} units")
    states = zip(_busy_flags(units, busy), last.ljust(units, "D"), strict=True)
    chain = [Part("dd-d-unit", {"busy": flag, "last": letter}) for flag, letter in states]
    return _chain("dd-d", chain, {"done": "next", "zero": "jump"})


_UNITS = Parameter("units", 1, range(1, _MOST_UNITS + 1), "one for each instruction")
_BUSY = Parameter(
    "busy", 0, range(_MOST_UNITS + 1), "the unit whose instruction is under way, or 0"
)
_LAST = Parameter("last", "D", summary="for each unit, D or Z: the last return that it saw")

DD_I = Gadget(
    "dd-i",
    parameters=[_UNITS, _BUSY],
    summary="Remembers which inc instruction called.",
    netlist=_dd_i,
)
DD_D = Gadget(
    "dd-d",
    parameters=[_UNITS, _BUSY, _LAST],
    summary="Remembers which dec instruction called.",
    netlist=_dd_d,
)
