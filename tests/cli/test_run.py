import csv
import json
import signal
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

import hepta_kit as hk
from exploring_support import GLIDER, are_congruent
from support import HEPTA, hepta, write

RULES = "--rules", "margenstern6-complete"


@pytest.fixture
def loop():
    """A locomotive on ring 2, which has 21 cells."""
    ring = hk.ring(2)
    pattern = hk.Pattern(
        dict.fromkeys(ring, "Y") | {ring[0]: "R", ring[1]: "B"}, {"start": ring[1]}
    )
    hk.save_pattern(pattern, "loop.toml")
    return pattern


def test_a_lap_comes_back_to_the_start(loop):
    result = hepta("run", "loop.toml", *RULES, "--steps", 21, "--json").json
    assert (result["steps"], result["cells"], result["missing"]) == (21, loop.by_address(), [])


def test_a_missing_rule_gives_status_1_and_json():
    arguments = "run", write("p.toml", 'cells = { M = ["0"] }'), *RULES, "--steps", 3, "--json"
    result = hepta(*arguments)
    assert (result.status, result.json["steps"], result.json["cells"]) == (1, 0, {"0": "M"})
    assert result.json["missing"] == [{"neighbourhood": "M-WWWWWWW", "cell": "0", "step": 0}]
    assert hepta(*arguments, "--on-missing", "keep").status == 0


def test_a_resumed_run_is_the_whole_run():
    soup = "--soup", 4, "--radius", 4, "--rules", write("r.txt", "symmetry: permutation\nB2/S23")
    hepta("run", *soup, "--steps", 3, "-o", "half.toml")
    resumed = hepta("run", "half.toml", "--rules", "r.txt", "--steps", 4, "--json").json
    assert (resumed["step"], bool(resumed["cells"])) == (7, True)
    assert resumed["cells"] == hepta("run", *soup, "--steps", 7, "--json").json["cells"]


def test_the_population_is_written_and_plotted(loop):
    hepta("run", "loop.toml", *RULES, "--steps", 3, "--population", "p.csv", "--plot", "p.svg")
    rows = list(csv.DictReader(Path("p.csv").read_text().splitlines()))
    assert [(row["step"], row["Y"], row["B"], row["total"]) for row in rows] == [
        (str(step), "19", "1", "21") for step in range(4)
    ]
    assert "Y: track" in ElementTree.parse("p.svg").getroot().itertext()


@pytest.mark.slow
def test_ctrl_c_stops_after_a_whole_step_and_saves():
    # A glider never returns to its cells, so none of its steps is skipped.
    command = [HEPTA, "run", GLIDER, "--rules", "B2/S34", "--steps", str(10**12)]
    command += ["-o", "saved.toml", "--json"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as run:
        assert run.stderr.readline().startswith("steps: ")
        run.send_signal(signal.SIGINT)
        out, err = run.communicate()
    assert (run.returncode, "Traceback" in err) == (130, False)
    rules = hk.load_rules("B2/S34")
    phase = hk.run(hk.load_pattern(GLIDER), rules, json.loads(out)["steps"] % 4)[-1]
    assert are_congruent(hk.load_pattern("saved.toml"), phase)


def test_growth_stops_at_the_limit():
    write("p.toml", 'cells = { 1 = ["0"] }')
    result = hepta(
        "run",
        "p.toml",
        "--rules",
        write("r.txt", "B12/S01234567"),
        "--steps",
        99,
        "--max-cells",
        5000,
    )
    assert (result.status, "limit of 5,000 cells" in result.err) == (1, True)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["run", "loop.toml", *RULES, "--steps", 1, "--radius", 1000], "past the limit"),
        (["run", "loop.toml", *RULES, "--steps", 1, "--engine", "spars"], "did you mean 'sparse'"),
        (["run", "loop.toml", *RULES, "--steps", 1, "--engine", "dense"], "--radius"),
        (["run", "loop.toml", *RULES, "--steps", 1, "--on-missing", "x"], "error, keep"),
        (["run", "loop.toml", *RULES, "--steps", 1, "-o", "."], "cannot be written"),
        (["run", "loop.toml", *RULES, "--steps", 1, "--stesp", 1], "unknown setting 'stesp'"),
        (["run", "gone.toml", *RULES, "--steps", 1], "gone.toml: cannot be read"),
        (["run", *RULES, "--steps", 1], "give a PATTERN"),
        (["check", "margenstern7"], "did you mean 'margenstern6'"),
        (["check", "."], "cannot be read"),
        (["export", "svg", "life", "--center", "9" * 10**5 + "(1)"], "the limit is 90,000"),
        (["export", "svg", "life", "--radius", 99], "past the limit"),
        (["export", "gif", "life"], "writes an animation of a run, not a rule table"),
        (["export", "golly", "margenstern6", "--pattern", "loop.toml"], "not a pattern"),
    ],
)
def test_unusable_input_gives_status_2(loop, arguments, cause):
    result = hepta(*arguments)
    assert (result.status, cause in result.err) == (2, True), result.err


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "hepta_kit", "--help"]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.split("|")[-1].strip() for line in imports.splitlines()}
    assert "typer" in loaded
    assert not loaded & {
        "attrs",
        "numba",
        "numpy",
        "networkx",
        "rich",
        "starlette",
        "svgwrite",
        "tomlkit",
    }


def test_a_command_leaves_its_objects_unscanned_when_it_ends():
    program = (
        "import atexit, gc\n"
        "atexit.register(lambda: print('frozen', gc.get_freeze_count() > 0))\n"
        "from hepta_kit.cli.app import main\n"
        "main(['--help'])\n"
    )
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert result.stdout.endswith("frozen True\n")
