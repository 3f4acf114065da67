"""The marks of pinned points and of point sources."""

from collections.abc import Callable

import numpy as np

from edg_gui.model import Result, View, point_name
from edg_gui.scene.fields import Sites
from edg_gui.scene.scene import Pin
from edg_gui.scene.simplices import in_space
from solver.problem import cells_at
from solver.support import Floats, InputError


def pins_of(result: Result, view: View, heights: Callable[[Sites], Floats | None]) -> tuple[Pin, ...]:
    """Those that lie in the mesh, at the `heights` to which their places are lifted."""
    wanted = [(f"S{index + 1}", source.at, True) for index, source in enumerate(result.case.problem.source)]
    wanted += [(point_name(index), at, False) for index, at in enumerate(view.points)]
    pins = []
    for name, at, is_source in wanted:
        try:
            point, cells, _ = cells_at(result.mesh, at)
        except InputError:
            continue
        place, lifted = in_space(point[None])[0].copy(), heights(Sites(np.tile(point, (len(cells), 1, 1)), cells))
        if lifted is not None:
            place[2] = lifted.max()
        pins.append(Pin(name, place, is_source))
    return tuple(pins)
