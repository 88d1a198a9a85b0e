"""How long each command takes to refuse an input that is past a stated limit.

Give some words to run only the cases whose names hold one of them.
"""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from itertools import islice, product
from pathlib import Path
from typing import NamedTuple

HEPTA = Path(sys.executable).with_name("hepta")
PATIENCE_SECONDS = 120
WHOLE = "margenstern6-complete"
EXTENDS = f'extends = "{WHOLE}"\n'


class Case(NamedTuple):
    """A command, what its message must say, and what to write in the file `in.*` that it names."""

    name: str
    command: str
    says: str
    text: Callable[[], str] = str


def states(letters: str) -> str:
    return "[states]\n" + "".join(f'{letter} = "#808080"\n' for letter in letters)


def one_cell(address: str) -> str:
    return f'[cells]\nY = ["{address}"]\n'


def one_rule(letters: str, number: int, rule: str) -> str:
    return f'{states(letters)}[rules]\n{number} = "{rule}"\n'


def every_neighbourhood() -> str:
    """Write a few rules, which make many rows once their symmetry is written out."""
    return 'symmetry = "permutation"\n' + one_rule("ABCDEFG", 1, "*-*******:A")


def many_rules(count: int) -> Iterator[str]:
    for around in islice(product("ABCDEFGH", repeat=7), count):
        yield f"A-{''.join(around)}:A"


def rule_set_of(count: int) -> str:
    lines = (f'{number} = "{rule}"\n' for number, rule in enumerate(many_rules(count), 1))
    return 'symmetry = "none"\n' + states("ABCDEFGH") + "[rules]\n" + "".join(lines)


def spreading() -> str:
    """Write rules by which every cell beside a live one comes alive."""
    return 'on_missing = "keep"\n' + one_rule("WB", 1, "W-B******:B")


def chain(name: str, gadget: str, length: int) -> str:
    """Write a circuit of some copies of a gadget in a row."""
    parts = ", ".join(f'p{index} = "{gadget}"' for index in range(length))
    sources = ["in", *(f"p{index}.out" for index in range(length))]
    targets = [*(f"p{index}.in" for index in range(length)), "out"]
    wires = [f"{source} -> {target}" for source, target in zip(sources, targets, strict=True)]
    return (
        f'[[gadget]]\nname = "{name}"\ninputs = {{ in = "B" }}\noutputs = ["out"]\n'
        f"parts = {{ {parts} }}\nwires = {wires}\n"
    )


def nested(depth: int, width: int) -> str:
    """Write circuits c0, c1 and so on, each a row of the one before. The last is called `top`."""
    names = ["track", *(f"c{level}" for level in range(depth - 1)), "top"]
    return EXTENDS + "".join(chain(names[at + 1], names[at], width) for at in range(depth))


