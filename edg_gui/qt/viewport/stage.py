"""The picture: panes seen through their cameras, with captions and marks painted over them."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from edg_gui.model import Camera, Inset, Result
from edg_gui.qt.session import Session
from edg_gui.qt.viewport.arrangement import Arrangement, arrange
from edg_gui.qt.viewport.canvas import Canvas
from edg_gui.qt.viewport.captions import paint_captions
from edg_gui.qt.viewport.guides import paint_height_axis, paint_loupe
from edg_gui.qt.viewport.pins import paint_pin
from edg_gui.qt.viewport.plot_images import PlotImages
from edg_gui.scene import Loupe, Scene, Sight, camera_for, extent, is_parallel, loupes, project, window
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
        self._scene: Scene | None = None
        self.arrangement = Arrangement()
        self.marks: list[Callable[[QPainter], None]] = []
        self.canvas = Canvas(self)
        self.glass = _Glass(self)
        self.loupes: list[tuple[int, Loupe]] = []  # the insets that are in sight, each after its pane
        self._footer: QWidget | None = None
        self._aside = 0
        self._held: Camera | None = None
        self._moved: list[int] = []
        self._pointed: int | None = None
        self._cameras: dict[int, Camera] = {}
        self._plots = PlotImages(self)
        self._plots.drawn.connect(self.glass.update)
        self._seen: tuple[object, ...] = ()
        self._awaits_frame = self._closed = False
        self.setMinimumSize(320, 200)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Picture of the result")
        self.canvas.widget.frameSwapped.connect(self._frame_shown)
        session.scene_changed.connect(self._show)
        session.sliding.connect(self.canvas.hurry)
        session.case_changed.connect(self._aim_afresh)
        self._show(session.scene)

    @property
    def active(self) -> int:
        """The pane that the camera's moves are for: that under the pointer, or else the session's."""
        assert self._scene is not None
        index = self.session.focus if self._pointed is None else self._pointed
        return index if self._scene.is_board and index < len(self._scene.panes) else 0

    @property
    def scene(self) -> Scene | None:
        return self._scene and self._scene.of(self.active)

    @property
    def camera(self) -> Camera:
        return self.camera_of(self.active)

    @property
    def parallel(self) -> bool:
        return self._scene is not None and self._parallel_in(self.active)

    @property
    def moving(self) -> bool:
        return self._held is not None

    def result_of(self, pane: int) -> Result | None:
        on_board = self._scene is not None and self._scene.is_board
        return self.scene_of(pane).panes[pane].result if on_board else self.session.result

    def scene_of(self, pane: int) -> Scene:
        assert self._scene is not None
        return self._scene.of(pane)

    def camera_of(self, pane: int) -> Camera:
        if self._held is not None and pane in self._moved:
            return self._held
        if pane not in self._cameras:
            self._cameras[pane] = camera_for(self.scene_of(pane), self.session.view_of(pane), self.arrangement.aspect)
        return self._cameras[pane]

    def twins(self, pane: int) -> list[int]:
        """The panes that show the mesh of this one, itself among them."""
        meshes = [each.result and each.result.mesh for each in self.scene_of(pane).panes]
        return [index for index, mesh in enumerate(meshes) if index == pane or (mesh and mesh is meshes[pane])]

    def point_at(self, pane: int | None) -> None:
        if pane != self._pointed and self._held is not None and pane not in self._moved:
            self.release()
        self._pointed = pane

    def set_footer(self, footer: QWidget | None) -> None:
        """Keep the bottom free for a child. Resizing the OpenGL widget instead would cost a frame."""
        self._footer = footer
        self._arrange()

    def set_aside(self, width: int) -> None:
        """Keep so many pixels at the right free for a child."""
        if width != self._aside:
            self._aside = width
            self._arrange()

    def loupes_of(self, pane: int, insets: Sequence[Inset]) -> list[Loupe]:
        scene, camera, parallel = self.scene_of(pane), self.camera_of(pane), self._parallel_in(pane)
        if not insets or not scene.panes[pane].layers:
            return []
        picture = extent(scene, camera, parallel).clip(*window(self.arrangement.aspect))
        return loupes(insets, scene.panes[pane], camera, parallel, picture)

    def keep_framing(self) -> None:
        """Let the cameras in the case know the shape that the panes have now, as a figure needs them to."""
        groups: dict[Camera, list[int]] = {}
        for index, pane in enumerate(self._scene.panes if self._scene else ()):
            camera = self.camera_of(index)
            if pane.layers and self.session.view_of(index).camera == camera != (framed := self._framed(index, camera)):
                groups.setdefault(framed, []).append(index)
        for camera, panes in groups.items():
            self.session.move_camera("Move the camera", panes, camera, merge="camera")

    def hold(self, camera: Camera) -> None:
        """Look through a camera that is still on the move, in the active pane and in those that go with it."""
        if self._held is None:
            scene, start = self.scene_of(self.active), self.camera
            linked = scene.linked(self.active) if scene.is_board else range(len(scene.panes))
            self._moved = [pane for pane in linked if self.camera_of(pane) == start and scene.panes[pane].layers]
        self._held = camera
        self._aim()

    def release(self) -> None:
        """End a move: its camera goes into the case."""
        camera, self._held = self._held, None
        if camera is not None:
            if self._moved and self._scene is not None and self._moved[0] < len(self._scene.panes):
                camera = self._framed(self._moved[0], camera)
            self.session.move_camera("Move the camera", self._moved, camera, merge="camera")
            self._aim()

    def sight(self, pane: int, pixel: QPointF, reach: float = 8.0) -> Sight:
        """What is seen at a pixel, with lines counted as hit from `reach` pixels away."""
        spot = self.arrangement.spot(pane, pixel)
        return Sight(self.camera_of(pane), self._parallel_in(pane), spot, reach / self.arrangement.radius)

    def pixels(self, pane: int, points: Floats) -> list[QPointF]:
        """Where a pane shows points (…, 3)."""
        return self.arrangement.pixels(pane, project(self.camera_of(pane), self._parallel_in(pane), points))

    def paint_over(self, painter: QPainter, marks: list[Callable[[QPainter], None]], complete: bool = False) -> None:
        if self.scene is None:
            return
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self.font())
        self._plots.paint(painter, self.scene, self.arrangement.panes, self.devicePixelRatioF(), complete)
        paint_captions(painter, self.scene, self.arrangement, [self.camera_of(i) for i in range(len(self.scene.panes))])
        for index, pane in enumerate(self.scene.panes):
            paint_height_axis(painter, self.arrangement, index, pane, self.camera_of(index), self._parallel_in(index))
            for pin in pane.pins:
                paint_pin(painter, pin, self.pixels(index, pin.point)[0], self.arrangement.panes[index].toRectF())
        for index, loupe in self.loupes:
            paint_loupe(painter, self.arrangement, index, loupe)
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
            self.paint_over(painter, [], complete=True)
        covered = 0 if self._footer is None else round(self._footer.height() * image.devicePixelRatio())
        return image.copy(0, 0, image.width() - round(self._aside * image.devicePixelRatio()), image.height() - covered)

    def shutdown(self) -> None:
        if not self._closed:
            self._closed, self._scene = True, None
            self.marks.clear()
            self.loupes = []
            self.canvas.close()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if not self._closed:
            self.canvas.fill(self.rect())
            self.glass.setGeometry(self.rect())
            self._arrange()

    def event(self, event: QEvent) -> bool:
        restyled = event.type() in (QEvent.Type.PaletteChange, QEvent.Type.DevicePixelRatioChange)
        if restyled and hasattr(self, "_closed"):
            self._show(self._scene)
        return super().event(event)

    def _show(self, scene: Scene | None) -> None:
        if self._closed:
            return
        self._scene, self._seen, self._awaits_frame = scene, (), scene is not None
        self.loupes = []
        self.canvas.show(scene)
        self._arrange()

    def _arrange(self) -> None:
        room = self.size()
        if self._footer is not None:
            room.setHeight(room.height() - self._footer.sizeHint().height())
            self._footer.setGeometry(0, room.height(), room.width(), self.height() - room.height())
        self.setContentsMargins(0, 0, self._aside, self.height() - room.height())
        room.setWidth(room.width() - self._aside)
        if self.scene is not None:
            self.arrangement = arrange(self.scene, room, self.font())
            self._aim_afresh()
            self.rearranged.emit()

    def _framed(self, pane: int, camera: Camera) -> Camera:
        """The shape of a pane matters once the picture reaches past the square in its middle."""
        overflows = np.abs(extent(self.scene_of(pane), camera, self._parallel_in(pane))).max() > 1
        return replace(camera, aspect=round(self.arrangement.aspect, 4) if overflows else None)

    def _parallel_in(self, pane: int) -> bool:
        return is_parallel(self.scene_of(pane), self.session.view_of(pane))

    def _aim_afresh(self) -> None:
        self._cameras = {}
        self._aim()

    def _aim(self) -> None:
        if self.scene is None:
            return
        cameras = [(self.camera_of(pane), self._parallel_in(pane)) for pane in range(len(self.scene.panes))]
        insets = [self.session.view_of(pane).inset for pane in range(len(cameras))]
        seen = self.arrangement.panes, cameras, self.moving, insets
        # Most edits of the case leave the picture as it is, and a frame can be dear.
        if seen != self._seen:
            self._seen = seen
            self.canvas.look(self.arrangement.panes, cameras, self.moving)
            self.loupes = [(pane, loupe) for pane, own in enumerate(insets) for loupe in self.loupes_of(pane, own)]
            parts = [(pane, each.source, self.arrangement.rect(pane, each.target)) for pane, each in self.loupes]
            self.canvas.magnify(parts, cameras)
        self.glass.update()

    def _frame_shown(self) -> None:
        if self._awaits_frame:
            self._awaits_frame = False
            self.drawn.emit()
