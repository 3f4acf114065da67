"""Cameras as values: the standard ones, their moves, and the way between a pane and space.

A spot in a pane is measured from its middle, to the right and upwards, in halves of the pane's shorter side.
"""

from dataclasses import replace
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from edg_gui.model import Camera, Vector, View
from edg_gui.scene.scene import Scene
from solver.support import Floats

ABOVE: Vector = (0.0, 0.0, 1.0)
OBLIQUE: Vector = (0.55, -1.0, 0.62)
DIRECTIONS: dict[str, Vector] = {
    "Front": (0.0, -1.0, 0.0),
    "Back": (0.0, 1.0, 0.0),
    "Left": (-1.0, 0.0, 0.0),
    "Right": (1.0, 0.0, 0.0),
    "Top": ABOVE,
    "Bottom": (0.0, 0.0, -1.0),
    "Isometric": (1.0, -1.0, 1.0),
}
MARGIN = 1.04
DISTANCE = 5.0  # from the focus, in radii of what is shown: a mild perspective
MAX_ZOOM_IN = 1e5  # beyond this, the single precision of OpenGL shows
MAX_ZOOM_OUT = 1e2


def _vector(array: ArrayLike) -> Vector:
    x, y, z = np.asarray(array, dtype=float).tolist()
    return x, y, z


def _unit(vector: ArrayLike) -> Floats:
    return np.asarray(vector, dtype=float) / np.linalg.norm(np.asarray(vector))


def distance(camera: Camera) -> float:
    return float(np.linalg.norm(np.subtract(camera.position, camera.focus)))


def frame(camera: Camera) -> Floats:
    """Unit vectors to the right, upwards and towards the viewer, as rows."""
    back = _unit(np.subtract(camera.position, camera.focus))
    right = _unit(np.cross(camera.up, back))
    return np.array([right, np.cross(back, right), back])


def facing(normal: Vector) -> Vector:
    """A direction from which a cut with this normal is seen well, and two more sides of the solid with it."""
    x, y, z = unit = _unit(normal)
    if abs(z) > 0.9:
        return _vector(unit + np.array([0.35, -0.75, 0.0]))
    return _vector(unit + 0.5 * _unit([-y, x, 0.0]) + np.array([0.0, 0.0, 0.45]))


def looking(
    bounds: Floats, direction: Vector, aspect: float = 1.0, parallel: bool = False, hull: Floats | None = None
) -> Camera:
    """The camera in `direction` for which a box, or the points `hull` in it, fill a pane of this `aspect`."""
    hull = np.array(list(product(*bounds.T))) if hull is None else hull
    focus, radius = bounds.mean(axis=0), float(np.linalg.norm(bounds[1] - bounds[0])) / 2
    up = (0.0, 1.0, 0.0) if np.hypot(*direction[:2]) < 1e-9 else ABOVE
    camera = Camera(_vector(focus + DISTANCE * radius * _unit(direction)), _vector(focus), up, 1.0)
    spots = project(camera, parallel, hull)
    # Perspective draws the near corners outwards, and the picture off its middle.
    camera = panned(camera, -(spots.min(axis=0) + spots.max(axis=0)) / 2)
    reach = np.abs(project(camera, parallel, hull)).max(axis=0)
    return replace(camera, scale=MARGIN * float((reach / [max(aspect, 1), max(1 / aspect, 1)]).max()))


def camera_for(scene: Scene, view: View, aspect: float = 1.0) -> Camera:
    """The camera of the view, or the standard one fitted to a pane of width / height = `aspect`."""
    camera = view.camera
    if camera is not None and _usable(camera) and (not scene.flat or np.allclose(frame(camera), np.eye(3))):
        return camera
    return looking(scene.bounds, _vector(frame(scene.camera)[2]), aspect, is_parallel(scene, view), scene.hull)


def _usable(camera: Camera) -> bool:
    return camera.scale > 0 and bool(np.cross(camera.up, np.subtract(camera.position, camera.focus)).any())


def is_parallel(scene: Scene, view: View) -> bool:
    return scene.flat or view.parallel


