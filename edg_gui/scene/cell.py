"""One cell: its outline in a pane, its values and its flux balance."""

from dataclasses import dataclass

import numpy as np

from edg_gui.scene.pieces import face_edges, walls
from edg_gui.scene.scene import Pane, Scene
from edg_gui.scene.shrinking import shrunk
from solver.mesh import Mesh
from solver.results import Solution
from solver.support import Floats


@dataclass(frozen=True)
class CellValues:
    """`u` and the length of `sigma` at the centroid, the L² `error` of u, and `flux` = ∮σ̂·n with `source` = ∫f."""

    u: float
    sigma: float
    error: float | None
    flux: float
    source: float


def cell_values(solution: Solution, cell: int) -> CellValues:
    cells = np.array([cell])
    centroid, errors = solution.mesh.cell_centroids[cells], solution.errors
    return CellValues(
        float(solution.u(centroid, cells)[0]),
        float(np.linalg.norm(solution.sigma(centroid, cells))),
        None if errors is None else float(errors.cell_u[cell]),
        *solution.skeleton.cell_balance(cell),
    )


def cell_outline(mesh: Mesh, scene: Scene, pane: Pane, cell: int) -> Floats:
    """Segments (count, 2, 3) along the edges of a cell, where the pane draws them."""
    if mesh.dim == 3:
        edges = shrunk(face_edges(mesh, *walls(mesh, np.array([cell]))), mesh, scene.shrink)
        return edges.corners if edges.moved is None else edges.moved
    surface = next(layer for layer in pane.layers if layer.elements.shape[1] == 3)
    assert surface.origins is not None
    sides = surface.elements[surface.owners == cell][:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2)
    # A side of the cell's small triangles is on its outline if no other one has the same middle.
    middles = (surface.origins[sides].mean(axis=1) - mesh.cell_centroids[cell]) / mesh.cell_diameters[cell]
    _, first, counts = np.unique(np.round(middles * 1e6 + 0.1234), axis=0, return_index=True, return_counts=True)
    return surface.points[sides[first[counts == 1]]]
