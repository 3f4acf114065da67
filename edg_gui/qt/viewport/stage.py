"""The picture: panes seen through one camera, with captions and marks painted over them."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from edg_gui.model import Camera, Result
from edg_gui.qt.session import Session
from edg_gui.qt.viewport.arrangement import Arrangement, arrange
from edg_gui.qt.viewport.canvas import Canvas
from edg_gui.qt.viewport.captions import paint_captions
from edg_gui.scene import Scene, Sight, camera_for, is_parallel, project
from solver.support import Floats


class _Glass(QWidget):
    """Lies over the OpenGL widget, so that a mark can move without the scene being drawn again."""

    def __init__(self, parent: "Stage") -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)

    def paintEvent(self, event: QPaintEvent) -> None:
        stage = self.parentWidget()
        assert isinstance(stage, Stage)
        with QPainter(self) as painter:
            stage.paint_over(painter, stage.marks)


class Stage(QWidget):
    """Follows the session. `marks` are the functions that paint on top of the picture."""

    drawn = Signal()
    rearranged = Signal()

    def __init__(self, session: Session, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.session = session
        self.scene: Scene | None = None
        self.arrangement = Arrangement()
        self.marks: list[Callable[[QPainter], None]] = []
        self.canvas = Canvas(self)
        self.glass = _Glass(self)
        self._footer: QWidget | None = None
        self._held: Camera | None = None
        self._seen: tuple[object, ...] = ()
        self._awaits_frame = self._closed = False
        self.setMinimumSize(320, 200)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Picture of the result")
        self.canvas.widget.frameSwapped.connect(self._frame_shown)
        session.scene_changed.connect(self._show)
        session.case_changed.connect(self._aim)
        self._show(session.scene)

    @property
    def camera(self) -> Camera:
        assert self.scene is not None
        return self._held or camera_for(self.scene, self.session.case.view, self.arrangement.aspect)

    @property
    def parallel(self) -> bool:
        return self.scene is not None and is_parallel(self.scene, self.session.case.view)

    @property
    def moving(self) -> bool:
        return self._held is not None

    def result_of(self, pane: int) -> Result | None:
        return self.session.result

    def scene_of(self, pane: int) -> Scene:
        assert self.scene is not None
        return self.scene

    def camera_of(self, pane: int) -> Camera:
        return self.camera

    def twins(self, pane: int) -> list[int]:
        """The panes that show the mesh of this one, itself among them."""
        return list(range(len(self.arrangement.panes)))

    def set_footer(self, footer: QWidget | None) -> None:
        """Keep the bottom free for a child. Resizing the OpenGL widget instead would cost a frame."""
        self._footer = footer
        self._arrange()

    def hold(self, camera: Camera) -> None:
        """Look through a camera that is still on the move."""
        self._held = camera
        self._aim()

    def release(self) -> None:
        """End a move: its camera goes into the case."""
        camera, self._held = self._held, None
        if camera is not None:
            self.session.edit_view("Move the camera", merge="camera", camera=camera)
            self._aim()

    def sight(self, pane: int, pixel: QPointF, reach: float = 8.0) -> Sight:
        """What is seen at a pixel, with lines counted as hit from `reach` pixels away."""
        return Sight(self.camera, self.parallel, self.arrangement.spot(pane, pixel), reach / self.arrangement.radius)

    def pixels(self, pane: int, points: Floats) -> list[QPointF]:
        """Where a pane shows points (…, 3)."""
        return self.arrangement.pixels(pane, project(self.camera, self.parallel, points))

    def paint_over(self, painter: QPainter, marks: list[Callable[[QPainter], None]]) -> None:
        if self.scene is None:
            return
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self.font())
        paint_captions(painter, self.scene, self.arrangement, self.camera)
        for mark in marks:
            painter.save()
            mark(painter)
            painter.restore()

    def image(self) -> QImage:
        """The panes with their titles and colour bars, in the pixels of the screen."""
        image = self.canvas.widget.grabFramebuffer().convertToFormat(QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(self.devicePixelRatioF())
        image.setDotsPerMeterX(round(self.logicalDpiX() / 0.0254))
        image.setDotsPerMeterY(round(self.logicalDpiY() / 0.0254))
        with QPainter(image) as painter:
            self.paint_over(painter, [])
        covered = 0 if self._footer is None else round(self._footer.height() * image.devicePixelRatio())
        return image.copy(0, 0, image.width(), image.height() - covered)

    def shutdown(self) -> None:
        if not self._closed:
            self._closed, self.scene = True, None
            self.marks.clear()
            self.canvas.close()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if not self._closed:
            self.canvas.widget.setGeometry(self.rect())
            self.glass.setGeometry(self.rect())
            self._arrange()

    def event(self, event: QEvent) -> bool:
        restyled = event.type() in (QEvent.Type.PaletteChange, QEvent.Type.DevicePixelRatioChange)
        if restyled and hasattr(self, "_closed"):
            self._show(self.scene)
        return super().event(event)

    def _show(self, scene: Scene | None) -> None:
        if self._closed:
            return
        self.scene, self._seen, self._awaits_frame = scene, (), scene is not None
        self.canvas.show(scene)
        self._arrange()

    def _arrange(self) -> None:
        room = self.size()
        if self._footer is not None:
            room.setHeight(room.height() - self._footer.sizeHint().height())
            self._footer.setGeometry(0, room.height(), room.width(), self.height() - room.height())
        if self.scene is not None:
            self.arrangement = arrange(self.scene, room, self.font())
            self._aim()
            self.rearranged.emit()

    def _aim(self) -> None:
        if self.scene is None:
            return
        seen = self.arrangement.panes, self.camera, self.parallel, self.moving
        # Most edits of the case leave the picture as it is, and a frame can be dear.
        if seen != self._seen:
            self._seen = seen
            self.canvas.look(*seen)
        self.glass.update()

    def _frame_shown(self) -> None:
        if self._awaits_frame:
            self._awaits_frame = False
            self.drawn.emit()
