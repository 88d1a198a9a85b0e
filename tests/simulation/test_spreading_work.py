"""Tasks on threads, processes and Dask. Every scheduler and process here is the test's own."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, closing
from pathlib import Path

import dask
import pytest

import hepta_kit as hk
from hepta_kit.simulation.cluster import start_workers
from hepta_kit.simulation.workers import OneThread, WorkersLostError, local_workers
from support import HEPTA, ROOT, hepta, write
from synthesis_support import BARE, TOGGLE, WIRE, load

SHORT_PATIENCE = {"distributed.comm.timeouts.connect": "2s"}


@pytest.fixture
def start():
    """Start a process, and kill it when the test ends."""
    with ExitStack() as stack:

        def started(*command, **settings):
            quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
            process = stack.enter_context(subprocess.Popen(command, **quiet | settings))
            stack.callback(process.kill)
            return process

        yield started


def wait_until(is_so, process):
    while not is_so():
        assert process.poll() is None
        time.sleep(0.05)


def start_scheduler(start):
    code = """if True:
        import asyncio, distributed, pathlib
        async def serve():
            settings = {"host": "127.0.0.1", "port": 0, "dashboard_address": "127.0.0.1:0"}
            async with distributed.Scheduler(dashboard=False, **settings) as scheduler:
                pathlib.Path("new").write_text(scheduler.address)
                pathlib.Path("new").rename("address")
                await scheduler.finished()
        asyncio.run(serve())
    """
    process = start(sys.executable, "-c", code)
    wait_until(Path("address").exists, process)
    return process, Path("address").read_text()


def start_worker(start, address, preamble="pass"):
    code = f"""if True:
        import asyncio, distributed, pathlib, sys
        {preamble}
        async def serve():
            settings = {{"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "nthreads": 1}}
            async with distributed.Worker({address!r}, **settings) as worker:
                pathlib.Path("ready").touch()
                await worker.finished()
        asyncio.run(serve())
    """
    process = start(sys.executable, "-c", code)
    wait_until(Path("ready").exists, process)
    Path("ready").unlink()
    return process


def test_results_come_in_order_until_no_more_are_wanted():
    squares = []
    with start_workers() as workers:
        for square in workers.results(lambda n, _: n * n, range(10**9), lambda: len(squares) == 5):
            squares.append(square)
    assert squares == [0, 1, 4, 9, 16]


def test_workers_that_keep_dying_are_given_up_on():
    class Frail(OneThread):
        lost_errors = (ConnectionResetError,)

    def die(*_):
        raise ConnectionResetError

    with closing(Frail()) as workers, pytest.raises(WorkersLostError, match="keep dying"):
        list(workers.results(die, [0], lambda: False))


def test_windows_gets_no_more_processes_than_python_allows_there(monkeypatch):
    local_workers(2).close()
    monkeypatch.setattr(os, "cpu_count", lambda: 64)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        workers = local_workers(0)
    workers.close()
    assert workers.count == 61


@pytest.mark.slow
def test_ctrl_c_as_the_workers_start_is_quiet():
    # A new worker imports the script before anything else, and there it is interrupted.
    write(
        "script.py",
        """if True:
        import os, signal
        from hepta_kit.simulation.cluster import start_workers
        def double(number, _): return 2 * number
        signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job lacks it.
        if __name__ == "__main__":
            with start_workers(2) as workers:
                print(*workers.results(double, [1, 2], lambda: False))
        else:
            os.kill(os.getpid(), signal.SIGINT)
        """,
    )
    result = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True)
    assert (result.stdout, result.stderr) == ("2 4\n", "")


@pytest.mark.slow
def test_a_scheduler_that_is_not_there():
    load(BARE + WIRE)
    with socket.socket() as held, dask.config.set(SHORT_PATIENCE):
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        result = hepta("rules", "synthesize", "spec.toml", "--cluster", address)
    assert result.status == 2
    assert f"cannot reach a Dask scheduler at {address}" in result.err


@pytest.mark.slow
def test_a_cluster_says_what_its_workers_lack_and_uses_those_that_lack_nothing(start):
    rules = load(BARE + WIRE)
    _, address = start_scheduler(start)

    def search():
        return hk.synthesize(rules, attempts=3, cluster=address)

    with dask.config.set(SHORT_PATIENCE), pytest.raises(hk.InputError, match="worker; start one"):
        search()
    start_worker(start, address, "sys.modules['pysat'] = None")
    with pytest.raises(hk.InputError, match="no usable worker: one lacks python-sat"):
        search()
    shutil.copytree(ROOT / "hepta_kit", "other/hepta_kit")
    write("other/hepta_kit/novelty.py", "NEW = True")
    start_worker(start, address, "sys.path.insert(0, 'other')")
    with pytest.raises(hk.InputError, match="another version of hepta-kit"):
        search()
    start_worker(start, address)
    assert search().added == hk.synthesize(rules, attempts=3).added


@pytest.mark.slow
def test_a_lost_scheduler_leaves_the_best_answer(start):
    load(BARE + WIRE + TOGGLE)
    scheduler, address = start_scheduler(start)
    start_worker(start, address)
    flags = ["--budget", "600", "--cluster", address, "--checkpoint", "c.json", "--write"]
    command = [HEPTA, "rules", "synthesize", "spec.toml", *flags]
    search = start(*command, stderr=subprocess.PIPE, text=True)
    saved = Path("c.json")
    wait_until(lambda: saved.exists() and json.loads(saved.read_text())["answers"], search)
    scheduler.send_signal(signal.SIGKILL)
    _, err = search.communicate()
    assert "lost the connection to the Dask scheduler" in err
    assert (search.returncode, "Traceback" in err) == (0, False), err
    assert hk.check(hk.load_rules("spec.toml")).passed
