"""The mouse on the picture, aimed at points of the mesh."""

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QImage, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QApplication

from tests.edg_gui.qt.gestures import pause, settle

LEFT, NO_BUTTON, PLAIN = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier


def load(window, case):
    window.session.start(case)
    window.session.solve()
    settle(window)
    return window.view_area


def pixel(area, point, pane=0):
    return area.stage.pixels(pane, np.array([*point, 0.0][:3]))[0]


def send(area, kind, position, button=NO_BUTTON, buttons=NO_BUTTON):
    event = QMouseEvent(kind, position, area.stage.mapToGlobal(position), button, buttons, PLAIN)
    QApplication.sendEvent(area.stage, event)


def hover(area, point, pane=0):
    send(area, QEvent.Type.MouseMove, pixel(area, point, pane))
    pause(5)


def click_at(area, point, pane=0):
    position = pixel(area, point, pane)
    send(area, QEvent.Type.MouseButtonPress, position, LEFT, LEFT)
    send(area, QEvent.Type.MouseButtonRelease, position, LEFT)


def drag(area, start, step, while_held=lambda: None):
    send(area, QEvent.Type.MouseButtonPress, start, LEFT, LEFT)
    for share in (0.5, 1.0):
        send(area, QEvent.Type.MouseMove, start + QPointF(*step) * share, buttons=LEFT)
    while_held()
    send(area, QEvent.Type.MouseButtonRelease, start + QPointF(*step), LEFT)


def roll(area, position, notches, modifier=PLAIN):
    turn, phase = QPoint(0, 120 * notches), Qt.ScrollPhase.NoScrollPhase
    event = QWheelEvent(position, area.stage.mapToGlobal(position), QPoint(), turn, NO_BUTTON, modifier, phase, False)
    QApplication.sendEvent(area.stage, event)


def colours(image):
    """The pixels (rows, columns, 3) of an image."""
    image = image.convertToFormat(QImage.Format.Format_RGBX8888)
    return np.array(image.constBits(), dtype=int).reshape(image.height(), image.width(), 4)[..., :3]


def colour_at(picture, position):
    return picture[int(position.y()), int(position.x())]
