import numpy as np
import pytest

from solver import Boundary, Domain, MeshSpec, Method, Problem, Region, solve
from solver.results import summarize

SOURCE = Problem(f="1")
TWO_ISLANDS = Region(where="abs(abs(x - 0.5) - 0.25) < 0.125 and abs(y - 0.5) < 0.25", conductivity="1e8 * (1 + x/10)")
HARD = {
    "plain": (MeshSpec(n=10), SOURCE, Method()),
    "one unknown": (MeshSpec("quads", 2), SOURCE, Method("edg", 0)),
    "a few unknowns": (MeshSpec("quads", 2), SOURCE, Method("hdg", 0)),
    "solid": (MeshSpec("voronoi3d", 2), SOURCE, Method("hdg")),
    "two nearly equal lowest modes": (MeshSpec(n=8), Problem(f="1", region=[TWO_ISLANDS]), Method()),
    "a cluster": (MeshSpec("quads", 12), Problem(f="1", conductivity=[["1", "0"], ["0", "1e-6"]]), Method()),
    "a rough lowest mode": (MeshSpec("voronoi", 6), SOURCE, Method("hdg", 1, "cell", 1e-6)),
    "locked": (MeshSpec("voronoi", 6), SOURCE, Method("edg", 2, "cell", 1e6)),
    "only fluxes": (MeshSpec(n=8), Problem(f="x - 0.5", boundary=[Boundary(where="true", flux="0")]), Method()),
    "microns": (MeshSpec(n=16, domain=Domain(size=(1e-6, 2e-7))), Problem(f="1", conductivity="1e-12"), Method()),
}


def dense_condition(solution):
    matrix = solution.matrix.toarray()
    root = np.sqrt(matrix.diagonal())
    values = np.linalg.eigvalsh(matrix / root / root[:, None])
    return values[-1] / values[0]


@pytest.mark.parametrize("linear_solver", ["direct", "iterative"])
@pytest.mark.parametrize("name", HARD)
def test_the_condition_number_is_that_of_the_dense_matrix(name, linear_solver):
    spec, problem, method = HARD[name]
    solution = solve(spec.build(), problem, method, linear_solver=linear_solver)
    assert solution.condition == pytest.approx(dense_condition(solution), rel=0.005)


def test_an_empty_matrix_has_no_condition_number_and_a_hopeless_one_a_note():
    assert solve(MeshSpec("quads", 1).build(), SOURCE, Method("edg", 0)).condition is None
    island = Region(where="abs(x - 0.5) < 0.25 and abs(y - 0.5) < 0.25", conductivity="1e13")
    summary = summarize(solve(MeshSpec(n=4).build(), Problem(f="1", region=[island])), condition=True)
    assert summary.condition > 1e13 and "order of magnitude" in summary.notes[-1]
