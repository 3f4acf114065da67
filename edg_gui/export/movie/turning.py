"""A picture on a turntable."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from edg_gui.export.figure import Picture
from edg_gui.export.movie.steadying import frame_holding, is_close_up, outline_of
from edg_gui.model import Camera
from edg_gui.scene import Pane, project


def turned_pictures(picture: Picture, count: int) -> Iterator[Picture]:
    """One full turn about z, in `count` steps. Flat panes stand still."""
    angles = 2 * np.pi * np.arange(count) / count
    paths, frames = [], []
    for pane, (camera, parallel) in zip(picture.scene.panes, picture.cameras, strict=True):
        path = [(camera if pane.setting.flat else _orbited(pane, camera, angle), parallel) for angle in angles]
        spots = np.concatenate([project(*each, outline_of(pane)) for each in path[:: count // 120 + 1]])
        frames.append(None if pane.setting.flat or is_close_up(pane, camera) else frame_holding(spots))
        paths.append(path)
    return (replace(picture, cameras=cameras, frames=tuple(frames)) for cameras in zip(*paths, strict=True))


def _orbited(pane: Pane, camera: Camera, angle: float) -> Camera:
    """About the middle of the pane's mesh, or in a close-up about what is looked at."""
    pivot = np.array(camera.focus) if is_close_up(pane, camera) else pane.setting.bounds.mean(axis=0)
    cos, sin = np.cos(angle), np.sin(angle)
    rotation = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
    position, focus = (tuple(pivot + rotation @ (point - pivot)) for point in (camera.position, camera.focus))
    return replace(camera, position=position, focus=focus, up=tuple(rotation @ camera.up))
