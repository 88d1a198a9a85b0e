"""The compact style, which builds only as much as a program needs.

An instruction *calls* its register, and the locomotive that comes out must *return* to the right
caller. Colour tells an increment from a decrement. Where callers of one kind go on to different
places, a *dispatcher* remembers which of them called.
"""

from collections.abc import Mapping, Sequence

from hepta_kit import MachineJob, MachineStyle, Netlist, RuleSet

from .wiring import ProgramWiring, Target, Terminal, Wiring


def _build(job: MachineJob) -> Netlist:
    wiring = ProgramWiring(job.rules)
    for register, callers in job.program.callers().items():
        wiring.parts[register] = job.register(register)
        _wire_register(wiring, job, register, callers["inc"], callers["dec"])
    return wiring.finish(job.program.target(0))


def _wire_register(
    wiring: ProgramWiring, job: MachineJob, register: str, incs: list[int], decs: list[int]
) -> None:
    """Connect a register to the instructions that increment it and those that decrement it."""
    inc_in = dec_in = f"{register}.in"
    inc_out = dec_out = f"{register}.out"
    zero = f"{register}.zero"
    if not decs:
        wiring.open.append(zero)
    if not incs and not decs:
        wiring.open.append(f"{register}.in")
        wiring.never_taken(f"{register}.out")
    if incs and decs:
        # The two kinds share the register's ports, and are parted afterwards by colour.
        join = wiring.add("fixed-switch")
        split = wiring.add("colour-split")
        wiring.connect(f"{join}.out", f"{register}.in")
        wiring.connect(f"{register}.out", f"{split}.in")
        inc_in = f"{join}.left"
        dec_in = f"{join}.right"
        inc_out = f"{split}.{wiring.main}"
        dec_out = f"{split}.{wiring.other}"
    if incs:
        returns = {"done": Terminal(inc_out, wiring.main)}
        _wire_callers(wiring, job, incs, Terminal(inc_in, wiring.main), returns)
    if decs:
        returns = {"done": Terminal(dec_out, wiring.other), "zero": Terminal(zero, wiring.other)}
        _wire_callers(wiring, job, decs, Terminal(dec_in, wiring.other), returns)


def _wire_callers(
    wiring: ProgramWiring,
    job: MachineJob,
    callers: Sequence[int],
    entry: Terminal,
    returns: Mapping[str, Terminal],
) -> None:
    """Connect the callers of one kind. `returns` has the register's way out for each outcome."""
    onward = [job.program.outcomes(caller) for caller in callers]
    if all(targets == onward[0] for targets in onward):
        # It does not matter who called, so there is nothing to remember.
        for caller in callers:
            wiring.starts_at(caller, entry)
        for outcome, source in returns.items():
            wiring.jump(source, onward[0][outcome])
        return

    # A return that leads to a halt needs no filter of its own: it just ends on the others'.
    onward = [_without_halts(targets) for targets in onward]
    dispatcher = wiring.add(_dispatcher(job.rules, onward))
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
    """A circuit that remembers who called. Each caller has a filter for each of its outcomes.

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


COMPACT = MachineStyle("compact", _build, "Only the switching that a program needs.")
