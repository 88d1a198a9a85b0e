"""Small rule sets whose tracks have milestones."""

import hepta_kit as hk

# The rules for gentle bends of M. Margenstern, "A new universal cellular automaton on the ternary
# heptagrid", arXiv:0903.2108, in minimal form. They come from the transcription in
# github.com/cluesurf/vibe (MIT licence).
PUBLISHED = """
B-WBWBBRB:R B-WBWBRBB:R B-WWWBBRB:B B-WWWBRBB:B B-WWWBRWB:B B-WWWBWBB:B B-WWWBWRB:B B-WWWBWWB:B
B-WWWWBBR:B B-WWWWBRB:B B-WWWWBWB:B B-WWWWBWR:B B-WWWWRBB:B B-WWWWRWB:B B-WWWWWBB:B B-WWWWWBR:B
B-WWWWWRB:B B-WWWWWWB:B B-WWWWWWR:B B-WWWWWWW:B R-WBWBBBB:W W-WBWBBBB:B W-WBWBBRB:W W-WBWBRBB:W
W-WBWBWBB:W W-WWWWBBB:W W-WWWWBRB:W W-WWWWBWB:W W-WWWWWBB:W W-WWWWWWB:W
""".split()  # noqa: SIM905

WITNESS = "B-WWWBBWB:B"
"""The one rule that gentle bends need and that table lacks."""

MILESTONES = "milestones.3 = { B = [2, 6] }\nmilestones.4 = { B = [3, 6] }\n"

BENDS = '[[scenario]]\nname = "bends"\nbends = true\n'

WIRE = """
[[gadget]]
name = "wire"
ports.in = { direction = "in", track = ["21(4)", "8(4)", "3(4)", "1(4)", "0"] }
ports.out = { direction = "out", track = ["0", "1(1)", "3(1)", "9(1)", "25(1)"] }
[[scenario]]
name = "through"
gadget = "wire"
enter.in = "B"
leave.out = "B"
"""

THREE_STATES = """
[states]
W = "#ffffff"
Y = "#cccc00"
B = "#0000ff"
[track]
state = "Y"
colours = ["B"]
rear = ["W"]
"""


def blank_track(milestones=MILESTONES, rules=(*PUBLISHED, WITNESS)):
    """Return the text of a rule set whose track is blank, with the locomotive B R."""
    lines = "".join(f'{number} = "{rule}"\n' for number, rule in enumerate(rules, 1))
    return (
        '[states]\nW = "#ffffff"\nB = "#0000ff"\nR = "#ff0000"\n'
        f'[rules]\n{lines}[track]\nstate = "W"\ncolours = ["B"]\nrear = ["R"]\nturns = [3, 4]\n'
        + milestones
    )


def tiling(name, neighbours="sides"):
    """Return the tiling that a rule set's file calls so."""
    with open("tiling.toml", "w", encoding="utf-8") as file:
        file.write(f'tiling = "{name}"\nneighbours = "{neighbours}"\n[states]\nW = "#ffffff"\n')
    return hk.load_rules("tiling.toml").tiling
