"""What a person does to a window."""

import time
import warnings

from PySide6.QtCore import QEventLoop, QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QCheckBox, QFileDialog, QLineEdit, QRadioButton

_LEFT, _NO_MODIFIER = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


def pause(milliseconds):
    """Run the event loop. Unlike QTest's waiting, this leaves the interpreter free for the workers."""
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the window never got there"
        pause(5)


def settle(window):
    window.sidebar.finish_typing()
    wait_for(lambda: not window.session.busy and not window.exports.worker.busy)
    pause(20)


def activate(window):
    """Tests run side by side on one display, and each new window takes the focus."""
    if QApplication.activeWindow() is not window:
        with warnings.catch_warnings(action="ignore"):  # its successor needs a window manager
            QApplication.setActiveWindow(window)


def click(widget):
    assert widget.isVisible() and widget.isEnabled()
    on_mark = isinstance(widget, QCheckBox | QRadioButton)
    QTest.mouseClick(widget, _LEFT, pos=QPoint(8, widget.height() // 2) if on_mark else widget.rect().center())


def press(window, keys):
    activate(window)
    combination = QKeySequence(keys)[0]
    QTest.keyClick(window.focusWidget() or window, combination.key(), combination.keyboardModifiers())


def type_into(widget, text, *, enter=True):
    """Replace what `widget` holds."""
    widget = widget.focusProxy() or widget
    assert widget.isVisible()
    widget.setFocus()
    widget.selectAll()
    QTest.keyClick(widget, Qt.Key.Key_Delete)
    for character in text:
        key = Qt.Key.Key_Return if character == "\n" else Qt.Key.Key_A
        QTest.sendKeyEvent(QTest.KeyAction.Click, widget, key, character, _NO_MODIFIER)
    if enter:
        QTest.keyClick(widget, Qt.Key.Key_Return)


def select(box, text):
    """Choose from a drop-down list."""
    assert box.isVisible() and box.findText(text) >= 0
    box.showPopup()
    box.view().setCurrentIndex(box.model().index(box.findText(text), 0))
    QTest.keyClick(box.view(), Qt.Key.Key_Return)


def choose_menu(window, *titles):
    menu = window.menuBar()
    for title in titles:
        action = next(each for each in menu.actions() if each.text().replace("&", "").startswith(title))
        if action.menu():
            menu = action.menu()
            menu.aboutToShow.emit()
    assert action.isEnabled()
    action.trigger()


def drop(window, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    copy = Qt.DropAction.CopyAction
    enter = QDragEnterEvent(QPointF(600, 300), copy, data, _LEFT, _NO_MODIFIER)
    QApplication.sendEvent(window, enter)
    assert enter.isAccepted()
    QApplication.sendEvent(window, QDropEvent(QPointF(600, 300), copy, data, _LEFT, _NO_MODIFIER))
    pause(10)


def dialog(kind):
    """The open dialog of that class, or None."""
    return next((each for each in QApplication.topLevelWidgets() if isinstance(each, kind) and each.isVisible()), None)


def button(parent, text):
    return next(each for each in parent.findChildren(QAbstractButton) if text in each.text().replace("&", ""))


def when_asked(kind, answer):
    """Call `answer` with the next dialog of that class, which may be one that blocks."""
    timer = QTimer(QApplication.instance())

    def look():
        if (found := dialog(kind)) is not None:
            timer.stop()
            timer.deleteLater()
            answer(found)

    timer.timeout.connect(look)
    timer.start(5)


def give_file(path):
    """Type `path` into the next file dialog."""

    def answer(found):
        found.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        found.accept()

    when_asked(QFileDialog, answer)
