import numpy as np
import pytest

from solver import Domain, InputError, MeshSpec, Method, Problem, solve
from solver.problem.places import cells_at


@pytest.mark.parametrize("size", [1e-6, 1, 1e6])
def test_a_point_on_the_boundary_is_inside_and_one_beyond_it_is_not(size):
    outline = tuple((size * x, size * y) for x, y in ((0, 0), (3, 0), (0, 1)))
    solution = solve(MeshSpec(n=4, domain=Domain(shape="polygon", outline=outline)).build(), Problem(exact="x + 2y"))
    on_slope, corner = solution.at([(size, size * 0.6666667), (3 * size, 0)])
    assert (on_slope.u, corner.u) == pytest.approx((size * 7 / 3, size * 3), rel=1e-6)
    assert on_slope.sigma == pytest.approx((1, 2))
    with pytest.raises(InputError, match="outside the mesh"):
        solution.at([(size, size * 0.667)])


@pytest.mark.parametrize(
    ("kind", "at", "shares"),
    [
        ("triangles", (0.5, 0.5), [1 / 8] * 4 + [1 / 4] * 2),
        ("hexahedra", (0.5, 0.5, 0.5), [1 / 8] * 8),
        ("hexahedra", (0.5, 0.5, 0.25), [1 / 4] * 4),
        ("hexahedra", (0.5, 0.25, 0), [1 / 2] * 2),
    ],
)
def test_cells_share_a_point_by_their_angles(kind, at, shares):
    assert sorted(cells_at(MeshSpec(kind=kind, n=2).build(), at)[2]) == pytest.approx(shares)


@pytest.mark.parametrize(("kind", "n"), [("voronoi", 3), ("triangles", 40), ("tetrahedra", 2), ("voronoi3d", 2)])
def test_the_extremes_of_a_paraboloid_are_its_top_and_its_farthest_corner(kind, n):
    mesh = MeshSpec(kind=kind, n=n).build()
    top = np.random.default_rng(n).uniform(0.1, 0.4, mesh.dim)
    exact = "5" + "".join(f" - ({axis} - {at})^2" for axis, at in zip("xyz", top, strict=False))
    found = solve(mesh, Problem(exact=exact), linear_solver="direct").extremes
    assert (found.min_u, found.max_u) == pytest.approx((5 - ((1 - top) ** 2).sum(), 5), abs=1e-6)
    assert found.max_at == pytest.approx(top, abs=1e-3)
    assert found.min_at == pytest.approx([1] * mesh.dim)


@pytest.mark.parametrize(("n", "k"), [(3, 4), (40, 1)])
def test_no_sample_passes_the_extremes(n, k):
    solution = solve(MeshSpec(kind="voronoi", n=n).build(), Problem(f="sin(40x) cos(31y) exp(x)"), Method("hdg", k))
    values = solution.u(np.random.default_rng(0).random((50_000, 2)))
    assert solution.extremes.min_u <= values.min() and values.max() <= solution.extremes.max_u
