"""How the time to add and remove rules in a file grows with their number."""

import random
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import hepta_kit as hk

FEW = 1_000
MANY = 10_000
REPEATS = 3
LETTERS = "WYBGRM"
STATES = "states = { " + ", ".join(f"{letter} = {{}}" for letter in LETTERS) + " }\n"
SPELLINGS = {
    "section": '[rules]\n1 = "W-WWWWWWW:W"\n',
    "dotted keys": 'rules.1 = "W-WWWWWWW:W"\n',
    "inline table": 'rules = { 1 = "W-WWWWWWW:W" }\n',
    "sub-tables": '[rules.1]\nrule = "W-WWWWWWW:W"\n',
}


def witness_rules(count: int) -> list[str]:
    """Rules with different neighbourhoods, none of them the quiescent one."""
    chance = random.Random(count)
    table = hk.RuleTable(hk.States.of(LETTERS))
    sides = len(hk.CENTER.neighbours)
    neighbourhoods: dict[str, None] = {}
    while len(neighbourhoods) < count:
        around = "".join(chance.choices(LETTERS, k=sides))
        neighbourhoods[table.minimal(f"Y-{around}")] = None
    return [f"{neighbourhood}:Y" for neighbourhood in neighbourhoods]


def seconds(action: Callable[[], object]) -> float:
    started = time.process_time()
    action()
    return time.process_time() - started


def time_edits(path: Path, spelling: str, count: int) -> tuple[float, float]:
    """The seconds to add this many rules and save, and then to remove them and save."""
    path.write_text(STATES + spelling)
    file = hk.RuleSetFile.open(path)
    rules = witness_rules(count)
    adding = seconds(lambda: file.add(rules)) + seconds(file.save)
    removing = seconds(lambda: file.remove(range(2, count + 2))) + seconds(file.save)
    return adding, removing


def main() -> None:
    print(f"{MANY:,} rules against {FEW:,}; linear is {MANY // FEW}x (target: under 15x)")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "rules.toml")
        for name, spelling in SPELLINGS.items():
            few = [time_edits(path, spelling, FEW) for _ in range(REPEATS)]
            many = [time_edits(path, spelling, MANY) for _ in range(REPEATS)]
            for index, edit in enumerate(("add", "remove")):
                short = min(timings[index] for timings in few)
                long = min(timings[index] for timings in many)
                print(f"{name:13}{edit:7}{long:6.2f} s, {long / short:4.1f}x")


if __name__ == "__main__":
    main()
