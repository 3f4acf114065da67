"""Keeping Cancel quick. Qhull, SuperLU and the larger sorts cannot be interrupted, but release the GIL."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from contextvars import copy_context
from queue import Empty, SimpleQueue
from typing import TypeVar

from solver.support.errors import Cancelled
from solver.support.progress import Progress, silent

Outcome = TypeVar("Outcome")

_HEARTBEAT = 0.1


def in_background(work: Callable[[Progress], Outcome], progress: Progress, stage: str) -> Outcome:
    """Run `work` on another thread and pass its reports on, repeating the last one while it is quiet.

    If `progress` raises, so does this, at once, and the work ends at its next report.
    """
    if progress is silent:
        return work(silent)
    reports: SimpleQueue[tuple[str, float] | None] = SimpleQueue()
    abandoned = threading.Event()

    def report(stage: str, fraction: float) -> None:
        if abandoned.is_set():
            raise Cancelled
        reports.put((stage, fraction))

    running: Future[Outcome] = Future()

    def run() -> None:
        try:
            running.set_result(work(report))
        except BaseException as error:
            running.set_exception(error)
        reports.put(None)

    threading.Thread(target=copy_context().run, args=(run,), daemon=True).start()  # a daemon does not delay the exit
    latest: tuple[str, float] | None = (stage, 0.0)
    try:
        while latest:
            progress(*latest)
            with suppress(Empty):
                latest = reports.get(timeout=_HEARTBEAT)
    finally:
        abandoned.set()
    return running.result()
