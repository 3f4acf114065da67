"""What a person does to the tabs."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from edg_gui.qt.tabs.canvas import Canvas
from tests.edg_gui.qt.gestures import click, pause, wait_for

_LEFT = Qt.MouseButton.LeftButton


def open_tab(window, title):
    bar = window.tabs.tabBar()
    index = [bar.tabText(each) for each in range(bar.count())].index(title)
    QTest.mouseClick(bar, _LEFT, pos=bar.tabRect(index).center())
    return filled(window.tabs.front)


def filled(tab):
    wait_for(lambda: not tab.worker.busy and not tab.session.busy)
    pause(20)
    wait_for(lambda: not any(canvas.busy for canvas in tab.findChildren(Canvas)))
    return tab


def run(tab):
    click(tab.run_button)
    filled(tab)


def click_row(tab, row):
    index = tab.view.model().index(row, 0)
    tab.view.scrollTo(index)
    QTest.mouseClick(tab.view.viewport(), _LEFT, pos=tab.view.visualRect(index).center())
    filled(tab)


def tick(button, *titles):
    """Open the button's list once, and click these entries."""
    menu = button.menu()
    menu.popup(button.mapToGlobal(QPoint()))
    for title in titles:
        QTest.mouseClick(menu, _LEFT, pos=menu.actionGeometry(_entry(menu, title)).center())
    menu.close()


def choose(button, title):
    assert button.isEnabled()
    _entry(button.menu(), title).trigger()


def column(view, name):
    model = view.model()
    return [model.index(row, list(view.table.header).index(name)).data() for row in range(model.rowCount())]


def _entry(menu, title):
    return next(action for action in menu.actions() if action.text() == title)
