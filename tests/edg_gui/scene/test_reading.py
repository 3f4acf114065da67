"""The probe, the line plot and the selected cell."""

import numpy as np
import pytest

from edg_gui.model.view import View
from edg_gui.scene.build import build_scene
from edg_gui.scene.camera import project
from edg_gui.scene.cell import cell_outline, cell_values
from edg_gui.scene.line import line_profile
from edg_gui.scene.probe import Sight, hit_test, read
from edg_gui.scene.simplices import in_space
from solver.mesh.description import Domain
from solver.mesh.spec import MeshSpec
from tests.edg_gui.scene.polynomials import layer, sigma, solved, u


def hit_at(scene, point):
    return hit_test(scene.panes[0].layers, Sight(scene.camera, scene.flat, project(scene.camera, scene.flat, point)))


@pytest.mark.parametrize(
    ("dim", "point"), [(2, (0.31, 0.52)), (2, (0.9, 0.07)), (3, (0.31, 0.5, 0.52)), (3, (0.2, 0.8, 1.0))]
)
def test_probe_reads_the_polynomial_and_not_the_picture(dim, point):
    for field, expected in (("u", u(point)), ("sigma", np.linalg.norm(sigma(point)))):
        scene = build_scene(solved(dim), View(field=field, difference=True), budget=1)
        hit = hit_at(scene, in_space(np.array(point)))
        np.testing.assert_allclose(hit.point, point, atol=1e-12)
        assert read(solved(dim), scene, hit).values == pytest.approx((expected, expected, 0), abs=1e-10)


@pytest.mark.parametrize(
    ("dim", "view"),
    [
        (2, View(warp=0.4, shrink=0.2)),
        (2, View(field="trace")),
        (2, View(field="trace", warp=0.4)),
        (3, View(field="trace")),
        (3, View(shrink=0.2)),
        (3, View(contours=3)),
    ],
)
def test_probe_undoes_lifting_and_shrinking(dim, view):
    scene = build_scene(solved(dim), view, budget=20_000)
    drawn = layer(scene.panes[0], "contours" if view.contours else "field")
    for element in drawn.elements[:: len(drawn.elements) // 5]:
        target = drawn.points[element].mean(axis=0)
        hit = hit_at(scene, target)
        seen = project(scene.camera, scene.flat, np.array([target, hit.drawn_in(scene.panes[1])]))
        np.testing.assert_allclose(seen[0], seen[1], atol=2e-3)
        assert read(solved(dim), scene, hit).values == pytest.approx((u(hit.point),) * 2, abs=1e-10)


def test_probe_finds_nothing_beside_the_mesh():
    assert hit_at(build_scene(solved(2), View()), np.array([1.2, 0.5, 0.0])) is None


@pytest.mark.parametrize(("field", "expected"), [("u", u), ("trace", u), ("sigma_y", lambda at: sigma(at)[:, 1])])
@pytest.mark.parametrize(
    ("dim", "mesh", "line"),
    [
        (2, None, ((0.1, 0.05, 0.0), (0.95, 0.8, 0.0))),
        (2, MeshSpec("triangles", 4), None),
        (2, MeshSpec("triangles", 4), ((0.0, 1.0, 0.0), (1.0, 1.0, 0.0))),
        (3, None, ((0.1, 0.05, 0.9), (0.95, 0.8, 0.2))),
        (3, MeshSpec("tetrahedra", 2), None),
        (3, MeshSpec("tetrahedra", 2), ((0.0, 0.0, 0.0), (1.0, 1.0, 1.0))),
    ],
)
def test_line_plot_equals_a_polynomial_solution(dim, mesh, line, field, expected):
    profile = line_profile(solved(dim, mesh), View(field=field, line=line))
    start, end = np.array(profile.ends)[:, :dim]
    length = np.linalg.norm(end - start)
    assert [curve.exact for curve in profile.curves] == [False, False, True]
    for curve in profile.curves:
        points = start + curve.distance[:, None] * (end - start) / length
        np.testing.assert_allclose(curve.values, expected(points), atol=1e-10)
        assert np.nansum(np.diff(curve.distance)) == pytest.approx(length)


def test_line_plot_jumps_exactly_at_the_borders_of_cells():
    curve = line_profile(solved(2, MeshSpec("quads", 4), 0), View(line=((0, 0.1, 0), (1, 0.1, 0)))).curves[0]
    breaks = np.flatnonzero(np.isnan(curve.values))
    np.testing.assert_allclose([curve.distance[breaks - 1], curve.distance[breaks + 1]], [[0.25, 0.5, 0.75]] * 2)
    assert np.abs(curve.values[breaks + 1] - curve.values[breaks - 1]).min() > 1e-6


def test_line_plot_leaves_out_what_is_outside_the_mesh():
    result = solved(2, MeshSpec("triangles", 8, Domain(shape="annulus", hole=0.5)))
    distance = line_profile(result, View(line=((-2, 0, 0), (2, 0, 0)))).curves[0].distance
    radii = np.abs(distance[~np.isnan(distance)] - 2)
    assert (radii.min(), radii.max()) == pytest.approx((0.5, 1.0), abs=0.03)
    assert line_profile(result, View(line=((3, 0, 0), (3, 1, 0)))).curves == ()


@pytest.mark.parametrize(("dim", "f"), [(2, -1.0), (3, -2.0)])
def test_flux_out_of_a_cell_balances_its_source(dim, f):
    mesh = solved(dim).mesh
    for solution in solved(dim).solutions:
        values = cell_values(solution, 5)
        assert (values.source, -values.flux) == pytest.approx((f * mesh.cell_measures[5],) * 2)
        assert values.u == pytest.approx(u(mesh.cell_centroids[5]))


@pytest.mark.parametrize(("kind", "dim", "length"), [("quads", 2, 2.0), ("hexahedra", 3, 6.0)])
def test_outline_of_a_shrunk_cell_has_its_length(kind, dim, length):
    result = solved(dim, MeshSpec(kind, 2))
    scene = build_scene(result, View(shrink=0.2))
    outline = cell_outline(result.mesh, scene, scene.panes[0], 1)
    assert np.linalg.norm(outline[:, 1] - outline[:, 0], axis=1).sum() == pytest.approx(0.8 * length)
