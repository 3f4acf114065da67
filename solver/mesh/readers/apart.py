"""Running a reader in a process of its own.

On a damaged file the libraries behind some formats print, exit, loop for ever, ask for all memory or crash. And while
a large text is parsed, no other thread runs. From here either can be watched, and stopped.
"""

import os
import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import psutil

from solver.errors import InputError
from solver.limits import available_memory
from solver.mesh.readers.raw import RawMesh
from solver.progress import Progress

Reader = Callable[[Path], RawMesh]

# What a reader may use whatever the size of its file.
_SECONDS, _BYTES = 6.0, 1e9
_DAMAGED = "The file is probably damaged or cut short; export it again."


def read_apart(reader: Reader, path: Path, size: int, progress: Progress) -> RawMesh:
    """`reader(path)`, with time and memory in proportion to the `size` in bytes of what it reads."""
    with tempfile.TemporaryDirectory(prefix="edg-") as folder:
        exchange = Path(folder) / "exchange"
        exchange.write_bytes(pickle.dumps((reader, path.absolute())))
        # The reader's own temporary files go into the folder too, so that stopping it leaves none behind.
        settings = {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1", "TMPDIR": folder}
        with subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()", str(exchange)],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=os.environ | settings,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        ) as process:
            try:
                _watch(process, size, progress)
            finally:
                process.kill()
        if process.returncode:
            raise InputError(f"its reader failed. {_DAMAGED}")
        answer = pickle.loads(exchange.read_bytes())
    if isinstance(answer, InputError):
        raise answer
    return answer


def serve() -> None:
    """The other process: replace the request in the file on the command line by its answer."""
    exchange = Path(sys.argv[1])
    reader, path = pickle.loads(exchange.read_bytes())
    try:
        answer = reader(path)
    except InputError as error:
        answer = error
    except (Exception, SystemExit) as error:
        said = " ".join(str(error).split())[:160].rstrip(".")
        answer = InputError(f"it cannot be read{f' ({said})' if said else ''}. {_DAMAGED}")
    exchange.write_bytes(pickle.dumps(answer))


def _watch(process: subprocess.Popen[bytes], size: int, progress: Progress) -> None:
    seconds, memory = _SECONDS + 5e-6 * size, min(_BYTES + 300 * size, 0.9 * available_memory())
    start = time.monotonic()
    while process.poll() is None:
        waited = time.monotonic() - start
        progress("Reading the file", waited / (waited + 0.5 + 5e-8 * size))
        try:
            spent, held = _usage(psutil.Process(process.pid))
        except psutil.Error:
            spent = held = 0
        if spent > seconds or waited > 20 * seconds:
            raise InputError(f"its reader does not come to an end. {_DAMAGED}")
        if held > memory:
            raise InputError(f"reading it takes over {memory / 1e9:,.1f} GB of memory. It is too large, or damaged.")
        time.sleep(0.02)


def _usage(process: psutil.Process) -> tuple[float, int]:
    """CPU seconds and bytes. On Windows a virtual environment's Python is a launcher, and its child does the work."""
    family = [process, *process.children()] if os.name == "nt" else [process]
    return sum(sum(each.cpu_times()[:2]) for each in family), sum(each.memory_info().rss for each in family)
