"""Adaptive refinement wins back the optimal rates on problems that defeat uniform refinement."""

import numpy as np
import pytest

from solver import Domain, Mesh, MeshSpec, Method, Problem, Region, adapt, solve

# The error of σ at 10,000 unknowns when cells are marked by their true errors.
IDEAL = {("triangles", 1): 4.4e-4, ("triangles", 2): 4.0e-5, ("quads", 1): 4.5e-4, ("quads", 2): 6.3e-5}

KELLOGG = (
    "r^0.1 * where(theta <= pi/2, cos((pi/2 + A)/10) cos((theta - pi/4)/10), "
    "where(theta <= pi, cos(pi/40) cos((theta - pi - A)/10), "
    "where(theta <= 3pi/2, cos(A/10) cos((theta - 5pi/4)/10), cos(pi/40) cos((theta - 3pi/2 + A)/10))))"
).replace("A", "14.92256510455152")


def rows(start, problem, k, unknowns):
    found = [step.summaries[0] for step in adapt(start, problem, Method("edg", k), max_unknowns=unknowns)]
    assert found[-1].unknowns >= unknowns
    return found


def line(found, span):
    """The logarithm of the error against that of the unknowns, over their last factor of `span`."""
    late = [(row.unknowns, row.error_energy) for row in found if span * row.unknowns >= found[-1].unknowns]
    return np.polyfit(*np.log(late).T, 1)


@pytest.mark.parametrize("k", [0, 1, 2])
@pytest.mark.parametrize("kind", ["triangles", "quads", "voronoi"])
def test_l_shape_has_the_optimal_slope(kind, k):
    start, problem = MeshSpec(kind, 4, Domain(shape="lshape")), Problem(exact="r^(2/3) sin(2 theta/3)", f="0")
    found = rows(start, problem, k, 10_000 if (kind, k) in IDEAL else (1500, 3000, 5000)[k])
    fit = line(found, 8)
    assert fit[0] == pytest.approx(-(k + 1) / 2, rel=0.1)
    assert all(row.bound_guaranteed and 1 <= row.error_bound / row.error_energy <= 1.5 for row in found)
    if (kind, k) in IDEAL:
        assert np.exp(np.polyval(fit, np.log(10_000))) < 2 * IDEAL[kind, k]


@pytest.mark.parametrize("kind", ["tetrahedra", "hexahedra"])
def test_fichera_corner_is_steeper_than_a_half(kind):
    found = rows(MeshSpec(kind, 2, Domain(shape="fichera")), Problem(exact="r^0.5"), 1, 4000)
    assert line(found, 12)[0] < -0.5
    assert all(row.error_bound >= row.error_energy for row in found)


def test_kellogg_is_far_ahead_of_uniform_refinement():
    def square(n):
        mesh = MeshSpec("triangles", n).build()
        return Mesh.from_polygons(2 * mesh.points - 1, mesh.cell_vertices)

    # Measuring the error at this singularity is slow, so only the last mesh is measured.
    materials = [Region(where="x y > 0", conductivity="161.4476387975881")]
    *_, last = adapt(square(4), Problem(g=KELLOGG, region=materials), max_unknowns=3000)
    adaptive, uniform = (
        solve(mesh, Problem(exact=KELLOGG, f="0", region=materials)) for mesh in (last.mesh, square(32))
    )
    assert adaptive.unknowns < uniform.unknowns
    assert adaptive.errors.energy < uniform.errors.energy / 3
    assert 1 <= last.summaries[0].error_bound / adaptive.errors.energy <= 1.5


def test_steep_wave_front_is_far_ahead_of_uniform_refinement():
    problem = Problem(exact="atan(1000 (hypot(x + 0.05, y + 0.05) - 0.7))")
    last, uniform = (
        rows(MeshSpec("triangles", 16), problem, 1, 15_000)[-1],
        solve(MeshSpec("triangles", 80).build(), problem),
    )
    assert last.unknowns < uniform.unknowns
    assert last.error_energy < uniform.errors.energy / 10
