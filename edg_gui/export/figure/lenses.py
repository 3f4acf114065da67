"""How the panes of a picture get into axes: flat, or through a camera."""

from dataclasses import replace
from typing import Protocol

from matplotlib.axes import Axes

from edg_gui.export.figure.flat import FlatLens
from edg_gui.export.figure.framing import Frame, frame_round
from edg_gui.export.figure.page import Page
from edg_gui.export.figure.sheet import Picture
from edg_gui.scene import Pane, Scene
from solver.support import Floats


class Lens(Protocol):
    def extremes(self, with_axes: bool) -> Floats:
        """Points (n, 2), in the lengths of `framing`, whose bounding box holds all that is drawn."""

    def place(self, point: Floats) -> Floats:
        """Where on aimed axes a point (3,) appears."""

    def aim(self, axes: Axes, low: Floats, high: Floats) -> None:
        """Make `axes` show a frame."""

    def dress(self, page: Page, axes: Axes, pane: Pane, labelled: tuple[bool, bool]) -> None:
        """Give aimed axes the coordinate axes, if the page wants them: x and y `labelled` or not."""

    def paint(self, axes: Axes, pane: Pane, pixels: tuple[int, int], dpi: float, clip: bool) -> None:
        """Draw `pane` on aimed axes, with images of `pixels`."""


def lenses_of(picture: Picture, with_axes: bool) -> dict[int, tuple[Lens, Frame]]:
    """For each pane that shows a mesh. Those that are seen through one camera have one lens and one frame."""
    panes = picture.scene.panes
    cameras = picture.cameras or [(picture.camera, picture.parallel)] * len(panes)
    groups: dict[object, list[int]] = {}
    for index, pane in enumerate(panes):
        if pane.layers and not pane.trouble:
            groups.setdefault((pane.setting.bounds.tobytes(), pane.setting.flat, cameras[index]), []).append(index)
    found: dict[int, tuple[Lens, Frame]] = {}
    for group in groups.values():
        (camera, parallel), scene = cameras[group[0]], Scene(tuple(panes[index] for index in group))
        lens = _lens(replace(picture, scene=scene, camera=camera, parallel=parallel, cameras=()))
        given = picture.frames[group[0]] if picture.frames else None
        found |= dict.fromkeys(group, (lens, given or frame_round(lens.extremes(with_axes), camera.aspect)))
    return found


def _lens(picture: Picture) -> Lens:
    if picture.scene.flat:
        return FlatLens(picture)
    from edg_gui.export.figure.solid import SolidLens

    return SolidLens(picture)
