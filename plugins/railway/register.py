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
# The tape is entered from one blank cell, starts at the next, and always takes the same turn.
_BEFORE_TAPE = cell("1(3)")
_TAPE_START = cell("0")
_TAPE_TURN = 4
_MARK = "M"
# The cells round the start of the tape, which are the same for every value.
_FIXED_CELLS = {
    "M": ["4(5)", "3(6)"],
    "G": ["3(5)"],
    "R": ["3(2)"],
    "Y": ["8(5)", "9(5)", "8(2)", "9(2)"],
}


def _behaviour(
    arguments: Mapping[str, int | str], port: str, colour: str
) -> tuple[dict[str, str], dict[str, int]]:
    value = int(arguments["value"])
    if colour == "B":
        return {"out": colour}, {"value": value + 1}
    if value == 0:
        return {"zero": colour}, {"value": 0}
    return {"out": colour}, {"value": value - 1}


def _read(state_at: Callable[[Cell], str | None]) -> int:
    """Count the blank cells of the tape up to the mark."""
    previous = _BEFORE_TAPE
    current = _TAPE_START
    for value in range(MAX_LEVEL):
        state = state_at(current)
        if state == _MARK:
            return value
        if state is not None:
            break
        [following] = walk(previous, current, [_TAPE_TURN])
        previous, current = current, following
    raise AutomatonError("a register's tape does not end in a mark")


def _idle_cells(value: int, track_state: str) -> Pattern:
    """Lay the tape as far as its mark, with track on every cell beside it."""
    # The second cell has a name, R1, even when the tape stops short of it.
    line = [_TAPE_START, *walk(_BEFORE_TAPE, _TAPE_START, repeat(_TAPE_TURN, max(value, 1)))]
    tape = line[: value + 1]
    cells = {beside: track_state for place in tape for beside in place.neighbours}
    for blank in (_BEFORE_TAPE, *tape):
        cells.pop(blank, None)
    cells[tape[-1]] = _MARK
    cells.update(Pattern.from_states(_FIXED_CELLS).cells)
    return Pattern(cells, marks={"R0": line[0], "R1": line[1]})


def register_gadget(style: TrackStyle) -> Gadget:
    """Make the gadget `register`, with tracks of the given style."""

    def build(value: int) -> Structure:
        ports = [
            Port("in", "in", ["8(4)", "3(4)", "1(4)"], "BG"),
            Port("out", "out", ["1(2)", "2(3)", "7(3)"], "BG"),
            Port("zero", "out", ["1(5)", "2(6)", "7(6)", "20(6)"], "G"),
        ]
        return Structure.laid(style, ports, _idle_cells(value, style.state))

    return Gadget(
        "register",
        build,
        [Parameter("value", 0, range(_MAX_VALUE + 1), "the number that it holds")],
        "B adds one. G takes one away, or leaves by the zero port if there is none.",
        behaviour=_behaviour,
        tape=Tape("value", _read),
    )
