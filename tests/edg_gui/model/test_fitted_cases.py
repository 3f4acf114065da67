"""Benchmarks whose materials the mesh does not follow, with `fit = true`."""

from dataclasses import replace

import numpy as np
import pytest

from edg_gui.locations import RESOURCES
from edg_gui.model.casefile import load_case
from edg_gui.model.result import mesh_case, solve_case
from solver import Domain, MeshSpec, Method

ISO_TEMPERATURES = {
    (0, 0.0475): 7.1, (0.5, 0.0475): 0.8, (0, 0.0415): 7.9, (0.015, 0.0415): 6.3, (0.5, 0.0415): 0.8,
    (0, 0.0365): 16.4, (0.015, 0.0365): 16.3, (0, 0): 16.8, (0.5, 0): 18.3,
}  # fmt: skip


def assert_meets_iso_10211(case):
    for solution in solve_case(case).solutions:
        assert solution.balance.parts["bottom"] == pytest.approx(9.5, abs=0.1)
        for found in (solution.u(list(ISO_TEMPERATURES)), [point.u for point in solution.at(ISO_TEMPERATURES)]):
            np.testing.assert_allclose(found, list(ISO_TEMPERATURES.values()), atol=0.1)
        assert solution.notes == ()


def test_the_thermal_bridge_meets_iso_10211():
    assert_meets_iso_10211(replace(load_case(RESOURCES / "examples" / "bridge.toml"), compare=Method("hdg")))


def test_the_reported_roof_needs_only_the_one_line(reports, tmp_path):
    text = (reports / "numbers" / "iso10211_2.toml").read_text().replace("[mesh]\n", "[mesh]\nfit = true\n")
    (tmp_path / "a.toml").write_text(text)
    assert_meets_iso_10211(load_case(tmp_path / "a.toml"))


def test_the_fvca5_fault_on_voronoi_cells(reports):
    case = replace(load_case(reports / "numbers" / "fvca5_fault.toml"), mesh=MeshSpec("voronoi", 24, fit=True))
    for solution in solve_case(case).solutions:
        assert solution.balance.parts["left"] == pytest.approx(42.1, rel=0.015)
        assert solution.notes == ()


def test_kelloggs_quadrants_are_whole(reports):
    spec = MeshSpec("voronoi", 5, Domain(origin=(-1, -1), size=(2, 2)), fit=True)
    mesh = mesh_case(replace(load_case(reports / "numbers" / "nist_kellogg.toml"), mesh=spec)).mesh
    assert mesh.cell_measures[mesh.cell_centroids.prod(axis=1) > 0].sum() == pytest.approx(2, rel=1e-13)
