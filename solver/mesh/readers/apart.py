"""Reading a mesh in a process of its own.

On a damaged file the libraries behind some formats print, exit, loop for ever, ask for all memory or crash. And while
a large text is parsed, no other thread runs. From here either can be watched, and stopped at once.
"""

import os
import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import psutil

from solver.mesh.mesh import Mesh
from solver.mesh.readers.raw import RawMesh
from solver.support import InputError, Progress, available_memory, start_python

Reader = Callable[[Path], RawMesh]

# What a reader may use whatever the size of its file.
_SECONDS, _BYTES = 6.0, 1e9
_KILLED = -9
_EITHER = "It uses a part of its format that is not read, or it is damaged. Export it again, or in another format."


def read_apart(
    reader: Reader, path: Path, size: int, merge_points: bool, progress: Progress, modules: Sequence[str] = ()
) -> Mesh:
    """The mesh of `reader(path)`, which gets time and memory in proportion to the `size` in bytes of what it reads.

    Its time starts when the process has imported `modules`.
    """
    with tempfile.TemporaryDirectory(prefix="edg-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        (folder / "request").write_bytes(pickle.dumps((reader, path.absolute(), merge_points)))
        (folder / "progress").touch()
        # The reader's own temporary files go into the folder too, so that stopping it leaves none behind.
        settings = {"OPENBLAS_NUM_THREADS": "1", "TMPDIR": name}
        with start_python(__name__, "serve", name, *modules, settings=settings) as process:
            try:
                _watch(process, folder, size, progress)
            finally:
                process.kill()
        if process.returncode or not (folder / "answer").exists():
            raise InputError(_failure(process.returncode, started=(folder / "started").exists()))
        with (folder / "answer").open("rb") as file:
            answer = pickle.load(file)
    if isinstance(answer, Exception):
        raise answer
    return answer


def serve() -> None:
    """The other process: answer the request in the folder on the command line, with a mesh or an exception."""
    from solver.mesh.readers.assembly import assemble

    folder = Path(sys.argv[1])
    try:
        for module in sys.argv[2:]:
            import_module(module)
    except ImportError as error:
        missing = InputError(f"a library that reads this format does not load ({error}). Install it again.")
        (folder / "answer").write_bytes(pickle.dumps(missing))
        return
    (folder / "started").touch()
    reader, path, merge_points = pickle.loads((folder / "request").read_bytes())
    with (folder / "progress").open("a", buffering=1, encoding="utf-8") as log:

        def report(stage: str, fraction: float) -> None:
            print(fraction, stage, file=log)

        answer: Mesh | Exception
        try:
            answer = assemble(_read(reader, path), merge_points, report)
        except Exception as error:
            answer = error
    with (folder / "answer").open("wb") as file:
        pickle.dump(answer, file, pickle.HIGHEST_PROTOCOL)


def _read(reader: Reader, path: Path) -> RawMesh:
    try:
        return reader(path)
    except InputError:
        raise
    except MemoryError:
        raise InputError("reading it takes more memory than is free. It is too large, or a count is wrong.") from None
    except (Exception, SystemExit) as error:
        said = " ".join(str(error).split())[:160].rstrip(".")
        raise InputError(f"it cannot be read{f' ({said})' if said else ''}. {_EITHER}") from None


def _failure(status: int, started: bool) -> str:
    if not started:
        return f"the process that reads it did not start (status {status}). The fault is not the file's."
    if status == _KILLED:
        return "the system stopped its reader, as it does when memory runs out. Use a coarser mesh."
    return f"its reader failed. {_EITHER}"


def _watch(process: subprocess.Popen[bytes], folder: Path, size: int, progress: Progress) -> None:
    """The limits hold from the end of the imports to the first report, which comes when the file has been read."""
    seconds, memory = _SECONDS + 5e-6 * size, min(_BYTES + 300 * size, 0.9 * available_memory())
    launched = start = time.monotonic()
    imports, started = 0.0, False
    while process.poll() is None:
        time.sleep(0.02)
        if reports := (folder / "progress").read_text(encoding="utf-8").split("\n")[:-1]:
            fraction, _, stage = reports[-1].partition(" ")
            progress(stage, float(fraction))
            continue
        now = time.monotonic()
        progress("Reading the file", (now - launched) / (now - launched + 0.5 + 5e-8 * size))
        spent, held = _usage(process.pid)
        if not started:
            start, imports, started = now, spent, (folder / "started").exists()
        elif spent - imports > seconds or now - start > 20 * seconds:
            raise InputError(f"its reader does not come to an end. {_EITHER}")
        elif held > memory:
            raise InputError(
                f"reading it takes over {memory / 1e9:,.1f} GB of memory. It is too large, or a count is wrong."
            )


def _usage(pid: int) -> tuple[float, int]:
    """CPU seconds and bytes. On Windows a virtual environment's Python is a launcher, and its child does the work."""
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        family = [process, *process.children()] if os.name == "nt" else [process]
        return sum(sum(each.cpu_times()[:2]) for each in family), sum(each.memory_info().rss for each in family)
    return 0, 0
