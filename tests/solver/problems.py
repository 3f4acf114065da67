"""Problems that several tests solve."""

from solver import Problem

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
