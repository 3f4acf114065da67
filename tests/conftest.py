"""Settings and fixtures for all tests."""

import gc
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.display import start_virtual_display

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=50, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# What a test runs must not depend on what an earlier run has compiled. The tests of the kernels ask for them.
os.environ["EDG_COMPILE"] = "never"


def pytest_configure(config):
    if hasattr(config, "workerinput") or not config.getoption("numprocesses", None):
        config.virtual_display = start_virtual_display()
    if hasattr(config, "workerinput"):
        _keep_to_one_core(int(config.workerinput["workerid"].removeprefix("gw")))


def _keep_to_one_core(worker):
    """Workers fill the cores, so threads that spread over them only wait for each other. The solver keeps its own."""
    os.environ.update(LP_NUM_THREADS="0", OPENBLAS_NUM_THREADS="1")
    import solver.support.threads  # noqa: F401  (it counts the cores)

    if hasattr(os, "sched_setaffinity") and len(cores := sorted(os.sched_getaffinity(0))) <= 4:
        os.sched_setaffinity(0, {cores[worker % len(cores)]})


def pytest_collection_finish():
    """The libraries are loaded by now, and no later sweep for garbage needs to go through them."""
    gc.freeze()


@pytest.fixture(scope="session")
def reports():
    """The folder of inputs that were reported to give wrong results, which is no part of a clone."""
    folder = Path(__file__).parents[2] / "shared" / "reports"
    if not folder.is_dir():
        pytest.skip("the reports are not beside this checkout")
    return folder


@pytest.fixture(scope="session")
def public_meshes():
    """The folder of public mesh files, which is no part of a clone."""
    folder = Path(__file__).parents[2] / "shared" / "meshes"
    if not folder.is_dir():
        pytest.skip("the public meshes are not beside this checkout")
    return folder
