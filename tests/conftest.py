"""Settings and fixtures for all tests."""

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
