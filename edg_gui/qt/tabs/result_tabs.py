"""The row of tabs, and the buttons that take away what the front one shows."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QTabWidget, QVBoxLayout, QWidget

from edg_gui.qt.session import Session
from edg_gui.qt.tabs.convergence import ConvergenceTab
from edg_gui.qt.tabs.line import LineTab, Picker
from edg_gui.qt.tabs.matrix import MatrixTab
from edg_gui.qt.tabs.results import FluxesTab, ResultsTab
from edg_gui.qt.tabs.sharing import TableButtons, flat_button
from edg_gui.qt.tabs.tab import Tab
from solver.study import StudyRow


class ResultTabs(QTabWidget):
    """A tab is built when it is first opened, so that matplotlib is not loaded on the way to the first picture."""

    def __init__(self, session: Session, view_area: Picker, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setDocumentMode(True)
        self._session = session
        self._tabs: dict[int, Tab] = {}
        self._pages = (
            ("Results", "Unknowns, errors and time, and any warnings", lambda: ResultsTab(session)),
            ("Fluxes", "The flux through each part of the boundary", lambda: FluxesTab(session)),
            ("Convergence", "Errors and rates on a sequence of meshes", lambda: ConvergenceTab(session)),
            ("Line plot", "The field along a straight line", lambda: LineTab(session, view_area)),
            ("Matrix", "Where the trace matrix has its nonzeros", lambda: MatrixTab(session)),
        )
        for title, explanation, _ in self._pages:
            holder = QWidget()
            QVBoxLayout(holder).setContentsMargins(8, 4, 8, 4)
            self.setTabToolTip(self.addTab(holder, title), explanation)
        self.table_buttons = TableButtons(session, lambda: self.front.tables())
        self.figure_button = flat_button("Figure…", "figure", "Export this plot as a PDF, PNG or SVG figure")
        self.figure_button.clicked.connect(self._export)
        corner = QWidget()
        row = QHBoxLayout(corner)
        row.setContentsMargins(0, 0, 6, 0)
        row.setSpacing(2)
        row.addWidget(self.table_buttons)
        row.addWidget(self.figure_button)
        self.setCornerWidget(corner, Qt.Corner.TopRightCorner)
        self.currentChanged.connect(self._update_buttons)
        self._update_buttons()

    @property
    def front(self) -> Tab:
        index = self.currentIndex()
        if index not in self._tabs:
            tab = self._tabs[index] = self._pages[index][2]()
            tab.changed.connect(self._update_buttons)
            layout = self.currentWidget().layout()
            assert layout is not None
            layout.addWidget(tab)
        return self._tabs[index]

    @property
    def study_rows(self) -> list[StudyRow]:
        """The levels of the study that all its methods have finished; none if the case has changed since."""
        return next((tab.finished_rows for tab in self._tabs.values() if isinstance(tab, ConvergenceTab)), [])

    def show_convergence(self) -> None:
        self.setCurrentIndex([title for title, _, _ in self._pages].index("Convergence"))

    def figure_content(self) -> str:
        """The plot in front, as one of `CONTENTS`, or "view" if there is none."""
        return self.front.figure_content() or "view"

    def shutdown(self) -> None:
        for tab in self._tabs.values():
            tab.worker.shutdown()

    def _update_buttons(self) -> None:
        self.table_buttons.setEnabled(self.front.has_tables())
        self.figure_button.setEnabled(self.front.figure_content() is not None)

    def _export(self) -> None:
        from edg_gui.qt.export_dialog import ExportDialog

        ExportDialog(self._session, self.window(), self.figure_content(), self.study_rows).open()
