from dataclasses import replace

import pytest

from edg_gui.model.case import Case
from edg_gui.model.result import mesh_case
from solver import MeshSpec, Problem, Region, Step, solve

GRID = MeshSpec(kind="quads", n=4)


def case_with(mesh, **parameters):
    return Case(mesh=mesh, problem=Problem(f="q", region=[Region(where="x < b", f="0")], parameters=parameters))


def test_the_fit_follows_a_parameter_and_is_made_again_only_when_that_changes():
    first = mesh_case(case_with(replace(GRID, fit=True), a=0.15, b="2a", q=1))
    assert solve(first.mesh, first.case.problem).balance.source == pytest.approx(0.7)
    assert mesh_case(case_with(first.case.mesh, a=0.15, b="2a", q=2), first).mesh is first.mesh
    moved = mesh_case(case_with(first.case.mesh, a=0.2, b="2a", q=1), first)
    assert solve(moved.mesh, moved.case.problem).balance.source == pytest.approx(0.6)


@pytest.mark.parametrize("fit", [False, True])
def test_a_step_follows_a_parameter(fit):
    spec = replace(GRID, step=[Step(refine="y < a")], fit=fit)
    first = mesh_case(case_with(spec, a=0.25, b=0.5, q=1))
    assert first.mesh.n_cells == 16 + 3 * 4
    assert mesh_case(case_with(spec, a=0.5, b=0.5, q=1), first).mesh.n_cells == 16 + 3 * 8
