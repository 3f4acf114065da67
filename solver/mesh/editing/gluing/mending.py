"""Moving cells between clusters until each cluster is connected and nowhere touches itself."""

import numpy as np

from solver.mesh.editing.gluing.clusters import centres, connected_parts, pinches
from solver.mesh.editing.local import TIE
from solver.mesh.geometry import length
from solver.mesh.mesh import Mesh
from solver.support import Bools, Floats, Ints

_SWEEPS = 2


def smoothed(mesh: Mesh, labels: Ints, zones: Ints) -> Ints:
    """Without teeth: a cell that has most of its surface against one other cluster of its zone joins that."""
    labels = labels.copy()
    inner = np.flatnonzero((mesh.face_cells[:, 1] >= 0) & (np.diff(zones[mesh.face_cells])[:, 0] == 0))
    (first, second), surfaces = mesh.face_cells[inner].T, mesh.cells.sum(mesh.face_measures[mesh.cells.values])
    # Teeth interlock, so in one pass those of only one side move.
    for sign in (1, -1, 1, -1):
        at = np.flatnonzero(labels[first] != labels[second])
        swap = sign * labels[first[at]] < sign * labels[second[at]]
        cells, others = np.where(swap, second[at], first[at]), np.where(swap, first[at], second[at])
        keys, pairs = np.unique(labels[others] * mesh.n_cells + cells, return_inverse=True)
        targets, cells = np.divmod(keys, mesh.n_cells)
        moves = np.bincount(pairs, mesh.face_measures[inner[at]]) > TIE * surfaces[cells] / 2
        sizes = np.bincount(labels)
        moves &= (3 * np.bincount(labels[cells], moves, len(sizes)) < sizes)[labels[cells]]
        labels[cells[moves]] = targets[moves]
    return labels


def mended(mesh: Mesh, labels: Ints, zones: Ints) -> Ints:
    """Cells that spoil a cluster leave it, and join one of their zone that they do not spoil, or else stay alone."""
    middles = centres(mesh, labels)
    labels, suspects = labels.copy(), np.ones(mesh.n_cells, dtype=bool)
    while suspects.any():
        _drop_strays(mesh, labels)
        leaving = _pinching(mesh, labels, suspects & (labels >= 0), middles)
        suspects = np.isin(labels, labels[leaving])
        labels[leaving] = -1
    for _ in range(_SWEEPS):
        _take_in(mesh, labels, zones, middles)
    alone = labels < 0
    labels[alone] = labels.max() + 1 + np.arange(alone.sum())
    return np.unique(labels, return_inverse=True)[1]


def _drop_strays(mesh: Mesh, labels: Ints) -> None:
    """Leave each cluster only its largest connected part."""
    parts = connected_parts(mesh, labels)
    roots, sizes = np.unique(parts, return_counts=True)
    labels[~np.isin(parts, roots[_least(labels[roots], -sizes)])] = -1


def _pinching(mesh: Mesh, labels: Ints, movable: Bools, middles: Floats) -> Ints:
    """At each pinch the `movable` cell that is farthest from its cluster's middle."""
    cells = np.flatnonzero(movable & (np.bincount(labels + 1)[labels + 1] > 1))
    if not len(cells):
        return cells
    vertices = mesh.cell_vertices.take(cells)
    keys = labels[cells][vertices.rows] * len(mesh.points) + vertices.values
    at_pinch = np.isin(keys, pinches(mesh, np.where(np.isin(labels, labels[cells]), labels, -1)))
    cells = cells[vertices.rows[at_pinch]]
    return cells[_least(keys[at_pinch], -_remoteness(mesh, cells, middles[labels[cells]]))]


def _take_in(mesh: Mesh, labels: Ints, zones: Ints, middles: Floats) -> None:
    """Each cell with no cluster tries those of its neighbours, the nearest first."""
    pairs = mesh.face_cells[mesh.face_cells[:, 1] >= 0]
    cells, neighbours = np.vstack([pairs, pairs[:, ::-1]]).T
    useful = (labels[cells] < 0) & (zones[cells] == zones[neighbours])
    cells, neighbours, tried = cells[useful], neighbours[useful], np.empty(0, np.int64)
    while True:
        keys = labels[neighbours] * mesh.n_cells + cells
        offers = np.flatnonzero((labels[cells] < 0) & (keys >= 0) & ~np.isin(keys, tried))
        if not len(offers):
            return
        offers = offers[_least(cells[offers], _remoteness(mesh, cells[offers], middles[labels[neighbours[offers]]]))]
        tried = np.append(tried, keys[offers])
        labels[cells[offers]] = labels[neighbours[offers]]
        joining = np.bincount(cells[offers], minlength=mesh.n_cells) > 0
        while len(leaving := _pinching(mesh, labels, joining, middles)):
            joining &= np.isin(labels, labels[leaving])
            labels[leaving], joining[leaving] = -1, False


def _remoteness(mesh: Mesh, cells: Ints, middles: Floats) -> Floats:
    return np.round(length(mesh.cell_centroids[cells] - middles) / mesh.cell_diameters[cells] * TIE, 4)


def _least(groups: Ints, values: Floats | Ints) -> Ints:
    """The place of the first least value of each group."""
    order = np.lexsort((values, groups))
    return order[np.unique(groups[order], return_index=True)[1]]
