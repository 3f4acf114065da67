"""Where a mesh's layers are hardly coupled, multigrid solves on each layer as a whole."""

import numpy as np
import pytest
from scipy.linalg import eigh
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import eigsh, spsolve

from solver import Boundary, Cancelled, Domain, Mesh, MeshSpec, Method, Problem, Region, solve
from solver.linear import choice, multigrid
from solver.linear.large import planned_layers
from solver.support import forcing_kernels, silent


def conducting(*along_axes):
    return np.diag(along_axes).astype(str).tolist()


def stretched(kind, n, factor):
    grid = MeshSpec(kind, n).build()
    return Mesh.from_polyhedra(grid.points * (1, 1, factor), grid.faces.take(grid.cells.values), grid.cells.rows)


def iterated(mesh, problem, name, **options):
    with forcing_kernels(True):
        return solve(mesh, problem, Method(name), linear_solver="iterative", **options)


@pytest.mark.parametrize(
    ("kind", "name", "conductivities", "count"),
    [
        ("hexahedra", "edg", (1, 1, 1e-4), 3),
        ("tetrahedra", "hdg", (1, 1e-4, 1), 3),
        ("hexahedra", "hdg", (1e-4, 1e-4, 1), 9),
        ("tetrahedra", "hdg", (1, 1e-4, 1e-4), 18),
    ],
)
def test_the_factor_inverts_one_diagonal_block_for_each_layer_or_column(kind, name, conductivities, count):
    mesh = MeshSpec(kind, 3).build()
    solution = iterated(mesh, Problem(f="1", conductivity=conducting(*conductivities)), name)
    layers, matrix = planned_layers(solution.system.matrix, mesh), solution.matrix.toarray()
    layers.plan.factorise(silent)
    inverse = np.array([layers.plan(unit) for unit in np.eye(len(matrix))])
    found, labels = connected_components(inverse != 0)
    assert found == count
    blocks = np.where(labels[:, None] == labels, matrix, 0)
    assert np.abs(blocks @ inverse - np.eye(len(matrix))).max() < 1e-8
    assert eigh(matrix, blocks, eigvals_only=True)[-1] < layers.meeting


@pytest.mark.parametrize("name", ["edg", "hdg"])
@pytest.mark.parametrize("kind", ["hexahedra", "tetrahedra"])
def test_strata_in_si_units_take_fewer_iterations_and_give_the_direct_answer(kind, name, monkeypatch):
    monkeypatch.setattr(multigrid, "_LAYER_PRODUCTS", np.inf)
    monkeypatch.setattr(choice, "_LEAST_STEPS", 1500)
    mesh = MeshSpec(kind, 6, domain=Domain(size=(600, 600), height=600, origin=(4e5, 5e6))).build()
    problem = Problem(
        f="1e-12",
        g="2e7",
        conductivity=conducting(1e-10, 1e-10, 1e-13),
        region=[Region(where="z > 200 and z < 400", conductivity=conducting(1e-13, 2e-13, 1e-16))],
        boundary=[Boundary(where="x > 400001", flux="0")],
    )
    layered = iterated(mesh, problem, name)
    monkeypatch.setattr(multigrid, "_LAYER_PRODUCTS", 0)
    assert 0 < layered.linear.iterations < iterated(mesh, problem, name).linear.iterations / 3
    expected = spsolve(layered.matrix.tocsc(), layered.system.rhs)
    found = layered.skeleton.values[: len(expected)] - 2e7 * layered.skeleton.space.one[: len(expected)]
    assert np.abs(found - expected).max() < 1e-7 * np.abs(expected).max()


def test_a_quadratic_is_exact_and_the_condition_number_right_on_layers(monkeypatch):
    monkeypatch.setattr(multigrid, "_LAYER_PRODUCTS", np.inf)
    problem = Problem(exact="x*z + y^2 - z^2", conductivity=conducting(400, 400, 0.04))
    solution = iterated(MeshSpec("hexahedra", 4).build(), problem, "hdg")
    assert 0 < solution.linear.iterations < 16
    assert solution.errors.relative_u < 1e-8
    root = np.sqrt(solution.matrix.diagonal())
    scaled = solution.matrix.multiply(1 / np.outer(root, root)).tocsc()
    assert solution.condition == pytest.approx(eigsh(scaled, 1)[0][0] / eigsh(scaled, 1, sigma=0)[0][0], rel=1e-2)


@pytest.mark.parametrize("name", ["edg", "hdg"])
@pytest.mark.parametrize("stretch", [0.02, 50])
def test_stretched_cells_of_copper_take_fewer_iterations_and_give_a_quadratic(stretch, name, monkeypatch):
    monkeypatch.setattr(multigrid, "_LAYER_PRODUCTS", np.inf)
    monkeypatch.setattr(choice, "_LEAST_STEPS", 1500)
    mesh, problem = stretched("tetrahedra", 5, stretch), Problem(exact="x*z + y^2 - z^2", conductivity="400")
    layered = iterated(mesh, problem, name)
    monkeypatch.setattr(multigrid, "_LAYER_PRODUCTS", 0)
    assert 0 < layered.linear.iterations < iterated(mesh, problem, name).linear.iterations / 2
    assert layered.errors.relative_u < 1e-8


@pytest.mark.parametrize(
    ("kind", "stretch", "conductivity"),
    [("voronoi3d", 1, "400"), ("hexahedra", 1, conducting(1, 2, 0.5)), ("hexahedra", 0.01, conducting(1, 1, 1e-4))],
)
def test_cells_that_conduct_alike_in_all_directions_make_no_layers(kind, stretch, conductivity):
    mesh = stretched(kind, 3, stretch)
    solution = iterated(mesh, Problem(f="1", conductivity=conductivity), "hdg")
    assert planned_layers(solution.system.matrix, mesh) is None


def test_edg_gets_no_columns_of_hexahedra_that_their_penalty_locks_together():
    mesh, problem = MeshSpec("hexahedra", 3).build(), Problem(f="1", conductivity=conducting(1e4, 1, 1))
    edg, hdg = (planned_layers(iterated(mesh, problem, name).system.matrix, mesh) for name in ("edg", "hdg"))
    assert (edg, hdg.meeting) == (None, 3)


def test_layers_are_factorised_with_cancel_heard(monkeypatch):
    def cancel(stage, fraction):
        if stage == "Preparing multigrid" and fraction > 0:
            raise Cancelled

    monkeypatch.setattr(multigrid, "_LAYER_PRODUCTS", np.inf)
    monkeypatch.setattr(multigrid, "Jacobi", None)  # which would report next
    with pytest.raises(Cancelled):
        iterated(MeshSpec("hexahedra", 3).build(), Problem(f="1", c=conducting(1, 1, 1e4)), "hdg", progress=cancel)
