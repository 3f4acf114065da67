"""The largest ball inside an intersection of half-spaces, for many small sets of them at once."""

import numpy as np

from solver.mesh.geometry.measures import dot, unit
from solver.support import Floats, Ragged

_AT_ONCE = 10_000
_PIVOTS = 200
_ROUNDING = 1e-12
# The normals of a simplex far round each shape, whose dual solution starts the search.
_START = {
    2: unit(np.array([(1.0, 0.1), (-0.6, 0.8), (-0.4, -0.9)])),
    3: unit(np.array([(1.0, 1.1, 0.9), (1.2, -1.0, -1.1), (-0.9, 1.3, -1.0), (-1.1, -1.2, 1.0)])),
}


def largest_balls(shapes: Ragged, normals: Floats, distances: Floats) -> tuple[Floats, Floats]:
    """Maximise r subject to normal · x + r ≤ distance, for shapes within about 1 of the origin. Returns x and r.

    `normals` are unit vectors; they and `distances` stand beside `shapes.values`.
    """
    balls = np.empty((len(shapes), normals.shape[1] + 1))
    for rows, table in shapes.with_values(np.arange(len(normals))).by_size():
        for start in range(0, len(rows), _AT_ONCE):
            some = table[start : start + _AT_ONCE]
            balls[rows[start : start + _AT_ONCE]] = _dual_simplex(normals[some], distances[some])
    return balls[:, :-1], balls[:, -1]


def _dual_simplex(normals: Floats, distances: Floats) -> Floats:
    """The ball touches d + 1 planes. The plane that it crosses most replaces one of them, until it crosses none."""
    count, _, dim = normals.shape
    planes = np.concatenate([normals, np.ones_like(distances)[..., None]], axis=2)
    inverses = np.tile(np.linalg.inv(np.column_stack([_START[dim], np.ones(dim + 1)])), (count, 1, 1))
    touched = np.full((count, dim + 1), 4.0)
    # A slight pull to one side decides between equal balls, as in a rectangle, so that the search cannot cycle.
    gain = np.append(1e-9 * np.sqrt([2, 3, 5][:dim]), 1)
    balls, active = np.empty((count, dim + 1)), np.arange(count)
    for _ in range(_PIVOTS):
        balls[active] = current = dot(inverses, touched[:, None])
        excess = dot(planes[active], current[:, None]) - distances[active]
        crossing = excess.max(axis=1) > _ROUNDING
        active, inverses, touched, entering = (a[crossing] for a in (active, inverses, touched, excess.argmax(axis=1)))
        if not len(active):
            break
        shares, each = np.einsum("ni,nij->nj", planes[active, entering], inverses), np.arange(len(active))
        ratios = np.einsum("i,nij->nj", gain, inverses) / np.maximum(shares, _ROUNDING)
        leaving = np.where(shares > 1e-9, ratios, np.inf).argmin(axis=1)
        column = inverses[each, :, leaving] / shares[each, leaving, None]
        inverses -= column[:, :, None] * shares[:, None]
        inverses[each, :, leaving], touched[each, leaving] = column, distances[active, entering]
    # The radius that the centre really allows, whatever rounding the updates gathered.
    balls[:, -1] = (distances - dot(normals, balls[:, None, :-1])).min(axis=1)
    return balls
