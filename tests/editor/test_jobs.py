import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from hepta_kit.cancelling import stop_if_cancelled
from hepta_kit.editor.jobs import CancelledError, Jobs


def test_a_cancelled_job_stops_at_its_next_safe_point_and_no_sooner():
    jobs = Jobs()
    has_started, may_go_on, has_stopped = (threading.Event() for _ in range(3))
    done = []

    def work():
        try:
            has_started.set()
            may_go_on.wait()
            done.append("the step that was under way")
            # A job within a job is cancelled with it.
            jobs.run(stop_if_cancelled)
            done.append("the next step")
        finally:
            has_stopped.set()

    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(jobs.run, work)
        has_started.wait()
        jobs.cancel()
        with pytest.raises(CancelledError):
            waiting.result(timeout=30)
    may_go_on.set()
    assert has_stopped.wait(30)
    assert done == ["the step that was under way"]
    assert jobs.run(lambda: "the next job") == "the next job"


def test_no_job_starts_once_the_server_is_stopping():
    jobs = Jobs()
    jobs.close()
    with pytest.raises(CancelledError):
        jobs.run(pytest.fail)
