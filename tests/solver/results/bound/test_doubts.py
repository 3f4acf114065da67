"""Where its assumptions fail, the bound says so; and only there."""

import pytest

from solver import Boundary, Domain, MeshSpec, Problem, Region, solve
from solver.results import summarize

LID = Boundary(where="y > 0.999", value="1")


@pytest.mark.parametrize(
    ("kind", "problem", "reason"),
    [
        ("quads", Problem(boundary=[LID]), "boundary values jump at"),
        ("hexahedra", Problem(boundary=[LID]), "boundary values jump at"),
        ("quads", Problem(g="where(y >= 1, 1, 0)"), "boundary values jump at"),
        ("quads", Problem(g="where(x < 0.5, 0, 1)"), "boundary values jump at (0.5"),
        ("quads", Problem(f="100", g="x + where(x < 0.37, 0, 1e-3)"), "boundary values jump at (0.37"),
        ("tetrahedra", Problem(g="where(x < 0.37, 0, 1)"), "boundary values jump at (0.37"),
        ("quads", Problem(g="sin(200 x)"), "does not resolve"),
        ("quads", Problem(f="exp(-1e6 ((x - 0.3)^2 + (y - 0.4)^2))"), "does not resolve problem.f"),
        ("quads", Problem(f="sin(90 x)"), "does not resolve"),
        ("quads", Problem(boundary=[Boundary(where="y > 0.999", flux="sin(200 x)")]), "does not resolve"),
        ("quads", Problem(f="1", c="where(x < 0.37, 1, 100)"), "does not resolve problem.c"),
        ("quads", Problem(f="1", region=[Region(where="x < 0.4", c="100")]), "does not follow the borders"),
    ],
)
def test_no_guarantee_is_claimed(kind, problem, reason):
    summary = summarize(solve(MeshSpec(kind, 4 if kind == "quads" else 2).build(), problem), bound=True)
    assert summary.bound_guaranteed is False
    assert any("no guarantee" in note and reason in note for note in summary.notes), summary.notes


@pytest.mark.parametrize(
    ("domain", "problem"),
    [
        (Domain(), Problem(f="1")),
        (Domain(), Problem(g="abs(x - 0.5)")),
        (Domain(), Problem(boundary=[Boundary(where="y > 0.999", value="sin(pi x)")])),
        (Domain(), Problem(g="300", f="1e-3", boundary=[Boundary(where="y > 0.999", flux="1")])),
        (Domain(), Problem(f="cos(pi x)", boundary=[Boundary(where="true", flux="0")])),
        (Domain(), Problem(g="r^2 log(r)")),
        (Domain(shape="disc"), Problem(f="2")),
        (Domain(shape="annulus"), Problem(g="log(r)")),
    ],
)
def test_sound_data_keep_the_guarantee(domain, problem):
    assert solve(MeshSpec("triangles", 8, domain).build(), problem).bound().doubts == ()
