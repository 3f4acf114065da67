"""The real main window, with its settings in a temporary folder."""

import gc
import sys

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QSettings
from PySide6.QtWidgets import QApplication, QDialog

from edg_gui.qt.application import describe_application
from edg_gui.qt.widgets.theme import apply_theme
from tests.edg_gui.qt import gestures

describe_application()


@pytest.fixture(autouse=True)
def _own_settings(qapp, tmp_path_factory):
    """As in the application, cycles are collected on the GUI thread only."""
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path_factory.mktemp("settings")))
    apply_theme("light")
    interval = sys.getswitchinterval()
    sys.setswitchinterval(0.0005)
    gc.disable()
    yield
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(1)
    gc.enable()
    sys.setswitchinterval(interval)


@pytest.fixture
def open_window(qtbot, request, monkeypatch):
    """A function that opens a window, on a file or on the paper's problem, and waits for its first picture.

    Smooth lines take most of a frame's time without a graphics card, so only the tests of the picture have them.
    """
    from edg_gui.qt.menus import Menus
    from edg_gui.qt.window import MainWindow

    if request.path.name != "test_picture.py":
        monkeypatch.setattr("edg_gui.qt.viewport.canvas.SAMPLES", 0)
    windows, crashes = [], []

    def opened(path=None):
        window = MainWindow(path)
        Menus(window)
        windows.append(window)
        window.session.crashed.connect(crashes.append)
        window.resize(1366, 740)
        window.show()
        qtbot.waitExposed(window)
        gestures.activate(window)
        gestures.settle(window)
        return window

    yield opened
    for widget in QApplication.topLevelWidgets():
        if isinstance(widget, QDialog) and widget.isVisible():
            widget.reject()
    for window in windows:
        if window.isVisible():
            window.sidebar.finish_typing()
            window.session.mark_saved(window.session.path)
            window.close()
        window.deleteLater()
    if crashes:
        raise crashes[0]


@pytest.fixture
def window(open_window):
    return open_window()


@pytest.fixture
def settle():
    """A function that waits until a window has nothing left to solve or to draw."""
    return gestures.settle
