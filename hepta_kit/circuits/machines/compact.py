"""The compact style: only the dispatch that a program needs."""

from collections.abc import Mapping, Sequence

from hepta_kit.circuits.machines.wiring import Outlet, Wiring
from hepta_kit.model.netlist import Netlist
from hepta_kit.model.program import Program, Target
from hepta_kit.model.structure import TrackStyle

REGISTER_PART = "{}"


def compact_netlist(program: Program, values: Mapping[str, int], style: TrackStyle) -> Netlist:
    wiring, unused = Wiring(style), []
    colours = {"inc": wiring.main, "dec": wiring.other}
    for register, callers in program.callers().items():
        wiring.add("register", register, value=values[register])
        kinds = [kind for kind in colours if callers[kind]]
        if "dec" not in kinds:
            wiring.open.append(f"{register}.zero")
        if not kinds:
            wiring.open.append(f"{register}.in")
            unused.append(f"{register}.out")
            continue
        for kind, (way_in, way_out) in zip(
            kinds, _ways(wiring, register, len(kinds) == 2), strict=True
        ):
            returns = {"done": Outlet(way_out, colours[kind])}
            if kind == "dec":
                returns["zero"] = Outlet(f"{register}.zero", wiring.other)
            _call(wiring, program, callers[kind], Outlet(way_in, colours[kind]), returns)
    return wiring.finish(program.target(0), unused)


def _ways(wiring: Wiring, register: str, has_both_kinds: bool) -> list[tuple[str, str]]:
    """A way in and a way out for each kind of caller. Colour alone tells the two kinds apart."""
    if not has_both_kinds:
        return [(f"{register}.in", f"{register}.out")]
    join, split = wiring.add("fixed-switch"), wiring.add("colour-split")
    wiring.connect(f"{join}.out", f"{register}.in")
    wiring.connect(f"{register}.out", f"{split}.in")
    return [
        (f"{join}.left", f"{split}.{wiring.main}"),
        (f"{join}.right", f"{split}.{wiring.other}"),
    ]


def _call(
    wiring: Wiring,
    program: Program,
    callers: Sequence[int],
    way_in: Outlet,
    returns: Mapping[str, Outlet],
) -> None:
    outcomes = [program.outcomes(index) for index in callers]
    if all(outcome == outcomes[0] for outcome in outcomes):
        wiring.share_entry(callers, *way_in)
        for name, outlet in returns.items():
            wiring.jump(outlet, outcomes[0][name])
        return
    # A return that leads to a halt needs no latch: it just ends on the others' filters.
    kept = [{name: to for name, to in outcome.items() if to != "halt"} for outcome in outcomes]
    dispatch = wiring.add(_dispatch(wiring.style, kept))
    wiring.connect(
        wiring.gather([Outlet(f"{dispatch}.go", wiring.main)], way_in.colour), way_in.port
    )
    for name, outlet in returns.items():
        if any(name in outcome for outcome in kept):
            wiring.connect(wiring.gather([outlet], wiring.main), f"{dispatch}.{name}")
        else:
            wiring.jump(outlet, "halt")
    for number, (index, outcome) in enumerate(zip(callers, kept, strict=True), 1):
        wiring.share_entry([index], f"{dispatch}.call-{number}", wiring.main)
        for name, target in outcome.items():
            wiring.jump(Outlet(f"{dispatch}.{name}-{number}", wiring.main), target)


def _dispatch(style: TrackStyle, callers: Sequence[Mapping[str, Target]]) -> Netlist:
    """Remembers who called. A call opens the caller's filters, one for each way of returning.

    A return is copied to every caller's filter. The one copy that passes shuts them again.
    """
    wiring, calls, outputs = Wiring(style), [], ["go"]
    filters: dict[str, list[str]] = {}
    for number, returns in enumerate(callers, 1):
        if not returns:
            calls.append(f"call-{number}")
            continue
        fork = wiring.add("fork")
        wiring.connect(f"call-{number}", f"{fork}.in")
        calls.append(f"{fork}.left")
        flips, controls = [f"{fork}.right"], []
        for name in returns:
            latch, copy = wiring.add("filter", colour=wiring.other), wiring.add("fork")
            wiring.connect(f"{latch}.out", f"{copy}.in")
            wiring.connect(f"{copy}.left", f"{name}-{number}", delay=1)
            filters.setdefault(name, []).append(f"{latch}.in")
            flips.append(f"{copy}.right")
            controls.append(f"{latch}.control")
            outputs.append(f"{name}-{number}")
        wiring.fan_out(wiring.merge(flips), controls)
    wiring.connect(wiring.merge(calls), "go", delay=1)
    for name, ports in filters.items():
        wiring.fan_out(name, ports)
    inputs = dict.fromkeys([*(f"call-{n + 1}" for n in range(len(callers))), *filters], wiring.main)
    return Netlist(wiring.parts, wiring.wires, inputs, outputs, name="dispatch")
