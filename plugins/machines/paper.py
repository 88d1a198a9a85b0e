"""The paper's style, which puts three structures in front of every register.

DD_I remembers which `inc` instruction called, and DD_D which `dec` instruction. DD_T, between
them and the register, remembers which of the two kinds it was.
"""

import attrs

from hepta_kit import MachineJob, MachineStyle, Netlist, Part

from .wiring import ProgramWiring, Terminal

# For each kind of instruction, the paper's name of its structure and the gadget that builds it.
_STRUCTURES = {"inc": ("DD_I", "dd-i"), "dec": ("DD_D", "dd-d")}


def _build(job: MachineJob) -> Netlist:
    wiring = ProgramWiring(job.rules)
    for register, callers in job.program.callers().items():
        wiring.parts[register] = _station(job, register)
        if not any(callers.values()):
            wiring.open += [f"{register}.{port}" for port in ("inc", "dec", "zero")]
            wiring.never_taken(f"{register}.done")
            continue
        dd_t = f"{register}-DD_T"
        wiring.parts[dd_t] = Part("dd-t")
        wiring.connect(f"{register}.done", f"{dd_t}.back")
        for kind in _STRUCTURES:
            wiring.connect(f"{dd_t}.do-{kind}", f"{register}.{kind}")
            if callers[kind]:
                _wire_callers(wiring, job, register, kind, callers[kind])
            else:
                wiring.open += [f"{dd_t}.{kind}", f"{dd_t}.{kind}-done"]
        if not callers["dec"]:
            wiring.open.append(f"{register}.zero")
    return wiring.finish(job.program.target(0))


def _station(job: MachineJob, register: str) -> Part:
    """Build a register station round whichever gadget the rule set uses as its register."""
    station = job.rules.gadget("register-station").circuit()
    parts = {**station.parts, "register": job.register(register)}
    return Part(attrs.evolve(station, parts=parts))


def _wire_callers(
    wiring: ProgramWiring, job: MachineJob, register: str, kind: str, callers: list[int]
) -> None:
    """Add a register's DD_I or DD_D, with a unit for each instruction that calls it."""
    structure, gadget = _STRUCTURES[kind]
    memory = f"{register}-{structure}"
    dd_t = f"{register}-DD_T"
    wiring.parts[memory] = Part(gadget, {"units": len(callers)})
    wiring.connect(f"{memory}.go", f"{dd_t}.{kind}")
    wiring.connect(f"{dd_t}.{kind}-done", f"{memory}.done")
    if kind == "dec":
        wiring.connect(f"{register}.zero", f"{memory}.zero")
    for unit, caller in enumerate(callers, 1):
        wiring.starts_at(caller, Terminal(f"{memory}.call-{unit}", wiring.main))
        for outcome, target in job.program.outcomes(caller).items():
            wiring.jump(Terminal(f"{memory}.{outcome}-{unit}", wiring.main), target)


PAPER = MachineStyle(
    "paper",
    _build,
    "Margenstern's DD_I, DD_D and DD_T in front of every register.",
    register_part="{}/register",
)
