"""A child process that prints figures.

matplotlib is not thread-safe and holds the GIL, a second VTK window can freeze the first, and a broken OpenGL
driver ends its process. None of that can touch the window from here.
"""

import gc
import os
import pickle
import subprocess
import sys
import threading
import traceback
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import Self

from edg_gui.export.figure.sheet import NO_OPENGL, Print, Sheet
from solver.support import Cancelled, InputError, Progress, silent, start_python


class Press:
    """Prints sheets one at a time. The process starts on first use, and again if it has died."""

    def __init__(self) -> None:
        self._queue = ThreadPoolExecutor(1, "press")
        self._lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None
        self._closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def start(self) -> subprocess.Popen[bytes]:
        """Start the process if it is not running, so that it loads its libraries while the caller does other work."""
        with self._lock:
            if self._closed:
                raise Cancelled
            if self._process is None or self._process.poll() is not None:
                self._process = start_python(__name__, "serve", stdin=subprocess.PIPE, stdout=subprocess.PIPE)
            return self._process

    def print(self, sheet: Sheet, progress: Progress = silent) -> Print:
        """The printed `sheet`. If `progress` cancels, the process finishes unheard, ready for the next."""
        future = self._queue.submit(self._exchange, sheet)
        try:
            while not wait([future], timeout=0.1).done:
                progress("Drawing", 0.5)
        finally:
            future.cancel()
        return future.result()

    def close(self) -> None:
        """End the process, with whatever it is printing."""
        with self._lock:
            process, self._process, self._closed = self._process, None, True
        if process is not None:
            process.kill()
        self._queue.shutdown(cancel_futures=True)
        if process is not None:
            _release(process)

    def _exchange(self, sheet: Sheet) -> Print:
        process = self.start()
        assert process.stdin is not None and process.stdout is not None
        try:
            pickle.dump(sheet, process.stdin, pickle.HIGHEST_PROTOCOL)
            process.stdin.flush()
            answer = pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            _release(process)
            # A missing driver and a lack of memory both end the process without a word.
            driver = f", or {NO_OPENGL}" if sheet.needs_opengl else "."
            raise InputError(f"drawing stopped. The dpi may be too high for this machine{driver}", "figure") from None
        if isinstance(answer, Exception):
            raise answer
        return answer


def _release(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    for pipe in (process.stdin, process.stdout):
        if pipe is not None:
            with suppress(OSError):
                pipe.close()
    process.wait()


def serve() -> None:
    """Answer each sheet on standard input with its print, until the input ends."""
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # drivers write to standard output
    from edg_gui.export.figure.printing import print_sheet

    gc.freeze()
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        answer: Print | Exception
        try:
            answer = print_sheet(pickle.load(sys.stdin.buffer))
        except InputError as error:
            answer = error
        except MemoryError:
            answer = InputError("there is not enough memory for this figure. Use a lower dpi.", "figure.dpi")
        except Exception:
            answer = RuntimeError(f"The figure could not be drawn.\n\n{traceback.format_exc()}")
        pickle.dump(answer, answers, pickle.HIGHEST_PROTOCOL)
        answers.flush()
        gc.collect()  # a page and its images hang in cycles, which would pile up over the frames of a movie
