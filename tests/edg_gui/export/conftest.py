"""One press for all these tests: starting it costs more than printing does."""

import pytest

from edg_gui.export.figure.press import Press


@pytest.fixture(scope="session")
def press():
    with Press() as started:
        yield started
