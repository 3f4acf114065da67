"""The compiled kernels give what NumPy and SciPy give."""

import gc
import os
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import solver.compiled
from solver import Boundary, Cancelled, Domain, InputError, Mesh, MeshSpec, Method, Problem, Region, solve
from solver.linear.direct import Direct
from solver.mesh.generators import voronoi
from solver.mesh.generators.delaunay import delaunay
from solver.runs.warm_up import load_kernels
from solver.support import kernels
from solver.support.kernels import forcing_kernels, use_kernels
from solver.support.progress import silent
from tests.solver.problems import KINDS_2D, KINDS_3D, METHODS, TENSORS, kershaw, polynomial_problem, sine_problem


def both_ways(*arguments, **options):
    solutions = []
    for compiled in (False, True):
        with forcing_kernels(compiled):
            solutions.append(solve(*arguments, **options))
    return solutions


def assert_alike(plain, compiled, tolerance=1e-9):
    assert (compiled.nonzeros, compiled.notes) == (plain.nonzeros, plain.notes)
    assert abs(compiled.matrix - plain.matrix).max() < tolerance * abs(plain.matrix).max()
    for name in ("u", "sigma"):
        expected, found = (getattr(each, name)(plain.mesh.cell_centroids) for each in (plain, compiled))
        assert np.abs(found - expected).max() < tolerance * np.abs(expected).max()
    assert compiled.integral_u == pytest.approx(plain.integral_u, rel=tolerance, abs=1e-14)
    size = max(map(abs, plain.balance.parts.values()))
    assert compiled.balance.parts == pytest.approx(plain.balance.parts, abs=tolerance * size)


def test_kernels_agree_with_numpy_on_every_kind_of_cell_method_and_degree():
    random = np.random.default_rng(5)
    for kind in (*KINDS_2D, *KINDS_3D):
        mesh = MeshSpec(kind, 7 if kind in KINDS_2D else 2, distortion=0.2).build()
        problem = Problem(
            f="1 + x*y",
            g="sin(x + y)",
            conductivity="400 + 100x",
            region=[Region(where="x < 0.5", c=TENSORS[mesh.dim])],
            boundary=[Boundary(group="left", robin="2", flux="y")],
        )
        for name in METHODS:
            method = Method(name, int(random.integers(name == "edg-equal", 4 if mesh.dim == 2 else 3)))
            assert_alike(*both_ways(mesh, problem, method, linear_solver=random.choice(["direct", "iterative"])), 1e-7)
        with forcing_kernels(True):
            assert solve(mesh, polynomial_problem(mesh.dim, 2)).errors.relative_u < 1e-11


def test_kernels_agree_where_only_fluxes_are_given_on_separate_pieces():
    grid = MeshSpec("triangles", 12).build()
    mesh = Mesh.from_polygons(
        grid.points, grid.cell_vertices.take(np.flatnonzero(abs(grid.cell_centroids[:, 0] - 0.5) > 0.25))
    )
    problem = Problem(exact="exp(x*y)", boundary=[Boundary(where="x > 0.5", flux="exact")])
    assert_alike(*both_ways(mesh, problem))
    with forcing_kernels(True):
        assert solve(MeshSpec("quads", 1).build(), Problem(exact="x*y")).errors.u < 1e-14


