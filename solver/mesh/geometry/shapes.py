"""The faces of the standard solids."""

import numpy as np

from solver.support import Ints, Ragged

# Corners in VTK's order. Each loop points outwards when the first face, read in the order of its corners, points in.
FACES = {
    "tetra": ((0, 2, 1), (0, 1, 3), (1, 2, 3), (2, 0, 3)),
    "pyramid": ((0, 3, 2, 1), (0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4)),
    "wedge": ((0, 2, 1), (3, 4, 5), (0, 1, 4, 3), (1, 2, 5, 4), (2, 0, 3, 5)),
    "hexahedron": ((0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)),
}


def face_loops(shape: str, table: Ints) -> tuple[Ragged, Ints]:
    """The loop of each face of each cell in `table` (cells, corners), and the cell of each loop."""
    faces = Ragged.from_rows(FACES[shape])
    loops = Ragged.from_sizes(table[:, faces.values].ravel(), np.tile(faces.sizes, len(table)))
    return loops, np.repeat(np.arange(len(table)), len(faces))
