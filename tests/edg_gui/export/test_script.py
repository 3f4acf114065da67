"""A case copied as Python."""

import re
from dataclasses import replace
from pathlib import Path

import pytest

from edg_gui.export.script import python_script
from edg_gui.model.case import Case
from edg_gui.model.casefile import load_case
from edg_gui.model.examples import EXAMPLES
from edg_gui.model.result import solve_case
from solver.mesh.spec import MeshSpec
from solver.problem import Boundary, Problem
from solver.spaces.methods import Method

DATA = Path(__file__).parents[2] / "data"


@pytest.mark.parametrize(
    "case",
    [
        Case(mesh=MeshSpec("voronoi", 4, seed=5), compare=Method("hdg", 2, "face", 0.5)),
        Case(mesh=MeshSpec(file=str(DATA / "reference" / "voronoi3d.vtu")), problem=Problem(f=r"\pi x²")),
        load_case(DATA / "cases" / "format-1.toml"),
    ],
    ids=["comparison", "file", "every key"],
)
def test_the_script_prints_the_numbers_of_the_case(case, capsys):
    exec(python_script(case), {})
    printed = [float(number) for number in re.findall(r": (\S+)", capsys.readouterr().out)]
    for solution in solve_case(case).solutions:
        errors = (solution.errors.u, solution.errors.relative_sigma) if solution.errors else ()
        assert {solution.unknowns, solution.integral_u, *errors} <= set(printed)


@pytest.mark.parametrize(
    "case",
    [
        *(example.load() for example in EXAMPLES),
        Case(problem=Problem(c=(("1",),), boundary=(Boundary(group='"); exit() #\n\\\u2028', value="'''"),))),
    ],
)
def test_the_script_holds_the_case_and_a_users_text_stays_text(case):
    names = {}
    exec(re.sub(r"\.build\(.*\)$", "", python_script(case), flags=re.M).partition("\nfor ")[0], names)
    problem = names["problem"]
    lists = {name: tuple(getattr(problem, name)) for name in ("boundary", "region", "source")}
    assert replace(problem, **lists) == case.problem
    assert (names["mesh"], tuple(names["methods"])) == (case.mesh, case.methods)
