"""Problems that several tests solve."""

import numpy as np

from solver import Mesh, MeshSpec, Problem

KINDS_2D = ("triangles", "quads", "trapezoids", "voronoi")
KINDS_3D = ("tetrahedra", "hexahedra", "prisms", "voronoi3d")
METHODS = ("edg", "hdg", "hdg-reduced", "edg-equal", "hdg-equal")
TENSORS = {2: [["2", "0.5"], ["0.5", "1"]], 3: [["2", "0.5", "0"], ["0.5", "1", "0.2"], ["0", "0.2", "1.5"]]}


def polynomial_problem(dim, degree, **more):
    """A constant tensor c, and a solution in which every monomial up to `degree` occurs."""
    z = " + z/3" * (dim == 3)
    return Problem(exact=f"(0.3 + x - y/2{z})^{degree} + (0.7 - x/4 + y{z})^{degree}", c=TENSORS[dim], **more)


def sine_problem(dim, **more):
    return Problem(exact="sin(pi*x)*sin(pi*y)" + "*sin(pi*z)" * (dim == 3), **({"c": "1 + x^2*y^2"} | more))


def kershaw(n):
    """Squares whose rows are squeezed to the bottom and to the top in turn, with steep zigzags between."""
    grid = MeshSpec("quads", n).build()
    x, y = grid.points.T
    middle = np.interp(x, [0, 1 / 6, 1 / 3, 2 / 3, 5 / 6, 1], [0.05, 0.05, 0.95, 0.05, 0.95, 0.95])
    y = np.where(y < 0.5, 2 * y * middle, 1 - 2 * (1 - y) * (1 - middle))
    return Mesh.from_polygons(np.column_stack([x, y]), grid.cell_vertices)
