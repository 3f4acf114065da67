"""An OpenFOAM case is a folder, and opens as a mesh file does."""

import json

import pytest

from edg_gui.cli import main
from edg_gui.export.opening import open_any
from edg_gui.model import load_case, save_case
from solver import InputError
from tests.solver.mesh.readers.samples import copied


def test_folder_is_solved_by_the_command_and_kept_in_a_case(tmp_path, capsys):
    folder = copied("bar_foam", tmp_path).resolve()
    save_case(open_any(folder), folder / "case.toml")
    assert load_case(folder / "case.toml").mesh.file == str(folder)
    assert main(["solve", str(folder), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["cells"] == 2


def test_folder_without_a_mesh_is_refused_before_it_replaces_one(tmp_path):
    with pytest.raises(InputError, match="no OpenFOAM case"):
        open_any(tmp_path)
