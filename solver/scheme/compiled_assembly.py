"""The `Assembler` of a large system, which keeps the small matrices as they come."""

import numpy as np

from solver.linear.large import BundledMatrix, LastRows, empty_bundles
from solver.scheme.assembly import TraceSystem, trace_system
from solver.scheme.batching import ORTHONORMAL_FROM, Chunk
from solver.scheme.compiled_cells import Condenser, in_lanes
from solver.scheme.condensation import Recovery, condense, operator_arrays
from solver.scheme.penalties import weak_sides
from solver.spaces import Method, TraceSpace
from solver.support import LANES, Bools, Floats, Ints, Progress, running_sums


class BundlingAssembler:
    """The boundary's matrices lie in the cells `beside` it. Each block's last bundle is filled up with zeros."""

    def __init__(
        self, chunks: list[Chunk], boundary_dofs: Ints, beside: Ints, space: TraceSpace, method: Method
    ) -> None:
        self._chunks, self._space, self._method = chunks, space, method
        self._blocks = blocks = [*(chunk.dofs for chunk in chunks), boundary_dofs]
        self._condenser = Condenser(chunks, space, method) if method.u_degree < ORTHONORMAL_FROM else None
        self._operators = [] if self._condenser else operator_arrays(chunks, method)
        bundled = [in_lanes(block) for block in blocks]
        counts = np.array([len(each) for each in bundled])
        starts = running_sums(np.repeat([block.shape[1] for block in blocks], counts))
        self._bundles = empty_bundles(np.concatenate([each.reshape(-1, LANES) for each in bundled]), starts)
        self._cells = np.concatenate([in_lanes(each) for each in (*(chunk.cells for chunk in chunks), beside)])
        self._first_bundles, self._loads = running_sums(counts), np.empty(self._bundles.dofs.shape)
        self._weak_sides = np.zeros(len(space.mesh.cell_facets.values), dtype=bool)

    def condense(self, block: int, excess: Floats | None) -> Recovery:
        chunk = self._chunks[block]
        if self._condenser:
            recovery = self._condenser(block, excess, *self._room(block))
            self._clear_spare_lanes(block)
        else:
            matrices, loads, recovery = condense(chunk, self._space, self._method, excess, self._operators[block])
            self.put(block, matrices, loads)
        if self._method.penalty_rule == "material" and chunk.mesh.dim == 3:
            self._weak_sides[chunk.around] = weak_sides(chunk.mesh, self._method, chunk.facets, recovery.alpha)
        return recovery

    def put(self, block: int, matrices: Floats, loads: Floats) -> None:
        columns, rows = np.tril_indices(loads.shape[1])
        for room, values in zip(self._room(block), (matrices[:, rows, columns], loads), strict=True):
            room[...] = in_lanes(values)
        self._clear_spare_lanes(block)

    def finish(self, fixed_values: Floats, progress: Progress) -> TraceSystem:
        free = self._space.size - len(fixed_values)
        loads = np.bincount(self._bundles.dofs.ravel(), self._loads.ravel(), self._space.size).astype(float)
        matrix, fixed_rows = (
            BundledMatrix(self._bundles, self._cells, free, self._weak_faces()),
            LastRows(self._bundles, free, self._space.size),
        )
        return trace_system(matrix, fixed_rows, loads, fixed_values)

    def _weak_faces(self) -> Bools | None:
        """Those that are weak from both sides."""
        if not self._weak_sides.any():
            return None
        mesh = self._space.mesh
        return np.bincount(mesh.facets.faces[mesh.cell_facets.values], ~self._weak_sides) == 0

    def _room(self, block: int) -> tuple[Floats, Floats]:
        """For the upper triangles and the loads of one block, each (bundles, entries, lanes)."""
        ends, width = self._first_bundles[block : block + 2], self._blocks[block].shape[1]
        matrices = self._bundles.entries[slice(*self._bundles.firsts[ends])]
        loads = self._loads[slice(*self._bundles.starts[ends])]
        return matrices.reshape(-1, width * (width + 1) // 2, LANES), loads.reshape(-1, width, LANES)

    def _clear_spare_lanes(self, block: int) -> None:
        if used := len(self._blocks[block]) % LANES:
            for room in self._room(block):
                room[-1, :, used:] = 0
