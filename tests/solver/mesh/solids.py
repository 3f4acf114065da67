"""Single cells that are hard to cut up."""

import numpy as np

from solver.mesh.mesh import Mesh

L_SHAPE = [(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)]
U_SHAPE = [(0, 0), (3, 0), (3, 3), (2, 3), (2, 1), (1, 1), (1, 3), (0, 3)]


def prism(polygon, height=1.0, layers=1):
    """A stack of cells over an anticlockwise polygon."""
    size = len(polygon)
    points = [(x, y, height * level) for level in range(layers + 1) for x, y in polygon]
    walls = [[i, (i + 1) % size, (i + 1) % size + size, i + size] for i in range(size)]
    faces = [list(range(size)), list(range(size, 2 * size)), *walls]
    loops = [np.array(face) + layer * size for layer in range(layers) for face in faces]
    return Mesh.from_polyhedra(points, loops, np.repeat(np.arange(layers), len(faces)))