def project(camera: Camera, parallel: bool, points: Floats) -> Floats:
    """The spots (…, 2) at which points (…, 3) appear."""
    local = (points - np.array(camera.focus)) @ frame(camera).T
    nearness = 1.0 if parallel else 1 / np.maximum(1 - local[..., 2:] / distance(camera), 1e-6)
    return local[..., :2] * nearness / camera.scale


def ray(camera: Camera, parallel: bool, spot: ArrayLike) -> tuple[Floats, Floats]:
    """The start and the unit direction of the line of sight through a spot."""
    axes = frame(camera)
    offset = camera.scale * np.asarray(spot) @ axes[:2]
    if parallel:
        return np.array(camera.position) + offset, -axes[2]
    return np.array(camera.position), _unit(offset - distance(camera) * axes[2])


def panned(camera: Camera, shift: ArrayLike) -> Camera:
    """The camera for which the picture has moved by `shift`."""
    offset = -camera.scale * np.asarray(shift) @ frame(camera)[:2]
    return replace(camera, position=_vector(camera.position + offset), focus=_vector(camera.focus + offset))


def zoomed(camera: Camera, factor: float, spot: ArrayLike, bounds: Floats) -> Camera:
    """Magnified about a spot. The camera stays outside the box `bounds`, and narrows its angle instead."""
    radius = float(np.linalg.norm(bounds[1] - bounds[0])) / 2
    scale = min(max(camera.scale / factor, radius / MAX_ZOOM_IN), radius * MAX_ZOOM_OUT)
    camera = panned(camera, np.asarray(spot) * (scale / camera.scale - 1))
    position = camera.focus + DISTANCE * max(radius, scale / 2) * frame(camera)[2]
    return replace(camera, position=_vector(position), scale=scale)


def turned(camera: Camera, shift: ArrayLike) -> Camera:
    """As on a turntable: a drag to the side turns the scene about z, and one up or down tilts it."""
    right, _, back = frame(camera)
    sideways, upwards = 1.6 * np.asarray(shift)
    azimuth = np.arctan2(right[1], right[0]) - sideways
    elevation = np.clip(np.arcsin(np.clip(back[2], -1, 1)) - upwards, -np.pi / 2, np.pi / 2)
    level = np.array([np.sin(azimuth), -np.cos(azimuth), 0.0])
    back = np.cos(elevation) * level + np.sin(elevation) * np.array(ABOVE)
    up = np.cos(elevation) * np.array(ABOVE) - np.sin(elevation) * level
    return replace(camera, position=_vector(camera.focus + distance(camera) * back), up=_vector(up))


def window(aspect: float) -> Floats:
    """The lowest and the highest spot of a pane of width / height = `aspect`."""
    half = np.array([max(aspect, 1), max(1 / aspect, 1)])
    return np.array([-half, half])


def extent(scene: Scene, camera: Camera, parallel: bool) -> Floats:
    """The lowest and the highest spot of what a scene shows."""
    spots = project(camera, parallel, np.array(list(product(*scene.bounds.T))) if scene.hull is None else scene.hull)
    return np.array([spots.min(axis=0), spots.max(axis=0)])


def kept_whole(scene: Scene, before: Camera, after: Camera, parallel: bool, aspect: float) -> Camera:
    """`after`, drawn back as far as is needed to show all of a scene that was in full view `before`."""
    was, now = (float(np.abs(extent(scene, each, parallel) / window(aspect)).max()) for each in (before, after))
    return replace(after, scale=after.scale * max(1.0, now / max(was, 1 / MARGIN))) if was <= 1 else after


def height_post(bounds: Floats, height: float, camera: Camera, parallel: bool) -> Floats:
    """The foot and the top of the axis of height: it stands on the corner of the floor that is leftmost."""
    floor = np.array(list(product(*bounds.T[:2], [0.0])))
    foot = floor[project(camera, parallel, floor)[:, 0].round(9).argmin()]
    return np.array([foot, foot + height * np.array(ABOVE)])


def centred(camera: Camera, point: Floats, scale: float) -> Camera:
    """Looking at `point` from the same direction."""
    position = point + np.subtract(camera.position, camera.focus)
    return replace(camera, position=_vector(position), focus=_vector(point), scale=scale)
