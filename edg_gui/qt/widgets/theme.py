"""Colours, the style sheet and icons, in light and in dark."""

from dataclasses import asdict, dataclass, replace
from functools import lru_cache
from string import Template

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QIconEngine, QImage, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from edg_gui.locations import RESOURCES

THEMES = ("system", "light", "dark")


@dataclass(frozen=True)
class Colors:
    window: str
    base: str
    button: str
    border: str
    text: str
    muted: str
    disabled: str
    accent: str
    on_accent: str
    tint: str
    error: str
    notice: str


_LIGHT = Colors(
    window="#f4f5f7", base="#ffffff", button="#fbfbfc", border="#d0d4db", text="#1d2129", muted="#5f6774",
    disabled="#a3a9b3", accent="#2563c9", on_accent="#ffffff", tint="#dde8fa", error="#c22a2a", notice="#fff3cf",
)  # fmt: skip
_DARK = Colors(
    window="#25282e", base="#1b1d22", button="#31353d", border="#454a55", text="#e4e7ec", muted="#a0a7b4",
    disabled="#666d79", accent="#6aa5ff", on_accent="#10141b", tint="#2c3e5c", error="#ff8a80", notice="#4a3f1c",
)  # fmt: skip


def inked(cover: NDArray[np.uint8]) -> QImage:
    """An image in the colour of text, which covers each pixel by so much of 255."""
    height, width = cover.shape
    pixels, color = np.empty((height, width, 4), np.uint8), QColor(theme_colors().text)
    pixels[..., :3], pixels[..., 3] = (color.red(), color.green(), color.blue()), cover
    return QImage(pixels.data, width, height, 4 * width, QImage.Format.Format_RGBA8888).copy()


def is_dark() -> bool:
    return QGuiApplication.palette().color(QPalette.ColorRole.Window).lightness() < 128


def theme_colors() -> Colors:
    return _DARK if is_dark() else _LIGHT


def apply_theme(theme: str = "system") -> None:
    """Dress the application in one of `THEMES`. Widgets that paint themselves get a PaletteChange event."""
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    system_is_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    chosen = _DARK if theme == "dark" or (theme == "system" and system_is_dark) else _LIGHT
    tick = RESOURCES / "icons" / f"tick-{'dark' if chosen is _DARK else 'light'}.svg"
    template = Template((RESOURCES / "style.qss").read_text(encoding="utf-8"))
    sheet = template.substitute(asdict(chosen), tick=tick.as_posix())
    if sheet == application.styleSheet():
        return
    if not application.styleSheet():
        application.setStyle("Fusion")
    application.setPalette(_palette(chosen))
    application.setStyleSheet(sheet)
    # In the colour of the picture, a dark menu over it would have no outline.
    application.setPalette(_palette(replace(chosen, base=chosen.button)), "QMenu")  # type: ignore[arg-type]


def icon(name: str) -> QIcon:
    """The drawing in `resources/icons/`, in the colour that text has when it is painted."""
    return QIcon(_TintedIcon((RESOURCES / "icons" / f"{name}.svg").read_bytes()))


def _palette(chosen: Colors) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(chosen.button), QColor(chosen.window))
    for color, roles in (
        (chosen.base, (role.Base, role.ToolTipBase)),
        (chosen.window, (role.AlternateBase,)),
        (chosen.text, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)),
        (chosen.muted, (role.PlaceholderText,)),
        (chosen.border, (role.Mid,)),
        (chosen.accent, (role.Highlight, role.Accent, role.Link)),
        (chosen.on_accent, (role.HighlightedText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(color))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(chosen.disabled))
    return palette


class _TintedIcon(QIconEngine):
    def __init__(self, drawing: bytes) -> None:
        super().__init__()
        self._drawing = drawing

    def clone(self) -> QIconEngine:
        return _TintedIcon(self._drawing)

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        painter.drawPixmap(rect, self.scaledPixmap(rect.size(), mode, state, painter.device().devicePixelRatioF()))

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        return self.scaledPixmap(size, mode, state, 1.0)

    def scaledPixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State, scale: float) -> QPixmap:
        if size.isEmpty():
            return QPixmap()
        now, pixels = theme_colors(), size * scale
        color = now.disabled if mode == QIcon.Mode.Disabled else now.accent if state == QIcon.State.On else now.text
        pixmap = QPixmap.fromImage(_rendered(self._drawing, color, pixels.width(), pixels.height()))
        pixmap.setDevicePixelRatio(scale)
        return pixmap


@lru_cache(maxsize=512)
def _rendered(drawing: bytes, color: str, width: int, height: int) -> QImage:
    image = QImage(width, height, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(Qt.GlobalColor.transparent)
    renderer = QSvgRenderer(drawing.replace(b"currentColor", color.encode()))
    renderer.setAspectRatioMode(Qt.AspectRatioMode.KeepAspectRatio)
    with QPainter(image) as painter:
        renderer.render(painter, QRectF(image.rect()))
    return image
