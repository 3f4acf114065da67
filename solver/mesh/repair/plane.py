"""Polygons stored with three coordinates."""

from dataclasses import replace

import numpy as np

from solver.mesh.repair.soup import Soup
from solver.support import InputError


def flattened(soup: Soup, noise: float) -> Soup:
    """The same polygons in two coordinates. Those that lie in no one plane are refused."""
    points = soup.points
    extents = np.ptp(points, axis=0)
    allowed = min(3 * noise, 1e-3 * np.sort(extents)[1])
    for axis, renamed in ((2, ""), (1, "; its z is y here"), (0, "; its y and z are x and y here")):
        if extents[axis] <= allowed:
            level = points[0, axis] if abs(points[0, axis]) > allowed else 0
            flat = replace(soup, points=np.delete(points, axis, axis=1))
            return flat.noting(f"The mesh lies in the plane {'xyz'[axis]} = {level:g} and is read as 2D{renamed}.")
    spokes = points - points.mean(axis=0)
    normal = np.linalg.eigh(spokes.T @ spokes)[1][:, 0]
    if np.ptp(spokes @ normal) > allowed:
        raise InputError("its cells are a surface in 3D, not a volume. Mesh the inside, or use a planar mesh.")
    normal *= np.sign(normal[np.flatnonzero(np.abs(normal) > 1e-9)[-1]])
    # The smallest rotation that takes the normal to the z axis.
    axes = np.eye(3)[:2] - np.outer(normal[:2], normal + np.eye(3)[2]) / (1 + normal[2])
    x, y = ("(" + ", ".join(f"{round(value, 4) + 0.0:g}" for value in axis) + ")" for axis in axes)
    flat = replace(soup, points=points @ axes.T)
    return flat.noting(f"The mesh lies in a tilted plane and is read as 2D, with x along {x} and y along {y}.")
