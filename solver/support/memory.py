"""How much memory this process can still get: the least of what the machine, a container, a job and `ulimit` allow."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import NamedTuple

_MEMBERSHIP, _CGROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
# The files of the limit and of the use, and how the lines of file cache start in memory.stat.
_VERSION_1 = ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_")
_VERSION_2 = ("memory.max", "memory.current", "")


class Room(NamedTuple):
    bytes: int
    limit: str  # which limit it is, for a message; "" for the machine's own


def room() -> Room:
    import psutil

    used = psutil.Process().memory_info()
    rooms = [Room(psutil.virtual_memory().available, ""), *_cgroups(), *_slurm(used.rss)]
    least = min([*rooms, *_ulimits(used.vms, getattr(used, "data", used.rss))])
    return Room(max(int(least.bytes), 0), least.limit)


def _cgroups() -> Iterator[Room]:
    """The limit of any group above this one holds too. A container sees only the last part of its group's path."""
    for line in _text(_MEMBERSHIP).splitlines():
        controllers, _, path = line.partition(":")[2].partition(":")
        if controllers and "memory" not in controllers.split(","):
            continue
        root, (limit, usage, prefix) = (_CGROUPS / "memory", _VERSION_1) if controllers else (_CGROUPS, _VERSION_2)
        own = PurePosixPath(path.lstrip("/"))
        for folder in (root / group for group in (own, *own.parents)):
            if (most := _number(_text(folder / limit))) is not None:
                # The cache of files counts as used, but gives way.
                cache = re.findall(rf"(?m)^{prefix}(?:in)?active_file (\d+)", _text(folder / "memory.stat"))
                held = max((_number(_text(folder / usage)) or 0) - sum(map(int, cache)), 0)
                yield Room(most - held, "the limit of the container or the job")


def _slurm(held: int) -> Iterator[Room]:
    """Some clusters set no cgroup, and stop a job that they find over its request. That is in MB; 0 asks for all."""
    node, each, cores = (
        _number(os.environ.get(f"SLURM_{key}", "")) for key in ("MEM_PER_NODE", "MEM_PER_CPU", "CPUS_ON_NODE")
    )
    if megabytes := node or (each or 0) * (cores or 1):
        yield Room(megabytes * 2**20 - held, "the limit of the Slurm job")


def _ulimits(mapped: int, data: int) -> Iterator[Room]:
    with suppress(ImportError):  # Windows has none
        import resource

        for kind, held in ((resource.RLIMIT_AS, mapped), (resource.RLIMIT_DATA, data)):
            if (most := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                yield Room(most - held, "the shell's ulimit")


def _text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""


def _number(text: str) -> int | None:
    return int(text) if text.strip().isdecimal() else None
