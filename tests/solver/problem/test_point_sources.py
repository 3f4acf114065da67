import numpy as np
import pytest

from solver import Boundary, Domain, InputError, MeshSpec, Method, Problem, Region, Source, solve
from solver.support.kernels import forcing_kernels
from tests.solver.problems import METHODS

INSULATED = [Boundary(where="true", flux="0")]
GREEN = "-log(hypot(x - 0.4, y - 0.3)) / (2pi)"


@pytest.mark.parametrize("name", ["edg", "hdg"])
@pytest.mark.parametrize(("radius", "kappa"), [(1, 1), (1e-6, 400), (1e6, 1e-12)])
@pytest.mark.parametrize("pole", [0j, 0.3 + 0.4j])
def test_the_greens_function_of_the_disc_is_found_within_one_percent(name, radius, kappa, pole):
    mesh = MeshSpec(kind="triangles", n=32, domain=Domain(shape="disc", radius=radius)).build()
    source = Source(at=(radius * pole.real, radius * pole.imag), strength="3")
    solution = solve(mesh, Problem(conductivity=str(kappa), source=[source]), Method(name))
    z = np.array([-0.5, 0.6j, -0.2 - 0.3j, 0.55 + 0.1j, 0.1 + 0.2j])
    green = 3 / (2 * np.pi * kappa) * np.log(np.abs((1 - z * pole.conjugate()) / (z - pole)))
    assert solution.u(radius * np.column_stack([z.real, z.imag])) == pytest.approx(green, rel=0.01)
    assert solution.balance.total == pytest.approx(-3)


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize(
    ("kind", "at"),
    [
        ("quads", (0.4, 0.3)), ("quads", (0.5, 0.3)), ("triangles", (0.5, 0.5)), ("quads", (0.3, 1)),
        ("hexahedra", (0.5, 0.3, 0.2)), ("hexahedra", (0.5, 0.5, 0.2)), ("tetrahedra", (0.5, 0.5, 0.5)),
        ("hexahedra", (0.5, 0, 1)),
    ],
)  # fmt: skip
def test_a_source_anywhere_divides_between_two_cold_ends_by_the_lever_rule(name, kind, at):
    """Test the equation with x: the flux through the side x = 1 is −x₀ times the strength."""
    ends = [*INSULATED, Boundary(group="left", value="0"), Boundary(group="right", value="0")]
    problem = Problem(boundary=ends, source=[Source(at=at, strength="2q")], parameters={"q": 1.5})
    solution = solve(MeshSpec(kind=kind, n=2).build(), problem, Method(name))
    assert solution.balance.source == pytest.approx(3)
    assert solution.balance.parts["right"] == pytest.approx(-3 * at[0])
    assert solution.balance.parts["left"] == pytest.approx(-3 * (1 - at[0]))
    assert not solution.notes


@pytest.mark.parametrize("k", [0, 1, 4])
def test_source_and_probe_may_change_places(k):
    mesh, random = MeshSpec(kind="voronoi", n=3).build(), np.random.default_rng(k)
    a, b = random.uniform(0.1, 0.9, (2, 2))
    there, back = (solve(mesh, Problem(c="1 + x", source=[Source(at=at)]), Method("edg", k)) for at in (a, b))
    assert there.at([b])[0].u == pytest.approx(back.at([a])[0].u, rel=1e-8)


@pytest.mark.parametrize(
    ("kind", "at"), [("voronoi", (0.3, 0.4)), ("triangles", (0.25, 0.5)), ("prisms", (0.2, 0.5, 1))]
)
def test_the_compiled_kernels_take_the_source_too(kind, at):
    ends = [*INSULATED, Boundary(group="left", value="0"), Boundary(group="right", value="0")]
    mesh, problem = MeshSpec(kind=kind, n=4).build(), Problem(f="2", boundary=ends, source=[Source(at=at)])
    with forcing_kernels(True):
        solution = solve(mesh, problem)
    assert solution.balance.parts["right"] == pytest.approx(-1 - at[0])
    assert solution.u(mesh.cell_centroids) == pytest.approx(solve(mesh, problem).u(mesh.cell_centroids))


