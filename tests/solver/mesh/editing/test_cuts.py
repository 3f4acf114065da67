"""Cuts along a drawn line, and through cells that are not convex."""

import numpy as np
import pytest

from solver import InputError, MeshSpec, agglomerate, merge_cells, refine_cells
from solver.mesh.editing.cuts.cutting import cut
from solver.mesh.editing.cuts.fitting import fit
from tests.solver.mesh.editing.samples import assert_is_exact, assert_keeps, sample
from tests.solver.mesh.editing.test_fit import cut_notes, measure
from tests.solver.problems import KINDS_2D, KINDS_3D


@pytest.mark.parametrize("name", [*KINDS_2D, "holes", "microns", "plane file", "a U"])
def test_a_cut_keeps_measures_groups_and_the_patch_test(name):
    mesh = sample(name)
    low, high = mesh.bounds
    edited = cut(mesh, low + (high - low) * (-0.1, 0.2), low + (high - low) * (1.1, 0.9))
    x, y = ((edited.points[edited.cell_vertices.values] - low) / (high - low)).T
    heights, starts = 1.2 * (y - 0.2) - 0.7 * (x + 0.1), edited.cell_vertices.offsets[:-1]
    assert (np.minimum.reduceat(heights, starts) * np.maximum.reduceat(heights, starts) > -1e-13).all()
    assert_keeps(edited, mesh)
    assert_is_exact(edited)


def test_a_cut_goes_right_across_the_cells_that_it_enters_and_no_others():
    edited = cut(MeshSpec("quads", 4).build(), (0.25, 0.1), (0.6, 0.1))
    assert sorted(edited.cell_measures) == pytest.approx([0.025] * 2 + [0.0375] * 2 + [0.0625] * 14)


@pytest.mark.parametrize(
    ("kind", "a", "b", "cause"),
    [
        ("quads", (0.5, 0), (0.5, 1), "cuts no cell"),
        ("quads", (2, 2), (3, 3), "cuts no cell"),
        ("quads", (0.1, 0.1), (0.1, 0.1), "two different points"),
        ("quads", (0.1, 0.1), (1, 2, 3), "each"),
        ("hexahedra", (0, 0), (1, 1), "only a 2D mesh"),
    ],
)
def test_a_cut_that_cuts_nothing_says_why(kind, a, b, cause):
    with pytest.raises(InputError, match=cause):
        cut(MeshSpec(kind, 2).build(), a, b)


@pytest.mark.parametrize("kind", ["quads", "hexahedra"])
@pytest.mark.parametrize(
    ("condition", "exact", "parts"),
    [("y < 0.5", 1 / 2, 3), ("y < 1/3", 1 / 3, 3), ("x + y < 2/3", 2 / 9, 3), ("x - y < 1/3", 7 / 9, 3)],
)
def test_a_u_is_cut_through_its_arms_along_its_floor_and_through_its_corners(kind, condition, exact, parts):
    mesh = MeshSpec(kind, 3).build()
    x, y = mesh.cell_centroids.T[:2]
    in_u = (np.abs(x - 0.5) > 0.2) | (y < 0.2)
    mesh = merge_cells(mesh, np.flatnonzero(in_u))
    fitted = fit(mesh, [condition])
    x, y = fitted.simplices.points[fitted.simplices.vertices].mean(axis=1).T[:2]
    assert len(np.unique(fitted.simplices.cells[(np.abs(x - 0.5) > 1 / 6) | (y < 1 / 3)])) == parts
    assert measure(fitted, condition) == pytest.approx(exact, rel=1e-12)
    assert_keeps(fitted, mesh)
    assert_is_exact(fitted)


def test_a_wall_may_have_a_hole():
    mesh = MeshSpec("hexahedra", 3).build()
    x, y, z = mesh.cell_centroids.T
    mesh = merge_cells(mesh, np.flatnonzero((np.hypot(x - 0.5, y - 0.5) > 0.1) | (z < 0.2)))
    fitted = fit(mesh, ["z < 0.5"])
    assert measure(fitted, "z < 0.5") == pytest.approx(0.5, rel=1e-12)
    assert_keeps(fitted, mesh)
    assert_is_exact(fitted)


@pytest.mark.parametrize(("seed", "kind"), list(enumerate(KINDS_2D * 3 + KINDS_3D)))
def test_random_borders_on_agglomerated_and_refined_cells(seed, kind):
    random, original = np.random.default_rng(seed), MeshSpec(kind, 6 if kind in KINDS_2D else 2, seed=seed).build()
    mesh, axes = agglomerate(original, original.n_cells // 3), "xyz"[: original.dim]
    mesh = refine_cells(mesh, random.choice(mesh.n_cells, 1))
    # Planes through the points of a lattice meet vertices and run along edges.
    plane = " + ".join(f"({random.choice([-1, 1])})*({axis} - {random.integers(2, 5) / 6})" for axis in axes) + " < 0"
    ball = " + ".join(f"({axis} - {random.uniform(0, 0.3)})^2" for axis in axes) + " < 0.7"
    fitted = fit(mesh, [plane, ball], [ball])
    assert not cut_notes(fitted, [plane]) + cut_notes(fitted, [ball], [ball])
    assert_keeps(fitted, original)
    assert_is_exact(fitted)
