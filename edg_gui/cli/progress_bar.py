"""Progress on standard error."""

import shutil
import sys
import time
from collections.abc import Iterable, Iterator
from typing import Self, TypeVar

_Row = TypeVar("_Row")
_BAR_WIDTH, _REDRAW_SECONDS = 24, 0.1


class ProgressBar:
    """A progress callback. On a terminal it redraws one line; in a log it adds a line for each finished row."""

    def __init__(self) -> None:
        self._terminal = sys.stderr.isatty()
        self._drawn_at, self._length = time.monotonic(), 0

    def __call__(self, stage: str, fraction: float) -> None:
        if self._terminal and time.monotonic() - self._drawn_at >= _REDRAW_SECONDS:
            self._draw(_line(stage, fraction)[: shutil.get_terminal_size().columns - 1])

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._length:
            self._draw("")

    def counting(self, rows: Iterable[_Row], total: int | None = None) -> Iterator[_Row]:
        for done, row in enumerate(rows, 1):
            if not self._terminal:
                line = _line(f"{done} of {total} solved", done / total) if total else f"{done} solved"
                print(line, file=sys.stderr, flush=True)
            yield row

    def _draw(self, line: str) -> None:
        print(f"\r{line.ljust(self._length)}\r", end="", file=sys.stderr, flush=True)
        self._drawn_at, self._length = time.monotonic(), len(line)


def _line(stage: str, fraction: float) -> str:
    fraction = min(max(fraction, 0.0), 1.0)
    return f"[{'#' * round(fraction * _BAR_WIDTH):.<{_BAR_WIDTH}}] {fraction:4.0%}  {stage}"
