"""The size, the values and the flux balance of the selected cell."""

from html import escape

from PySide6.QtCore import QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QLabel, QToolButton

from edg_gui.model import Result
from edg_gui.qt.viewport.arrangement import GAP
from edg_gui.qt.viewport.lettering import number
from edg_gui.qt.viewport.stage import Stage
from edg_gui.qt.widgets import theme_colors
from edg_gui.scene import cell_values, group_of

_EXPLANATION = (
    "<p>u<sub>h</sub> and |σ<sub>h</sub>| are taken at the centroid. σ̂·n is the numerical flux out of the cell. "
    "Every method balances it against the source, so the last row is rounding error.</p>"
)


class CellCard(QFrame):
    """Floats in a corner of a single pane, and stands beside several. From either place it can be dragged."""

    dismissed = Signal()

    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self._stage = stage
        self.setObjectName("cell_card")
        self.setStyleSheet(
            "#cell_card { background: palette(window); border: 1px solid palette(mid); border-radius: 6px; }"
        )
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.setCursor(Qt.CursorShape.OpenHandCursor)
        self.title, self.body = QLabel(), QLabel()
        self.title.setProperty("role", "heading")
        self.body.setTextFormat(Qt.TextFormat.RichText)
        self.body.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.body.setToolTip(_EXPLANATION)
        close = QToolButton()
        close.setText("✕")
        close.setCursor(Qt.CursorShape.ArrowCursor)
        close.setToolTip("Deselect (Esc)")
        close.setProperty("role", "flat")
        close.clicked.connect(self.dismissed)
        layout = QGridLayout(self)
        layout.setContentsMargins(10, 4, 6, 8)
        layout.setSpacing(0)
        layout.addWidget(self.title, 0, 0)
        layout.addWidget(close, 0, 1, Qt.AlignmentFlag.AlignRight)
        layout.addWidget(self.body, 1, 0, 1, 2)
        self._on_left = True
        self._grip = QPointF()
        self._dragged = False
        stage.rearranged.connect(self._place)
        self.hide()

    def describe(self, result: Result, cell: int) -> None:
        self.title.setText(f"Cell {cell + 1:,} of {result.mesh.n_cells:,}")
        self.body.setText(f"<table cellspacing=0>{_geometry(result, cell)}{_values(result, cell)}</table>")
        self.show()
        self._place()

    def dismiss(self) -> None:
        self._dragged = False
        self.hide()
        self._stage.set_aside(0)

    def keep_away_from(self, pixel: QPointF) -> None:
        self._on_left = pixel.x() > self._stage.width() / 2
        self._place()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grip = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            self._move_within(self.pos() + (event.position() - self._grip).toPoint())
            self._dragged = True
            self._stage.set_aside(0)

    def _move_within(self, corner: QPoint) -> None:
        room = self._stage.size() - self.size()
        self.move(max(0, min(corner.x(), room.width())), max(0, min(corner.y(), room.height())))

    def _place(self) -> None:
        stage = self._stage
        if self.isHidden() or not stage.arrangement.panes:
            return
        self.adjustSize()
        beside = len(stage.arrangement.panes) > 1 and not self._dragged
        # The room never narrows while the card is up, so that the panes stay still from one cell to the next.
        stage.set_aside(max(stage.contentsMargins().right(), self.width() + GAP) if beside else 0)
        pane = stage.arrangement.panes[0]
        if self._dragged:
            self._move_within(self.pos())
        elif beside:
            self._move_within(stage.contentsRect().bottomRight() + QPoint(1, -GAP - self.height()))
        else:
            left = pane.left() if self._on_left else pane.right() - self.width()
            self._move_within(QPoint(left, pane.bottom() - self.height()))


def _row(name: str, *cells: str, span: int = 1, top: int = 0) -> str:
    values = "".join(f"<td colspan={span} style='padding: {top}px 4px 0 12px'>{cell}</td>" for cell in cells)
    return f"<tr><td style='color: {theme_colors().muted}; padding-top: {top}px'>{name}</td>{values}</tr>"


def _geometry(result: Result, cell: int) -> str:
    mesh = result.mesh
    rows = {
        "centroid": ", ".join(number(value, 4) for value in mesh.cell_centroids[cell]),
        "diameter": number(mesh.cell_diameters[cell], 4),
        "area" if mesh.dim == 2 else "volume": number(mesh.cell_measures[cell], 4),
        "edges" if mesh.dim == 2 else "faces": str(len(set(mesh.face_origins[mesh.cells[cell]]))),
    }
    if (region := group_of(mesh.regions, cell)) is not None:
        rows["region"] = escape(region[:40])
    return "".join(_row(name, text, span=2) for name, text in rows.items())


def _values(result: Result, cell: int) -> str:
    if not result.solutions:
        return ""
    methods = [solution.method for solution in result.solutions]
    distinct = len({method.name for method in methods}) == len(methods)
    columns = [cell_values(solution, cell) for solution in result.solutions]
    rows = {
        "<i>u<sub>h</sub></i>": [number(c.u) for c in columns],
        "|<i>σ<sub>h</sub></i>|": [number(c.sigma) for c in columns],
        "‖<i>u</i> − <i>u<sub>h</sub></i>‖": [number(c.error, 3) for c in columns if c.error is not None],
        "∮ <i>σ̂</i>·<i>n</i>": [number(c.flux) for c in columns],
        "∫ <i>f</i>": [number(c.source) for c in columns],
        "balance": [number(c.flux + c.source, 2) for c in columns],
    }
    header = _row("", *(f"<b>{m.variant.title if distinct else m.label}</b>" for m in methods), top=6)
    return header + "".join(_row(name, *cells) for name, cells in rows.items() if cells)
