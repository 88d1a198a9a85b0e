"""The crossing: two tracks share a stretch in different colours, and filters part them again."""

from hepta_kit import Gadget, Netlist, Parameter, Part


def _netlist(first: str, second: str) -> Netlist:
    """On the shared stretch the first track keeps its colour, and the second has the other."""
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
    return Netlist(
        parts,
        wires,
        inputs={"in-1": first, "in-2": second},
        outputs=["out-1", "out-2"],
        open=["gate-1.control", "gate-2.control"],
        ordered=True,
        name="crossing",
    )


CROSSING = Gadget(
    "crossing",
    parameters=[
        Parameter("first", "B", ("B", "G"), "the colour on the first track"),
        Parameter("second", "B", ("B", "G"), "the colour on the second track"),
    ],
    summary="Lets two tracks cross, each with one known colour, one locomotive at a time.",
    netlist=_netlist,
    rigid=True,
)