def jumps(size: int) -> str:
    """Write a program whose jumps cross each other a great deal."""
    lines = []
    for index in range(size):
        register = "abcd"[index * index // 7 % 4]
        lines.append(f"l{index}: dec {register} else l{index * 73 % size}\n")
    return "".join(lines)


def scenario(lines: str) -> str:
    return f'{EXTENDS}[[scenario]]\nname = "s"\ngadget = "register"\n{lines}\n'


RUN = f"run in.toml --rules {WHOLE} --steps 1"
CHECK = "check in.toml"
IMPORT = "import in.txt --symmetry none -o out.toml"
DRAW_LAYOUT = "export svg in.toml --layout top"
LONE_CELL = '[[scenario]]\nname = "s"\ncells = { B = ["0"] }\n'
LONG_TAPE = "--gadget register --set value=200000"
SPREAD = "in.toml --pattern seed.toml --steps 30"

# These can be told from the input.
PLAIN_FROM_INPUT = [
    Case("disc", "run --soup 1 --radius 14 --rules life --steps 1", "limit of 2,000,000"),
    Case("address", RUN, "limit is 90,000", lambda: one_cell("9" * 90_001 + "(1)")),
    Case("last ring", RUN, "past ring 215,000", lambda: one_cell("9" * 90_000 + "(1)")),
    Case("step number", f"run seed.toml --rules {WHOLE} --steps {10**300}", "300 digits"),
    Case("file", CHECK, "256 MiB", lambda: " " * (2**28 + 1)),
    Case("runs", RUN, "past the limit", lambda: 'format = 2\n[runs]\nY = ["60 0 999999999"]\n'),
    Case("rule number", CHECK, "9 digits", lambda: one_rule("W", 10**9, "W-WWWWWWW:W")),
    Case("rules of a scheme", CHECK, "limit", lambda: one_rule("ABCDEFGHI", 1, "*-*******:=")),
    Case("rules listed", CHECK, "1,000,000", lambda: rule_set_of(1_000_001)),
    Case("lines imported", IMPORT, "6,000,000", lambda: "A-AAAAAAA:A\n" * 6_000_001),
    Case("generations", IMPORT, "1,000,000", lambda: "B2/S23/C14\n"),
    Case("scenario steps", CHECK, "1,000,000", lambda: scenario("steps = 1000001")),
    Case("scenario range", CHECK, "1,000", lambda: scenario('for = "n from 0 to 1000"')),
    Case("register", "machine run move --set a=200001", "200"),
    Case("program", "machine run in.txt", "200 instructions", lambda: "inc a\n" * 201),
    Case("gadgets", DRAW_LAYOUT, "25,000", lambda: nested(15, 2)),
    Case("nesting", DRAW_LAYOUT, "100", lambda: nested(101, 1)),
    Case("whole circuit", DRAW_LAYOUT, "2,000", lambda: nested(11, 2)),
    Case("schematic", "export svg in.toml --schematic top", "300 parts", lambda: nested(1, 301)),
    Case("frames", f"export svg {WHOLE} --gadget fork --steps 600", "600 frames"),
    Case("window", "machine window move --at 1 --span 500 --radius 12", "limit"),
    Case("player steps", f"export player {WHOLE} --gadget fork --steps 1000001", "1,000,000"),
    Case("pixels", f"export gif {WHOLE} --gadget fork --steps 500 --dpi 1200", "pixels"),
    Case("golly-moore", "export golly-moore in.toml", "2,000,000", every_neighbourhood),
    Case("population", "run seed.toml --rules life --steps 99999999 --plot out.svg", "at most"),
    Case("tiling", CHECK, "64", lambda: 'tiling = "{65,3}"\n' + states("W")),
    Case("jobs", "rules synthesize five-states --jobs 257", "256"),
]

# These are met only in the course of a run, of building a tape or a layout, or of merging rules.
MET_ON_THE_WAY = [
    Case("addresses", f"export pattern {WHOLE} {LONG_TAPE} -o out.toml", "digits in all"),
    Case("addresses of a machine", "machine build move --set a=100000 -o out.toml", "in all"),
    Case("player of a tape", f"export player {WHOLE} {LONG_TAPE} --steps 1", "250,000"),
    Case("spreading scenario", CHECK, "runs away", lambda: spreading() + LONE_CELL),
    Case("spreading run", "run seed.toml --rules in.toml --steps 30", "2,000,000", spreading),
    Case("spreading player", f"export player {SPREAD}", "250,000", spreading),
    Case("spreading film", f"export svg {SPREAD}", "2,000,000", spreading),
    Case("crossings", "machine run in.txt --style paper", "25,000", lambda: jumps(200)),
    Case("crossings drawn", f"export svg {WHOLE} --program in.txt", "2,000", lambda: jumps(80)),
    Case("runs of a machine", "machine build in.txt -o out.toml", "256 MiB", lambda: jumps(60)),
    Case("rules imported", IMPORT, "1,000,000", lambda: "\n".join(many_rules(1_000_001))),
]


def refuse(case: Case, folder: Path) -> tuple[float, str]:
    """Return the CPU time that a case takes, and its message."""
    words = case.command.split()
    (folder / "seed.toml").write_text('[cells]\nB = ["0"]\n')
    for word in words:
        if word.startswith("in."):
            (folder / word).write_text(case.text())
    started = os.times().children_user
    try:
        result = subprocess.run(
            [HEPTA, *words], cwd=folder, capture_output=True, text=True, timeout=PATIENCE_SECONDS
        )
    except subprocess.TimeoutExpired:
        return PATIENCE_SECONDS, "it did not end"
    seconds = os.times().children_user - started
    return seconds, result.stdout + result.stderr if result.returncode else "it was accepted"


def main(wanted: list[str]) -> None:
    for title, cases in (("from the input", PLAIN_FROM_INPUT), ("on the way", MET_ON_THE_WAY)):
        print(title)
        for case in cases:
            if wanted and not any(word in case.name for word in wanted):
                continue
            with tempfile.TemporaryDirectory() as folder:
                seconds, message = refuse(case, Path(folder))
            verdict = ""
            if case.says not in message:
                verdict = f"NOT REFUSED AS EXPECTED: {message[:200]}"
            print(f"  {case.name:24}{seconds:5.1f} s  {verdict}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
