"""A matrix that is kept as its cells' matrices does what SciPy does with the one that NumPy assembles."""

from contextlib import closing

import numpy as np
import pytest
from scipy.sparse import random_array
from scipy.sparse.linalg import spsolve

from solver import Boundary, MeshSpec, Method, Problem, solve
from solver.linear import bands, choice, jacobi
from solver.linear.large import Cholesky, cholesky, placement
from solver.support import forcing_kernels, silent
from tests.solver.problems import kershaw

PROBLEM = Problem(f="1", c="1 + x*y", boundary=[Boundary(group="left", robin="2")])


@pytest.fixture(scope="module", params=[("voronoi", 9, "hdg"), ("triangles", 7, "edg"), ("voronoi3d", 3, "edg")])
def system(request):
    kind, n, name = request.param
    mesh, matrices = MeshSpec(kind, n).build(), []
    for compiled in (True, False):
        with forcing_kernels(compiled):
            matrices.append(solve(mesh, PROBLEM, Method(name)).system.matrix)
    return mesh, *matrices, np.random.default_rng(1).standard_normal(matrices[0].shape[0])


def close(found, expected):
    return abs(found - expected).max() < 1e-10 * abs(expected).max()


@pytest.mark.parametrize("cores", [1, 2, 7])
def test_products_are_the_same_on_any_number_of_cores(system, cores, monkeypatch):
    monkeypatch.setattr(bands, "CORES", cores)
    monkeypatch.setattr(bands, "_LEAST_ENTRIES", 1)
    _, matrix, expected, vector = system
    prolongation = random_array((len(vector), 20), density=0.05, format="csr", random_state=2)
    with closing(bands.in_bands(matrix)) as banded:
        assert len(banded.rows) == cores
        assert close(banded @ vector, expected @ vector)
        add_image, coarse = banded.galerkin(prolongation)
        add_image(vector[:20], image := vector.copy())
    assert close(image, vector + expected @ prolongation @ vector[:20])
    assert close(coarse.tocsr(), prolongation.T @ expected @ prolongation)
    assert close(matrix.diagonal(), expected.diagonal())


def test_diagonal_blocks_are_those_of_the_assembled_matrix(system):
    _, matrix, expected, vector = system
    blocks = np.array_split(np.arange(len(vector)), len(vector) // 5)
    rows = [block for block in blocks for _ in block]
    found = matrix.block_entries(np.array([row[0] for row in rows]), np.cumsum([0, *map(len, rows)]))
    assert close(found, np.concatenate([expected[block][:, block].toarray().ravel() for block in blocks]))


@pytest.mark.parametrize("shared_from", [0, np.inf])
def test_cholesky_solves_on_one_thread_or_on_all(system, shared_from, monkeypatch):
    monkeypatch.setattr(cholesky, "_SHARED_ENTRIES", shared_from)
    monkeypatch.setattr(cholesky, "CORES", 8)
    mesh, matrix, expected, vector = system
    inverse = Cholesky.planned(matrix, mesh)
    inverse.factorise(silent)
    assert close(inverse(vector), spsolve(expected, vector))


def test_a_rough_factor_is_symmetric_and_right_to_a_few_digits(system):
    mesh, matrix, expected, vector = system
    inverse = Cholesky.planned(matrix, mesh)
    inverse.factorise(silent, rough=True)
    exact, other = spsolve(expected, vector), np.cos(np.arange(len(vector)))
    assert np.linalg.norm(inverse(vector) - exact) < 1e-4 * np.linalg.norm(exact)
    assert abs(other @ inverse(vector) - vector @ inverse(other)) < 1e-11 * (abs(other) @ abs(exact))


@pytest.mark.parametrize("conductivity", ["1e-100", "1e-30", "1e30", "1e100"])
def test_multigrid_is_as_quick_and_exact_beyond_the_range_of_single_precision(conductivity):
    mesh, method = MeshSpec("voronoi", 12).build(), Method("hdg", penalty="material")
    with forcing_kernels(True):
        usual, extreme = (
            solve(mesh, Problem(exact="x*y", conductivity=each), method, linear_solver="iterative")
            for each in ("1", conductivity)
        )
    assert 0 < extreme.linear.iterations <= usual.linear.iterations + 1
    assert extreme.errors.relative_u < 1e-9


def test_a_bent_grid_is_dissected_about_as_well_as_a_straight_one():
    straight, bent = MeshSpec("quads", 96).build(), kershaw(96)
    with forcing_kernels(True):
        matrix = solve(straight, Problem(f="1"), Method("edg", 0)).system.matrix
    by_boxes = Cholesky(matrix, *next(placement.placements(bent))).bytes
    assert Cholesky.planned(matrix, bent).bytes < 1.15 * Cholesky.planned(matrix, straight).bytes < by_boxes


def test_multigrid_on_trial_gives_way_early_and_without_a_warning(monkeypatch):
    monkeypatch.setattr(choice, "_PLANE_BYTES", 0)
    stages = []
    with forcing_kernels(True):
        solution = solve(kershaw(48), Problem(f="1"), Method("hdg"), progress=lambda stage, _: stages.append(stage))
    assert 0 < stages.count("Solving") < 20
    assert (solution.linear.solver, solution.notes) == ("direct", ())
    assert solution.linear.residual < 1e-9


@pytest.mark.parametrize("compiled", [False, True])
def test_smoothing_the_nodes_of_a_face_together_saves_iterations(compiled, monkeypatch):
    mesh, steps = MeshSpec("voronoi3d", 3).build(), []
    for largest in (jacobi._LARGEST_BLOCK, 1):
        monkeypatch.setattr(jacobi, "_LARGEST_BLOCK", largest)
        with forcing_kernels(compiled):
            steps.append(solve(mesh, Problem(f="1"), Method("edg", 2), linear_solver="iterative").linear.iterations)
    assert 0 < steps[0] < 0.85 * steps[1]
