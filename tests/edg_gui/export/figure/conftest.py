"""Figures, saved at a low resolution."""

from dataclasses import replace

import pytest

from edg_gui.export.figure import save_figure


@pytest.fixture
def export(press, tmp_path):
    """A function that saves the figure of a case, at a low resolution unless told otherwise, and gives its path."""

    def exported(case, kind="png", **style):
        path = tmp_path / f"figure.{kind}"
        save_figure(replace(case, figure=replace(case.figure, **{"dpi": 100, **style})), path, press=press)
        return path

    return exported
