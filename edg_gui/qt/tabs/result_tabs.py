"""The row of tabs, and the buttons that take away what the front one shows."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QSplitter, QStyle, QTabWidget, QVBoxLayout, QWidget

from edg_gui.model import Result, Row
from edg_gui.qt.session import Session
from edg_gui.qt.tabs.results import FluxesTab, ResultsTab
from edg_gui.qt.tabs.run_tab import RunTab
from edg_gui.qt.tabs.sharing import TableButtons
from edg_gui.qt.tabs.tab import Picker, Tab
from edg_gui.qt.widgets import flat_button, row

_PAGES = {
    "Results": "Unknowns, errors and time, and any warnings",
    "Fluxes": "The flux through each part of the boundary",
    "Points": "Values at pinned points, and the least and the greatest value",
    "Convergence": "Errors and rates on a sequence of meshes",
    "Adapt": "Refine the mesh where the error is",
    "Sweep": "Any result against any number of the case",
    "Line plot": "The field along a straight line",
    "Matrix": "Where the trace matrix has its nonzeros",
}
_PLOTS = {"convergence": "Convergence", "adapt": "Adapt", "sweep": "Sweep", "line": "Line plot", "matrix": "Matrix"}
_RUN_SHARE = 0.42  # of the height that the tabs share with the view


class ResultTabs(QTabWidget):
    """A tab is built when it is first opened, so that matplotlib is not loaded on the way to the first picture."""

    export_requested = Signal()

    def __init__(self, session: Session, view_area: Picker, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setDocumentMode(True)
        self._session, self._view_area = session, view_area
        self._tabs: dict[int, Tab] = {}
        for title, explanation in _PAGES.items():
            holder = QWidget()
            QVBoxLayout(holder).setContentsMargins(8, 4, 8, 4)
            self.setTabToolTip(self.addTab(holder, title), explanation)
        self.table_buttons = TableButtons(session, lambda: self.front.tables())
        self.figure_button = flat_button(
            "figure", "Export this plot as a PDF, PNG or SVG", self.export_requested.emit, "Figure…"
        )
        corner = QWidget()
        row(self.table_buttons, self.figure_button, on=corner, spacing=2).setContentsMargins(0, 0, 6, 0)
        self.setCornerWidget(corner, Qt.Corner.TopRightCorner)
        session.result_changed.connect(self._flag_doubts)
        # Queued, so that the tabs have forgotten the last case, and the window has its size.
        session.started.connect(self._reopen, Qt.ConnectionType.QueuedConnection)
        self.currentChanged.connect(self._update_buttons)
        self._update_buttons()

    @property
    def front(self) -> Tab:
        index = self.currentIndex()
        if index not in self._tabs:
            tab = self._tabs[index] = self._build(list(_PAGES)[index])
            tab.changed.connect(self._update_buttons)
            layout = self.currentWidget().layout()
            assert layout is not None
            layout.addWidget(tab)
            tab.show()
        return self._tabs[index]

    @property
    def study_rows(self) -> list[Row]:
        """Of each run, the rows that all its methods have finished; none if the case has changed since."""
        return [row for tab in self._tabs.values() if isinstance(tab, RunTab) for row in tab.finished_rows]

    def show_plot(self, content: str) -> None:
        """Bring to the front the tab whose figure has this content."""
        self.setCurrentIndex(list(_PAGES).index(_PLOTS[content]))

    def show_condition(self, on: bool) -> None:
        """Give the results a column of condition numbers, or take it away."""
        self.setCurrentIndex(0)
        assert isinstance(self.front, ResultsTab)
        self.front.show_condition(on)

    def cancel_runs(self) -> None:
        for tab in self._tabs.values():
            if isinstance(tab, RunTab):
                tab.worker.cancel()

    def figure_content(self) -> str:
        """The plot in front, as one of `CONTENTS`, or "view" if there is none."""
        return self.front.figure_content() or "view"

    def shutdown(self) -> None:
        for tab in self._tabs.values():
            tab.worker.shutdown()

    def _build(self, title: str) -> Tab:
        if title in ("Convergence", "Adapt", "Sweep"):
            from edg_gui.qt.tabs.adapt import AdaptTab
            from edg_gui.qt.tabs.convergence import ConvergenceTab
            from edg_gui.qt.tabs.sweep import SweepTab

            tab = {"Convergence": ConvergenceTab, "Adapt": AdaptTab, "Sweep": SweepTab}[title](self._session)
            tab.run_started.connect(self._make_room, Qt.ConnectionType.SingleShotConnection)
            return tab
        if title == "Line plot":
            from edg_gui.qt.tabs.line import LineTab

            return LineTab(self._session, self._view_area)
        if title == "Points":
            from edg_gui.qt.tabs.points import PointsTab

            return PointsTab(self._session, self._view_area)
        if title == "Matrix":
            from edg_gui.qt.tabs.matrix import MatrixTab

            return MatrixTab(self._session)
        return (ResultsTab if title == "Results" else FluxesTab)(self._session)

    def _reopen(self) -> None:
        """A case whose figure is a plot opens on that plot."""
        if (content := self._session.document.figure.content) in _PLOTS:
            self.show_plot(content)
            if isinstance(self.front, RunTab):
                self.front.reopen()

    def _make_room(self) -> None:
        """Rise for the first run, whose table is long. After that the height is the user's."""
        splitter = self.parentWidget()
        if isinstance(splitter, QSplitter):
            total = sum(splitter.sizes())
            wanted = max(self.height(), round(_RUN_SHARE * total))
            splitter.setSizes([total - wanted, wanted])

    def _flag_doubts(self, result: Result | None) -> None:
        """So that a reason to doubt the solution is not missed while a plot is in front."""
        solutions = result.solutions if result else ()
        doubted = any(note not in solution.mesh.notes for solution in solutions for note in solution.notes)
        self.setTabIcon(
            0, self.style().standardIcon(QStyle.StandardPixmap.SP_MessageBoxWarning) if doubted else QIcon()
        )

    def _update_buttons(self) -> None:
        self.table_buttons.setEnabled(self.front.has_tables())
        self.figure_button.setEnabled(self.front.figure_content() is not None)
