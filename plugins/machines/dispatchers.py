"""Leading locomotives back to their callers by dispatchers, which suits a program of any size.

A *dispatcher* is a circuit of its own that remembers which of some instructions called. All that
a locomotive must wait for is inside it.
"""

from collections.abc import Mapping, Sequence

from hepta_kit import Netlist, RuleSet

from .flow import Flow
from .wiring import ProgramWiring, Station, Target, Terminal, Wiring


def wire_with_dispatchers(
    wiring: ProgramWiring, flow: Flow, stations: Sequence[Station], rules: RuleSet
) -> None:
    """Connect every instruction to its register."""
    for station in stations:
        if len(station.callers) > 1:
            _wire_rivals(wiring, flow, station, rules)
            continue
        [caller] = station.callers
        wiring.starts_at(caller, station.entry)
        for outcome, source in station.returns.items():
            wiring.jump(source, flow.onward[caller][outcome])


def _wire_rivals(wiring: ProgramWiring, flow: Flow, station: Station, rules: RuleSet) -> None:
    callers, entry, returns = station
    # A return that leads to a halt needs no filter of its own: it just ends on the others'.
    onward = [_without_halts(flow.onward[caller]) for caller in callers]
    dispatcher = wiring.add(_dispatcher(rules, onward))
    go = Terminal(f"{dispatcher}.go", wiring.main)
    wiring.connect(wiring.merge_in_colour([go], entry.colour), entry.port)
    for outcome, source in returns.items():
        if any(outcome in targets for targets in onward):
            wiring.connect(wiring.merge_in_colour([source], wiring.main), f"{dispatcher}.{outcome}")
        else:
            wiring.jump(source, "halt")
    for number, (caller, targets) in enumerate(zip(callers, onward, strict=True), 1):
        wiring.starts_at(caller, Terminal(f"{dispatcher}.call-{number}", wiring.main))
        for outcome, target in targets.items():
            wiring.jump(Terminal(f"{dispatcher}.{outcome}-{number}", wiring.main), target)


def _without_halts(targets: Mapping[str, Target]) -> dict[str, Target]:
    return {outcome: target for outcome, target in targets.items() if target != "halt"}


def _dispatcher(rules: RuleSet, callers: Sequence[Mapping[str, Target]]) -> Netlist:
    """Build a circuit that remembers who called. Each caller has a filter for each outcome.

    A locomotive at `call-2` opens the second caller's filters, and leaves by `go`. When it
    returns at `done`, it is copied to every caller's filter for that outcome. The one copy that
    passes shuts the caller's filters again, and leaves by `done-2`.
    """
    wiring = Wiring(rules)
    calls = [f"call-{number}" for number in range(1, len(callers) + 1)]
    to_go = []
    outputs = ["go"]
    filters: dict[str, list[str]] = {}
    for number, (call, outcomes) in enumerate(zip(calls, callers, strict=True), 1):
        if not outcomes:
            to_go.append(call)
            continue
        fork = wiring.add("fork")
        wiring.connect(call, f"{fork}.in")
        to_go.append(f"{fork}.left")
        flippers = [f"{fork}.right"]
        controls = []
        for outcome in outcomes:
            gate = wiring.add("filter", colour=wiring.other)
            copy = wiring.add("fork")
            wiring.connect(f"{gate}.out", f"{copy}.in")
            wiring.connect(f"{copy}.left", f"{outcome}-{number}", delay=1)
            outputs.append(f"{outcome}-{number}")
            filters.setdefault(outcome, []).append(f"{gate}.in")
            flippers.append(f"{copy}.right")
            controls.append(f"{gate}.control")
        wiring.fan_out(wiring.merge(flippers), controls)
    wiring.connect(wiring.merge(to_go), "go", delay=1)
    for outcome, ports in filters.items():
        wiring.fan_out(outcome, ports)
    inputs = dict.fromkeys([*calls, *filters], wiring.main)
    return Netlist(wiring.parts, wiring.wires, inputs, outputs, name="dispatch")
