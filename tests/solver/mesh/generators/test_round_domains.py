"""Origins, sectors and slits, and circles followed by several chords."""

import math
from dataclasses import replace

import numpy as np
import pytest

from solver import Boundary, Domain, InputError, MeshSpec, Method, Problem, solve
from solver.mesh.generators import KINDS, SHAPES
from tests.solver.mesh.generators.checks import assert_passes_patch_test, side_measures

SLIT = Domain(shape="sector", angle=360, segments=3, height=1.0)


@pytest.mark.parametrize("kind", KINDS)
def test_an_origin_moves_the_mesh_and_its_sides(kind):
    domain = Domain(shape="rectangle" if kind == "trapezoids" else "plate", size=(2, 1), segments=2)
    here, there = (MeshSpec(kind, 3, replace(domain, origin=origin)).build() for origin in ((0, 0), (-1, 5)))
    np.testing.assert_allclose(there.points - here.points - (-1, 5, 0)[: here.dim], 0, atol=1e-14)
    assert side_measures(there) == pytest.approx(side_measures(here))
    assert there.face_centroids[there.boundaries["left"], 0] == pytest.approx(-1)


@pytest.mark.parametrize("kind", SHAPES["sector"].kinds)
@pytest.mark.parametrize("angle", [10, 180, 359.9, 360])
def test_a_sector_has_its_sides_at_any_angle(kind, angle):
    mesh = MeshSpec(kind, 2, replace(SLIT, angle=angle), lloyd=1).build()
    sides, arc = side_measures(mesh), math.radians(angle)
    assert (sides["start"], sides["end"]) == pytest.approx((1, 1), rel=1e-12)
    assert (sides["outer"], mesh.measure) == pytest.approx((arc, arc / 2), rel=0.012)
    np.testing.assert_allclose(mesh.face_normals[mesh.boundaries["start"], 1], -1)
    np.testing.assert_allclose(mesh.face_normals[mesh.boundaries["end"], 1], math.cos(arc))


@pytest.mark.parametrize("kind", ["triangles", "voronoi", "hexahedra"])
def test_the_sides_of_a_slit_share_only_its_tip_after_refinement(kind):
    mesh = MeshSpec(kind, 2, SLIT, refine=1).build()
    shared = np.intersect1d(*(mesh.faces.take(mesh.boundaries[side]).values for side in ("start", "end")))
    assert len(shared) and not mesh.points[shared, :2].any()


def test_a_crack_converges_at_the_rate_one_half():
    problem = Problem(exact="sqrt(r)*cos(theta/2)", boundary=[Boundary(group=s, flux="0") for s in ("start", "end")])
    coarse, fine = (solve(MeshSpec("triangles", 8, SLIT, refine=n).build(), problem).errors.sigma for n in (0, 1))
    assert math.log2(coarse / fine) == pytest.approx(0.5, abs=0.03)


@pytest.mark.parametrize("kind", SHAPES["annulus"].kinds)
def test_segments_bring_both_circles_of_a_ring_nearer_by_their_square(kind):
    coarse, fine = (MeshSpec(kind, 2, Domain(shape="annulus", hole=0.5, segments=n)).build() for n in (1, 3))
    for side, length in (("outer", 2 * math.pi), ("inner", math.pi)):
        assert 0 < length - side_measures(fine)[side] < (length - side_measures(coarse)[side]) / 8.8
    assert_passes_patch_test(fine)


@pytest.mark.parametrize("kind", ["triangles", "quads", "voronoi"])
def test_the_torsion_of_a_disc_is_right_to_a_hundredth_of_a_percent(kind):
    mesh = MeshSpec(kind, 16, Domain(shape="disc", segments=8)).build()
    assert 2 * solve(mesh, Problem(f="2", g="0"), Method("edg", 1)).integral_u == pytest.approx(math.pi / 2, rel=1e-4)


@pytest.mark.parametrize(
    ("key", "domain"),
    [
        ("angle", Domain(shape="sector", angle=361)),
        ("segments", Domain(shape="disc", segments=0)),
        ("segments", Domain(shape="disc", segments=2.5)),
        ("origin", Domain(origin=(1e9, 0))),
        ("origin", Domain(origin=(0, 0, 0))),
    ],
)
def test_a_bad_key_is_refused_by_name(key, domain):
    with pytest.raises(InputError, match=key) as refusal:
        MeshSpec(domain=domain).check()
    assert refusal.value.key == f"mesh.domain.{key}"
