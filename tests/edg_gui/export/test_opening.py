"""Opening a case, a mesh or a figure."""

import pytest
from PIL import Image

from edg_gui.export.embedded import with_case
from edg_gui.export.opening import open_any
from edg_gui.model.case import Case
from solver.mesh.spec import MeshSpec
from solver.problem import Boundary, Problem
from solver.spaces.methods import Method
from solver.support.errors import InputError


@pytest.mark.parametrize("name", ["a.toml", "A.TOML", "a.toml.txt", "case"])
def test_a_case_is_known_by_its_name_or_its_content(name, tmp_path):
    (tmp_path / name).write_text("# mine\nformat = 1\n[mesh]\nn = 3")
    assert open_any(tmp_path / name) == Case(mesh=MeshSpec(n=3))


def test_a_figure_gives_its_case_with_files_beside_the_figure(tmp_path):
    figure = tmp_path / "a.png"
    Image.new("RGB", (2, 2)).save(figure)
    with pytest.raises(InputError, match=r"a\.png: this figure holds no case"):
        open_any(figure)
    figure.write_bytes(with_case(figure.read_bytes(), "png", 'format = 1\n[mesh]\nfile = "a.msh"'))
    assert open_any(figure).mesh.file == str(tmp_path / "a.msh")


@pytest.mark.parametrize("mesh", [MeshSpec(), MeshSpec(file="b.msh")])
def test_a_mesh_keeps_the_whole_problem(mesh, tmp_path):
    (tmp_path / "a.msh").touch()
    problem = Problem(f="1", boundary=(Boundary(group="left", flux="0"),))
    opened = open_any(tmp_path / "a.msh", Case(mesh=mesh, problem=problem, method=Method("hdg")))
    assert opened == Case(mesh=MeshSpec(file=str(tmp_path / "a.msh")), problem=problem, method=Method("hdg"))
