"""The iterative path gives the direct solver's answer, or hands over to it and says so."""

import threading

import numpy as np
import pytest
import scipy.sparse.linalg
from scipy.sparse.linalg import spsolve

import solver.linear.choice
from solver import InputError, MeshSpec, Method, Problem, Region, solve
from solver.linear import condition_number
from solver.linear.coarse_space import coarse_space
from tests.solver.problems import METHODS, kershaw, sine_problem


def inclusion(c):
    return Problem(f="1", g="x", region=[Region(where="abs(x - 0.5) < 0.25 and abs(y - 0.5) < 0.25", c=c)])


HARD = {
    "kershaw": lambda: (kershaw(24), sine_problem(2)),
    "tiny faces": lambda: (MeshSpec("voronoi3d", 4, lloyd=0).build(), sine_problem(3)),
    "insulator": lambda: (MeshSpec("voronoi", 20).build(), inclusion("1e6")),
    "conductor": lambda: (MeshSpec("voronoi", 20).build(), inclusion("1e-6")),
    "anisotropy": lambda: (kershaw(24), Problem(f="1", conductivity=[["5000.5", "4999.5"], ["4999.5", "5000.5"]])),
}


@pytest.mark.parametrize("name", ["edg", "hdg"])
@pytest.mark.parametrize("case", HARD)
def test_the_iterative_path_reaches_the_direct_answer_on_hard_cases(case, name, monkeypatch):
    monkeypatch.setattr(solver.linear.choice, "_LEAST_STEPS", 1500)
    mesh, problem = HARD[case]()
    direct, iterative = (solve(mesh, problem, Method(name), linear_solver=way) for way in ("direct", "iterative"))
    u = direct.u(mesh.cell_centroids)
    assert np.abs(iterative.u(mesh.cell_centroids) - u).max() < 1e-7 * np.abs(u).max()
    assert iterative.linear.solver == "multigrid CG" or "direct solver was used" in iterative.notes[-1]


def test_a_small_hard_system_in_the_plane_is_factorised_at_once():
    solution = solve(kershaw(72), HARD["anisotropy"]()[1], Method("hdg"))
    assert (solution.unknowns, solution.linear.solver, solution.notes) == (3 * 2 * 72 * 71, "direct", ())


@pytest.mark.parametrize("name", METHODS)
def test_iterations_do_not_grow_with_the_mesh(name):
    for n in (16, 48):
        solution = solve(MeshSpec("triangles", n).build(), sine_problem(2), Method(name), linear_solver="iterative")
        assert solution.linear.solver == "multigrid CG"
        assert 0 < solution.linear.iterations < 30
        assert solution.linear.residual < 1e-8


def test_the_exposed_system_is_symmetric_and_gives_the_trace():
    solution = solve(MeshSpec("voronoi", 64).build(), sine_problem(2), linear_solver="iterative")
    assert solution.linear.solver == "multigrid CG"
    assert abs(solution.matrix - solution.matrix.T).max() < 1e-12
    expected = spsolve(solution.matrix.tocsc(), solution.rhs)
    assert solution.skeleton.values[: solution.unknowns] == pytest.approx(expected, abs=1e-9)


def test_an_iteration_that_does_not_converge_is_never_returned(monkeypatch):
    monkeypatch.setattr(solver.linear.choice, "_MOST_STEPS", 3)
    mesh, problem = MeshSpec("triangles", 8).build(), Problem(exact="x*y")
    solution = solve(mesh, problem, linear_solver="iterative")
    assert solution.linear.solver == "direct"
    assert "did not converge in 3 iterations" in solution.notes[-1]
    assert solution.errors.u < 1e-13
    monkeypatch.setattr(solver.linear.choice, "available_memory", lambda: 0)
    with pytest.raises(InputError, match="did not converge"):
        solve(mesh, problem, linear_solver="iterative")


def test_nonzeros_count_the_pairs_of_unknowns_that_share_a_cell():
    """At k = 0 the unknowns are the 3 × 3 inner vertices, with 12 + 4 edges between them."""
    assert solve(MeshSpec("triangles", 4).build(), Problem(f="1"), Method("edg", 0)).nonzeros == 9 + 2 * 16


@pytest.mark.parametrize("name", ["edg", "hdg"])
def test_one_cell_has_no_unknowns_and_is_still_solved(name):
    solution = solve(MeshSpec("quads", 1).build(), Problem(exact="x*y"), Method(name))
    assert solution.unknowns == 0
    assert solution.errors.u < 1e-14


def test_a_checkerboard_in_space_takes_no_more_iterations_than_twice_a_plain_problem():
    mesh = MeshSpec("hexahedra", 8).build()
    board = Problem(f="1", region=[Region(where="sin(4*pi*x) * sin(4*pi*y) * sin(4*pi*z) > 0", c="1e-6")])
    plain, hard = (solve(mesh, each, Method("hdg"), linear_solver="iterative") for each in (Problem(f="1"), board))
    assert 0 < hard.linear.iterations <= 2 * plain.linear.iterations
    direct = solve(mesh, board, Method("hdg"), linear_solver="direct").u(mesh.cell_centroids)
    assert hard.u(mesh.cell_centroids) == pytest.approx(direct, abs=1e-7 * direct.max())


def test_one_anisotropic_material_has_one_coarse_function_for_each_inner_vertex():
    mesh = MeshSpec("hexahedra", 4).build()
    problem = Problem(f="1", conductivity=[["1e4", "0", "0"], ["0", "1", "0"], ["0", "0", "1"]])
    solution = solve(mesh, problem, Method("hdg"))
    facets = mesh.facets.of_face.take(mesh.boundary_faces).values
    assert coarse_space(solution.skeleton.space, solution.matrix.diagonal(), facets).shape[1] == 3**3


@pytest.mark.parametrize("work", ["solve", "condition number"])
def test_superlus_factors_end_on_the_thread_that_made_them(work, monkeypatch):
    """Anywhere else SciPy would keep their memory for good."""
    threads, splu = [], scipy.sparse.linalg.splu

    class Watched:
        def __init__(self, *arguments, **options):
            self.solve, self.maker = splu(*arguments, **options).solve, threading.current_thread()

        def __del__(self):
            threads.append((self.maker, threading.current_thread()))

    mesh = MeshSpec("triangles", 4).build()
    solution = solve(mesh, Problem(f="1"))
    monkeypatch.setattr(scipy.sparse.linalg, "splu", Watched)
    if work == "solve":
        solve(mesh, Problem(f="1"), progress=lambda *_: None)
    else:
        condition_number(solution.matrix, solution.skeleton.space, np.empty(0, int), 0, lambda *_: None)
    ((maker, ender),) = threads
    assert maker is ender is not threading.current_thread()
