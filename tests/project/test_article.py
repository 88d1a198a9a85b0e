"""The article, and the reports in exports/, are what the rule sets give today."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

import hepta_kit as hk
from support import HEPTA, ROOT, need

AUTOMATA = ["five", "four", "three"]


def recorded_digests(name):
    return json.loads((ROOT / f"docs/article/{name}.proof.json").read_text())["digests"]


def make(target):
    """Make a target in the working folder, with the `hepta` under test."""
    for folder in ("docs/article", "rulesets/programs"):
        shutil.copytree(ROOT / folder, folder)
    for folder in ("docs/pictures", "exports"):
        Path(folder).mkdir()
    settings = ["-f", ROOT / "Makefile", "-o", ".venv/installed", f"BIN={Path(HEPTA).parent}"]
    subprocess.run([need("make"), *settings, target], check=True, capture_output=True)


@pytest.mark.parametrize("name", AUTOMATA)
def test_the_recorded_proofs_are_of_the_bundled_tables(name):
    assert recorded_digests(name)["table"] == hk.table_digest(hk.load_rules(f"{name}-states"))


@pytest.mark.long
@pytest.mark.parametrize("name", AUTOMATA)
def test_proving_again_gives_the_recorded_digests(name):
    proof = hk.prove(hk.Machine(hk.load_program("korec-u22"), hk.load_rules(f"{name}-states")))
    assert proof.proved
    assert proof.digests == recorded_digests(name), "run `make proofs exports`"


def test_the_articles_formula_gives_the_register_for_every_value():
    register = hk.load_rules("three-states").gadget("register")
    empty = {str(place) for place in register(value=0).pattern.cells}
    tape = [25, 67]
    for value in range(12):
        added = {f"{number}(5)" for number in (*tape[2:], tape[-1] + 1)}
        cells = register(value=value).pattern.cells
        assert {str(place) for place in cells} == (empty - {"68(5)"}) | added
        assert set(cells.values()) == {"Y"}
        tape.append(3 * tape[-1] - tape[-2] + 1)


@pytest.mark.slow
def test_exports_is_current_and_small():
    make("reports")
    listed = subprocess.check_output([need("git"), "ls-files", "exports"], cwd=ROOT, text=True)
    kept = {name: (ROOT / name).read_bytes() for name in listed.splitlines()}
    assert sum(map(len, kept.values())) < 10_000_000
    del kept["exports/article.pdf"], kept["exports/.article-sources"]
    fresh = {name: Path(name).read_bytes() for name in kept if Path(name).exists()}
    assert [name for name in kept if kept[name] != fresh.get(name)] == [], "run `make exports`"


@pytest.mark.slow
def test_the_committed_article_is_current_and_has_no_overfull_box():
    need("pdflatex")
    make("article")
    log = Path("build/article/article.log").read_text("latin-1")
    assert "Overfull" not in log
    assert "undefined" not in log
    checksum = "exports/.article-sources"
    assert Path(checksum).read_text() == (ROOT / checksum).read_text(), "run `make exports`"
