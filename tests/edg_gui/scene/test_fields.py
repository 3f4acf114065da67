from dataclasses import replace

import numpy as np
import pytest

from edg_gui.model.case import Case
from edg_gui.model.result import mesh_case, solve_case
from edg_gui.model.view import FIELD_NAMES, View
from edg_gui.scene import colors
from edg_gui.scene.build import build_scene
from edg_gui.scene.fields import FIELDS
from solver import Domain, MeshSpec
from solver.problem import Boundary, Problem, Region
from tests.edg_gui.scene.polynomials import layer, measures, sigma, solved, u

EXPECTED = {
    "u": u,
    "exact": u,
    "trace": u,
    "sigma": lambda points: np.linalg.norm(sigma(points), axis=-1),
    "sigma_x": lambda points: sigma(points)[:, 0],
    "sigma_y": lambda points: sigma(points)[:, 1],
    "sigma_balanced": lambda points: np.linalg.norm(sigma(points), axis=-1),
    **dict.fromkeys(("error", "cell_error", "cell_bound", "jump", "flux_jump"), lambda points: 0.0),
}


def test_every_name_in_a_case_is_a_field():
    assert tuple(FIELDS) == FIELD_NAMES


@pytest.mark.parametrize("name", EXPECTED)
@pytest.mark.parametrize(("dim", "cut"), [(2, "clip"), (3, "clip"), (3, "slice"), (3, "none")])
def test_drawn_values_are_those_of_a_polynomial_solution(dim, cut, name):
    scene = build_scene(solved(dim), View(field=name, cut=cut, cut_normal=(1, -2, 0.5)), budget=20_000)
    assert scene.field == name
    for pane in scene.panes:
        drawn = layer(pane)
        assert len(drawn.elements) > 20
        where = drawn.origins if name == "jump" else drawn.points[:, :dim]
        np.testing.assert_allclose(drawn.values, EXPECTED[name](where), atol=1e-9)


def test_third_component_of_the_flux_is_drawn_in_3d_only():
    drawn = layer(build_scene(solved(3), View(field="sigma_z")).panes[0])
    np.testing.assert_allclose(drawn.values, drawn.points[:, 2], atol=1e-10)
    assert build_scene(solved(2), View(field="sigma_z")).field == "u"


def test_fields_give_way_to_what_there_is():
    case = Case(mesh=MeshSpec("quads", 2), problem=Problem(f="1"))
    assert build_scene(solve_case(case), View(field="error")).field == "u"
    bare = build_scene(mesh_case(case), View(field="trace", warp=0.5, contours=3, arrows=True, nodes=True))
    assert (bare.field, bare.flat, bare.panes[0].scale) == ("mesh", True, None)


def test_drawn_error_has_the_norm_that_the_solver_reports():
    result = solved(2, k=0)
    pointwise, by_cell = (layer(build_scene(result, View(field=name)).panes[0]) for name in ("error", "cell_error"))
    corners = pointwise.values[pointwise.elements]
    squares = measures(pointwise) * (corners.sum(axis=1) ** 2 + (corners**2).sum(axis=1)) / 12
    norms = np.sqrt(np.bincount(pointwise.owners, squares))
    np.testing.assert_allclose(by_cell.values[by_cell.elements[:, 0]], norms[by_cell.owners], rtol=0.03)
    assert np.linalg.norm(norms) == pytest.approx(result.solutions[0].errors.u, rel=0.02)


def test_drawn_bound_adds_up_and_is_largest_at_a_reentrant_corner():
    result = solve_case(Case(mesh=MeshSpec("quads", 8, Domain(shape="lshape")), problem=Problem(f="1")))
    pane = build_scene(result, View(field="cell_bound")).panes[0]
    drawn = layer(pane)
    by_cell = drawn.values[drawn.elements[np.unique(drawn.owners, return_index=True)[1], 0]]
    assert np.linalg.norm(by_cell) == pytest.approx(result.solutions[0].error_bound)
    assert np.linalg.norm(result.mesh.cell_centroids[by_cell.argmax()]) < result.mesh.h