def test_cholesky_can_be_cancelled_and_leaves_an_indefinite_matrix_to_lu():
    def cancel(stage, fraction):
        if stage == "Factorising" and fraction > 0.2:
            raise Cancelled

    mesh = MeshSpec("voronoi", 20).build()
    with forcing_kernels(True):
        with pytest.raises(Cancelled):
            solve(mesh, sine_problem(2), progress=cancel)
        solution = solve(mesh, sine_problem(2))
        matrix, rhs = solution.system.matrix, solution.rhs
        matrix.bundles.entries[: len(matrix.bundles.entries) // 2] *= -0.3
        values = Direct(matrix, mesh).with_inverse(lambda solve, _: solve(rhs), silent)
    assert matrix.tocsr().diagonal().min() < 0
    assert matrix.tocsr() @ values == pytest.approx(solution.rhs, abs=1e-9)


def test_nobody_waits_for_the_compiler(monkeypatch, tmp_path):
    started = []
    monkeypatch.delenv("EDG_COMPILE")
    monkeypatch.setattr(kernels, "_stamp", lambda: tmp_path / "stamp")
    monkeypatch.setattr(kernels, "_compile_apart", lambda: started.append(True))
    assert (use_kernels(1e4), started) == (False, [])
    assert (use_kernels(1e7), started) == (False, [True])
    kernels.mark_compiled()
    assert (use_kernels(1e4), use_kernels(1e7), started) == (False, True, [True])
    monkeypatch.setenv("EDG_COMPILE", "nevr")
    with pytest.raises(InputError, match="Did you mean 'never'"):
        use_kernels(1e7)


def test_programs_that_start_together_share_one_compiler(monkeypatch, tmp_path):
    started, folder, new_program = [], tmp_path / "cache", kernels._compile_apart.__wrapped__
    monkeypatch.setattr(kernels, "kernel_folder", lambda: folder)
    monkeypatch.setattr(kernels, "start_python", lambda *arguments, **_: started.append(arguments))
    for _ in range(3):
        new_program()
    assert len(started) == 1
    os.utime(folder / "compiling", (0, 0))
    new_program()
    assert len(started) == 2
    folder = folder / "compiling" / "below a file"
    new_program()
    assert len(started) == 2


@pytest.mark.parametrize("compiled", [False, True])
def test_a_cell_that_is_singular_to_rounding_is_refused(compiled):
    """The penalty underflows to zero, and at k = 0 nothing else holds u_h."""
    mesh = MeshSpec("voronoi", 3, domain=Domain(size=(1e6, 1e6))).build()
    with forcing_kernels(compiled), pytest.raises(InputError, match="singular to rounding"):
        solve(mesh, Problem(f="1"), Method("edg", 0, penalty="cell", penalty_factor=5e-324))


@given(
    st.sampled_from([*KINDS_2D, *KINDS_3D]),
    st.sampled_from(["edg", "hdg", "hdg-reduced"]),
    st.integers(0, 2),
    st.sampled_from([1e-6, 1.0, 1e4]),
    st.sampled_from([1e-12, 1.0, 400.0]),
)
def test_the_kernels_recover_a_polynomial_in_any_units(kind, name, k, length, conductivity):
    dim = 2 if kind in KINDS_2D else 3
    domain = Domain(size=(2 * length, length), **({"height": length} if dim == 3 else {}))
    mesh, slopes = MeshSpec(kind, 3 if dim == 2 else 2, domain=domain).build(), np.array([1, -2, 3][:dim]) / length
    linear = " + ".join(f"({slope})*{axis}" for slope, axis in zip(slopes, "xyz", strict=False))
    problem = Problem(exact=f"(1 + {linear})^{k + 1}", conductivity=str(conductivity))
    with forcing_kernels(True):
        solution = solve(mesh, problem, Method(name, k, penalty="material"))
    points = (mesh.cell_centroids + mesh.points[mesh.cell_corners]) / 2
    base = 1 + points @ slopes
    for found, expected in (
        (solution.u, base ** (k + 1)),
        (solution.sigma, conductivity * (k + 1) * base[:, None] ** k * slopes),
    ):
        assert np.abs(found(points, np.arange(mesh.n_cells)) - expected).max() < 1e-9 * np.abs(expected).max()


@pytest.mark.parametrize(
    "domain", [Domain(), Domain(shape="lshape"), Domain(shape="annulus"), Domain(size=(3e-4, 1e-4), origin=(1, 2))]
)
def test_the_kernels_give_the_same_voronoi_mesh(domain, monkeypatch):
    monkeypatch.setattr(voronoi, "MANY_SEEDS", 1)
    meshes = []
    for compiled in (False, True):
        with forcing_kernels(compiled):
            meshes.append(MeshSpec("voronoi", 24, domain=domain, seed=3).build())
    assert np.array_equal(*(mesh.cell_vertices.values for mesh in meshes))
    assert np.abs(meshes[0].points - meshes[1].points).max() < 1e-8 * meshes[0].h


def test_no_solve_compiles_what_loading_the_kernels_has_not():
    load_kernels()
    dispatchers = [each for each in vars(solver.compiled).values() if hasattr(each, "signatures")]
    both_precisions = {"factorise_parts", "substitute_forwards", "substitute_backwards"}
    expected = [1 + (each.__name__ in both_precisions) for each in dispatchers]
    assert [len(each.signatures) for each in dispatchers] == expected
    with forcing_kernels(True):
        for mesh in (MeshSpec("voronoi3d", 2).build(), kershaw(8)):
            for linear_solver in ("direct", "iterative"):
                solution = solve(mesh, Problem(f="1"), Method("edg", 2), linear_solver=linear_solver)
                assert solution.condition > 1
                assert solution.matrix.nnz == solution.nonzeros
    assert [len(each.signatures) for each in dispatchers] == expected


def test_a_part_in_si_units_has_the_same_numbers_both_ways_and_after_pickling():
    mesh = MeshSpec("voronoi3d", 3, domain=Domain(size=(2e-5, 1e-5), height=1e-5, origin=(0.1, 0.2))).build()
    problem = Problem(
        f="1e15", g="293.15", conductivity="400", region=[Region(where="x < 0.10001", conductivity="0.2")]
    )
    plain, compiled = both_ways(mesh, problem, linear_solver="iterative")
    assert_alike(plain, compiled, 1e-7)
    assert compiled.condition == pytest.approx(plain.condition, rel=1e-2)
    copied = pickle.loads(pickle.dumps(compiled.system))
    assert np.array_equal(copied.matrix @ plain.rhs, compiled.system.matrix @ plain.rhs)


@given(st.integers(0, 2**32), st.integers(1, 300), st.sampled_from([1e-6, 1.0, 1e5]), st.sampled_from([1, 30]))
def test_the_kernel_triangulates_as_qhull_does(seed, count, size, aspect):
    bounds = size * np.array([(3.0, 5.0), (3.0 + aspect, 6.0)])
    points = np.random.default_rng(seed).uniform(*bounds, (count, 2))
    found, expected = (delaunay(points, bounds, compiled) for compiled in (True, False))
    assert set(map(frozenset, found.simplices.tolist())) == set(map(frozenset, expected.simplices.tolist()))
    for corners, neighbours in zip(found.simplices.tolist(), found.neighbours, strict=True):
        for corner, neighbour in zip(corners, neighbours, strict=True):
            shared = set(corners) - {corner}
            assert shared < set(found.simplices[neighbour]) if neighbour >= 0 else min(shared) >= count


@pytest.mark.parametrize("linear_solver", ["direct", "iterative"])
@pytest.mark.parametrize("compiled", [False, True])
def test_a_solve_frees_its_memory_without_the_collector_of_cycles(compiled, linear_solver):
    def run():
        with forcing_kernels(compiled):
            solution = solve(MeshSpec("voronoi", 8).build(), Problem(exact="x*y"), linear_solver=linear_solver)
        assert min(solution.error_bound + 1, solution.condition) >= 1

    run()
    gc.collect()
    gc.set_debug(gc.DEBUG_SAVEALL)
    try:
        run()
        gc.collect()
        assert [each for each in gc.garbage if type(each).__module__.startswith("solver")] == []
    finally:
        gc.set_debug(0)
        gc.garbage.clear()
