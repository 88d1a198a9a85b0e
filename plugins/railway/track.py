"""A plain track of any shape."""

from hepta_kit import (
    Gadget,
    InputError,
    Parameter,
    Pattern,
    Port,
    Structure,
    TrackStyle,
    cell,
    walk,
)

# After a sharper turn, the cells on either side of the bend would touch.
_ALLOWED_TURNS = set("2345")


def track_gadget(style: TrackStyle) -> Gadget:
    """Make the gadget `track`, which comes from 1(5) into cell 0 and then takes the given turns."""

    def build(turns: str) -> Structure:
        if not set(turns) <= _ALLOWED_TURNS:
            raise InputError("turns must be digits from 2 to 5, one for each cell")
        path = [cell("1(5)"), cell("0"), *walk("1(5)", "0", map(int, turns))]
        if len(set(path)) < len(path):
            raise InputError("with these turns the track runs into itself")
        ports = [Port("in", "in", path, style.colours), Port("out", "out", path, style.colours)]
        return Structure.laid(style, ports, Pattern())

    turns = Parameter("turns", "3434", summary="the turn at each cell, from cell 0 on")
    return Gadget("track", build, [turns], "A plain track that takes the given turns.")
