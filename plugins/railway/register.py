"""The register: a blank tape inside a loop of track, with a mark at its value."""

from collections.abc import Callable, Mapping
from itertools import repeat

from hepta_kit import (
    MAX_LEVEL,
    AutomatonError,
    Cell,
    Gadget,
    Parameter,
    Pattern,
    Port,
    Structure,
    Tape,
    TrackStyle,
    cell,
    walk,
)

_MAX_VALUE = 200_000
_TAPE_TURN = 4
_FIXED_CELLS = {
    "M": ["4(5)", "3(6)"],
    "G": ["3(5)"],
    "R": ["3(2)"],
    "Y": ["8(5)", "9(5)", "8(2)", "9(2)"],
}


def _behaviour(
    arguments: Mapping[str, int | str], port: str, colour: str
) -> tuple[dict[str, str], dict[str, int]]:
    value = int(arguments["value"]) + (1 if colour == "B" else -1)
    return {"out" if value >= 0 else "zero": colour}, {"value": max(value, 0)}


def _read(state_at: Callable[[Cell], str | None]) -> int:
    """Count the blank cells of the tape up to the mark."""
    previous, current = cell("1(3)"), cell("0")
    for value in range(MAX_LEVEL):
        if (state := state_at(current)) == "M":
            return value
        if state is not None:
            break
        previous, [current] = current, walk(previous, current, [_TAPE_TURN])
    raise AutomatonError("a register's tape does not end in a mark")


def register_gadget(style: TrackStyle) -> Gadget:
    def build(value: int) -> Structure:
        mouth, start = cell("1(3)"), cell("0")
        tape = [start, *walk(mouth, start, repeat(_TAPE_TURN, max(value, 1)))]
        cells = {beside: style.state for place in tape[: value + 1] for beside in place.neighbours}
        for blank in (mouth, *tape[: value + 1]):
            cells.pop(blank, None)
        cells |= {tape[value]: "M", **Pattern.from_states(_FIXED_CELLS).cells}
        ports = [
            Port("in", "in", ["8(4)", "3(4)", "1(4)"], "BG"),
            Port("out", "out", ["1(2)", "2(3)", "7(3)"], "BG"),
            Port("zero", "out", ["1(5)", "2(6)", "7(6)", "20(6)"], "G"),
        ]
        return Structure.laid(style, ports, Pattern(cells, {"R0": tape[0], "R1": tape[1]}))

    return Gadget(
        "register",
        build,
        [Parameter("value", 0, range(_MAX_VALUE + 1), "the number that it holds")],
        "B adds one. G takes one away, or leaves by the zero port if there is none.",
        behaviour=_behaviour,
        tape=Tape("value", _read),
    )
