"""Looks for the parts of a three-state automaton, and prints how each search ends.

The states are W, Y and B. A locomotive is a B front with a blank gap behind it. The gadgets are
those of four-states. The tape is tried in many designs, as it is the part that is lacking.
"""

import json
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import hepta_kit as hk

ATTEMPTS = 7
MAX_DELAY = 12
APPROACH = 6
ALL_ROUND = (1, 2, 3, 4, 5, 6)

HEADER = """
[states]
W = "#ffffff"
Y = "#f7d84a"
B = "#2f6fde"
[track]
state = "Y"
colours = ["B"]
rear = ["W"]
"""
LONG_REAR = "BW"
COUNTING = {"inc": ("0 to 3", "+ 1"), "dec": ("1 to 4", "- 1")}

# Every three turns in a row from 3, 4 and 5, between straight ends.
BENDS = "34" + "33343353443453543554445455533" + "34"


class Tape(NamedTuple):
    """A design of tape. Every cell round its last cell is unknown, and may be part of the cap.

    Attributes:
        turns: The turns along one piece.
        piece: The unknown cells beside each piece, by the turn to them from its first cell.
        long: The ports, among inc, dec, inc-done and dec-done, that take the long locomotive.
    """

    turns: tuple[int, ...]
    piece: tuple[int, ...]
    long: tuple[str, ...]


# A two-way track can only turn by 3 and 4, and a tape's mirror image need not be tried.
PLAIN = [((4,), ())]
MARKED = [((4,), (2,)), ((4,), (5,)), ((4,), (6,))]
DOUBLE = [((4, 4), ()), ((3, 4), ())]
DOUBLE_MARKED = [((4, 4), (2,)), ((4, 4), (6,)), ((3, 4), (5,))]
SHAPES_BY_LONG_PORTS = {
    ("dec",): [*PLAIN, *MARKED, *DOUBLE, *DOUBLE_MARKED],
    ("dec", "dec-done"): [*PLAIN, *MARKED],
    ("dec", "inc-done", "dec-done"): PLAIN,
    ("inc",): [*PLAIN, *MARKED, *DOUBLE],
}
TAPES = [
    Tape(turns, piece, long)
    for long, shapes in SHAPES_BY_LONG_PORTS.items()
    for turns, piece in shapes
]


def listed(cells: list[hk.Cell]) -> str:
    return json.dumps([str(cell) for cell in cells])


def port(name: str, direction: str, track: list[hk.Cell], rear: str = "W") -> str:
    return f'ports.{name} = {{direction = "{direction}", track = {listed(track)}, rear = "{rear}"}}'


def scenario(name: str, gadget: str, way_in: str, way_out: str) -> list[str]:
    return [
        "[[scenario]]",
        f'name = "{name}"',
        f'gadget = "{gadget}"',
        f'enter.{way_in} = "B"',
        f'leave.{way_out} = "B"',
    ]


def tape(design: Tape, operations: tuple[str, ...] = ("inc", "dec")) -> str:
    """A tape that must count up from 0 to 4, or down again, or both."""
    line = [hk.CENTER, hk.cell("1(5)"), *hk.walk("0", "1(5)", [3, 4, 3, *design.turns * 4])]
    approach = line[:APPROACH]
    before, home = line[APPROACH - 1 : APPROACH + 1]

    def beside(turns: tuple[int, ...]) -> str:
        return listed([hk.walk(before, home, [turn])[0] for turn in turns])

    lines = ["[[gadget]]", 'name = "tape"']
    for operation in ("inc", "dec"):
        for name, way, track in (
            (operation, "in", approach),
            (f"{operation}-done", "out", approach[::-1]),
        ):
            lines.append(port(name, way, track, LONG_REAR if name in design.long else "W"))
    lines += [
        f"tape.line = {listed([before, home])}",
        f"tape.turns = {list(design.turns)}",
        f"tape.piece.cells.Y = {listed(line[APPROACH : APPROACH + len(design.turns)])}",
        f"tape.piece.unknown = {beside(design.piece)}",
        f"tape.cap.cells.Y = {listed([home])}",
        f"tape.cap.unknown = {beside(ALL_ROUND)}",
    ]
    for operation in operations:
        values, change = COUNTING[operation]
        lines += scenario(operation, "tape", operation, f"{operation}-done")
        lines += [f'for = "n from {values}"', 'with.value = "n"', f'after.value = "n {change}"']
    return "\n".join(lines) + "\n"


def bends() -> str:
    path = [hk.cell("1(5)"), hk.CENTER, *hk.walk("1(5)", "0", map(int, BENDS))]
    gadget = ["[[gadget]]", 'name = "bends"', port("in", "in", path), port("out", "out", path)]
    return "\n".join([*gadget, *scenario("every bend", "bends", "in", "out")]) + "\n"


def as_in_four_states(*names: str) -> str:
    """Gadgets of four-states with their scenarios. Cells that were R become unknown."""
    tables = {}
    for file in ("railway.toml", "specification.toml"):
        text = hk.bundled_path(f"four_states/{file}").read_text("utf-8")
        for table in text.split("[[gadget]]\n")[1:]:
            tables[table.split('"')[1]] = "[[gadget]]\n" + table
    text = "".join(tables[name] for name in names).replace('"RR"', f'"{LONG_REAR}"')
    unknown = 'unknown = ["1(1)", "1(3)", "1(4)", "1(6)"]\n'
    text = text.replace('[gadget.cells]\nR = ["1(1)"]\n', "")
    text = text.replace('name = "fixed-switch"\n', f'name = "fixed-switch"\n{unknown}')
    return text.replace('cells.R = ["1(1)"]\n', unknown)


def search(label: str, gadgets: str, attempts: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "three.toml")
        path.write_text(HEADER + gadgets, "utf-8")
        rules = hk.load_rules(path)
    started = time.process_time()
    result = hk.synthesize(rules, attempts=attempts, max_delay=MAX_DELAY)
    seconds = time.process_time() - started
    print(f"{label}: {result.status}, {len(result.added)} rules, {seconds:.0f} s", flush=True)


def main() -> None:
    switching = as_in_four_states("fixed-switch", "junction", "flag", "crossing")
    search("tracks, fixed switch, junction, flag and crossing", bends() + switching, 2)
    search("tracks and sorter", bends() + as_in_four_states("long-track", "sorter"), 2)
    for operation in COUNTING:
        one_way = tape(Tape((4,), (), ("dec", "dec-done")), (operation,))
        search(f"a tape with only {operation}", one_way, ATTEMPTS)
    for design in TAPES:
        search(str(design), tape(design), ATTEMPTS)


if __name__ == "__main__":
    main()
