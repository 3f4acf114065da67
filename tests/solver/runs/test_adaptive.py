"""Marking, the limits of an adaptive run, and the ways in which it ends."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import (
    Boundary,
    Cancelled,
    Domain,
    InputError,
    Mesh,
    MeshSpec,
    Method,
    Problem,
    Region,
    adapt,
    refine_cells,
    solve,
)
from solver.mesh.editing import refine_fitted
from solver.runs.marking import mark
from solver.runs.solving import solve_as_decided

L_SHAPE, LOAD = MeshSpec("quads", 4, Domain(shape="lshape")), Problem(f="1")


def test_marking_takes_the_fewest_cells_that_hold_three_fifths():
    assert mark(np.sqrt([1, 50, 4, 30, 15])).tolist() == [1, 3]
    assert mark([0.0, 0.0]).tolist() == []


@given(st.lists(st.sampled_from([0.5, 1.0, 2.0, 3.0]), min_size=1, max_size=30), st.integers(0, 99))
def test_rounding_does_not_change_the_marks(sizes, seed):
    sizes = np.array(sizes)
    marked = mark(sizes)
    assert np.square(sizes[marked]).sum() >= 0.6 * np.square(sizes).sum() - 1e-6
    assert mark(1e-200 * sizes * np.random.default_rng(seed).normal(1, 1e-12, len(sizes))).tolist() == marked.tolist()


@pytest.mark.parametrize("kind", ["triangles", "quads", "voronoi"])
def test_a_run_repeats_when_rounding_differs(kind):
    mesh = replace(L_SHAPE, kind=kind).build()
    shaken = Mesh.from_polygons(
        mesh.points * np.random.default_rng(0).normal(1, 1e-15, mesh.points.shape), mesh.cell_vertices
    )
    first, second = ([step.marked.tolist() for step in adapt(start, LOAD, steps=3)] for start in (mesh, shaken))
    assert first == second


def test_a_run_ends_with_the_first_mesh_that_reaches_a_limit():
    steps = list(adapt(L_SHAPE, LOAD, tolerance=0.04))
    *before, last = (step.summaries[0] for step in steps)
    assert last.relative_error_bound <= 0.04 < min(row.relative_error_bound for row in before)
    assert [(step.step, step.last, step.shortfall) for step in steps[-2:]] == [
        (len(before) - 1, False, None),
        (len(before), True, None),
    ]
    assert [step.step for step in adapt(L_SHAPE, LOAD, max_unknowns=before[1].unknowns + 1)] == [0, 1, 2]
    *_, short = adapt(L_SHAPE, LOAD, steps=1, tolerance=0.04)
    assert short.step == 1 and "limit on steps" in short.shortfall and "above the tolerance 0.04" in short.shortfall


def test_other_methods_follow_the_first_ones_meshes():
    alone = list(adapt(L_SHAPE, LOAD, steps=2))
    both = list(adapt(L_SHAPE, LOAD, [Method(), Method("hdg", 0)], steps=2))
    assert np.array_equal(both[2].mesh.points, alone[2].mesh.points)
    assert np.array_equal(both[2].mesh.points, refine_cells(both[1].mesh, both[1].marked).points)
    assert [(s.method.name, s.mesh) for s in both[2].solutions] == [("edg", both[2].mesh), ("hdg", both[2].mesh)]


def test_a_cancelled_run_resumes_on_the_same_meshes_and_penalty():
    problem, kept = Problem(f="1", conductivity="400"), []

    def cancel(stage, fraction):
        if stage.startswith("Step 2"):
            raise Cancelled

    with pytest.raises(Cancelled):
        kept.extend(adapt(L_SHAPE, problem, steps=3, progress=cancel))
    resumed = list(adapt(replace(kept[-1], solutions=()), problem, Method(), steps=3))
    assert [step.step for step in kept + resumed] == [0, 1, 2, 3]
    assert {step.summaries[0].penalty for step in kept + resumed} == {"material"}
    assert np.array_equal(resumed[-1].mesh.points, list(adapt(L_SHAPE, problem, steps=3))[-1].mesh.points)
    assert list(adapt(resumed[-1], problem, steps=3)) == []


def test_a_source_that_quadrature_misses_is_found():
    problem = Problem(g="x", f="exp(-((x - 0.3)^2 + (y - 0.4)^2) / 2e-6) / (2e-6 pi)")
    *_, last = adapt(MeshSpec("quads", 4), problem, tolerance=0.1)
    assert last.shortfall is None
    assert last.summaries[0].source == pytest.approx(1, rel=0.01)


@pytest.mark.parametrize(
    ("start", "problem", "reason"),
    [
        (MeshSpec("quads", 2), Problem(exact="x^2 - y"), "rounding"),
        (MeshSpec("quads", 2), Problem(boundary=[Boundary(where="y > 0.999", value="1")]), "stopped falling"),
        (Mesh.from_polygons(1e10 + np.array([[0, 0], [1, 0], [1, 1], [0, 1]]), [range(4)]), LOAD, "too small"),
    ],
)
def test_a_tolerance_out_of_reach_ends_with_a_message_and_a_result(start, problem, reason):
    *_, last = adapt(start, problem, tolerance=1e-18)
    assert last.last and reason in last.shortfall and last.solutions


def test_a_mesh_too_large_for_the_memory_leaves_the_last_result(monkeypatch):
    def in_little_memory(mesh, *arguments, **options):
        if mesh.n_cells > 40:
            raise MemoryError
        return solve_as_decided(mesh, *arguments, **options)

    monkeypatch.setattr("solver.runs.adaptive.solve_as_decided", in_little_memory)
    *_, last = adapt(L_SHAPE, LOAD, tolerance=1e-6)
    assert last.mesh.n_cells <= 40 and "memory ran out" in last.shortfall


@pytest.mark.parametrize(
    "limits", [{}, {"steps": -1}, {"steps": 1.5}, {"tolerance": 0}, {"tolerance": float("nan")}, {"max_unknowns": True}]
)
def test_bad_limits_are_refused_at_once(limits):
    with pytest.raises(InputError) as caught:
        adapt(L_SHAPE, LOAD, **limits)
    assert caught.value.key == ".".join(["adapt", *limits])


def cylinder_in_a_field(conductivity):
    """The textbook potential round a cylinder of radius 0.3 that conducts ten times as well as what surrounds it."""
    r2 = "((x - 0.5)^2 + (y - 0.5)^2)"
    exact = f"(x - 0.5) * where({r2} < 0.09, 2/11, 1 - 9/11 * 0.09 / {r2})"
    return Problem(f="0", exact=exact, region=[Region(where=f"{r2} < 0.09", conductivity=conductivity)])


@pytest.mark.parametrize("kind", ["triangles", "voronoi"])
def test_refining_a_fitted_mesh_brings_its_chords_nearer_to_the_curve(kind):
    first, *_, last = adapt(MeshSpec(kind, 8, fit=True), cylinder_in_a_field("10"), steps=4)
    mesh = last.mesh
    disc = mesh.cell_measures[np.hypot(*(mesh.cell_centroids - 0.5).T) < 0.3].sum()
    assert disc == pytest.approx(np.pi * 0.09, rel=2e-3)
    assert last.summaries[0].error_u < first.summaries[0].error_u / 10
    assert (mesh.cell_diameters**2 / mesh.cell_measures).max() < 200


def test_groups_named_after_the_fit_outlast_refinement():
    problem = cylinder_in_a_field("10")
    mesh = MeshSpec("quads", 4, fit=True).build(problem=problem)
    mesh = mesh.named(regions={"low": np.flatnonzero(mesh.cell_centroids[:, 1] < 0.5)})
    *_, last = adapt(mesh, problem, steps=2)
    assert last.mesh.cell_measures[last.mesh.regions["low"]].sum() == pytest.approx(0.5)


@pytest.mark.parametrize(("conductivity", "jumps"), [("10", False), ("9", True)])
def test_an_exact_solution_is_checked_across_the_curve_and_not_its_chords(conductivity, jumps):
    problem = cylinder_in_a_field(conductivity)
    notes = solve(MeshSpec("voronoi", 8, fit=True).build(problem=problem), problem).notes
    assert any("σ·n jumps" in note for note in notes) == jumps


def test_uniform_refinement_of_a_fitted_mesh_follows_the_curve_to_second_order():
    problem = cylinder_in_a_field("10")
    mesh = MeshSpec("quads", 8, fit=True).build(problem=problem)
    for _ in range(2):
        mesh = refine_fitted(mesh, problem)
    disc = mesh.cell_measures[np.hypot(*(mesh.cell_centroids - 0.5).T) < 0.3].sum()
    # Chords of length s lose (s / r)² / 6 of a disc, and here none is longer than a diagonal, √2 / 32.
    assert 0 < 1 - disc / (np.pi * 0.09) < (2**0.5 / 32 / 0.3) ** 2 / 6
