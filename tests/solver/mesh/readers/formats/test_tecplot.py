"""Tecplot's kinds of zone."""

import numpy as np
import pytest

from tests.solver.mesh.readers.samples import written

QUAD = "ZONE N=6, E=1, F=FEPOINT, ET=QUADRILATERAL{}\n0 0 1 0 2 0 2 1 1 1 0 1\n1 2 5 6\n"
SHARED = "ZONE NODES=6, ELEMENTS=1, ZONETYPE=FEQUADRILATERAL, VARSHARELIST=([1-2]=1){}\n2 3 4 5\n"


@pytest.mark.parametrize(
    ("variables", "zones", "measures"),
    [
        ("x y", QUAD.format(", SOLUTIONTIME=1") + SHARED.format(", SOLUTIONTIME=1.0"), [1, 1]),
        ("x y", QUAD.format("") + "ZONE N=6, E=1, F=FEPOINT, ET=TRIANGLE, D=(1,2)\n2 3 4\n", [1, 0.5]),
        ("x y", QUAD.format("").replace(" E=1,", ""), [1]),
        ('"x" "y" "zone t=" ZONE I=2, J=2', "0 0 9  3 0 9  0 1 9  3 1 9\n", [3]),
        ("u, y, x", "ZONE I=3, J=2\n9 0 0  9 0 1  9 0 3\n9 1 0  9 1 1  9 1 3\n", [1, 2]),
        ("x y z", "ZONE I=2, J=2, K=2, F=BLOCK\n0 1 0 1 0 1 0 1\n2*0 2*2 2*0 2*2\n4*0 4*3\n", [6]),
        (
            "x y",
            "ZONE ZONETYPE=FEPOLYGON, NODES=4, ELEMENTS=2, FACES=5\n0 1 1 0\n0 0 1 3\n"
            "1 2 2 3 3 1 3 4 4 1\n1 1 1 2 2\n0 0 2 0 0\n",
            [0.5, 1.5],
        ),
        (
            "x y z",
            "ZONE ZONETYPE=FEPOLYHEDRON, NODES=4, ELEMENTS=1, FACES=4, TOTALNUMFACENODES=12\n0 6 0 0 0 0 1 0 0 0 0 1\n"
            "4*3\n1 3 2 1 2 4 2 3 4 3 1 4\n4*1\n4*0\n",
            [1],
        ),
    ],
)
def test_zones_give_their_cells(variables, zones, measures, tmp_path):
    mesh = written(tmp_path / "a.dat", f"VARIABLES = {variables}\n{zones}")
    np.testing.assert_allclose(mesh.cell_measures, measures)


@pytest.mark.parametrize(
    ("zones", "note"),
    [
        (QUAD.format(", SOLUTIONTIME=0") + SHARED.format(", SOLUTIONTIME=1"), "time steps"),
        (QUAD.format("") + QUAD.format(', T="again"'), "zones again"),
    ],
)
def test_zone_that_is_left_out_is_noted(zones, note, tmp_path):
    mesh = written(tmp_path / "a.tec", f"VARIABLES = x y\n{zones}")
    assert mesh.n_cells == 1 and note in mesh.notes[0]
