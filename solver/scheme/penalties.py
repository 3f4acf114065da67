"""The penalty α: its value on each facet, and which rule suits a problem."""

from dataclasses import replace

import numpy as np

from solver.mesh import Mesh
from solver.problem import Data
from solver.spaces import Method
from solver.support import Bools, Floats, Ints, Note

# With 1 in its place, errors of u are ten times larger, and fluxes at a jump of c are 10% off.
_MATERIAL_FACTOR = 10.0
_NEAR_ONE = 4 * (1 + 1e-9)
_WEAK = 0.03


def penalties(mesh: Mesh, method: Method, cells: Ints, facets: Ints, mean_c: Floats) -> Floats:
    """α on the `facets` (m, f) of `cells` (m,). `mean_c` is (m, d, d), or (m, 1, 1) for a scalar c."""
    alpha: Floats
    match method.penalty_rule:
        case "cell":
            alpha = 1 / mesh.cell_diameters[cells, None]
        case "face":
            alpha = 1 / mesh.face_diameters[mesh.facets.faces[facets]]
        case "constant":
            alpha = np.ones(1)
        case _:
            length = mesh.diameter if method.variant.penalty == "constant" else mesh.cell_diameters[cells, None]
            alpha = _MATERIAL_FACTOR * _normal_conductivity(mean_c, mesh.facets.normals[facets]) / length
    return np.broadcast_to(method.penalty_factor * alpha, facets.shape)


def _normal_conductivity(c: Floats, normals: Floats) -> Floats:
    """n·c⁻¹n for `normals` (m, f, d)."""
    if c.shape[-1] == 1:
        return 1 / c[:, 0]
    return np.einsum("mfi,mij,mfj->mf", normals, np.linalg.inv(c), normals)


def weak_sides(mesh: Mesh, method: Method, facets: Ints, alpha: Floats) -> Bools:
    """Of the `facets` (m, f) of some cells, those that conduct far less than the cell's best.

    The conductance across a cell is (n·c⁻¹n) |F|² / |T|, and so in proportion to |F|² times the material penalty α.
    """
    weak = _far_below_the_best(alpha * mesh.face_measures[mesh.facets.faces[facets]] ** 2)
    if method.variant.continuous:  # a face with a far higher penalty than most locks the cells at its edges together
        weak[_far_below_the_best(alpha).mean(axis=1) > 0.5] = False
    return weak


def _far_below_the_best(table: Floats) -> Bools:
    return np.asarray(table < _WEAK * table.max(axis=1, keepdims=True))


def with_default_penalty(method: Method, *data: Data) -> Method:
    """`method`, knowing its default penalty: the usual one if that suits all these data, else `material`."""
    usual = method.variant.penalty
    return replace(method, default_penalty="material" if any(_misfit(usual, each) for each in data) else usual)


def penalty_notes(method: Method, data: Data) -> list[str]:
    """α stands beside c⁻¹/h in the energy: far below it the error of u grows, and far above it the method locks."""
    if not (misfit := _misfit(method.penalty_rule, data)):
        return []
    text = (
        f"The {method.penalty_rule} penalty does not suit this problem: {misfit}, so the result may be far off. "
        'Use penalty = "material", which follows the material and the units.'
    )
    return [Note(text, "material")]


def _misfit(rule: str, data: Data) -> str | None:
    """Why this rule does not suit the data, if it does not."""
    if rule == "material":
        return None
    low, high = data.c_range
    if low < 1 / _NEAR_ONE or high > _NEAR_ONE:
        found = f"is {low:.3g}" if f"{low:.3g}" == f"{high:.3g}" else f"runs from {low:.3g} to {high:.3g}"
        return f"it does not scale with c, which {found}"
    if data.problem.source:
        return "it is too weak to keep u_h from swinging beside a point source"
    if rule == "constant" and not 1 / _NEAR_ONE <= data.mesh.diameter <= _NEAR_ONE:
        return f"it does not scale with the domain, whose diameter is {data.mesh.diameter:.3g}"
    return None
