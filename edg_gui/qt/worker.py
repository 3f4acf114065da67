"""Long work in a thread, where a new job supersedes the old one."""

import threading
import time
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from solver.support import Cancelled, Progress

Job = Callable[[Progress, Callable[[Any], None]], Any]
"""`job(progress, emit)` runs in a thread. It hands early results to `emit`, and returns the last."""

_REPORT_INTERVAL = 0.05
# A stopped job usually ends well within this. One that is deep in a library call is not waited for.
_PATIENCE = 0.3


class Worker(QObject):
    """Runs one job at a time. Its signals arrive on the GUI thread, and never from a cancelled or superseded job."""

    progressed = Signal(str, float)
    partial = Signal(object)
    finished = Signal(object)
    failed = Signal(object)
    busy_changed = Signal(bool)

    _posted = Signal(object, str, object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._stop: threading.Event | None = None
        self._threads: list[threading.Thread] = []
        self._closed = False
        self._posted.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return self._stop is not None

    def submit(self, job: Job) -> None:
        if self._closed:
            return
        superseded, self._stop = self._stop, threading.Event()
        if superseded is not None:
            superseded.set()
        earlier = [thread for thread in self._threads if thread.is_alive()]
        thread = threading.Thread(target=self._run, args=(job, self._stop, earlier), name="worker", daemon=True)
        self._threads = [*earlier, thread]
        thread.start()
        if superseded is None:
            self.busy_changed.emit(True)

    def cancel(self) -> None:
        """The worker is free at once; the job's thread ends at its next report of progress."""
        if self._stop is not None:
            self._stop.set()
            self._stop = None
            self.busy_changed.emit(False)

    def shutdown(self) -> None:
        """Cancel, take no more jobs, and give the threads a moment to end."""
        self._closed = True
        self.cancel()
        _wait_for(self._threads, 3 * _PATIENCE)

    def _run(self, job: Job, stop: threading.Event, earlier: list[threading.Thread]) -> None:
        last_stage, last_time = "", 0.0

        def post(kind: str, value: object) -> None:
            if not stop.is_set():
                self._posted.emit(stop, kind, value)

        def progress(stage: str, fraction: float) -> None:
            nonlocal last_stage, last_time
            if stop.is_set():
                raise Cancelled
            if stage != last_stage or time.monotonic() - last_time > _REPORT_INTERVAL:
                last_stage, last_time = stage, time.monotonic()
                post("progress", (stage, float(fraction)))

        _wait_for(earlier, _PATIENCE)
        if stop.is_set():
            return
        try:
            post("finished", job(progress, lambda value: post("partial", value)))
        except Cancelled:
            post("cancelled", None)
        except Exception as error:
            post("failed", error)

    def _deliver(self, stop: threading.Event, kind: str, value: Any) -> None:
        if stop is not self._stop:
            return
        if kind == "progress":
            self.progressed.emit(*value)
        elif kind == "partial":
            self.partial.emit(value)
        else:
            self._stop = None
            if kind != "cancelled":
                (self.finished if kind == "finished" else self.failed).emit(value)
            if self._stop is None:
                self.busy_changed.emit(False)


def _wait_for(threads: list[threading.Thread], seconds: float) -> None:
    deadline = time.monotonic() + seconds
    for thread in threads:
        thread.join(max(0.0, deadline - time.monotonic()))
