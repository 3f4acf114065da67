"""A matrix without the couplings across its weak faces.

Where stretched cells or an anisotropic material conduct far better along a mesh's layers or columns than across them,
each is nearly a problem of its own, with smooth errors that the vertex values miss. Apart they are quick to factorise.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.compiled import Bundles, ints
from solver.linear.large.bundled import BundledMatrix
from solver.linear.large.cholesky import Cholesky
from solver.linear.large.placement import placements
from solver.mesh import Mesh
from solver.support import LANES, Ints, components, running_sums, spans

_NO_LAYER = np.iinfo(np.int32).max


class Layers(NamedTuple):
    """The sets of cells that strong faces join. The `plan` is for their diagonal blocks of the matrix."""

    plan: Cholesky
    meeting: int  # the most layers that have unknowns on one cell


def planned_layers(matrix: BundledMatrix, mesh: Mesh) -> Layers | None:
    """None if most of the cells are in one."""
    if matrix.weak_faces is None:
        return None
    layers = ints(components(mesh.n_cells, *mesh.face_cells[~matrix.weak_faces & (mesh.face_cells[:, 1] >= 0)].T))
    if np.bincount(layers).max() > mesh.n_cells / 2:
        return None
    bundles, size = matrix.bundles, matrix.shape[0]
    turns = list(_by_layer(bundles, layers[matrix.cells], size))
    chosen, dofs, own = map(np.concatenate, zip(*turns, strict=True))
    copies = Bundles(dofs, running_sums(np.diff(bundles.starts)[chosen]), bundles.entries, bundles.firsts[chosen])
    # The number of the layer is one more axis. Pieces have no width along it, so it is cut first.
    centres, widths = (each[matrix.cells[chosen].ravel()] for each in next(placements(mesh)))
    placement = np.column_stack([centres, own.ravel()]), np.column_stack([widths, np.zeros(own.size)])
    return Layers(Cholesky(BundledMatrix(copies, np.arange(own.size).reshape(-1, LANES), size), *placement), len(turns))


def _by_layer(bundles: Bundles, layers: Ints, size: int) -> Iterator[tuple[Ints, Ints, Ints]]:
    """Some bundles, their dofs with each piece cut down to those of one layer, and those layers; until all have come.

    `layers` (bundles, lanes) are those of the pieces. An unknown belongs to the first layer that has it.
    """
    starts, widths, dofs = bundles.starts[:-1], np.diff(bundles.starts), np.minimum(bundles.dofs, size)
    owners = np.full(size + 1, _NO_LAYER, np.int32)
    np.minimum.at(owners, dofs.ravel(), np.repeat(layers, widths, axis=0).ravel())
    owners[size] = _NO_LAYER
    left = owners[dofs]
    while (first := np.minimum.reduceat(left, starts)).min() < _NO_LAYER:
        taken = (left == np.repeat(first, widths, axis=0)) & (left < _NO_LAYER)
        chosen = np.flatnonzero(first.min(axis=1) < _NO_LAYER)
        rows = spans(starts[chosen], widths[chosen])
        yield chosen, np.where(taken, dofs, size)[rows], np.where(first < _NO_LAYER, first, layers)[chosen]
        left[taken] = _NO_LAYER
