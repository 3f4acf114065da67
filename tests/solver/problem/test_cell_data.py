from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from solver import Boundary, InputError, MeshSpec, Method, Problem, Region, Step, solve
from solver.formula.names import array_names
from solver.support.kernels import forcing_kernels

STRIPS = MeshSpec(file=str(Path(__file__).parents[2] / "data" / "meshes" / "permeability.vtu"))
ENDS = [Boundary(where="true", flux="0"), Boundary(group="left", value="1"), Boundary(group="right", value="0")]
IN_SERIES = 1 / (0.25 * (1 + 0.1 + 10 + 0.5))
DARCY = Problem(conductivity="permeability", boundary=ENDS)


@cache
def as_read():
    return next(STRIPS.stages())


def inflow(spec, problem):
    *_, last = spec.stages(problem=problem, known=[as_read()])
    solution = solve(last.mesh, problem)
    assert not solution.notes
    return solution.balance.parts["left"]


@pytest.mark.parametrize("name", ["edg", "hdg"])
@pytest.mark.parametrize(
    ("material", "scale"),
    [
        ({"conductivity": "permeability"}, 1),
        ({"c": "1/(1e-12 permeability)"}, 1e-12),
        ({"conductivity": [["permeability", "0"], ["0", "1 + x permeability"]]}, 1),
    ],
)
def test_four_strips_conduct_in_series(name, material, scale):
    solution = solve(as_read().mesh, Problem(boundary=ENDS, **material), Method(name))
    assert solution.balance.parts["left"] == pytest.approx(scale * IN_SERIES, rel=1e-9, abs=0)
    assert (solution.penalty, solution.notes) == ("material", ())


def test_the_compiled_kernels_see_the_array():
    with forcing_kernels(True):
        assert inflow(STRIPS, DARCY) == pytest.approx(IN_SERIES, rel=1e-9)


@pytest.mark.parametrize(
    "changes",
    [
        {"refine": 1},
        {"step": [Step(refine="permeability > 5")]},
        {"step": [Step(refine="true"), Step(agglomerate=4)]},
        {"step": [Step(refine="true"), Step(agglomerate=4)], "fit": True},
        {"step": [Step(cut=((0, 0.1), (1, 0.8)))]},
    ],
)
def test_the_strips_outlast_editing(changes):
    assert inflow(replace(STRIPS, **changes), DARCY) == pytest.approx(IN_SERIES)


def test_a_rule_may_choose_cells_by_an_array_and_the_fit_follows_it():
    rule = Region(where="permeability < 0.5 and x < a", conductivity="1")
    problem = replace(DARCY, region=[rule], parameters={"a": 0.6})
    assert inflow(replace(STRIPS, fit=True), problem) == pytest.approx(1 / (0.25 * 1.6 + 0.1 + 1.5))
    assert "cuts through" in solve(as_read().mesh, replace(problem, parameters={"a": 0.7})).notes[0]


@pytest.mark.parametrize(("where", "area"), [("k = 1e-13", 0.25), ("k >= 2e-12", 0.5), ("k != 1e-12", 0.75)])
def test_small_values_are_not_taken_for_equal(where, area):
    mesh = as_read().mesh
    mesh = mesh.named(cell_data={"k": np.float32(1e-12 * mesh.cell_data["permeability"]).astype(float)})
    assert solve(mesh, Problem(region=[Region(where=where, f="1")])).balance.source == pytest.approx(area)


@pytest.mark.parametrize("kind", ["voronoi", "hexahedra"])
def test_every_cell_has_its_own_source_and_boundary_data(kind):
    mesh = MeshSpec(kind=kind, n=3).build()
    values = np.random.default_rng(0).uniform(1, 2, mesh.n_cells)
    mesh = mesh.named(cell_data={"heat flow": values})
    solution = solve(mesh, Problem(f="heat_flow x", boundary=[Boundary(group="left", flux="heat_flow")]))
    left = mesh.boundaries["left"]
    assert solution.fields.sources == pytest.approx(values * mesh.cell_centroids[:, 0] * mesh.cell_measures)
    assert solution.balance.parts["left"] == pytest.approx(values[mesh.face_cells[left, 0]] @ mesh.face_measures[left])


def test_errors_and_the_bound_see_the_array():
    """Along the strips, u = sin y has a flux with no jump in σ·n."""
    solution = solve(as_read().mesh, Problem(conductivity="permeability", exact="sin(3y)"))
    bound = solution.bound()
    assert bound.guaranteed and not solution.notes
    assert solution.errors.energy <= bound.value < 5 * solution.errors.energy
    assert solution.exact_sigma([[0.3, 0.5]])[0, 1] == pytest.approx(30 * np.cos(1.5))


def test_one_odd_cell_in_a_large_mesh_decides_the_penalty():
    mesh = MeshSpec(n=64).build()
    values = np.where(np.arange(mesh.n_cells) == 4321, 1e3, 1.0)
    assert solve(mesh.named(cell_data={"k": values}), Problem(c="k"), Method(k=0)).penalty == "material"


def test_mistakes_with_arrays_are_named():
    mesh = as_read().mesh
    with pytest.raises(InputError, match="Did you mean 'permeability'"):
        solve(mesh, Problem(c="permeabilty"))
    with pytest.raises(InputError, match="taken by a cell array"):
        solve(mesh, replace(DARCY, parameters={"permeability": 1}))
    with pytest.raises(InputError, match="one number for each"):
        mesh.named(cell_data={"k": np.ones(mesh.n_cells + 1)})
    with pytest.raises(InputError, match="not a finite number at"):
        solve(mesh.named(cell_data={"permeability": np.full(mesh.n_cells, np.nan)}), DARCY)


def test_any_array_has_a_name():
    arrays = ["a b", "a_b", "r", "2nd", "κ", "", "gmsh:physical"]
    assert array_names(arrays) == {
        "a_b": "a_b", "a_b_": "a b", "r_": "r", "_2nd": "2nd", "kappa": "κ", "_": "", "gmsh_physical": "gmsh:physical",
    }  # fmt: skip
