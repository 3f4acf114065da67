"""Steps and the fit as parts of a case."""

import json
from dataclasses import replace

import pytest

from edg_gui.cli import main
from edg_gui.export.script import python_script
from edg_gui.model.case import Case, StudyPlan
from edg_gui.model.casefile import from_toml, save_case, to_toml
from edg_gui.model.result import mesh_case, solve_case
from edg_gui.model.studies import run_study, study_meshes
from solver import InputError, MeshSpec, Problem, Region, Step
from tests.solver.mesh.editing.samples import SPECS

STEPS = (
    Step(agglomerate=16),
    Step(refine="r < 0.25"),
    Step(refine=(0.9, 0.9)),
    Step(refine=[(0.1, 0.9), (0.9, 0.1)]),
    Step(merge=[(0.4, 0.4), (0.6, 0.4)]),
    Step(move=[(0.5, 0.75), (0.55, 0.7)]),
    Step(cut=[(0.1, 0.6), (0.2, 0.7)]),
)
PROBLEM = Problem(f="1", region=(Region(where="y < 0.2", conductivity="5"),))
CASE = Case(mesh=MeshSpec("quads", 8, step=STEPS, fit=True), problem=PROBLEM)


def with_steps(case, *steps):
    return replace(case, mesh=replace(case.mesh, step=steps))


def work(case, previous):
    """The result, and the stages that were worked on."""
    stages = []
    result = mesh_case(case, previous, lambda stage, _: stages.append(stage))
    return result, [stage for stage in dict.fromkeys(stages) if stage.startswith(("Mesh", "Step", "Fit"))]


def test_steps_are_saved_and_reopened(tmp_path):
    text = to_toml(CASE, tmp_path)
    assert '[[mesh.step]]\nrefine = "r < 0.25"' in text and "move = [[0.5, 0.75], [0.55, 0.7]]" in text
    assert from_toml(text, tmp_path) == CASE


@pytest.mark.parametrize(
    "step", ["", "agglomerate = 0", "refine = 2", "cut = [0, 1]", "merge = [[0, 0], [1, 'a']]", "split = 1"]
)
def test_a_bad_step_in_a_file_is_named(step, tmp_path):
    with pytest.raises(InputError, match=r"mesh\.step\[2\]"):
        from_toml(f"format = 1\n[[mesh.step]]\nagglomerate = 3\n[[mesh.step]]\n{step}", tmp_path)


@pytest.mark.parametrize("mesh", [CASE.mesh, replace(SPECS["plane file"], step=STEPS[:2], fit=True)])
def test_the_command_and_the_script_replay_the_steps(mesh, tmp_path, capsys):
    case = replace(CASE, mesh=mesh)
    (solution,) = solve_case(case).solutions
    save_case(case, tmp_path / "case.toml")
    assert main(["solve", str(tmp_path / "case.toml"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["unknowns"] == solution.unknowns
    exec(python_script(case), {})
    assert f"unknowns: {solution.unknowns}\n" in capsys.readouterr().out


def test_an_edit_redoes_only_the_steps_from_the_one_that_changed():
    first, _ = work(with_steps(CASE, *STEPS[:3]), None)
    longer, stages = work(with_steps(CASE, *STEPS[:4]), first)
    assert stages == ["Step 4 of 4", "Fitting"]
    assert work(with_steps(CASE, *STEPS[:2]), longer)[1] == ["Fitting"]
    shorter, stages = work(with_steps(CASE, STEPS[0], *STEPS[2:4]), longer)
    assert stages == ["Step 2 of 3", "Step 3 of 3", "Fitting"]
    assert (shorter.mesh.points == mesh_case(shorter.case).mesh.points).all()
    assert longer.shaped.n_cells == 16 + 4 * 3 < longer.mesh.n_cells


def test_a_mesh_follows_the_conditions_of_rules_but_not_their_values():
    moved, stronger = (
        replace(PROBLEM, region=(replace(PROBLEM.region[0], **change),))
        for change in ({"where": "y < 0.4"}, {"conductivity": "7"})
    )
    for spec, redone in (
        (CASE.mesh, ["Fitting"]),
        (MeshSpec(step=STEPS[:1]), ["Step 1 of 1"]),
        (MeshSpec(step=STEPS[1:3]), []),
    ):
        before = mesh_case(replace(CASE, mesh=spec))
        assert work(replace(before.case, problem=moved), before)[1] == redone
        assert mesh_case(replace(before.case, problem=stronger), before).mesh is before.mesh


def test_agglomerated_meshes_converge_at_the_full_rate():
    case = Case(mesh=MeshSpec("voronoi", 12, step=[Step(agglomerate=16)]), study=StudyPlan(levels=(12, 24)))
    coarse, fine = run_study(case)
    assert (coarse.cells, fine.cells) == (16, 64)
    assert fine.rate_sigma == pytest.approx(case.method.k + 1, abs=0.3)


def test_a_study_of_a_file_scales_agglomeration_too():
    case = Case(mesh=replace(SPECS["solid file"], step=[Step(agglomerate=8)]))
    assert [spec.step[0].agglomerate for spec in study_meshes(case)] == [1, 8, 64]
