"""The crossing: two tracks share a stretch in different colours, and filters part them again."""

from hepta_kit import Gadget, Netlist, Parameter, Part


def _netlist(first: str, second: str) -> Netlist:
    other = "G" if first == "B" else "B"
    parts = {
        "join": Part("fixed-switch"),
        "copy": Part("fork"),
        "gate-1": Part("filter", {"colour": first}),
        "gate-2": Part("filter", {"colour": other}),
    }
    wires = [
        "in-1 -> join.left",
        "join.out -> copy.in",
        "copy.left -> gate-1.in",
        "copy.right -> gate-2.in",
        "gate-1.out -> out-1",
    ]
    if second == other:
        wires += ["in-2 -> join.right", "gate-2.out -> out-2"]
    else:
        parts |= {
            "disguise": Part("changer", {"colour": other}),
            "restore": Part("changer", {"colour": second}),
        }
        wires += [
            "in-2 -> disguise.in",
            "disguise.out -> join.right",
            "gate-2.out -> restore.in",
            "restore.out -> out-2",
        ]
    inputs, unused = {"in-1": first, "in-2": second}, ["gate-1.control", "gate-2.control"]
    return Netlist(parts, wires, inputs, ["out-1", "out-2"], unused, ordered=True, name="crossing")


CROSSING = Gadget(
    "crossing",
    parameters=[
        Parameter(name, "B", ("B", "G"), f"the colour on the {name} track")
        for name in ("first", "second")
    ],
    summary="Lets two tracks cross, each with one known colour, one locomotive at a time.",
    netlist=_netlist,
    rigid=True,
)
