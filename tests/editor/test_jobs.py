import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import hepta_kit as hk
from hepta_kit.cancelling import Cancelled, cancelled_by, stop_if_cancelled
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


SLOW_WORK = {
    "check": hk.check,
    "completion": lambda rules: hk.complete(rules.without_rules([99])),
    "synthesis": lambda rules: hk.synthesize(rules.without_rules([99]), attempts=1),
    "layout": lambda rules: hk.lay_out(rules.gadget("flip-flop").circuit(), rules),
    "schematic": lambda rules: hk.draw_scheme(rules.gadget("flip-flop").circuit(), rules),
    "film": lambda rules: hk.film_strip(hk.run(hk.Pattern(), rules, 1)),
    "recording": lambda rules: hk.Recording.of_run(hk.Pattern(), rules, 1),
    "export": lambda rules: hk.export("text", rules),
}


@pytest.mark.parametrize("name", SLOW_WORK)
def test_each_kind_of_slow_work_heeds_a_cancellation(whole, name):
    request = threading.Event()
    request.set()
    with cancelled_by(request), pytest.raises(Cancelled):
        SLOW_WORK[name](whole)
