"""Several workers, checkpoints and Ctrl-C. Every scheduler and process here is the test's own."""

import json
import multiprocessing
import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest
from distributed import LocalCluster

import hepta_kit as hk
from support import HEPTA, ROOT
from synthesis_support import BARE, TOGGLE, WIRE, load

SPEC = BARE + WIRE + TOGGLE
ATTEMPTS = 6


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    rules = load(SPEC, tmp_path_factory.mktemp("alone") / "spec.toml")
    result = hk.synthesize(rules, attempts=ATTEMPTS)
    return result.added, result.cells


def once_under_way(action):
    """A progress callback that does something once, as soon as an attempt has ended."""
    calls = []

    def progress(what, done, total):
        if done and not calls:
            calls.append(action())

    return progress, calls


@pytest.mark.slow
def test_processes_give_the_same_answer_even_if_one_is_killed(alone):
    progress, calls = once_under_way(lambda: multiprocessing.active_children()[0].kill())
    result = hk.synthesize(load(SPEC), attempts=ATTEMPTS, jobs=2, progress=progress)
    assert calls
    assert (result.added, result.cells) == alone
    assert multiprocessing.active_children() == []


@pytest.mark.slow
def test_a_cluster_gives_the_same_answer_even_if_a_worker_is_killed(alone):
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        victim = cluster.workers[0].pid
        progress, calls = once_under_way(lambda: os.kill(victim, signal.SIGKILL))
        result = hk.synthesize(
            load(SPEC), attempts=ATTEMPTS, cluster=cluster.scheduler_address, progress=progress
        )
    assert calls
    assert (result.added, result.cells) == alone


@pytest.mark.slow
def test_a_resumed_search_ends_as_an_unbroken_one(alone):
    hk.synthesize(load(SPEC), attempts=4, checkpoint="search.json")
    counts = set()
    result = hk.synthesize(
        load(SPEC + "# a comment"),
        attempts=ATTEMPTS,
        checkpoint="search.json",
        progress=lambda what, done, total: counts.add(done),
    )
    assert (result.added, result.cells) == alone
    assert counts == {4, 5}


@pytest.mark.parametrize(
    "unknown",
    [
        'unknown = ["1(6)", "1(7)"] # first # second',
        'unknown = [ # first\n  "1(6)", # second\n  "1(7)",\n]',
        'parameters.p.a = { unknown = ["1(6)", # first\n "1(7)"] } # second',
    ],
)
def test_the_comments_beside_unknown_cells_stay(unknown):
    rules = load(BARE + WIRE.replace("ports.in", f"{unknown}\nports.in"))
    file = hk.RuleSetFile.open("spec.toml")
    file.add_synthesis(hk.synthesize(rules, attempts=1))
    file.save()
    text = Path("spec.toml").read_text()
    assert [text.count(words) for words in ("# first", "# second", "unknown")] == [1, 1, 0]


def test_a_checkpoint_of_format_1_opens():
    sample = ROOT / "tests/samples/synthesis-format-1"
    shutil.copytree(sample, "sample")
    rules = hk.load_rules("sample/specification.toml")
    result = hk.synthesize(rules, attempts=1, checkpoint="sample/checkpoint.json")
    saved = json.loads((sample / "checkpoint.json").read_text())["answers"][-1]["rules"]
    assert {rule.neighbourhood: rule.next_state for rule in result.added} == saved


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:50], "not a checkpoint"),
        (lambda text: "[]", "not a checkpoint"),
        (lambda text: text.replace('"attempts": 1', '"attempts": Infinity'), "damaged"),
        (lambda text: text.replace('"attempts": 1', '"attempts": -1'), "damaged"),
        (lambda text: text.replace('"attempt": 0', '"attempt": 1e400'), "damaged"),
        (lambda text: text.replace('"format": 1', '"format": 2'), "format 1 only"),
        (lambda text: text.replace('"seed": 0', '"seed": 3'), "the seed 3"),
        (lambda text: text.replace('"problem": "', '"problem": "0'), "other rules"),
        (lambda text: text.replace(': "F"', ': "T"'), "does not pass"),
        (lambda text: text.replace('"rules": {', '"rules": {"R-RRRRRRR": "R",'), "does not pass"),
    ],
)
def test_a_checkpoint_that_does_not_fit_is_refused_and_kept(damage, message):
    rules = load(BARE + WIRE)
    hk.synthesize(rules, attempts=1, checkpoint="c.json")
    text = damage(Path("c.json").read_text())
    Path("c.json").write_text(text)
    with pytest.raises(hk.InputError, match=f"c.json.*{message}"):
        hk.synthesize(rules, attempts=2, checkpoint="c.json")
    assert Path("c.json").read_text() == text


@pytest.mark.slow
@pytest.mark.parametrize("jobs", ["1", "2"])
def test_ctrl_c_keeps_the_best_answer(jobs):
    load(SPEC)
    flags = ["--budget", "600", "--jobs", jobs, "--checkpoint", "c.json", "--write", "--json"]
    with subprocess.Popen(
        [HEPTA, "rules", "synthesize", "spec.toml", *flags],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as search:
        try:
            while not (
                Path("c.json").exists() and json.loads(Path("c.json").read_text())["answers"]
            ):
                assert search.poll() is None
                time.sleep(0.1)
            os.killpg(search.pid, signal.SIGINT)
            out, err = search.communicate(timeout=120)
        finally:
            search.kill()
    assert (search.returncode, "Traceback" in err) == (130, False)
    assert json.loads(out)["interrupted"]
    assert hk.check(hk.load_rules("spec.toml")).passed