def test_the_better_conductor_takes_more_of_a_source_on_an_interface():
    problem = Problem(region=[Region(where="x < 0.5", conductivity="9")], source=[Source(at=(0.5, 0.5))])
    mesh = MeshSpec(kind="quads", n=4).build()
    solution = solve(mesh, problem)
    assert solution.balance.parts["left"] == pytest.approx(9 * solution.balance.parts["right"])
    assert solution.u([[0.4, 0.45]]) == pytest.approx(solution.u([[0.6, 0.45]]))


def test_with_only_fluxes_a_source_needs_its_sink():
    mesh = MeshSpec(kind="quads", n=4).build()
    well, sink = Source(at=(0, 0)), Source(at=(1, 1), strength="-1")
    solution = solve(mesh, Problem(boundary=INSULATED, source=[well, sink]))
    assert solution.notes == ("Only fluxes are given, so u is fixed by having mean zero.",)
    assert solution.u([[0.2, 0.1]]) == pytest.approx(-solution.u([[0.8, 0.9]]))
    assert solution.u([[0.2, 0.1]]) > 0.5
    assert abs(solve(mesh, Problem(f="-1", boundary=INSULATED, source=[well])).balance.residual) < 1e-12
    with pytest.raises(InputError, match=r"unbalanced.*∫f = 1 "):
        solve(mesh, Problem(boundary=INSULATED, source=[well]))


def test_errors_against_a_greens_function_fall_and_say_how_they_are_weighted():
    problem = Problem(exact=GREEN, source=[Source(at=(0.4, 0.3))])
    coarse, fine = (solve(MeshSpec(kind="quads", n=n).build(), problem) for n in (10, 20))
    assert len(fine.notes) == 1 and "weighted by the distance" in fine.notes[0]
    assert coarse.errors.u / fine.errors.u == pytest.approx(2, rel=0.05)
    assert coarse.errors.sigma / fine.errors.sigma == pytest.approx(2, rel=0.05)


@pytest.mark.parametrize(
    ("kind", "exact", "source", "note"),
    [
        ("quads", "x", Source(at=(0.4, 0.3)), "where the exact solution has none"),
        ("quads", GREEN, Source(at=(0.4, 0.3), strength="2"), "has one of about 1."),
        ("hexahedra", "3/(4pi sqrt((x-0.4)^2 + (y-0.3)^2 + (z-0.3)^2))", Source(at=(0.4, 0.3, 0.3)), "of about 3."),
        ("quads", None, Source(at=(0.4, 0)), "where u is given, which takes all of it"),
    ],
)
def test_a_source_that_does_not_fit_the_problem_is_noted(kind, exact, source, note):
    solution = solve(MeshSpec(kind=kind, n=2).build(), Problem(exact=exact, source=[source]))
    assert any(note in each for each in solution.notes)


@pytest.mark.parametrize(
    ("source", "key", "message"),
    [
        (Source(at=(1.001, 0.5)), "at", "outside the mesh, which has x from 0 to 1"),
        (Source(at=(0.5, 0.5, 0.5)), "at", "has 2 coordinates, and this has 3"),
        (Source(at="here"), "at", "a point is 2 numbers"),
        (Source(at=(np.nan, 0)), "at", "outside"),
        (Source(at=(0.5, 0), strength="1/y"), "strength", "not a finite number"),
    ],
)
def test_a_bad_source_is_named(source, key, message):
    with pytest.raises(InputError, match=message) as error:
        solve(MeshSpec(n=2).build(), Problem(source=[source]))
    assert error.value.key == f"problem.source[1].{key}"


def test_the_default_penalty_keeps_u_from_undershooting_beside_a_source():
    mesh, problem = MeshSpec(kind="voronoi", n=8).build(), Problem(source=[Source(at=(0.3, 0.4))])
    chosen, papers = solve(mesh, problem), solve(mesh, problem, Method(penalty="cell"))
    assert chosen.extremes.min_u > -0.01 and not chosen.notes
    assert papers.extremes.min_u < -0.1 and "beside a point source" in papers.notes[0]
