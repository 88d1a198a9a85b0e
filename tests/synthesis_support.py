"""Small specifications for synthesis, and a stepper that shares no code with it."""

import hepta_kit as hk

CROSSING = """
extends = "five-states"
[[gadget]]
name = "cross"
unknown = ["1(2)", "1(4)", "1(5)", "1(7)", "3(1)", "2(2)"]  # all round the two shared cells
ports.west = { direction = "in", track = ["8(3)", "3(3)", "1(3)", "0"], colours = ["B"] }
ports.south = { direction = "in", track = ["8(6)", "3(6)", "1(6)", "0"], colours = ["B"] }
ports.east = { direction = "out", track = ["1(1)", "2(1)", "6(1)"] }
ports.north = { direction = "out", track = ["1(1)", "4(1)", "11(1)"] }
[[scenario]]
name = "west to east"
gadget = "cross"
enter = { west = "B" }
leave = { east = "B" }
[[scenario]]
name = "south to north"
gadget = "cross"
enter = { south = "B" }
leave = { north = "B" }
"""

BARE = """
[states]
W = "#ffffff"
T = "#cccc00"
F = "#0000ff"
R = "#ff0000"
[track]
state = "T"
colours = ["F"]
rear = ["R"]
"""

WIRE = """
[[gadget]]
name = "wire"
ports.in = { direction = "in", track = ["3(4)", "1(4)", "0"] }
ports.out = { direction = "out", track = ["0", "1(1)", "3(1)"] }
[[scenario]]
name = "through"
gadget = "wire"
enter = { in = "F" }
leave = { out = "F" }
"""

# It lets every other locomotive through.
TOGGLE = """
[[gadget]]
name = "toggle"
ports.in = { direction = "in", track = ["8(4)", "3(4)", "1(4)", "0"] }
ports.out = { direction = "out", track = ["0", "1(1)", "3(1)", "8(1)"] }
parameters.state.open.unknown = ["1(6)", "1(7)"]
parameters.state.shut.unknown = ["1(6)", "1(7)"]
[[scenario]]
name = "passes, and shuts"
gadget = "toggle"
enter = { in = "F" }
leave = { out = "F" }
after = { state = "shut" }
[[scenario]]
name = "stops, and opens"
gadget = "toggle"
with = { state = "shut" }
enter = { in = "F" }
after = { state = "open" }
"""


def load(text, name="spec.toml"):
    with open(name, "w", encoding="utf-8") as file:
        file.write(text)
    return hk.load_rules(name)


def naive_run(rules, cells, steps):
    """Every frame of a run, by trying each rotation of each neighbourhood against the rules."""
    table = {(rule.state, rule.neighbours): rule.next_state for rule in rules}
    blank = rules.states.quiescent
    frames = [dict(cells)]
    for _ in range(steps):
        now, following = frames[-1], {}
        for cell in {near for at in now for near in (at, *at.neighbours)}:
            around = "".join(now.get(near, blank) for near in cell.neighbours)
            spellings = [(now.get(cell, blank), around[i:] + around[:i]) for i in range(7)]
            [state] = {table[spelling] for spelling in spellings if spelling in table}
            if state != blank:
                following[cell] = state
        frames.append(following)
    return frames
