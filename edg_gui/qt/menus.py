"""The menu bar, and with it every shortcut."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QSettings
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from edg_gui.qt.documents import recent_files
from edg_gui.qt.widgets import THEMES, apply_theme, icon
from edg_gui.qt.window import MainWindow

_Key = QKeySequence.StandardKey


class Menus(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self._file(window.menuBar().addMenu("&File"))
        self._edit(window.menuBar().addMenu("&Edit"))
        self._view(window.menuBar().addMenu("&View"))
        self._study(window.menuBar().addMenu("&Study"))
        menu = window.menuBar().addMenu("&Help")
        self._add(menu, "The &method", window.show_method, "F1")
        self._add(menu, "&About EDG Explorer", window.show_about).setMenuRole(QAction.MenuRole.AboutRole)

    def _file(self, menu: QMenu) -> None:
        window, documents, exports = self._window, self._window.documents, self._window.exports
        self._add(menu, "&New", documents.new, _Key.New)
        self._add(menu, "&Open…", documents.ask_open, _Key.Open).setIcon(icon("open"))
        self._add(menu, "Open &mesh…", documents.ask_open_mesh, "Ctrl+Shift+O")
        self._add(menu, "Open O&penFOAM folder…", documents.ask_open_folder)
        self._recent = menu.addMenu("Open &recent")
        self._recent.aboutToShow.connect(self._list_recent)
        self._add(menu, "E&xamples…", window.show_examples).setIcon(icon("examples"))
        menu.addSeparator()
        self._add(menu, "&Save", documents.save, _Key.Save).setIcon(icon("save"))
        self._add(menu, "Save &as…", documents.save_as, "Ctrl+Shift+S")
        menu.addSeparator()
        self._add(menu, "Export &figure…", window.export_figure, "Ctrl+E")
        self._add(menu, "&Export movie…", window.export_movie)
        self._add(menu, "Save &view as PNG…", window.save_view, "Ctrl+Shift+E")
        data = menu.addMenu("Export &data")
        self._add(data, "&Solution for ParaView (.vtu)…", exports.solution)
        self._add(data, "&Mesh (.vtu)…", exports.mesh)
        self._add(data, "&Trace matrix and right-hand side (.mtx)…", exports.matrix)
        menu.addSeparator()
        self._add(menu, "&Quit", window.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)

    def _edit(self, menu: QMenu) -> None:
        history = self._window.session.history
        self._undo = self._add(menu, "&Undo", history.undo, _Key.Undo)
        self._redo = self._add(menu, "&Redo", history.redo)
        self._redo.setShortcuts([QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")])
        self._undo.setIcon(icon("undo"))
        self._redo.setIcon(icon("redo"))
        # Both stay enabled while the menu is closed: the key must also undo typing that is not yet in the case.
        menu.aboutToShow.connect(self._name_steps)
        menu.aboutToHide.connect(self._enable_steps)
        menu.addSeparator()
        self._add(menu, "Copy as &Python", self._window.exports.copy_script, "Ctrl+Shift+C")

    def _view(self, menu: QMenu) -> None:
        window = self._window
        menu.addActions(window.view_area.view_actions())
        menu.addSeparator()
        for text, widget, key in (("Show &panels", window.sidebar, "F9"), ("Show res&ults", window.tabs, "Shift+F9")):
            action = menu.addAction(text)
            action.setShortcut(key)
            action.setCheckable(True)
            action.setChecked(True)
            action.toggled.connect(widget.setVisible)
        themes, group = menu.addMenu("T&heme"), QActionGroup(self)
        for theme in THEMES:
            action = group.addAction(self._add(themes, f"&{theme.capitalize()}", partial(_use_theme, theme)))
            action.setCheckable(True)
            action.setChecked(theme == QSettings().value("theme", "system"))

    def _study(self, menu: QMenu) -> None:
        window = self._window
        solve = self._add(menu, "&Solve", window.session.solve)
        solve.setShortcuts([QKeySequence(key) for key in ("Ctrl+Return", "Ctrl+Enter", "F5")])
        self._add(menu, "C&ancel", window.status.cancel, "Ctrl+.").triggered.connect(window.tabs.cancel_runs)
        menu.addSeparator()
        for text, content in (("&Convergence", "convergence"), ("A&daptive refinement", "adapt"), ("S&weep", "sweep")):
            self._add(menu, text, partial(window.tabs.show_plot, content))
        condition = menu.addAction("Condition &number")
        condition.setCheckable(True)
        condition.toggled.connect(window.tabs.show_condition)
        self._add(menu, "&Reproduce the paper…", window.show_paper)

    def _add(self, menu: QMenu, text: str, do: Callable[[], object], keys: str | _Key | None = None) -> QAction:
        def triggered() -> None:
            self._window.sidebar.finish_typing()
            do()

        action = menu.addAction(text)
        action.triggered.connect(triggered)
        if keys is not None:
            action.setShortcut(QKeySequence(keys))
        return action

    def _name_steps(self) -> None:
        history = self._window.session.history
        self._window.sidebar.finish_typing()
        for action, verb, step in (
            (self._undo, "&Undo", history.undoText()),
            (self._redo, "&Redo", history.redoText()),
        ):
            action.setText(f"{verb}: {step.replace('&', '&&')}" if step else verb)
        self._undo.setEnabled(history.canUndo())
        self._redo.setEnabled(history.canRedo())

    def _enable_steps(self) -> None:
        self._undo.setEnabled(True)
        self._redo.setEnabled(True)

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in recent_files():
            text = f"{path.name}  —  {path.parent}".replace("&", "&&")
            self._add(self._recent, text, partial(self._window.documents.open, path))
        if self._recent.isEmpty():
            self._recent.addAction("None yet").setEnabled(False)
        else:
            self._recent.addSeparator()
            self._add(self._recent, "&Clear the list", lambda: QSettings().remove("recent"))


def _use_theme(theme: str) -> None:
    QSettings().setValue("theme", theme)
    apply_theme(theme)
