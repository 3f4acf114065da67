"""From what was pointed at in a picture to the steps of a case's mesh.

A step names places, and acts on the `shaped` mesh: that after the earlier steps, and before any fit. The picture may
show pieces of those cells, and may lag behind the case.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from edg_gui.model.case import Case
from edg_gui.model.result import Result
from solver.mesh import Mesh, MeshSpec, Point, Step
from solver.support import Floats, Ints

# In barycentric coordinates, how far a stored point stays from the faces: on a face it would mean both cells.
_MARGIN = 1e-3


def with_steps(case: Case, steps: Iterable[Step]) -> Case:
    return replace(case, mesh=replace(case.mesh, step=tuple(steps)))


def unshaped(spec: MeshSpec) -> MeshSpec:
    """The mesh that the steps start from."""
    return replace(spec, step=(), fit=False)


def reshaped(shown: Result, later: Result) -> bool:
    """Whether solutions are `shown` on a mesh that differs from the `later` one only in its steps."""
    first, second = shown.case.mesh, later.case.mesh
    return bool(shown.solutions) and first.step != second.step and unshaped(first) == unshaped(second)


def with_agglomeration(steps: Sequence[Step], count: int) -> list[Step]:
    """Fewer cells are glued from those of the last agglomeration. For more, this takes its place."""
    replaces = steps and (last := steps[-1].agglomerate) is not None and last <= count
    return [*(steps[:-1] if replaces else steps), Step(agglomerate=count)]


def common_steps(first: MeshSpec, second: MeshSpec) -> int:
    """How many steps two meshes share from their start; none if they start from different meshes."""
    pairs = zip(first.step, second.step, strict=False) if unshaped(first) == unshaped(second) else ()
    same = [one == other for one, other in pairs]
    return [*same, False].index(False)


def point_inside(mesh: Mesh, cell: int, near: Point) -> Point:
    """A point with few digits that is clearly in `cell`, and next to one that is in it or on its boundary."""
    simplices = mesh.simplices
    own = simplices.of_cell[cell]
    corners = simplices.points[simplices.vertices[own[simplices.measures[own] > 1e-3 * simplices.measures[own].max()]]]
    corners = corners[_barycentric(corners, np.array(near)).min(axis=1).argmax()][None]
    weights = np.maximum(_barycentric(corners, np.array(near))[0], 2 * _MARGIN)
    point = corners[0, 0] + weights @ (corners[0] - corners[0, 0]) / weights.sum()
    fewest = -math.floor(math.log10(1e-2 * mesh.cell_diameters[cell]))
    for digits in range(fewest, fewest + 8):
        rounded = tuple(round(x, digits) + 0.0 for x in point.tolist())
        if _barycentric(corners, np.array(rounded)).min() > _MARGIN:
            return rounded
    return tuple(point.tolist())


def whole_cell(shown: Mesh, shaped: Mesh, cell: int) -> int:
    """The cell of `shaped` that a cell of `shown` is a piece of, or -1."""
    return cell if shown is shaped else int(shaped.locate(_cores(shown, np.array([cell])))[0])


def pieces_with(shown: Mesh, shaped: Mesh, cell: int) -> Ints:
    """The cells of `shown` that a step treats as one with `cell`."""
    if shown is shaped or (whole := whole_cell(shown, shaped, cell)) < 0:
        return np.array([cell])
    gaps = np.linalg.norm(shown.cell_centroids - shaped.cell_centroids[whole], axis=1)
    near = np.union1d(np.flatnonzero(gaps <= shaped.cell_diameters[whole]), cell)
    return near[shaped.locate(_cores(shown, near)) == whole]


def points_of_cells(shown: Mesh, shaped: Mesh, path: Sequence[tuple[Point, int]], *, lagging: bool) -> list[Point]:
    """What a step stores of a `path`, which is points with their cells in `shown`: a point in each cell.

    A picture that is `lagging` does not show the cells that the step will meet, so then all points are kept.
    """
    if lagging:
        return list(dict.fromkeys(point_inside(shown, cell, point) for point, cell in path))
    visits: dict[int, list[Point]] = {}
    for point, cell in path:
        visits.setdefault(cell, []).append(point)
    found: dict[int, Point] = {}
    for cell, points in visits.items():
        whole, point = whole_cell(shown, shaped, cell), points[len(points) // 2]
        found.setdefault(whole, point_inside(shaped, whole, point) if whole >= 0 else point_inside(shown, cell, point))
    return list(found.values())


def vertex_now(vertex: Point, reach: float, shown: MeshSpec, wanted: MeshSpec) -> Point:
    """Where a vertex of the mesh `shown` is in the mesh `wanted`, whose latest moves have not been drawn yet."""
    common = common_steps(shown, wanted)
    undone = [step.move[::-1] for step in reversed(shown.step[common:]) if step.move]
    for start, end in [*undone, *(step.move for step in wanted.step[common:] if step.move)]:
        if math.dist(start, vertex) <= reach:
            vertex = end
    return vertex


def _cores(mesh: Mesh, cells: Ints) -> Floats:
    """A point well inside each cell, which the centroid of a non-convex one is not."""
    simplices = mesh.simplices
    largest = [own[simplices.measures[own].argmax()] for own in (simplices.of_cell[cell] for cell in cells)]
    return simplices.points[simplices.vertices[largest]].mean(axis=1)


def _barycentric(corners: Floats, point: Floats) -> Floats:
    """The coordinates (n, d + 1) of a point in simplices (n, d + 1, d)."""
    edges = (corners[:, 1:] - corners[:, :1]).transpose(0, 2, 1)
    rest = np.linalg.solve(edges, (point - corners[:, 0])[..., None])[..., 0]
    return np.column_stack([1 - rest.sum(axis=1), rest])
