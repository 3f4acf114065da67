"""The error bound and σ* in tables, in JSON and in the VTU."""

import json

import numpy as np
import pytest
import pyvista

from edg_gui.cli import main
from edg_gui.export.quantities import percentage
from edg_gui.export.table_formats import to_csv, to_text
from edg_gui.export.tables import results_table
from edg_gui.model.bounds import find_bounds
from edg_gui.model.case import Case
from edg_gui.model.result import solve_case
from solver import MeshSpec, Problem


@pytest.mark.parametrize(
    ("share", "text"), [(0.008, "0.80%"), (0.00801, "0.81%"), (0.0999, "10%"), (1.41, "150%"), (1.21e-9, "1.3e-07%")]
)
def test_a_bound_is_rounded_up(share, text):
    assert percentage(share) == text


def test_a_table_marks_an_estimate_and_appends_to_its_csv():
    result = solve_case(Case(mesh=MeshSpec("quads", 4), problem=Problem(g="where(y >= 1, 1, 0)")))
    before = to_csv(results_table(result)).splitlines()[0]
    find_bounds(result)
    table = results_table(result)
    assert table.rows[0][table.header.index("flux within")].startswith("≈")
    assert "no guarantee" in to_text(table) and "guaranteed" not in to_text(table)
    header, row = to_csv(table).splitlines()
    assert header == f"{before},error_energy,error_bound,relative_error_bound,bound_guaranteed"
    assert row.endswith(",false")


@pytest.mark.parametrize(("kind", "measure"), [("voronoi", "Area"), ("prisms", "Volume")])
def test_solve_with_bound_prints_it_and_writes_a_conservative_flux(kind, measure, tmp_path, capsys):
    case = tmp_path / "a.toml"
    case.write_text(f'format = 1\n[mesh]\nkind = "{kind}"\nn = 2\n[problem]\nexact = "x^3 - y^2"\n')
    assert main(["solve", str(case), "--json"]) == 0
    assert "error_bound" not in json.loads(capsys.readouterr().out)
    assert main(["solve", str(case), "--json", "--bound", "-o", str(tmp_path / "a.vtu")]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["bound_guaranteed"] and 1 <= found["error_bound"] / found["error_energy"] <= 1.5
    # ‖σ‖² = ∫ 9x⁴ + 4y².
    assert found["relative_error_bound"] == pytest.approx(found["error_bound"] / np.sqrt(9 / 5 + 4 / 3), rel=0.01)

    fields, balanced = (pyvista.read(tmp_path / name) for name in ("a.vtu", "a-balanced.vtu"))
    firsts = np.unique(fields["cell"], return_index=True)[1]
    assert np.linalg.norm(fields["cell_error_bound"][firsts]) == pytest.approx(found["error_bound"])
    assert fields["sigma_balanced"].shape == fields["sigma"].shape
    assert balanced.compute_cell_sizes()[measure].sum() == pytest.approx(1)
    cell = balanced.GetCell(1)
    nodes = [cell.GetPointId(i) for i in range(cell.GetNumberOfPoints())]
    weights, slopes = np.zeros(len(nodes)), np.zeros(9)
    cell.InterpolateFunctions([0.21, 0.13, 0.34], weights)
    cell.Derivatives(0, [0.21, 0.13, 0.34], balanced["sigma_balanced"][nodes].ravel(), 3, slopes)
    assert slopes[::4].sum() == pytest.approx(6 * (weights @ balanced.points[nodes])[0] - 2)
