"""The smoother: damped Jacobi. It needs a third more iterations than Gauss-Seidel, but it runs on all cores.

A continuous trace has nodes close together where a polygonal face is cut into thin triangles. So there the nodes within
one face, or within one edge, are solved for together. So are whole layers of cells that are hardly coupled to the next.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from solver.linear.bands import Bands
from solver.spaces import TraceSpace, face_ranges
from solver.support import Floats, Ints, Progress, Ragged, inverse_cholesky, running_sums, spans, transposed

_LANCZOS_STEPS = 8
# Jacobi smooths while its weight times the largest eigenvalue of D⁻¹A is below 2; Lanczos finds a little less.
_DAMPING = 1.7
_LARGEST_BLOCK = 24


class Jacobi:
    """The weight times D⁻¹, where D is the diagonal of the matrix, its diagonal blocks, or those of its `Layers`."""

    def __init__(self, bands: Bands, space: TraceSpace, layers: Any, progress: Progress) -> None:
        self._bands, self._layers, self._blocks = bands, layers, None
        self._weights = np.ones_like(bands.diagonal) if layers else 1 / bands.diagonal
        if not layers and space.continuous and len(space.dofs) > space.mesh.n_faces:
            with suppress(np.linalg.LinAlgError):
                self._blocks = bands.split(_inverse_blocks(bands.matrix, _blocks(space, len(bands.diagonal))))
        # No eigenvalue of D⁻¹A exceeds the number of blocks that meet on a cell.
        largest = 2.0 if layers and layers.meeting <= 2 else self._largest_eigenvalue(progress)
        weight = min(1.0, _DAMPING / largest) if layers else _DAMPING / largest
        for entries in [band.data for band in self._blocks] if self._blocks else [self._weights]:
            entries *= weight

    def __call__(self, vector: Floats) -> Callable[[int, slice], Floats]:
        """The product with a `vector`, as a function of a band's number and rows."""
        vector = self._layers.plan(vector) if self._layers else vector
        return lambda band, rows: self._blocks[band] @ vector if self._blocks else self._weights[rows] * vector[rows]

    def _largest_eigenvalue(self, progress: Progress) -> float:
        """Of D⁻¹A, by a few steps of Lanczos from a fixed random vector."""
        bands = self._bands
        vector = np.sqrt(bands.diagonal) * (np.random.default_rng(0).random(len(bands.diagonal)) - 0.5)
        previous, tridiagonal = np.zeros_like(vector), np.zeros((_LANCZOS_STEPS, _LANCZOS_STEPS))
        for step in range(_LANCZOS_STEPS):
            progress("Preparing multigrid", step / _LANCZOS_STEPS / 2)
            image = np.concatenate(bands.each(self(vector)))
            norm = np.sqrt(max(0.0, float(image @ vector)))
            if step:
                if norm < 1e-10:
                    break
                tridiagonal[step, step - 1] = norm
            vector /= norm
            image /= norm
            previous *= -norm
            bands.add_product(image, previous)
            tridiagonal[step, step] = image @ previous
            previous -= tridiagonal[step, step] * vector
            previous, vector = vector, previous
        return float(np.linalg.eigvalsh(tridiagonal)[-1])


def _blocks(space: TraceSpace, count: int) -> Ragged:
    """Runs of the first `count` trace functions that have the same first and last face."""
    first, last = (faces[:count] for faces in face_ranges(space.dofs, space.mesh.facets.faces))
    starts = np.flatnonzero((np.diff(first, prepend=-1) != 0) | (np.diff(last, prepend=-1) != 0))
    places = np.arange(count) - np.repeat(starts, np.diff(starts, append=count))
    return Ragged(np.arange(count), np.append(np.flatnonzero(places % _LARGEST_BLOCK == 0), count))


def _inverse_blocks(matrix: Any, blocks: Ragged) -> csr_array:
    firsts, widths = blocks.offsets[blocks.rows], blocks.sizes[blocks.rows]
    offsets, columns = running_sums(widths), spans(firsts, widths)
    if isinstance(matrix, csr_array):
        entries = matrix[np.repeat(blocks.values, widths), columns]
    else:
        entries = matrix.block_entries(firsts, offsets)
    for _, rows in blocks.by_size():
        places: Ints = offsets[rows, None] + np.arange(rows.shape[1])
        roots = inverse_cholesky(entries[places])
        entries[places] = transposed(roots) @ roots
    return csr_array((entries, columns.astype(np.int32), offsets), shape=matrix.shape)
