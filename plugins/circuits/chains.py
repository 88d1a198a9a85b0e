"""DD_I and DD_D: a unit for each instruction. A return asks each in turn whether it is the one."""

from collections.abc import Mapping, Sequence

from hepta_kit import Gadget, InputError, Netlist, Parameter, Part

_MOST_UNITS = 200


def _chain(name: str, units: Sequence[Part], returns: Mapping[str, str]) -> Netlist:
    """`returns` maps each way of coming back to the unit's port that leads on to the program."""
    parts: dict[str, Part | str] = {f"unit-{n}": unit for n, unit in enumerate(units, 1)}
    wires, outputs, go = [], ["go"], "unit-1.go"
    for n in range(1, len(units) + 1):
        wires.append(f"call-{n} -> unit-{n}.call")
        for way, port in returns.items():
            source = f"unit-{n - 1}.pass-{way}" if n > 1 else way
            wires += [f"{source} -> unit-{n}.{way}", f"unit-{n}.{port} -> {way}-{n}"]
            outputs.append(f"{way}-{n}")
        if n > 1:
            parts[f"join-{n}"] = "fixed-switch"
            wires += [f"{go} -> join-{n}.left", f"unit-{n}.go -> join-{n}.right"]
            go = f"join-{n}.out"
    inputs = dict.fromkeys([*(f"call-{n + 1}" for n in range(len(units))), *returns], "B")
    unused = [f"unit-{len(units)}.pass-{way}" for way in returns]
    return Netlist(
        parts, [*wires, f"{go} -> go"], inputs, outputs, unused, sequential=True, name=name
    )


def _busy_flags(units: int, busy: int) -> list[int]:
    if busy > units:
        raise InputError(f"there is no unit {busy} among {units}")
    return [int(n == busy) for n in range(1, units + 1)]


def _dd_i(units: int, busy: int) -> Netlist:
    chain = [Part("dd-i-unit", {"busy": flag}) for flag in _busy_flags(units, busy)]
    return _chain("dd-i", chain, {"done": "next"})


def _dd_d(units: int, busy: int, last: str) -> Netlist:
    if len(last) > units:
        raise InputError(f"last has more letters than the {units} units")
    states = zip(_busy_flags(units, busy), last.ljust(units, "D"), strict=True)
    chain = [Part("dd-d-unit", {"busy": flag, "last": way}) for flag, way in states]
    return _chain("dd-d", chain, {"done": "next", "zero": "jump"})


_PARAMETERS = [
    Parameter("units", 1, range(1, _MOST_UNITS + 1), "one for each instruction"),
    Parameter("busy", 0, range(_MOST_UNITS + 1), "the unit whose instruction is under way, or 0"),
]
_LAST = Parameter("last", "D", summary="for each unit, D or Z: the last return that it saw")

DD_I = Gadget("dd-i", None, _PARAMETERS, "Remembers which inc instruction called.", netlist=_dd_i)
DD_D = Gadget(
    "dd-d", None, [*_PARAMETERS, _LAST], "Remembers which dec instruction called.", netlist=_dd_d
)
