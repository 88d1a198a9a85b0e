"""The compact style, which builds only as much as a program needs.

An instruction *calls* its register, and the locomotive that comes out must *return* to the right
caller. Colour tells an increment from a decrement. Where there are several callers of one kind,
the returning locomotive is copied to a filter for each, and only one of those is open.
"""

from hepta_kit import MachineJob, MachineStyle, Netlist

from .dispatchers import wire_with_dispatchers
from .flow import simplified_flow
from .signals import wire_with_signals
from .wiring import ProgramWiring, Station, Terminal

# Signals make the smaller machine, but with many of them it is hard to find room for the delays.
_MOST_RIVALS_SIGNALLED = 8


def _build(job: MachineJob) -> Netlist:
    flow = simplified_flow(job.program)
    wiring = ProgramWiring(job.rules)
    stations = []
    for register, callers in flow.callers.items():
        wiring.parts[register] = job.register(register)
        stations += _stations(wiring, register, callers["inc"], callers["dec"])
    rivals = sum(len(station.callers) for station in stations if len(station.callers) > 1)
    if 0 < rivals <= _MOST_RIVALS_SIGNALLED:
        wire_with_signals(wiring, flow, stations)
    else:
        wire_with_dispatchers(wiring, flow, stations, job.rules)
    return wiring.finish(flow.first)


def _stations(
    wiring: ProgramWiring, register: str, incs: list[int], decs: list[int]
) -> list[Station]:
    """Make a register's stations: one for its increments, and one for its decrements."""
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
    stations = []
    if incs:
        returns = {"done": Terminal(inc_out, wiring.main)}
        stations.append(Station(incs, Terminal(inc_in, wiring.main), returns))
    if decs:
        returns = {"done": Terminal(dec_out, wiring.other), "zero": Terminal(zero, wiring.other)}
        stations.append(Station(decs, Terminal(dec_in, wiring.other), returns))
    return stations


COMPACT = MachineStyle("compact", _build, "Only the switching that a program needs.")
