"""The row of buttons above the picture."""

from PySide6.QtCore import QPoint, QSize, Qt, Signal
from PySide6.QtGui import QAction, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QStyle,
    QStyleOptionToolButton,
    QToolButton,
    QWidget,
)

from edg_gui.qt.session import Session
from edg_gui.qt.viewport.commands import MAIN_FIELDS, Commands
from edg_gui.qt.viewport.lettering import paint_html, resized, typeset
from edg_gui.qt.viewport.options import Options
from edg_gui.qt.widgets import icon, theme_colors
from edg_gui.scene import FIELDS

HEIGHT = 28


class MathButton(QToolButton):
    """A button whose text is typeset."""

    def __init__(self, html: str) -> None:
        super().__init__()
        self.html = html

    def sizeHint(self) -> QSize:
        return QSize(max(42, round(typeset(self.html, resized(self.font(), 1.08)).idealWidth()) + 18), HEIGHT)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def paintEvent(self, event: QPaintEvent) -> None:
        option, look = QStyleOptionToolButton(), theme_colors()
        self.initStyleOption(option)
        option.text = ""
        with QPainter(self) as painter:
            self.style().drawComplexControl(QStyle.ComplexControl.CC_ToolButton, option, painter, self)
            document = typeset(self.html, resized(self.font(), 1.08))
            paint_html(
                painter, document, self.rect().toRectF().center(), look.accent if self.isChecked() else look.text
            )


class Toolbar(QWidget):
    """`buttons` are by the name of their field or switch. Their words go when the window is too narrow for them."""

    export_requested = Signal()

    def __init__(self, session: Session, commands: Commands) -> None:
        super().__init__()
        self._session, self._commands = session, commands
        self.buttons: dict[str, QToolButton] = {}
        self.options: Options | None = None
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(6, 4, 6, 4)
        self._row.setSpacing(2)
        for name in MAIN_FIELDS:
            words = "trace " if name == "trace" else ""
            self._add(name, MathButton(words + FIELDS[name].label.html), commands.fields[name])
        self._more = MathButton("")
        self._add("more", self._more).setMenu(commands.more_menu)
        self._more.setCheckable(True)
        self._more.setAccessibleName("More fields")
        for group in (("compare", "difference"), ("edges", "warp", "cut", "shrink")):
            self._row.addWidget(_divider())
            for name in group:
                self._add(name, QToolButton(), commands.switches[name])
            if "compare" in group:
                self._tool("board", "Board", "A grid of fields, methods or meshes").setMenu(commands.board_menu)
        self._row.addStretch()
        self._tool("options", "Display", "Colours, range, contours, arrows and nodes").clicked.connect(
            self._open_options
        )
        self._tool("fit", "Camera", "Standard views and projection").setMenu(commands.camera_menu)
        self._tool("export", "Export", "Make a figure of this view").clicked.connect(self.export_requested)
        session.case_changed.connect(self._follow)
        session.scene_changed.connect(self._follow)
        self._follow()

    def minimumSizeHint(self) -> QSize:
        return QSize(520, self.sizeHint().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _add(self, name: str, button: QToolButton, action: QAction | None = None) -> QToolButton:
        if action is not None:
            button.setDefaultAction(action)
        button.setProperty("role", "flat")
        button.setFixedHeight(HEIGHT)
        button.setIconSize(QSize(18, 18))
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self._row.addWidget(button)
        self.buttons[name] = button
        return button

    def _tool(self, name: str, text: str, tip: str) -> QToolButton:
        button = self._add(name, QToolButton())
        button.setText(text)
        button.setToolTip(tip)
        button.setIcon(icon(f"view-{name}"))
        return button

    def _open_options(self) -> None:
        self.options = self.options or Options(self._session, self._commands, self)
        button = self.buttons["options"]
        self.options.adjustSize()
        self.options.move(button.mapToGlobal(QPoint(button.width() - self.options.width(), button.height() + 3)))
        self.options.show()

    def _follow(self) -> None:
        name = next(name for name, action in self._commands.fields.items() if action.isChecked())
        among_more = name not in MAIN_FIELDS
        self._more.html = (FIELDS[name].label.html if among_more else "more") + " ▾"
        self._more.setChecked(among_more)
        self._more.setToolTip(self._commands.fields[name].toolTip() if among_more else "Errors, jumps, cell quality, …")
        self._more.updateGeometry()
        self._more.update()
        for button in self.buttons.values():
            if (action := button.defaultAction()) is not None:
                button.setVisible(action.isVisible())
        self._fit()

    def _fit(self) -> None:
        """Drop the words of the least important buttons first."""
        order = ("fit", "options", "shrink", "edges", "warp", "cut", "difference", "export", "board", "compare")
        for name in order:
            self.buttons[name].setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        for name in order:
            self._row.invalidate()
            if self._row.sizeHint().width() <= self.width():
                break
            self.buttons[name].setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)


def _divider() -> QFrame:
    line = QFrame()
    line.setFixedSize(9, 18)
    line.setStyleSheet("background: palette(mid); margin: 0 4px;")
    return line
