"""The process round the window: starting Qt, what to say if that fails, and leaving."""

import gc
import os
import signal
import sys
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from PySide6.QtCore import QMessageLogContext, QSettings, QtMsgType, qInstallMessageHandler
from PySide6.QtGui import QIcon, QOpenGLContext, QSurfaceFormat
from PySide6.QtWidgets import QApplication, QMessageBox

from edg_gui.locations import RESOURCES
from edg_gui.messages import tell
from edg_gui.qt.widgets import apply_theme

if TYPE_CHECKING:
    from edg_gui.qt.window import MainWindow

_NO_PLATFORM = """\
edg-gui: Qt could not open a window. Check that DISPLAY or WAYLAND_DISPLAY names a running display, and on Linux that
Qt's X11 libraries are installed (Debian, Ubuntu: libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0
libxcb-image0 libxcb-render-util0 libxkbcommon-x11-0). `edg solve` and `edg figure` need no display."""
_NO_OPENGL = """\
EDG Explorer draws with OpenGL 3.2, which this display does not offer.

Update the graphics driver, or use Mesa's software OpenGL (Debian, Ubuntu: install libgl1-mesa-dri and libglx-mesa0, \
and set LIBGL_ALWAYS_SOFTWARE=1). The commands `edg solve` and `edg study` need no OpenGL."""


def run(path: Path | None) -> int:
    """Show the window until it is closed."""
    application = start_application()
    if not has_opengl():
        print(f"edg-gui: {_NO_OPENGL}", file=sys.stderr, flush=True)
        if application.platformName() not in ("offscreen", "minimal"):
            QMessageBox.critical(None, "EDG Explorer", _NO_OPENGL)
        return 1
    window = open_window(path)
    sys.excepthook = lambda _kind, error, _trace: window.report(error)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    _leave(application.exec())


def start_application() -> QApplication:
    gc.disable()  # until the window's `Sweeper` takes over
    # A busy worker hands the interpreter back this soon, and the window asks for it many times in one event.
    sys.setswitchinterval(0.0005)
    describe_application()
    qInstallMessageHandler(_explain_failure)
    application = QApplication(sys.argv[:1])
    qInstallMessageHandler(None)
    application.setWindowIcon(QIcon(str(RESOURCES / "icons" / "application.svg")))
    return application


def describe_application() -> None:
    """What Qt must know before the first window: whose settings to use, and which OpenGL VTK needs."""
    QApplication.setOrganizationName("edg-explorer")
    QApplication.setApplicationName("edg-explorer")
    QApplication.setApplicationDisplayName("EDG Explorer")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    surface = QSurfaceFormat()
    surface.setRenderableType(QSurfaceFormat.RenderableType.OpenGL)
    surface.setProfile(QSurfaceFormat.OpenGLContextProfile.CoreProfile)
    surface.setVersion(3, 2)
    QSurfaceFormat.setDefaultFormat(surface)


def open_window(path: Path | None = None) -> "MainWindow":
    from edg_gui.qt.memory import Sweeper
    from edg_gui.qt.menus import Menus
    from edg_gui.qt.window import MainWindow

    apply_theme(str(QSettings().value("theme", "system")))
    window = MainWindow(path)
    Menus(window)
    window.show()
    Sweeper(window.session)
    return window


def has_opengl() -> bool:
    context = QOpenGLContext()
    return context.create() and context.format().version() >= (3, 2)


def _explain_failure(kind: QtMsgType, context: QMessageLogContext, message: str) -> None:
    """Qt aborts the process when it finds no display, so there is no exception to catch."""
    if kind == QtMsgType.QtFatalMsg:
        tell(_NO_PLATFORM, error=True)
        _leave(1)
    print(message, file=sys.stderr)


def _leave(status: int) -> NoReturn:
    """End now. A cancelled solve may still be inside a library call, which the interpreter's exit would wait for."""
    QSettings().sync()
    for stream in (sys.stdout, sys.stderr):
        if stream is not None:
            stream.flush()
    os._exit(status)
