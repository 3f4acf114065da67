"""The exported trace system."""

import numpy as np
import pytest
from scipy.io import mmread

from edg_gui.export.matrix_market import write_system
from solver.mesh.spec import MeshSpec
from solver.problem import Problem
from solver.runs.solving import solve
from solver.spaces.methods import Method
from solver.support.errors import InputError


def test_solving_the_exported_system_gives_the_trace(tmp_path):
    solution = solve(MeshSpec("quads", 4).build(), Problem(exact="x"), Method("edg", 0))
    matrix, rhs = map(mmread, write_system(solution, tmp_path / "système.mtx"))
    np.testing.assert_allclose(matrix.toarray(), solution.matrix.toarray(), atol=1e-14)
    # The unknowns are the values of x at the nine inner vertices.
    np.testing.assert_allclose(np.sort(np.linalg.solve(matrix.toarray(), rhs).ravel()), np.repeat([0.25, 0.5, 0.75], 3))


def test_a_system_without_unknowns_is_refused(tmp_path):
    with pytest.raises(InputError, match="no system"):
        write_system(solve(MeshSpec("quads", 1).build(), Problem(f="1")), tmp_path / "a.mtx")
