"""The memory that a container, a batch job or `ulimit` leaves."""

from types import SimpleNamespace

import psutil
import pytest

from solver import InputError, MeshSpec
from solver.support import memory

GB = 10**9


@pytest.fixture
def machine(monkeypatch, tmp_path):
    """One with 500 GB free, and a process that holds 1 GB. Gives a way to lay out its cgroups."""
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=500 * GB))
    monkeypatch.setattr(psutil.Process, "memory_info", lambda _: SimpleNamespace(rss=GB, vms=3 * GB, data=2 * GB))
    monkeypatch.setattr(memory, "_MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(memory, "_CGROUPS", tmp_path)
    for name in ("SLURM_MEM_PER_NODE", "SLURM_MEM_PER_CPU", "SLURM_CPUS_ON_NODE"):
        monkeypatch.delenv(name, raising=False)

    def lay_out(files):
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{content}\n")

    return lay_out


@pytest.mark.parametrize(
    ("files", "free"),
    [
        ({}, 500),
        ({"membership": "0::/", "memory.max": "max", "memory.current": GB}, 500),
        ({"membership": "0::/", "memory.max": 4 * GB, "memory.current": 3 * GB,
          "memory.stat": f"anon 5\ninactive_file {GB}\nactive_file {GB}"}, 3),
        ({"membership": "0::/job/step", "job/step/memory.max": "max", "job/memory.max": 8 * GB,
          "job/memory.current": 2 * GB}, 6),
        ({"membership": "5:cpu:/other\n4:memory:/docker/abc\n0::/", "memory/memory.limit_in_bytes": 2 * GB,
          "memory/memory.usage_in_bytes": 2 * GB, "memory/memory.stat": f"active_file 1\ntotal_active_file {GB}"}, 1),
        ({"membership": "4:memory:/", "memory/memory.limit_in_bytes": 9223372036854771712}, 500),
    ],
)  # fmt: skip
def test_cgroup_leaves_its_limit_less_what_cannot_give_way(files, free, machine):
    machine(files)
    assert memory.room().bytes == free * GB


@pytest.mark.parametrize(
    ("request_", "free"),
    [
        ({"MEM_PER_NODE": "4096"}, 2**32 - GB),
        ({"MEM_PER_CPU": "1024", "CPUS_ON_NODE": "4"}, 2**32 - GB),
        ({"MEM_PER_NODE": "0"}, 500 * GB),
    ],
)
def test_slurm_job_leaves_its_request(request_, free, machine, monkeypatch):
    for name, value in request_.items():
        monkeypatch.setenv(f"SLURM_{name}", value)
    assert memory.room().bytes == free


@pytest.mark.parametrize(("kind", "free"), [("RLIMIT_AS", 2), ("RLIMIT_DATA", 3)])
def test_ulimit_leaves_what_is_not_mapped(kind, free, machine, monkeypatch):
    resource = pytest.importorskip("resource")
    limits = {getattr(resource, kind): 5 * GB}
    monkeypatch.setattr(resource, "getrlimit", lambda which: (limits.get(which, resource.RLIM_INFINITY),) * 2)
    assert memory.room().bytes == free * GB


def test_refusal_gives_the_limit_of_the_container(machine):
    MeshSpec(n=2000).check()
    machine({"membership": "0::/", "memory.max": GB // 2})
    with pytest.raises(InputError, match=r"0\.5 GB are free under the limit of the container"):
        MeshSpec(n=2000).check()
