from itertools import product

import numpy as np
import pytest

from edg_gui.model.view import FIELD_NAMES, View
from edg_gui.scene.build import build_scene
from edg_gui.scene.draft import draft_layers
from edg_gui.scene.exposure import expose
from edg_gui.scene.simplices import lattice
from solver import agglomerate
from solver.mesh.mesh import Mesh
from solver.mesh.spec import MeshSpec
from solver.support.errors import Cancelled
from tests.edg_gui.scene.polynomials import layer, measures, on_mesh, sigma, solved, u

CUBES = MeshSpec("hexahedra", 2)
WARPED = MeshSpec("hexahedra", 2, distortion=0.3)


@pytest.mark.parametrize(("corners", "level"), list(product((2, 3, 4), (1, 2, 5))))
def test_lattice_fills_the_simplex_with_equal_parts(corners, level):
    weights, small = lattice(corners, level)
    np.testing.assert_allclose(np.abs(np.linalg.det(weights[small])), level ** (1 - corners))
    assert len(small) == level ** (corners - 1)
    np.testing.assert_allclose(weights[small].mean(axis=(0, 1)), 1 / corners)


def test_cell_that_is_not_star_shaped_is_covered_exactly():
    points = [(0, 0), (3, 0), (3, 3), (2, 3), (2, 1), (1, 1), (1, 3), (0, 3)]
    (pane,) = build_scene(on_mesh(Mesh.from_polygons(points, [range(8), [5, 4, 3, 6]])), View()).panes
    drawn = layer(pane)
    np.testing.assert_allclose(np.bincount(drawn.owners, measures(drawn)), [7, 2])
    x, y, _ = drawn.points[drawn.elements].mean(axis=1).T
    np.testing.assert_array_equal(drawn.owners, (x > 1) & (x < 2) & (y > 1))
    assert measures(layer(pane, "edges")).sum() == pytest.approx(12 + 5)


@pytest.mark.parametrize("mesh", [None, CUBES, WARPED, MeshSpec("tetrahedra", 2)])
@pytest.mark.parametrize(
    ("normal", "position", "area"),
    [
        ((0, -1, 0), 0.5, 1),
        ((1, 0, 0), 0.3, 1),
        ((0, 0, 1), 1.0, 1),
        ((0, 0, 1), 0.0, 1),
        ((1, 1, 1), 0.5, 27**0.5 / 4),
    ],
)
def test_slice_covers_the_section_of_the_cube_once(mesh, normal, position, area):
    view = View(cut="slice", cut_normal=normal, cut_position=position)
    assert measures(layer(build_scene(solved(3, mesh), view, budget=1).panes[0])).sum() == pytest.approx(area)


def test_clipped_cube_is_closed_by_the_cut():
    drawn = layer(build_scene(solved(3), View(cut_normal=(1, 0, 0), cut_position=0.3)).panes[0])
    assert measures(drawn).sum() == pytest.approx(2 + 4 * 0.3)
    assert drawn.points[:, 0].max() == pytest.approx(0.3)


@pytest.mark.parametrize("position", [0.3, 0.5])
def test_cut_shows_the_outline_of_each_cell_once(position):
    pane = build_scene(solved(3, CUBES), View(cut="slice", cut_position=position)).panes[0]
    assert measures(layer(pane, "edges")).sum() == pytest.approx(6)


def test_shrunk_cells_with_warped_faces_show_twelve_edges_and_their_own_values():
    result = solved(3, WARPED)
    assert result.mesh.n_faces > 36
    pane = build_scene(result, View(cut="none", shrink=0.25)).panes[0]
    assert len(layer(pane, "edges").elements) == 8 * 12
    drawn = layer(pane)
    centres = result.mesh.cell_centroids[drawn.owners, None]
    restored = centres + (drawn.points[drawn.elements] - centres) / 0.75
    np.testing.assert_allclose(drawn.values[drawn.elements], u(restored), atol=1e-10)


def test_subdivision_follows_a_curved_field_to_less_than_a_colour_step():
    drawn = layer(build_scene(solved(2), View()).panes[0])
    middles = drawn.points[drawn.elements, :2].mean(axis=1)
    assert np.abs(drawn.values[drawn.elements].mean(axis=1) - u(middles)).max() < np.ptp(drawn.values) / 256


