"""When the kernels of `solver.compiled` take over from NumPy: on large work, once they have been compiled.

Nobody waits for the compiler. The first large solve runs on NumPy, and starts a process that compiles for later ones.
"""

import hashlib
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path

from solver.support.errors import InputError, unknown
from solver.support.processes import start_python

LANES = 4  # the cells that a kernel works on at once
# Entries of matrices. With fewer, NumPy is done before the kernels have loaded.
KERNEL_ENTRIES = 400_000
_MODES = ("background", "wait", "never")
_CLAIM_SECONDS = 600  # a compiler that has not finished by then is taken to have died
_PACKAGE = Path(__file__).parents[1]

_forced: ContextVar[bool | None] = ContextVar("kernels", default=None)


def use_kernels(entries: float) -> bool:
    """Whether work on so many entries goes to the kernels. The variable EDG_COMPILE may be "wait" or "never"."""
    if (forced := _forced.get()) is not None:
        return forced
    if (mode := os.environ.get("EDG_COMPILE") or _MODES[0]) not in _MODES:
        raise InputError(unknown("setting", mode, _MODES), "EDG_COMPILE")
    if mode == "never" or not KERNEL_ENTRIES <= entries < 2**31:
        return False
    if mode == "wait" or _stamp().exists():
        return True
    _compile_apart()
    return False


@contextmanager
def forcing_kernels(on: bool) -> Iterator[None]:
    """Use the kernels, or NumPy, on this thread for work of any size."""
    token = _forced.set(on)
    try:
        yield
    finally:
        _forced.reset(token)


def mark_compiled() -> None:
    with suppress(OSError):
        _stamp().touch()


def _stamp() -> Path:
    return kernel_folder() / "complete"


@cache
def kernel_folder() -> Path:
    """Where compiled code is kept. numba misses a change in a file that a kernel calls into, so the name tells all."""
    import platform
    from importlib.metadata import version

    from platformdirs import user_cache_path

    sources = [(str(file), file.stat().st_mtime_ns) for file in sorted((_PACKAGE / "compiled").glob("*.py"))]
    state = repr((sources, LANES, version("numba"), sys.version, platform.node()))
    return user_cache_path("edg-explorer") / f"compiled-{hashlib.sha256(state.encode()).hexdigest()[:16]}"


@cache
def _compile_apart() -> subprocess.Popen[bytes] | None:
    """It goes on when this process ends. If it cannot be started or fails, NumPy goes on doing the work."""
    with suppress(OSError):
        _claim_compiling()
        return start_python("solver.runs.warm_up", "compile_kernels", start_new_session=True)
    return None


def _claim_compiling() -> None:
    """Raises `OSError` if another program's compiler may still be at work, or if nothing could be kept."""
    claim = _stamp().with_name("compiling")
    claim.parent.mkdir(parents=True, exist_ok=True)
    if claim.exists() and abs(time.time() - claim.stat().st_mtime) > _CLAIM_SECONDS:
        claim.unlink()
    claim.touch(exist_ok=False)
