"""Real Golly confirms the exported tables."""

import random
import re
import subprocess
from itertools import product
from pathlib import Path

import pytest

import hepta_kit as hk
from support import need

# N, NE, E, SE, S, SW and W, as (row, column) in a block of three by three.
SIDES = [(0, 1), (0, 2), (1, 2), (2, 2), (2, 1), (2, 0), (1, 0)]
ABREAST = 64


def next_states_in_golly(rules, neighbourhoods, marker):
    """Golly saves only the bounding box, so a `marker` that stays put pins its corner."""
    hk.export("golly-moore", rules, path="rules/tested.rule")
    order = sorted(rules.states.letters, key=lambda letter: letter != rules.states.quiescent)
    chance, grid = random.Random(0), dict.fromkeys(product((0, 1), repeat=2), order.index(marker))
    corners = [(4 + 4 * (i // ABREAST), 4 + 4 * (i % ABREAST)) for i in range(len(neighbourhoods))]
    for (top, left), seen in zip(corners, neighbourhoods, strict=True):
        letters = seen[0] + chance.choice(order) + seen[2:]
        for (row, column), letter in zip([(1, 1), (0, 0), *SIDES], letters, strict=True):
            grid[top + row, left + column] = order.index(letter)
    rows, columns = range(max(grid)[0] + 1), range(4 * ABREAST + 4)
    body = "$\n".join("".join(".ABCDEFG"[grid.get((r, c), 0)] for c in columns) for r in rows)
    Path("in.rle").write_text(f"x = {len(columns)}, y = {len(rows)}, rule = tested\n{body}!\n")
    command = ["-a", "RuleLoader", "-s", "rules/", "-m", "1", "-o", "out.rle", "in.rle"]
    subprocess.run([need("bgolly"), *command], check=True, capture_output=True)
    after = read_rle(Path("out.rle").read_text())
    return [order[after.get((top + 1, left + 1), 0)] for top, left in corners]


def read_rle(text):
    cells, row, column = {}, 0, 0
    body = "".join(line for line in text.splitlines() if line[:1] not in "#x")
    for count, symbol in re.findall(r"(\d*)(\D)", body):
        for _ in range(int(count or 1)):
            if symbol == "$":
                row, column = row + 1, 0
            else:
                cells[row, column] = max(".ABCDEFG".find(symbol.replace("o", "A")), 0)
                column += 1
    return cells


def test_golly_confirms_every_rule_in_every_rotation(whole):
    cases = [
        (f"{rule.state}-{rule.neighbours[turn:]}{rule.neighbours[:turn]}", rule.next_state)
        for rule in whole
        for turn in range(7)
    ]
    cases.append(("M-RRRRRRR", "M"))
    seen, expected = zip(*cases, strict=True)
    assert next_states_in_golly(whole, seen, marker="M") == list(expected)


def test_golly_confirms_life():
    seen = [f"{state}-{''.join(word)}" for state, *word in product("01", repeat=8)]
    lives = [x[2:].count("1") == 3 or (x[0], x[2:].count("1")) == ("1", 2) for x in seen]
    assert next_states_in_golly(hk.load_rules("life"), seen, "1") == [str(int(x)) for x in lives]


def test_a_table_with_a_conflict_is_not_exported(whole):
    with pytest.raises(hk.ConflictError):
        hk.export("golly", whole.with_rules(["Y-WWWBWWY:G"]))


def test_a_name_cannot_start_a_section(whole):
    rules = hk.RuleSet(
        hk.States([hk.State("W", "#fff", "a\n@TREE")], "W"), name="x\n@TREE", title="\n@TREE"
    )
    sections = re.findall(r"^@\w+", hk.export("golly", rules), re.MULTILINE)
    assert sections == ["@RULE", "@TABLE", "@COLORS", "@NAMES"]


@pytest.mark.parametrize("name", ["five-states", "four-states"])
def test_golly_confirms_every_rule_of_the_smaller_automata(name):
    rules = hk.load_rules(name)
    cases = [
        (f"{rule.state}-{rule.neighbours[turn:]}{rule.neighbours[:turn]}", rule.next_state)
        for rule in rules
        for turn in range(7)
    ]
    seen, expected = zip(*cases, strict=True)
    assert next_states_in_golly(rules, seen, marker="R") == list(expected)