def test_jump_is_drawn_once_from_each_side_of_a_face():
    result = solved(2, k=0)
    drawn, mesh = layer(build_scene(result, View(field="jump")).panes[1]), result.mesh
    sides = (mesh.face_cells[drawn.facets, 0] != drawn.owners).astype(int)
    starts = drawn.elements[:, 0]
    expected = result.solutions[1].skeleton.jump(drawn.origins[starts], drawn.facets, sides)
    np.testing.assert_allclose(drawn.values[starts], expected, atol=1e-12)
    assert np.abs(expected).max() > 1e-3
    assert len(set(zip(drawn.facets, sides, strict=True))) == 2 * mesh.n_faces - len(mesh.boundary_faces)


def test_flux_jump_is_rounding_for_hdg_and_not_for_edg():
    edg, hdg = build_scene(solved(2, k=0), View(field="flux_jump")).panes
    assert np.abs(layer(edg).values).max() > 1e-3 and not edg.note
    assert np.abs(layer(hdg).values).max() < 1e-11 and hdg.note.startswith("zero to rounding")


def test_lifted_trace_is_joined_for_edg_and_broken_for_hdg():
    result = solved(2, k=0)
    gaps = []
    for pane in build_scene(result, View(field="trace", warp=0.5)).panes:
        points = layer(pane).points
        at_vertex = np.linalg.norm(points[:, :2] - result.mesh.points[:, None], axis=2) < 1e-12
        gaps.append(max(np.ptp(points[here, 2]) for here in at_vertex))
    assert gaps[0] < 1e-12 and gaps[1] > 1e-3


def test_difference_is_first_less_second_on_a_scale_centred_on_zero():
    first, second, difference = build_scene(solved(2, k=0), View(difference=True)).panes
    np.testing.assert_allclose(layer(difference).values, layer(first).values - layer(second).values)
    assert difference.scale.low == -difference.scale.high < 0
    assert difference.title.plain == "EDG − HDG"


def test_one_range_serves_both_methods_until_it_is_unlinked():
    shared, apart = (
        build_scene(solved(2, k=0), View(field="flux_jump", shared_range=on)).panes for on in (True, False)
    )
    assert shared[0].scale == shared[1].scale == apart[0].scale != apart[1].scale
    fixed = build_scene(solved(2), View(range=(-1.0, 7.0))).panes
    assert {(pane.scale.low, pane.scale.high) for pane in fixed} == {(-1.0, 7.0)}


def test_range_of_a_solid_does_not_depend_on_the_cut():
    scales = {build_scene(solved(3), View(cut="slice", cut_position=at)).panes[0].scale for at in (0.2, 0.7)}
    assert [(scale.low, scale.high) for scale in scales] == [pytest.approx((1.0, 4.0), abs=0.01)] * len(scales)


@pytest.mark.parametrize("name", ["u", "sigma", "sigma_x", "trace", "jump", "flux_jump"])
@pytest.mark.parametrize("value", ["0", "300"])
def test_constant_solution_is_drawn_in_one_colour(name, value):
    result = solve_case(Case(mesh=MeshSpec("voronoi", 3), problem=Problem(exact=value)))
    (pane,) = build_scene(result, View(field=name)).panes
    assert np.ptp(colors.position(pane.scale, layer(pane).values)) < 0.01
    assert pane.note.startswith(("zero", "constant: 300"))


def test_tiny_flux_is_not_mistaken_for_rounding():
    result = solve_case(Case(mesh=MeshSpec("quads", 2), problem=Problem(exact="x^2", conductivity="1e-15")))
    (pane,) = build_scene(result, View(field="sigma")).panes
    assert (pane.scale.low / 1e-15, pane.scale.high / 1e-15, pane.note) == (pytest.approx(0), pytest.approx(2), "")


@pytest.mark.parametrize(("name", "expected"), [("m1", 0.5 / 2**0.5), ("m2", 1 / 2**0.5), ("rho", 2.0)])
def test_quality_of_squares(name, expected):
    (pane,) = build_scene(mesh_case(Case(mesh=MeshSpec("quads", 3))), View(field=name)).panes
    np.testing.assert_allclose(layer(pane).values, expected)


