"""The whole memory switch, and a register that takes and gives B locomotives only."""

from hepta_kit import Gadget, Netlist, Parameter, Part


def _memory_switch(selected: str, actives: int) -> Netlist:
    parts = {"passive": Part("passive-memory-switch", {"selected": selected})}
    wires = ["left -> passive.left", "right -> passive.right", "passive.out -> out, delay"]
    inputs, outputs, signal = ["left", "right"], ["out"], "passive.signal"
    for n in range(1, actives + 1):
        parts[f"active-{n}"] = Part("active-memory-switch", {"selected": selected})
        wires += [
            f"in-{n} -> active-{n}.in",
            f"active-{n}.left -> left-{n}",
            f"active-{n}.right -> right-{n}",
        ]
        inputs.append(f"in-{n}")
        outputs += [f"left-{n}", f"right-{n}"]
        if n < actives:
            parts[f"tell-{n}"] = Part("fork")
            wires += [f"{signal} -> tell-{n}.in", f"tell-{n}.left -> active-{n}.control"]
            signal = f"tell-{n}.right"
    wires.append(f"{signal} -> active-{actives}.control")
    return Netlist(
        parts, wires, dict.fromkeys(inputs, "B"), outputs, sequential=True, name="memory-switch"
    )


def _register_station(value: int) -> Netlist:
    parts: dict[str, Part | str] = {
        "to-G": Part("changer", {"colour": "G"}),
        "entry": "fixed-switch",
        "register": Part("register", {"value": value}),
        "split": "colour-split",
        "done-to-B": Part("changer", {"colour": "B"}),
        "exit": "fixed-switch",
        "zero-to-B": Part("changer", {"colour": "B"}),
    }
    wires = [
        "inc -> entry.left",
        "dec -> to-G.in",
        "to-G.out -> entry.right",
        "entry.out -> register.in",
        "register.out -> split.in",
        "split.B -> exit.left",
        "split.G -> done-to-B.in",
        "done-to-B.out -> exit.right",
        "exit.out -> done",
        "register.zero -> zero-to-B.in",
        "zero-to-B.out -> zero",
    ]
    return Netlist(
        parts,
        wires,
        {"inc": "B", "dec": "B"},
        ["done", "zero"],
        sequential=True,
        name="register-station",
    )


MEMORY_SWITCH = Gadget(
    "memory-switch",
    parameters=[
        Parameter("selected", "left", ("left", "right")),
        Parameter("actives", 1, range(1, 17), "how many active parts the passive one drives"),
    ],
    summary="A passive part, and active parts that follow its selection.",
    netlist=_memory_switch,
)
REGISTER_STATION = Gadget(
    "register-station",
    parameters=[Parameter("value", 0, range(200_001), "the number that it holds")],
    summary="A register with the changers that let B locomotives do everything.",
    netlist=_register_station,
)