def test_lifted_field_and_its_edges_lie_on_the_graph():
    pane = build_scene(solved(2), View(warp=0.5, range=(0.0, 4.0))).panes[0]
    for role in ("field", "edges"):
        points = layer(pane, role).points
        np.testing.assert_allclose(points[:, 2], 0.5 * u(points[:, :2]) / 4, atol=1e-11)


@pytest.mark.parametrize("dim", [2, 3])
def test_contours_lie_where_the_solution_has_their_levels(dim):
    pane = build_scene(solved(dim), View(contours=3, range=(1.0, 3.0), cut="none")).panes[0]
    values = u(np.concatenate([each.points for each in pane.layers if each.role == "contours"])[:, :dim])
    levels = np.round(2 * values) / 2
    assert set(levels) == {1.5, 2.0, 2.5}
    assert np.abs(values - levels).max() < 0.02


@pytest.mark.parametrize("dim", [2, 3])
def test_arrows_are_proportional_to_the_flux(dim):
    corners = layer(build_scene(solved(dim), View(arrows=True)).panes[0], "arrows").points.reshape(-1, 9, 3)
    tips, tails = corners[:, 0], corners[:, 4:6].mean(axis=1)
    centres = (tips + tails) / 2
    if dim == 3:
        centres[:, 1] = 0.5
    expected, shafts = sigma(centres[:, :dim]), (tips - tails)[:, :dim]
    np.testing.assert_allclose(shafts / np.abs(shafts).max(), expected / np.abs(expected).max(), atol=1e-9)


def test_nodes_are_shared_for_edg_and_not_for_hdg():
    result = solved(2)
    counts = [len(layer(pane, "nodes").points) for pane in build_scene(result, View(nodes=True)).panes]
    assert counts == [len(result.mesh.points) + result.mesh.n_faces, 3 * result.mesh.n_faces]


def test_budget_limits_the_subdivision_but_leaves_no_cell_out():
    result = solved(2)
    assert 1000 < sum(len(layer(pane).elements) for pane in build_scene(result, View(), budget=2000).panes) <= 2000
    assert measures(layer(build_scene(result, View(), budget=1).panes[0])).sum() == pytest.approx(1)


def test_crowded_edges_fade():
    coarse, fine = (build_scene(solved(2, MeshSpec("quads", n), 0), View()).panes[0] for n in (4, 80))
    assert layer(fine, "edges").opacity < layer(coarse, "edges").opacity / 2


def test_draft_is_light_and_keeps_true_values():
    pane = build_scene(solved(2), View()).panes[0]
    (draft,) = [each for each in draft_layers(pane.layers, layer(pane).elements, 400) if each.role == "field"]
    assert 100 < len(draft.elements) <= 400
    assert measures(draft).sum() == pytest.approx(1, abs=0.15)
    np.testing.assert_allclose(draft.values, u(draft.points[:, :2]), atol=1e-10)


@pytest.mark.parametrize("name", FIELD_NAMES)
@pytest.mark.parametrize(
    ("dim", "changes"),
    [(2, {"warp": 0.4}), (3, {"cut": "slice"}), (3, {"cut_position": 0.0, "contours": 0}), (3, {"cut": "none"})],
)
def test_all_options_at_once_give_finite_layers(name, dim, changes):
    options = {"shrink": 0.2, "contours": 2, "arrows": True, "nodes": True, "difference": True} | changes
    scene = build_scene(solved(dim, CUBES if dim == 3 else None, 0), View(field=name, **options), budget=3000)
    for each in (each for pane in scene.panes for each in pane.layers):
        assert np.isfinite(each.points).all()
        assert each.elements.max(initial=-1) < len(each.points)
        assert each.values is None or each.values.shape == (len(each.points),)


def test_building_a_scene_can_be_cancelled():
    def stop(stage, fraction):
        if fraction > 0:
            raise Cancelled

    with pytest.raises(Cancelled):
        build_scene(solved(2), View(), progress=stop)


@pytest.mark.parametrize(("support", "lines"), [("cells", 3), ("facets", 5)])
def test_the_outside_of_an_agglomerated_solid_shows_its_cells_and_for_the_trace_its_faces(support, lines):
    skin = expose(agglomerate(MeshSpec("hexahedra", 4).build(), 8), support, View(cut="none")).skin
    assert len(skin.cells) / 4 == 6 * 2 * lines - 12
