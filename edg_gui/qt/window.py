"""The main window: panels on the left, the view on the right, and the results beneath it."""

from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import QMainWindow, QSplitter

from edg_gui.model import Case, to_toml
from edg_gui.qt.documents import Documents, Exports
from edg_gui.qt.panels import Sidebar
from edg_gui.qt.session import Session
from edg_gui.qt.status import Notice, StatusBar
from edg_gui.qt.tabs import ResultTabs
from edg_gui.qt.viewport import ViewArea
from edg_gui.qt.widgets import apply_theme, ask_save_path, show_error, show_report

_FIRST_SIZE = QSize(1440, 880)


class MainWindow(QMainWindow):
    """Opens on `path`, or else on the paper's problem. Dialogs are imported when first asked for."""

    def __init__(self, path: Path | None = None) -> None:
        super().__init__()
        self.session = session = Session(parent=self)
        session.crashed.connect(self.report)
        self.documents = Documents(session, self)
        self.exports = Exports(session, self, self.documents.suggestion)
        self.view_area = ViewArea(session)
        self.tabs = ResultTabs(session, self.view_area)
        self.sidebar = Sidebar(session, self.view_area.pick)
        self.status = StatusBar(session, self.exports.worker)
        self.notice = Notice(session, self.view_area.stage)
        self.setStatusBar(self.status)
        self._lay_out()
        self.setAcceptDrops(True)

        self.view_area.hovered.connect(self.status.reading.setText)
        self.view_area.export_requested.connect(lambda: self._export("view"))
        self.tabs.export_requested.connect(self.export_figure)
        self.notice.solve_requested.connect(self.sidebar.solve)
        self.sidebar.mesh.open_requested.connect(self.documents.ask_open_mesh)
        self.sidebar.problem.examples_requested.connect(self.show_examples)
        session.status_changed.connect(self._show_title)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_system_theme)

        self.view_area.stage.setFocus()
        session.start(Case().as_new_work())
        if path is not None:
            self.documents.open(path)
        QTimer.singleShot(0, self, self.documents.offer_recovery)

    def report(self, error: BaseException) -> None:
        """Show an error that nobody expected, with the work safe on disk first."""
        case_text = ""
        with suppress(Exception):  # the case itself may be what is broken
            self.documents.recovery.keep()
            case_text = to_toml(self.session.document, Path(self.session.document.mesh.file or ".").parent)
        show_report(self, error, case_text)

    def export_figure(self) -> None:
        """Of the plot in front, if there is one. The button above the view always means the view."""
        self._export(self.tabs.figure_content())

    def export_movie(self) -> None:
        self._export("view", moving=True)

    def _export(self, content: str, moving: bool = False) -> None:
        from edg_gui.qt.dialogs import ExportDialog

        self.sidebar.finish_typing()
        self.view_area.stage.keep_framing()
        ExportDialog(self.session, self, content, self.tabs.study_rows, moving=moving).open()

    def save_view(self) -> None:
        path = ask_save_path(self, "Save the view", self.documents.suggestion("-view.png"), "PNG image (*.png)")
        if path is None:
            return
        try:
            self.view_area.save_png(path)
        except OSError as error:
            show_error(self, error)
        else:
            self.status.say(f"Saved {path}")

    def show_examples(self) -> None:
        from edg_gui.qt.dialogs import Gallery

        self.sidebar.finish_typing()
        gallery = Gallery(self)
        # Queued, because a question may follow, and the gallery must be gone by then.
        gallery.chosen.connect(self.documents.open_example, Qt.ConnectionType.QueuedConnection)
        gallery.open()

    def show_paper(self) -> None:
        from edg_gui.qt.dialogs import PaperDialog

        PaperDialog(self.session, self).show()

    def show_method(self) -> None:
        from edg_gui.qt.dialogs import MethodHelp

        page = self.findChild(MethodHelp) or MethodHelp(self)
        page.show()
        page.activateWindow()

    def show_about(self) -> None:
        from edg_gui.qt.dialogs import show_about

        show_about(self)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        self.sidebar.finish_typing()
        # Later, because the program that the file came from waits until this returns, and opening may ask a question.
        QTimer.singleShot(0, self, lambda: self.documents.open(paths[0]))

    def closeEvent(self, event: QCloseEvent) -> None:
        self.sidebar.finish_typing()
        if not self.documents.may_discard():
            event.ignore()
            return
        settings = QSettings()
        settings.setValue("layout/window", self.saveGeometry())
        for name, splitter in self._splitters.items():
            if all(splitter.sizes()):
                settings.setValue(f"layout/{name}", splitter.saveState())
        self.hide()
        self.tabs.shutdown()
        self.session.shutdown()
        self.view_area.shutdown()
        self.documents.recovery.close()

    def _lay_out(self) -> None:
        down, across = QSplitter(Qt.Orientation.Vertical), QSplitter(Qt.Orientation.Horizontal)
        self._splitters = {"results": down, "panels": across}
        self.setCentralWidget(across)
        for splitter, widgets, growing in ((down, (self.view_area, self.tabs), 0), (across, (self.sidebar, down), 1)):
            for widget in widgets:
                splitter.addWidget(widget)
            splitter.setChildrenCollapsible(False)
            splitter.setHandleWidth(1)
            splitter.setStretchFactor(growing, 1)
        down.setSizes([600, 190])
        across.setSizes([self.sidebar.minimumWidth(), 1000])
        self.resize(_FIRST_SIZE.boundedTo(self.screen().availableSize() - QSize(0, 32)))
        self.restoreGeometry(_remembered("window"))
        for name, splitter in self._splitters.items():
            splitter.restoreState(_remembered(name))

    def _show_title(self) -> None:
        self.setWindowTitle(self.documents.name.replace("[*]", "[*][*]") + "[*]")
        self.setWindowModified(self.session.modified)

    def _follow_system_theme(self) -> None:
        apply_theme(str(QSettings().value("theme", "system")))


def _remembered(name: str) -> QByteArray:
    state = QSettings().value(f"layout/{name}")
    return state if isinstance(state, QByteArray) else QByteArray()
