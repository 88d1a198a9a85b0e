"""The paper's style: DD_I, DD_D and DD_T in front of every register."""

from collections.abc import Mapping

from hepta_kit.circuits.machines.wiring import Outlet, Wiring
from hepta_kit.model.netlist import Netlist
from hepta_kit.model.program import Program
from hepta_kit.model.structure import TrackStyle

REGISTER_PART = "{}/register"


def paper_netlist(program: Program, values: Mapping[str, int], style: TrackStyle) -> Netlist:
    wiring, unused = Wiring(style), []
    for register, callers in program.callers().items():
        wiring.add("register-station", register, value=values[register])
        if not any(callers.values()):
            wiring.open += [f"{register}.{port}" for port in ("inc", "dec", "zero")]
            unused.append(f"{register}.done")
            continue
        kinds = wiring.add("dd-t", f"{register}-DD_T")
        wiring.connect(f"{register}.done", f"{kinds}.back")
        for kind, structure in (("inc", "DD_I"), ("dec", "DD_D")):
            wiring.connect(f"{kinds}.do-{kind}", f"{register}.{kind}")
            is_dec = kind == "dec"
            if not callers[kind]:
                wiring.open += [
                    f"{kinds}.{kind}",
                    f"{kinds}.{kind}-done",
                    *[f"{register}.zero"] * is_dec,
                ]
                continue
            gadget = structure.lower().replace("_", "-")
            memory = wiring.add(gadget, f"{register}-{structure}", units=len(callers[kind]))
            wiring.connect(f"{memory}.go", f"{kinds}.{kind}")
            wiring.connect(f"{kinds}.{kind}-done", f"{memory}.done")
            if is_dec:
                wiring.connect(f"{register}.zero", f"{memory}.zero")
            for unit, index in enumerate(callers[kind], 1):
                wiring.share_entry([index], f"{memory}.call-{unit}", wiring.main)
                for outcome, target in program.outcomes(index).items():
                    wiring.jump(Outlet(f"{memory}.{outcome}-{unit}", wiring.main), target)
    return wiring.finish(program.target(0), unused)
