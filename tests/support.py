"""What several test modules share."""

import io
import json
import os
import random
import re
import shutil
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import strategies as st

import hepta_kit as hk
from hepta_kit.cli.app import main

ROOT = Path(__file__).parent.parent
HEPTA = str(Path(sys.executable).with_name("hepta"))
AWKWARD = 'Caf\u00e9 & 100% a_b \\input{x} <b> "q" #1 $ ~ ^'


class Result(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def hepta(*arguments):
    """Run the command in this process. A traceback fails the test."""
    out = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True)
    err = io.StringIO()
    with redirect_stdout(out), redirect_stderr(err), pytest.raises(SystemExit) as ending:
        main(list(map(str, arguments)))
    return Result(ending.value.code or 0, out.buffer.getvalue().decode(), err.getvalue())


def write(name, text):
    Path(name).write_text(text, "utf-8")
    return name


def need(tool):
    """The path of a system tool. Without it a test is skipped, or fails under CI."""
    if path := shutil.which(tool):
        return path
    return (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{tool} is not installed")


def typeset(path):
    """Compile with pdflatex, allowing no overfull box, and return the text of the PDF."""
    path = Path(path).resolve()
    command = [need("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", path.name]
    result = subprocess.run(
        command, cwd=path.parent, capture_output=True, text=True, errors="replace"
    )
    assert result.returncode == 0, result.stdout[-2000:]
    assert not re.findall(
        "Overfull.*|Missing character.*", path.with_suffix(".log").read_text("latin-1")
    )
    command = [need("pdftotext"), "-raw", path.with_suffix(".pdf"), "-"]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def cell_below(level, seed):
    """A random cell on a given ring."""
    chance = random.Random(seed)
    cell = hk.CENTER
    # Lines of first sons and of last sons are where neighbours are hardest to find.
    pick = chance.choice([chance.choice, chance.choice, lambda s: s[0], lambda s: s[-1]])
    for _ in range(level):
        cell = pick(cell.sons)
    return cell


near_cells = st.builds(cell_below, st.integers(0, 5), st.integers())
cells = st.builds(cell_below, st.integers(0, 12) | st.just(1000), st.integers())
motions = st.builds(hk.Motion, cells, st.integers(0, 6))


@st.composite
def rule_sets(draw, symmetries=tuple(hk.Symmetry), most_states=8):
    """Tables without conflicts, whose rules are mostly blank so that they fire."""
    chance = random.Random(draw(st.integers()))
    letters = "".join(chance.sample("WYBGRM01ab2C", draw(st.integers(2, most_states))))
    states = hk.States.of(letters, chance.choice(letters))
    table = hk.RuleTable(states, symmetry=draw(st.sampled_from(symmetries)))
    weighted = letters + states.quiescent * 3 * len(letters)
    chosen = {}
    for _ in range(draw(st.sampled_from([1, 20, 200]))):
        word = "".join(chance.choices(weighted, k=7))
        seen = f"{chance.choice(letters)}-{word}"
        if seen != table.quiescent_neighbourhood:
            chosen[table.minimal(seen)] = seen, chance.choice(letters)
    rules = [hk.Rule(s[0], s[2:], x, number) for number, (s, x) in enumerate(chosen.values(), 1)]
    return hk.RuleSet(states, rules, table.symmetry, draw(st.sampled_from(hk.OnMissing)))


def patterns(states):
    return st.builds(hk.soup, st.just(states), st.integers(0, 2), st.integers(), st.floats(0.1, 1))
