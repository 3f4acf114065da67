"""Which meshes and methods a case's study has."""

import pytest

from edg_gui.model.case import Case, StudyPlan
from edg_gui.model.studies import study_meshes, study_methods
from solver.mesh.spec import MeshSpec
from solver.spaces.methods import Method
from solver.support.errors import InputError


def test_levels_are_values_of_n_from_coarse_to_fine():
    case = Case(mesh=MeshSpec("voronoi", seed=7), study=StudyPlan(levels=(8, 4, 8)))
    assert study_meshes(case) == [MeshSpec("voronoi", 4, seed=7), MeshSpec("voronoi", 8, seed=7)]
    with pytest.raises(InputError, match=r"study\.levels"):
        study_meshes(Case(study=StudyPlan(levels=(0, 1))))


def test_a_mesh_file_is_refined_unless_files_are_listed():
    assert study_meshes(Case(mesh=MeshSpec(file="a.msh"))) == [MeshSpec(file="a.msh", refine=i) for i in range(3)]
    assert study_meshes(Case(study=StudyPlan(files=("b.msh", "a.msh")))) == [MeshSpec(file=f"{f}.msh") for f in "ba"]


def test_without_a_plan_the_cases_own_methods_are_studied():
    case = Case(method=Method("edg", 2), compare=Method("edg", 1, "face"))
    assert study_methods(case) == list(case.methods)


def test_methods_and_degrees_combine_where_they_exist_and_keep_their_penalties():
    case = Case(compare=Method("hdg", 1, "face"), study=StudyPlan(methods=("hdg", "edg-equal"), degrees=(0, 1)))
    assert study_methods(case) == [Method("hdg", 0, "face"), Method("hdg", 1, "face"), Method("edg-equal", 1)]
