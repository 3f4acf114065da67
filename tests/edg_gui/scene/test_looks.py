"""What makes a picture readable: contrast, labels, ticks, shrunk cells and the camera's reach."""

from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest
import shapely

from edg_gui.model.view import FigureStyle, View
from edg_gui.scene.build import build_scene
from edg_gui.scene.camera import camera_for, kept_whole, project, turned, zoomed
from edg_gui.scene.labels import bar_labels, faults_of, relabelled, typed_label
from edg_gui.scene.ranges import round_ticks
from edg_gui.scene.scales import _ticked_alike
from edg_gui.scene.scene import ColorScale
from solver.mesh.mesh import Mesh
from solver.mesh.spec import MeshSpec
from solver.mesh.steps import Step
from tests.edg_gui.scene.polynomials import layer, measures, on_mesh, solved, u


@pytest.mark.parametrize(("dim", "changes"), [(2, {}), (2, {"warp": 0.4}), (3, {}), (3, {"field": "trace"})])
def test_edges_are_pale_just_where_the_field_is_dark_in_every_pane(dim, changes):
    # On this bar, lightness falls from 1 at u = 0 to 0 at u = 2.
    for pane in build_scene(solved(dim), View(colormap="Greys", range=(0.0, 2.0), **changes)).panes:
        for edges in (each for each in pane.layers if each.role == "edges"):
            values = u(edges.points[:, :dim])
            assert (edges.gloom[values > 1.7] > 0).all() and (edges.gloom[values < 1.2] < 0).all()
        assert (layer(pane, "edges").gloom > 0).any()


@pytest.mark.parametrize("field", ["jump", "flux_jump"])
@pytest.mark.parametrize("warp", [0.0, 0.4])
def test_lines_that_are_white_at_zero_lie_on_a_wider_dark_line(field, warp):
    pane = build_scene(solved(2, k=0), View(field=field, warp=warp)).panes[0]
    casing, lines = layer(pane, "casing"), layer(pane)
    assert casing.points is lines.points and casing.size > lines.size and int(casing.color[1:3], 16) < 128
    assert pane.layers.index(casing) < pane.layers.index(lines)


@pytest.mark.parametrize("dim", [2, 3])
def test_chosen_levels_replace_the_equal_steps(dim):
    view = View(contours=7, levels=(2.25, 1.25, 99.0), opacity=0.3, cut="none")
    contours = [each for each in build_scene(solved(dim), view).panes[0].layers if each.role == "contours"]
    values = u(np.concatenate([each.points for each in contours])[:, :dim])
    assert np.abs(np.abs(values - 1.75) - 0.5).max() < 0.02 and np.ptp(values) > 0.9
    assert contours[0].opacity == (0.3 if dim == 3 else 1)


def test_small_jumps_of_a_lifted_field_are_closed_and_large_ones_stay_open():
    # On two cells of width 1 and 2, ρ = h² / area is 2 and 2.5.
    points = [(0, 0), (1, 0), (3, 0), (3, 1), (1, 1), (0, 1)]
    result = on_mesh(Mesh.from_polygons(points, [[0, 1, 4, 5], [1, 2, 3, 4]]))
    closed, left_open = (
        layer(build_scene(result, View(field="rho", warp=1.0, range=(0.0, top))).panes[0], "seams") for top in (50, 5)
    )
    assert measures(closed).sum() == pytest.approx(3 * 0.5 / 50) and not len(left_open.elements)


def shrunk_cells(result, view):
    drawn = layer(build_scene(result, view, budget=1).panes[0])
    triangles = shapely.polygons(drawn.points[drawn.elements, :2])
    return [shapely.union_all(shapely.make_valid(triangles[drawn.owners == cell])) for cell in np.unique(drawn.owners)]


def test_a_shrunk_u_stays_within_itself_and_clear_of_the_cell_in_it():
    points = np.array([(0, 0), (5, 0), (5, 5), (4, 5), (4, 1), (1, 1), (1, 5), (0, 5)])
    result = on_mesh(Mesh.from_polygons(points, [range(8), [5, 4, 3, 6]]))
    bent, inner = shrunk_cells(result, View(shrink=0.28))
    # Area 13 and perimeter 28: each side moves by 0.28 × 13 / 28.
    assert bent.hausdorff_distance(shapely.Polygon(points).buffer(-0.13, join_style="mitre")) < 1e-3
    assert inner.area == pytest.approx(12 * 0.72**2) and bent.distance(inner) > 0.13


@pytest.mark.parametrize("seed", range(3))
def test_shrunk_agglomerates_do_not_overlap(seed):
    mesh = MeshSpec("voronoi", 9, seed=seed, step=(Step(agglomerate=7),))
    cells = shrunk_cells(solved(2, mesh, 0), View(shrink=0.3))
    assert min(first.distance(second) for first, second in combinations(cells, 2)) > 0


def test_a_solid_that_was_whole_stays_whole_however_it_is_turned():
    scene, corners = build_scene(solved(3), View(), budget=1), np.array(list(product((0, 1), repeat=3)))
    camera = start = camera_for(scene, View(), 1.5)
    for shift in np.random.default_rng(0).uniform(-0.3, 0.3, (40, 2)):
        camera = kept_whole(scene, camera, turned(camera, shift), False, 1.5)
        assert (np.abs(project(camera, False, corners)) < (1.5, 1)).all()
    assert camera.scale < 1.1 * np.linalg.norm(corners - start.focus, axis=1).max()
    close = zoomed(start, 3, (0, 0), scene.bounds)
    assert kept_whole(scene, close, turned(close, (0.2, 0.2)), False, 1.5).scale == close.scale


def test_bars_of_nearly_one_range_get_the_same_ticks():
    first, second, other = (ColorScale(typed_label("u"), "viridis", 0, high) for high in (1.19, 1.21, 3.0))
    assert round_ticks(first) != round_ticks(second)
    alike = _ticked_alike([first, second, other])
    assert round_ticks(alike[first]) == round_ticks(alike[second]) and other not in alike


def test_a_label_belongs_to_its_field_and_the_difference_has_its_own():
    scene = build_scene(solved(2), View(difference=True), budget=1)
    assert bar_labels(scene) == {"u": "u_h", "u_difference": "difference in u_h"}
    style = FigureStyle(math=True, labels={"u": "$T$", "sigma": "q", "u_difference": r"$\nope$"})
    assert [pane.scale.label.plain for pane in relabelled(scene, style).panes] == ["$T$", "$T$", r"$\nope$"]
    assert r"\nope is unknown" in faults_of(relabelled(scene, style))[0]
    assert faults_of(relabelled(scene, replace(style, math=False))) == []


@pytest.mark.parametrize(
    "text", [r"$\|u\|_{L^2(\Omega)} \le Ch$", r"\$5 for $\lVert\bm u\rVert$", r"$\bigl(\frac12 \mathcal T_h\bigr)$"]
)
def test_mathematics_is_typeset_only_when_asked(text):
    assert typed_label(text, math=True).typeset and not typed_label(text).typeset


@pytest.mark.parametrize(
    "text",
    [
        "$5",
        "$x^$",
        "温 $x$",
        "$x^{2$",
        r"$\input{a}$",
        r"$a\hspace{9999999}b$",
        "$" + "{" * 150 + "}" * 150 + "$",
        "$$",
    ],
)
def test_bad_tex_stands_as_typed_and_says_why(text):
    label = typed_label(text, math=True)
    assert label.fault and not label.typeset and label.math == text.replace("$", r"\$")
