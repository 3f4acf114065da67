import csv
import json
import re

import pytest

from edg_gui.cli import main
from edg_gui.export import python_script, to_csv
from edg_gui.export.board_tables import board_flux_table, board_results_table
from edg_gui.model import Board, Case, save_case, solve_board
from edg_gui.model.board import BoardPane
from solver import MeshSpec, Problem

CHANGES = [
    {},
    {"method.name": "hdg"},
    {"view.field": "sigma"},
    {"mesh.n": 3, "problem.exact": "x^2", "problem.g": None},
]
CASE = Case(
    mesh=MeshSpec("quads", 2), problem=Problem(g="x"), board=Board(pane=tuple(BoardPane(changes=c) for c in CHANGES))
)


def test_each_solve_is_listed_once_with_the_columns_that_it_has():
    solved = solve_board(CASE)
    first, second, third = csv.DictReader(to_csv(board_results_table(solved)).splitlines())
    assert [row["panes"] for row in (first, second, third)] == ["(a), (c)", "(b)", "(d)"]
    # One inner vertex and four inner edges; then three unknowns on each of those edges.
    assert (first["unknowns"], second["unknowns"], third["cells"]) == ("5", "12", "9")
    assert float(second["integral_u"]) == pytest.approx(0.5) and second["error_u"] == third["integral_u"] == ""
    assert float(third["error_u"]) < 1e-12 and "n = 3" in third["case"]
    fluxes = {name: [cell.value for cell in cells] for name, *cells in board_flux_table(solved).rows}
    assert fluxes["whole boundary"] == pytest.approx([0, 0, 2], abs=1e-10)


def test_edg_solve_lists_the_solves_of_a_board(tmp_path, capsys):
    save_case(CASE, tmp_path / "board.toml")
    assert main(["solve", str(tmp_path / "board.toml"), "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["unknowns"] == 5
    assert [(each["panes"], each["unknowns"]) for each in printed["board"]] == [([1, 3], 5), ([2], 12), ([4], 16)]
    assert main(["solve", str(tmp_path / "board.toml")]) == 0
    assert "3 solves for 4 panes" in capsys.readouterr().out


def test_the_script_of_a_board_does_each_solve_once(capsys):
    exec(python_script(CASE), {})
    printed = capsys.readouterr().out
    assert printed.startswith("(a), (c)\nEDG") and re.findall(r"unknowns: (\d+)", printed) == ["5", "12", "16"]
