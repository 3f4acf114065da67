import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from solver.mesh.description import Domain
from solver.mesh.generators import KINDS, SHAPES
from solver.mesh.spec import MeshSpec
from tests.solver.mesh.generators.checks import (
    AWKWARD,
    assert_fills,
    assert_passes_patch_test,
    corner_angles,
    side_measures,
)

EVERY = [(shape, kind) for shape, row in SHAPES.items() for kind in row.kinds]
SIZES = replace(AWKWARD, size=(2.0, 1.0), radius=1.5, hole=0.3, height=0.7)


def on_circle(mesh, side, radius, centre=(0, 0)):
    points = mesh.points[mesh.faces.take(mesh.boundaries[side]).values, :2] - centre
    return points[np.isclose(np.hypot(*points.T), radius, rtol=1e-12, atol=0)]


def regular_polygon(mesh, side, radius, centre=(0, 0)):
    """Area and perimeter of the regular polygon whose corners are the side's points on the circle."""
    count = len(np.unique(on_circle(mesh, side, radius, centre).round(9) + 0.0, axis=0))
    return count / 2 * radius**2 * math.sin(2 * math.pi / count), 2 * count * radius * math.sin(math.pi / count)


def plane_measures(shape, mesh):
    if shape in ("rectangle", "lshape"):
        return {"rectangle": (2, 6), "lshape": (3, 8)}[shape]
    if shape == "polygon":
        polygon = shapely.Polygon(AWKWARD.outline, AWKWARD.holes)
        return polygon.area, polygon.length
    if shape == "sector":
        turns = np.diff(np.unique((np.angle(on_circle(mesh, "outer", 1.5) @ (1, 1j)) % (2 * np.pi)).round(13)))
        return 1.5**2 / 2 * np.sin(turns).sum(), 3 + 3 * np.sin(turns / 2).sum()
    area, perimeter = (2, 6) if shape == "plate" else regular_polygon(mesh, "outer", 1.5)
    holes = {"annulus": ("inner", 0.3), "plate": ("hole", 0.3, (1, 0.5))}
    hole_area, hole_perimeter = regular_polygon(mesh, *holes[shape]) if shape in holes else (0, 0)
    return area - hole_area, perimeter + hole_perimeter


def extruded(mesh, area, perimeter, height):
    return (area, perimeter) if mesh.dim == 2 else (area * height, 2 * area + perimeter * height)


@pytest.mark.parametrize(("shape", "kind"), EVERY)
def test_every_kind_fills_every_shape_that_allows_it(shape, kind):
    for n, distortion in ((1, 0.0), (5, 0.4)):
        mesh = MeshSpec(kind, n, replace(SIZES, shape=shape), lloyd=2, distortion=distortion).build()
        assert_fills(mesh, *((7, 24) if shape == "fichera" else extruded(mesh, *plane_measures(shape, mesh), 0.7)))


@pytest.mark.parametrize(
    ("shape", "kind"),
    [
        *((shape, kind) for shape, kind in EVERY if KINDS[kind].dim == 2 and shape != "rectangle"),
        ("lshape", "prisms"),
        ("disc", "tetrahedra"),
        ("annulus", "hexahedra"),
        ("plate", "voronoi3d"),
        ("polygon", "prisms"),
        ("polygon", "voronoi3d"),
        ("fichera", "tetrahedra"),
        ("fichera", "voronoi3d"),
    ],
)
def test_quadratic_is_exact_on_other_domains(shape, kind):
    assert_passes_patch_test(MeshSpec(kind, 3, replace(SIZES, shape=shape), distortion=0.2).build())


@st.composite
def polygons(draw):
    """Corners on a lattice, so that many are in line or on one circle."""
    point = st.tuples(st.integers(-6, 6), st.integers(-6, 6))
    corners = draw(st.lists(point.filter(any), min_size=3, max_size=9, unique_by=lambda p: math.atan2(p[1], p[0])))
    outline = sorted(corners, key=lambda p: math.atan2(p[1], p[0]), reverse=draw(st.booleans()))
    assume(shapely.Polygon(outline).is_valid)
    holes = []
    for x, y in draw(st.lists(point, max_size=3)):
        size = draw(st.sampled_from([0.01, 0.4]))
        hole = ((x / 2, y / 2), (x / 2 + size, y / 2), (x / 2, y / 2 + size))
        if shapely.Polygon(outline, holes).contains_properly(shapely.Polygon(hole).buffer(1e-3)):
            holes.append(hole)
    return Domain(shape="polygon", outline=tuple(outline), holes=tuple(holes), height=3.0)


@pytest.mark.parametrize("kind", ["triangles", "voronoi", "voronoi3d"])
@settings(max_examples=25)
@given(domain=polygons(), n=st.integers(1, 6), seed=st.integers(0, 2**32), lloyd=st.integers(0, 2))
def test_any_polygon_is_filled_for_any_seed(kind, domain, n, seed, lloyd):
    mesh, polygon = MeshSpec(kind, n, domain, seed, lloyd).build(), shapely.Polygon(domain.outline, domain.holes)
    assert_fills(mesh, *extruded(mesh, polygon.area, polygon.length, 3.0))