@pytest.mark.parametrize(("name", "extreme"), [("m2", np.min), ("rho", np.max), ("cell_error", np.max)])
def test_worst_cell_has_the_extreme_value(name, extreme):
    scene = build_scene(solved(2, k=0), View(field=name))
    drawn = layer(scene.panes[0])
    assert set(drawn.values[drawn.elements[drawn.owners == scene.worst_cell]].ravel()) == {extreme(drawn.values)}
    assert scene.panes[0].note.endswith(f"cell {scene.worst_cell + 1}")


@pytest.mark.parametrize("kind", ["quads", "hexahedra"])
def test_conditions_and_regions_show_where_each_rule_holds(kind):
    rules = (Boundary(group="left", flux="0"), Boundary(where="x > 0.99", flux="1", robin="1 + y"))
    case = Case(mesh=MeshSpec(kind, 2), problem=Problem(g="x", boundary=rules))
    case = replace(case, problem=replace(case.problem, region=(Region(where="x < 0.5", c="100"),)))

    def names_and_places(field):
        (pane,) = build_scene(mesh_case(case), View(field=field)).panes
        drawn = layer(pane)
        names = [pane.scale.categories[int(number)][0] for number in drawn.values[drawn.elements[:, 0]]]
        return zip(names, drawn.points[drawn.elements, 0].mean(axis=1), strict=True)

    for name, x in names_and_places("conditions"):
        assert name == {0: "left: σ·n = 0", 1: "x > 0.99: σ·n + (1 + y) u = 1"}.get(x, "elsewhere: u = x")
    for name, x in names_and_places("regions"):
        assert name == ("x < 0.5: c = 100" if x < 0.5 else "elsewhere: c = 1")


@pytest.mark.parametrize("kind", ["quads", "hexahedra"])
@pytest.mark.parametrize("field", ["conditions", "regions"])
def test_legend_has_no_elsewhere_when_the_rules_cover_everything(kind, field):
    halves = ("x < 0.5", "x > 0.5")
    problem = Problem(
        boundary=tuple(Boundary(where=half, value="1") for half in halves),
        region=tuple(Region(where=half, c="2") for half in halves),
    )
    (pane,) = build_scene(mesh_case(Case(mesh=MeshSpec(kind, 2), problem=problem)), View(field=field)).panes
    assert [name.split(":")[0] for name, _ in pane.scale.categories] == list(halves)
    assert [colour for _, colour in pane.scale.categories] == list(colors.CATEGORIES[:2])
    drawn = layer(pane)
    np.testing.assert_array_equal(drawn.values[drawn.elements[:, 0]], drawn.points[drawn.elements, 0].mean(1) > 0.5)


def test_legend_gives_the_default_material_beside_a_source():
    case = Case(mesh=MeshSpec("quads", 2), problem=Problem(f="3", region=(Region(where="x < 0.5", c="2"),)))
    assert FIELDS["regions"].categories(mesh_case(case))[0][0] == "elsewhere: c = 1, f = 3"


def test_rule_with_a_mistake_does_not_hide_the_others():
    rules = (Boundary(group="inlet", value="1"), Boundary(group="left", flux="0"))
    result = mesh_case(Case(mesh=MeshSpec("quads", 2), problem=Problem(boundary=rules)))
    drawn = layer(build_scene(result, View(field="conditions")).panes[0])
    np.testing.assert_array_equal(drawn.values[drawn.elements[:, 0]], 2 * (drawn.points[drawn.elements, 0] == 0).all(1))


def test_error_on_a_range_from_zero_is_a_magnitude_on_a_linear_scale():
    log, linear = (build_scene(solved(2, k=0), View(field="error", range=ends)).panes[0] for ends in (None, (0, 0.1)))
    assert log.scale.log and not linear.scale.log
    np.testing.assert_array_equal(layer(linear).values, np.abs(layer(log).values))


def test_named_regions_are_shown_while_there_are_no_rules():
    result = mesh_case(Case(mesh=MeshSpec("quads", 2)))
    mesh = result.mesh.named(regions={"core": np.array([0]), "steel": np.array([0, 1, 2])})
    (pane,) = build_scene(replace(result, mesh=mesh), View(field="regions")).panes
    drawn = layer(pane)
    names = [pane.scale.categories[int(number)][0] for number in drawn.values[drawn.elements[:, 0]]]
    assert dict(zip(drawn.owners, names, strict=True)) == {0: "core", 1: "steel", 2: "steel", 3: "unnamed"}
