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


def track_gadget(style: TrackStyle) -> Gadget:
    def build(turns: str) -> Structure:
        if turns.strip("2345"):
            raise InputError("turns must be digits from 2 to 5, one for each cell")
        path = [cell("1(5)"), cell("0"), *walk("1(5)", "0", map(int, turns))]
        if len(set(path)) < len(path):
            raise InputError("with these turns the track runs into itself")
        ports = [Port("in", "in", path, style.colours), Port("out", "out", path, style.colours)]
        return Structure.laid(style, ports, Pattern())

    turns = Parameter("turns", "3434", summary="the turn at each cell, from cell 0 on")
    return Gadget("track", build, [turns], "A plain track that takes the given turns.")
