"""The whole memory switch, and a register that takes and gives B locomotives only."""

from hepta_kit import Gadget, Netlist, Parameter, Part

_MOST_ACTIVES = 16
_MAX_VALUE = 200_000


def _memory_switch(selected: str, actives: int) -> Netlist:
    """Wire a memory switch.

    When the passive part changes its selection, a chain of forks tells every active part.
    """
    parts = {"passive": Part("passive-memory-switch", {"selected": selected})}
    wires = ["left -> passive.left", "right -> passive.right", "passive.out -> out, delay"]
    inputs = {"left": "B", "right": "B"}
    outputs = ["out"]
    signal = "passive.signal"
    for number in range(1, actives + 1):
        active = f"active-{number}"
        parts[active] = Part("active-memory-switch", {"selected": selected})
        inputs[f"in-{number}"] = "B"
        outputs += [f"left-{number}", f"right-{number}"]
        wires += [
            f"in-{number} -> {active}.in",
            f"{active}.left -> left-{number}",
            f"{active}.right -> right-{number}",
        ]
        if number == actives:
            wires.append(f"{signal} -> {active}.control")
        else:
            fork = f"tell-{number}"
            parts[fork] = Part("fork")
            wires += [f"{signal} -> {fork}.in", f"{fork}.left -> {active}.control"]
            signal = f"{fork}.right"
    return Netlist(parts, wires, inputs, outputs, sequential=True, name="memory-switch")


def _register_station(value: int) -> Netlist:
    """Wire a register's station.

    A locomotive at `dec` is turned G on its way in, and B again on either way out.
    """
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
        inputs={"inc": "B", "dec": "B"},
        outputs=["done", "zero"],
        sequential=True,
        name="register-station",
    )


MEMORY_SWITCH = Gadget(
    "memory-switch",
    parameters=[
        Parameter("selected", "left", ("left", "right")),
        Parameter(
            "actives",
            1,
            range(1, _MOST_ACTIVES + 1),
            "how many active parts the passive one drives",
        ),
    ],
    summary="A passive part, and active parts that follow its selection.",
    netlist=_memory_switch,
)
REGISTER_STATION = Gadget(
    "register-station",
    parameters=[Parameter("value", 0, range(_MAX_VALUE + 1), "the number that it holds")],
    summary="A register with the changers that let B locomotives do everything.",
    netlist=_register_station,
)
