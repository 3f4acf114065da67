"""The values of an independent solver, on five small meshes."""

import csv
from functools import cache
from pathlib import Path

import pytest

from solver import Method, Problem, read_mesh, solve

REFERENCE = Path(__file__).parents[2] / "data" / "reference"
ROWS = list(csv.DictReader((REFERENCE / "values.csv").read_text().splitlines()))
PROBLEMS = {
    2: Problem(exact="exp(x)*sin(2*y) + x*y", c=[["2 + x", "y/2"], ["y/2", "1 + y^2"]]),
    3: Problem(
        exact="exp(x)*sin(2*y)*cos(z)", c=[["2 + x", "3/10", "0"], ["3/10", "1 + y^2", "z/5"], ["0", "z/5", "3/2"]]
    ),
}
reference_mesh = cache(lambda name: read_mesh(REFERENCE / name))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: "-".join(list(row.values())[:4]))
def test_unknowns_and_errors_are_the_reference_ones(row):
    mesh = reference_mesh(row["file"])
    solution = solve(mesh, PROBLEMS[mesh.dim], Method(row["method"], int(row["k"]), row["penalty"]))
    assert solution.unknowns == int(row["unknowns"])
    assert solution.errors.u == pytest.approx(float(row["error_u"]), rel=1e-4)
    assert solution.errors.sigma == pytest.approx(float(row["error_sigma"]), rel=1e-4)
    assert solution.notes == ()
