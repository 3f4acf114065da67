"""Which panes share a camera."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from edg_gui.model import View
from edg_gui.scene.camera import frame, looking
from edg_gui.scene.scene import Pane, Setting

_SAME_PLACE = 0.05  # of the size: two meshes of one disc are different polygons


def with_cameras(panes: Sequence[Pane], views: Sequence[View]) -> list[Pane]:
    """Panes on one domain get one `link` unless their views decline it, and a standard camera that shows them all."""
    groups: list[list[int]] = []
    for index, pane in enumerate(panes):
        alike = (group for group in groups if _alike(pane.setting, panes[group[0]].setting))
        if (group := next(alike, None)) is None:
            groups.append(group := [])
        group.append(index)
    linked = list(panes)
    for link, group in enumerate(groups):
        common = _common([panes[index].setting for index in group], views[group[0]].parallel)
        for index in group:
            setting = replace(panes[index].setting, bounds=common.bounds, camera=common.camera, hull=common.hull)
            linked[index] = replace(panes[index], setting=setting, link=link if views[index].shared_camera else None)
    return linked


def _alike(first: Setting, second: Setting) -> bool:
    """Lifted fields may differ in height. Solids that are cut differently are seen from different sides."""
    if (first.dim, first.flat) != (second.dim, second.flat):
        return False
    own, other = first.bounds[:, : first.dim], second.bounds[:, : first.dim]
    near = np.abs(own - other).max() <= _SAME_PLACE * np.ptp(own, axis=0).max()
    return bool(near) and np.allclose(frame(first.camera), frame(second.camera), atol=1e-6)


def _common(settings: list[Setting], parallel: bool) -> Setting:
    first = settings[0]
    if len(settings) == 1:
        return first
    corners = np.concatenate([setting.bounds for setting in settings])
    bounds = np.array([corners.min(axis=0), corners.max(axis=0)])
    hulls = [setting.hull for setting in settings if setting.hull is not None]
    hull = np.concatenate(hulls) if hulls else None
    x, y, z = frame(first.camera)[2].tolist()
    camera = looking(bounds, (x, y, z), parallel=first.flat or parallel, hull=hull)
    return replace(first, bounds=bounds, camera=camera, hull=hull)
