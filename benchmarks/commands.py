"""Whole commands, each beside Python's own start-up, and how checking grows with the table."""

import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import hepta_kit as hk

HEPTA = Path(sys.executable).with_name("hepta")
LETTERS = "WYBGRM"
SIDES = len(hk.CENTER.neighbours)


def seconds(*command: object, repeats: int = 3) -> float:
    """The shortest time that a command takes."""
    timings = []
    for _ in range(repeats):
        started = time.perf_counter()
        subprocess.run(list(map(str, command)), check=True, capture_output=True)
        timings.append(time.perf_counter() - started)
    return min(timings)


def write_table(path: Path, size: int) -> None:
    """A list of random rules, no two of them for one neighbourhood."""
    chance = random.Random(size)
    rules = {"W-WWWWWWW": "W"}
    while len(rules) < size:
        state, *around = chance.choices(LETTERS, k=1 + SIDES)
        least = min("".join(around[turn:] + around[:turn]) for turn in range(SIDES))
        rules.setdefault(f"{state}-{least}", chance.choice(LETTERS))
    path.write_text("".join(f"{seen}:{result}\n" for seen, result in rules.items()))


def seconds_to_check(size: int, folder: Path) -> float:
    listed = folder / "table.txt"
    imported = folder / "table.toml"
    write_table(listed, size)
    subprocess.run([HEPTA, "import", listed, "-o", imported], check=True, capture_output=True)
    return seconds(HEPTA, "check", imported, repeats=1)


def main() -> None:
    """Print each command's time, and the ratio for a table of twice the size."""
    start_up = seconds(sys.executable, "-c", "pass")
    with tempfile.TemporaryDirectory() as folder:
        commands = (
            ["--help"],
            ["check", "margenstern6-complete"],
            ["report", "margenstern6-complete", "-o", folder],
        )
        for words in commands:
            taken = seconds(HEPTA, *words)
            print(f"hepta {words[0]:8}{taken:6.2f} s, {taken / start_up:4.0f}x Python's start-up")
        half = seconds_to_check(50_000, Path(folder))
        whole = seconds_to_check(100_000, Path(folder))
        print(f"check of 100,000 rules: {whole:.1f} s, {whole / half:.2f}x that of 50,000")


if __name__ == "__main__":
    main()
