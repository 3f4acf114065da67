"""Where cells lie along some axes, for nested dissection to cut across: centres and widths, each (cells, axes)."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from solver.mesh import Mesh
from solver.support import Floats

# The boxes round plane cells cover so many times their area, or twice that for triangles. Voronoi cells have 1.5.
_SKEWED = 1.7


def placements(mesh: Mesh) -> Iterator[tuple[Floats, Floats]]:
    """Those that are worth trying."""
    centres, widths = _boxes(mesh)
    yield centres, widths
    if mesh.dim == 2 and (widths[:, 0] / (1 + (mesh.cells.sizes == 3))) @ widths[:, 1] > _SKEWED * mesh.measure:
        yield _steps(mesh, centres), np.ones_like(widths)


def _boxes(mesh: Mesh) -> tuple[Floats, Floats]:
    """Of the boxes round the cells. On a grid, a cut between centres is straight."""
    centres, widths = np.empty((2, mesh.n_cells, mesh.dim))
    for cells, table in mesh.cell_vertices.by_size():
        corners = mesh.points.take(table.T, axis=0)
        low, high = corners.min(axis=0), corners.max(axis=0)
        centres[cells], widths[cells] = (low + high) / 2, high - low
    return centres, widths


def _steps(mesh: Mesh, centres: Floats) -> Floats:
    """From the steps across faces to three corners. However a grid is bent, these count its rows and its columns."""
    from scipy.sparse.csgraph import dijkstra

    pairs = mesh.face_cells[mesh.face_cells[:, 1] >= 0].astype(np.int32)
    graph = csr_array((np.ones(len(pairs)), pairs.T), shape=(mesh.n_cells, mesh.n_cells))
    corners = ((centres / np.ptp(mesh.bounds, axis=0)) @ np.array([(1, 1, -1), (1, -1, -1)])).argmin(axis=0)
    first, second, third = np.nan_to_num(dijkstra(graph, directed=False, indices=corners), posinf=0)
    return np.column_stack([first + second, second + third]) / 2
