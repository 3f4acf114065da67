import numpy as np
import pytest

from solver import Domain, InputError, MeshSpec, Method, Problem, basis_function, solve
from solver.results.basis_functions import trace_nodes
from tests.solver.problems import METHODS


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize(("kind", "n", "k"), [("voronoi", 3, 2), ("prisms", 2, 1)])
def test_a_basis_function_is_one_at_its_node_and_zero_at_the_others(name, kind, n, k):
    solution = solve(MeshSpec(kind, n).build(), Problem(f="1"), Method(name, k))
    nodes, _, facets = solution.skeleton.nodes()
    for index in np.random.default_rng(k).choice(len(nodes), 3):
        function = basis_function(solution, nodes[index])
        assert function.node == pytest.approx(nodes[index])
        assert function.lifted.skeleton.trace(nodes, facets) == pytest.approx(np.eye(len(nodes))[index], abs=1e-9)


@pytest.mark.parametrize(
    ("name", "kind", "near", "cells", "rows", "neighbours"),
    [
        ("edg", "triangles", (0.5, 0.5), 6, 1, 7),
        ("hdg", "triangles", (0.5, 0.55), 2, 2, 10),
        ("edg", "hexahedra", (0.5, 0.5, 0.5), 8, 1, 27),
        ("edg", "quads", (0, 0.5), 2, 0, 0),
    ],
)
def test_its_row_couples_the_unknowns_of_the_cells_that_it_ties(name, kind, near, cells, rows, neighbours):
    solution = solve(MeshSpec(kind, 4).build(), Problem(f="1"), Method(name, 0))
    function = basis_function(solution, near)
    coupled = np.unique(solution.matrix[function.rows].indices)
    assert (len(function.cells), len(function.rows), len(coupled)) == (cells, rows, neighbours)
    assert np.abs(trace_nodes(solution)[coupled] - function.node).max(initial=0) < 0.35


@pytest.mark.parametrize("name", ["edg", "hdg"])
def test_the_lifts_of_a_harmonic_quadratic_add_up_to_it(name):
    """The source and the boundary data of the problem play no part."""
    mesh = MeshSpec("voronoi", 2, domain=Domain(size=(1e-3, 1e-3))).build()
    solution = solve(mesh, Problem(f="7", g="3", conductivity="400"), Method(name))

    def harmonic(points):
        x, y = 1e3 * points.T
        return x**2 - y**2 + x * y

    nodes = trace_nodes(solution)
    lifts = [basis_function(solution, node).lifted.u(mesh.cell_centroids) for node in nodes]
    assert harmonic(nodes) @ lifts == pytest.approx(harmonic(mesh.cell_centroids))
    with pytest.raises(InputError, match="outside the mesh"):
        basis_function(solution, (1, 1))
