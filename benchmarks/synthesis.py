"""How long synthesis takes on six gadgets, and what a second worker gains."""

import tempfile
import time
from pathlib import Path

import hepta_kit as hk

ATTEMPTS = 24

# Each gadget of four-states, with the gadgets that it needs before it.
GADGETS = {
    "long-track": [],
    "junction": [],
    "crossing": [],
    "tape": ["long-track"],
    "flag": [],
    "zero-test": ["long-track", "tape"],
}


def specification(names: list[str]) -> hk.RuleSet:
    """The specification of four-states, cut down to some of its gadgets."""
    folder = hk.bundled_path("four_states")
    _, *tables = (folder / "specification.toml").read_text("utf-8").split("[[gadget]]\n")
    kept = [table for table in tables if table.split('"')[1] in names]
    text = f"extends = '{folder / 'railway.toml'}'\n" + "".join(f"[[gadget]]\n{t}" for t in kept)
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "specification.toml")
        path.write_text(text, "utf-8")
        return hk.load_rules(path)


def timed(rules: hk.RuleSet, attempts: int, jobs: int) -> tuple[float, hk.Synthesis]:
    started = time.perf_counter()
    result = hk.synthesize(rules, attempts=attempts, jobs=jobs)
    return time.perf_counter() - started, result


def main() -> None:
    for name, needed in GADGETS.items():
        rules = specification([*needed, name])
        started = time.process_time()
        result = hk.synthesize(rules, attempts=1)
        seconds = time.process_time() - started
        print(f"{name:12} one attempt {seconds:5.1f} s of CPU  {result.summary}", flush=True)
    crossing = specification(["crossing"])
    one, alone = timed(crossing, ATTEMPTS, 1)
    two, together = timed(crossing, ATTEMPTS, 2)
    same = "the same" if alone.added == together.added else "DIFFERENT"
    print(f"crossing, {ATTEMPTS} attempts: {one:.1f} s on one worker, {two:.1f} s on two")
    print(f"  {one / two:.2f} times as fast, with {same} {len(together.added)} rules")


if __name__ == "__main__":
    main()
