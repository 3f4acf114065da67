"""Work on several cores at once. NumPy and SciPy release the GIL inside their loops, so threads are enough."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

import numpy as np

from solver.support.progress import Progress, silent

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

# Past eight threads the Python between NumPy's loops is the limit.
CORES = min(8, len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)


def in_parallel(
    function: Callable[[Item], Outcome], items: Iterable[Item], progress: Progress = silent, stage: str = ""
) -> list[Outcome]:
    """`function` of each item, in order. `progress` is called on the caller's thread, as items finish."""
    return list(streamed(function, items, progress, stage))


def streamed(
    function: Callable[[Item], Outcome], items: Iterable[Item], progress: Progress, stage: str
) -> Iterator[Outcome]:
    """As `in_parallel`, but one outcome at a time, so that the memory of each can serve a later one."""
    listed = list(items)
    # Once glibc has seen a block this large freed, it keeps freed memory for the next item. Otherwise it hands each
    # item's arrays back to the system, and the page faults take as long as the arithmetic.
    np.empty(31 * 2**20, dtype=np.uint8)
    progress(stage, 0.0)
    pool = ThreadPoolExecutor(CORES) if len(listed) > 1 else None
    try:
        for done, outcome in enumerate(pool.map(function, listed) if pool else map(function, listed), start=1):
            yield outcome
            progress(stage, done / len(listed))
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)


@cache
def _blas() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


_limit_lock = threading.Lock()
_limits: list[Any] = []


@contextmanager
def serial_blas() -> Iterator[None]:
    """Keep BLAS to one thread: its idle threads spin, and take the cores from ours.

    The setting belongs to the process, so it is restored when the last of several solves at once has ended.
    """
    with _limit_lock:
        _limits.append(_limits[0] if _limits else _blas().limit(limits=1, user_api="blas"))
    try:
        yield
    finally:
        with _limit_lock:
            limit = _limits.pop()
            if not _limits:
                limit.restore_original_limits()
