"""One uniform refinement of polygons, which are the cells of a plane mesh or the faces of a solid one."""

import numpy as np

from solver.mesh.geometry.measures import vertex_means
from solver.support import Bools, Floats, Ints, Ragged


def edge_midpoints(points: Floats, loops: Ragged) -> tuple[Floats, Ints]:
    """The points with each edge's midpoint added once; and beside `loops.values`, the midpoint that comes next."""
    tails, heads = loops.values, loops.values[loops.following]
    keys, edges = np.unique(np.minimum(tails, heads) * len(points) + np.maximum(tails, heads), return_inverse=True)
    first, second = np.divmod(keys, len(points))
    return np.vstack([points, (points[first] + points[second]) / 2]), len(points) + edges


def split_polygons(
    points: Floats, loops: Ragged, ahead: Ints, similar: Bools, centres: Floats | None = None
) -> tuple[Floats, Ragged, Ints]:
    """All points, the children, which turn as their parents do, and the parent of each. `ahead` is of `edge_midpoints`.

    The triangles marked `similar` get four children like themselves; these come last. Any other polygon gets a quad
    (vertex, next midpoint, centre, previous midpoint) at each vertex. `centres` default to the means of the vertices.
    """
    centres = vertex_means(points, loops) if centres is None else centres
    behind = np.empty_like(ahead)
    behind[loops.following] = ahead
    rows = loops.rows
    middles, red = (len(points) + np.cumsum(~similar) - 1)[rows], similar[rows]
    quads = np.stack([loops.values, ahead, middles, behind], axis=1)
    triangles = np.vstack([quads[red][:, [0, 1, 3]], ahead[red].reshape(-1, 3)])
    children = Ragged.joined([Ragged.from_rows(quads[~red]), Ragged.from_rows(triangles)])
    return np.vstack([points, centres[~similar]]), children, np.concatenate([rows[~red], rows[red], rows[red][::3]])
