import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from hepta_kit.editor.jobs import CancelledError, Jobs


def test_a_cancelled_job_really_stops():
    jobs = Jobs()
    has_started = threading.Event()
    has_stopped = threading.Event()

    def endless():
        try:
            while True:
                has_started.set()
        finally:
            has_stopped.set()

    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(jobs.run, endless)
        has_started.wait()
        jobs.cancel()
        with pytest.raises(CancelledError):
            waiting.result(timeout=30)
    assert has_stopped.is_set()
    assert jobs.run(lambda: "the next job") == "the next job"
