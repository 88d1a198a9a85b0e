"""Whole commands, each beside Python's own start-up, and how checking grows with the table."""

import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HEPTA = Path(sys.executable).with_name("hepta")


def seconds(*command: object, repeats: int = 3) -> float:
    timings = []
    for _ in range(repeats):
        started = time.perf_counter()
        subprocess.run(list(map(str, command)), check=True, capture_output=True)
        timings.append(time.perf_counter() - started)
    return min(timings)


def write_table(path: Path, size: int) -> None:
    chance, rules = random.Random(size), {"W-WWWWWWW": "W"}
    while len(rules) < size:
        state, *sides = chance.choices("WYBGRM", k=8)
        least = min("".join(sides[turn:] + sides[:turn]) for turn in range(7))
        rules.setdefault(f"{state}-{least}", chance.choice("WYBGRM"))
    path.write_text("".join(f"{seen}:{result}\n" for seen, result in rules.items()))


def main() -> None:
    start_up = seconds(sys.executable, "-c", "pass")
    with tempfile.TemporaryDirectory() as folder:
        for words in (
            ["--help"],
            ["check", "margenstern6-complete"],
            ["report", "margenstern6-complete", "-o", folder],
        ):
            taken = seconds(HEPTA, *words)
            print(f"hepta {words[0]:8}{taken:6.2f} s, {taken / start_up:4.0f}x Python's start-up")
        timings = []
        for size in (50_000, 100_000):
            write_table(Path(folder, "table.txt"), size)
            seconds(
                HEPTA,
                "import",
                Path(folder, "table.txt"),
                "-o",
                Path(folder, "table.toml"),
                repeats=1,
            )
            timings.append(seconds(HEPTA, "check", Path(folder, "table.toml"), repeats=1))
        print(
            f"check of 100,000 rules: {timings[1]:.1f} s, "
            f"{timings[1] / timings[0]:.2f}x that of 50,000"
        )


if __name__ == "__main__":
    main()
