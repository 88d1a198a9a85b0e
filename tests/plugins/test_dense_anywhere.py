"""Where compiled code is kept, and the dense engine in forked processes."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support import ROOT, write

PRELUDE = """
import hepta_kit as hk

life = hk.RuleSet(hk.States.of("01")).with_rules(["B24/S125"])

def population(engine, radius):
    start = hk.soup(life.states, 3, seed=1)
    simulation = hk.simulate(start, life, engine=engine, radius=radius)
    simulation.advance(4)
    return simulation.population()["1"]
"""

WITHOUT_CACHE = """
import hepta_kit_plugins
hepta_kit_plugins.__path__ = ["installed", *hepta_kit_plugins.__path__]
assert population("dense", 4) == population("reference", 4)
"""

CACHE_FOLDERS = """
import numba
from hepta_kit.exploring import kernel
from hepta_kit_plugins.dense import kernels

for module in (kernel, kernels):
    functions = filter(numba.extending.is_jitted, vars(module).values())
    print(*{function.stats.cache_path for function in functions} - {None}, sep="\\n")
assert numba.config.CACHE_DIR == CHOSEN
"""

# Radius 10 is large enough for threads. Where a plain pool would hang, an executor raises.
IN_A_POOL = """
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

def thread_count():
    from hepta_kit_plugins.dense import runtime
    return runtime.thread_count()

def in_worker(function, *arguments):
    with ProcessPoolExecutor(1, get_context("fork")) as pool:
        return pool.submit(function, *arguments).result()

expected = population("reference", 10)
assert in_worker(thread_count) == 2

import numba
numba.get_num_threads()  # This starts the threads, as another library might.
assert in_worker(population, "dense", 10) == expected

assert population("dense", 10) == expected
assert in_worker(population, "dense", 10) == expected
assert thread_count() == 2
"""


def run_python(script, **variables):
    command = [sys.executable, write("script.py", PRELUDE + script)]
    result = subprocess.run(command, env=os.environ | variables, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="no variable moves the cache folder there")
@pytest.mark.parametrize(("chosen", "home"), [("", "home"), ("chosen", "chosen"), ("file/x", "")])
def test_machine_code_goes_to_the_users_cache_or_nowhere(chosen, home):
    write("file", "")
    own = str(Path("home").absolute())
    script = CACHE_FOLDERS.replace("CHOSEN", repr(chosen))
    result = run_python(script, HOME=own, XDG_CACHE_HOME=own, NUMBA_CACHE_DIR=chosen)
    folders = [Path(line).absolute() for line in result.stdout.splitlines() if line]
    assert len(folders) == (2 if home else 0)
    assert all(folder.is_relative_to(Path(home).absolute()) for folder in folders)


@pytest.mark.slow
def test_it_runs_with_no_writable_cache():
    # Permissions do not stop root, so a file stands where each cache folder would go.
    shutil.copytree(
        ROOT / "plugins/dense", "installed/dense", ignore=shutil.ignore_patterns("__pycache__")
    )
    blocked = str(Path(write("installed/dense/__pycache__", "")).absolute())
    folders = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], blocked)
    result = run_python(WITHOUT_CACHE, NUMBA_OPT="0", **folders)
    assert result.stderr.count("no writable cache") == 1


@pytest.mark.slow
@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system does not fork")
def test_it_runs_in_workers_forked_before_and_after_its_threads_start():
    run_python(IN_A_POOL, NUMBA_NUM_THREADS="2")