@pytest.mark.parametrize("kind", SHAPES["rectangle"].kinds)
def test_box_sides_are_named_by_axis(kind):
    mesh = MeshSpec(kind, 4, Domain(size=(2.0, 1.0), height=3.0), distortion=0.3).build()
    names = ["left", "right", *(["front", "back"] if mesh.dim == 3 else []), "bottom", "top"]
    assert list(mesh.boundaries) == names
    for number, name in enumerate(names):
        coordinates = mesh.points[mesh.faces.take(mesh.boundaries[name]).values, number // 2]
        assert (coordinates == number % 2 * (2, 1, 3)[number // 2]).all()


def test_lshape_lacks_the_lower_right_quadrant():
    mesh = MeshSpec("voronoi", 6, Domain(shape="lshape")).build()
    assert list(mesh.locate([(0.5, -0.5), (0.5, 0.5), (-0.5, 0.5), (-0.5, -0.5)]) >= 0) == [False, True, True, True]
    expected = {"left": 2, "right": 1, "bottom": 1, "top": 2, "notch-x": 1, "notch-y": 1}
    assert side_measures(mesh) == pytest.approx(expected)
    assert np.allclose(mesh.face_normals[mesh.boundaries["notch-x"]], (1, 0))


@pytest.mark.parametrize("kind", SHAPES["fichera"].kinds)
def test_fichera_corner_lacks_the_positive_octant(kind):
    mesh = MeshSpec(kind, 4, Domain(shape="fichera")).build()
    assert mesh.measure * np.average(mesh.cell_centroids, 0, mesh.cell_measures) == pytest.approx([-0.5] * 3)
    whole, notched = dict.fromkeys(("left", "front", "bottom"), 4), dict.fromkeys(("right", "back", "top"), 3)
    assert side_measures(mesh) == pytest.approx({**whole, **notched, "notch-x": 1, "notch-y": 1, "notch-z": 1})
    assert np.allclose(mesh.face_normals[mesh.boundaries["notch-y"]], (0, 1, 0))


@pytest.mark.parametrize("kind", ["triangles", "quads", "voronoi"])
def test_polygon_sides_are_numbered_as_typed_even_clockwise_closed_and_in_line(kind):
    outline = ((0, 0), (0, 3), (4, 0), (1, 0), (0, 0))
    domain = Domain(shape="polygon", outline=outline, holes=(((0.5, 0.5), (1, 0.5), (1, 1), (0.5, 1)),))
    expected = {"side 1": 3, "side 2": 5, "side 3": 3, "side 4": 1, "hole 1": 2}
    assert side_measures(MeshSpec(kind, 5, domain, distortion=0.5).build()) == pytest.approx(expected)


@pytest.mark.parametrize("kind", ["triangles", "quads", "voronoi"])
def test_circles_converge_at_second_order(kind):
    coarse, fine = (math.pi - MeshSpec(kind, n, Domain(shape="disc"), lloyd=0).build().measure for n in (10, 20))
    assert coarse / fine == pytest.approx(4, rel=0.05)


@pytest.mark.parametrize(
    "domain",
    [
        Domain(shape="disc"),
        Domain(shape="annulus", hole=0.95),
        Domain(shape="plate", hole=0.005),
        Domain(shape="polygon", outline=((0, 0), (1, 0), (1, 0.5), (0.3, 0.5), (1, 0.501), (1, 1), (0, 1))),
    ],
)
def test_triangles_have_no_angle_under_26_degrees(domain):
    mesh = MeshSpec("triangles", 20, domain).build()
    assert corner_angles(mesh).min() > 26
    assert mesh.h < 2 * np.ptp(mesh.bounds, axis=0).max() / 20


@pytest.mark.parametrize("shape", ["disc", "annulus", "plate", "polygon"])
def test_quads_are_convex(shape):
    mesh = MeshSpec("quads", 12, replace(SIZES, shape=shape)).build()
    assert (mesh.cells.sizes == 4).all()
    assert corner_angles(mesh).max() < 160


@pytest.mark.parametrize(("scale", "offset"), [(1e-8, 0), (1e8, 0), (1, 1e5)])
@pytest.mark.parametrize("kind", ["triangles", "voronoi", "voronoi3d"])
def test_units_and_position_do_not_matter(kind, scale, offset):
    outline = tuple((offset + scale * x, offset + scale * y) for x, y in ((0, 0), (4, 0), (1, 1), (0, 4)))
    mesh = MeshSpec(kind, 4, Domain(shape="polygon", outline=outline, height=scale), lloyd=1).build()
    assert mesh.measure == pytest.approx(4 * scale**mesh.dim, rel=1e-9, abs=0)
