import threading

import pytest

from edg_gui.qt.worker import Worker
from tests.edg_gui.qt.gestures import pause, wait_for


@pytest.fixture
def worker():
    worker = Worker()
    worker.delivered = []
    for signal in (worker.partial, worker.finished, worker.failed):
        signal.connect(worker.delivered.append)
    yield worker
    worker.shutdown()


def test_early_results_come_in_order_before_the_last(worker):
    worker.submit(lambda progress, emit: (emit(1), emit([2]), "end")[-1])
    wait_for(lambda: not worker.busy)
    assert worker.delivered == [1, [2], "end"]


def test_a_result_already_on_its_way_is_dropped_when_a_new_job_comes(worker):
    sent = threading.Event()
    worker.submit(lambda progress, emit: (emit("stale"), sent.set()))
    assert sent.wait(60)
    worker.submit(lambda progress, emit: "fresh")
    wait_for(lambda: not worker.busy)
    assert worker.delivered == ["fresh"]


def test_a_job_that_cannot_be_stopped_holds_up_neither_cancel_nor_the_next_job(worker):
    started, release = threading.Event(), threading.Event()
    worker.submit(lambda progress, emit: (started.set(), release.wait(60)))
    assert started.wait(60)
    worker.cancel()
    assert not worker.busy
    worker.submit(lambda progress, emit: "next")
    wait_for(lambda: not worker.busy)
    release.set()
    pause(30)
    assert worker.delivered == ["next"]


def test_an_exception_is_delivered(worker):
    worker.submit(lambda progress, emit: 1 / 0)
    wait_for(lambda: not worker.busy)
    assert [type(each) for each in worker.delivered] == [ZeroDivisionError]
