"""From a solved trace system to the solution, with its fluxes, its errors and its notes."""

import numpy as np

from solver.linear import LinearReport
from solver.results.cautions import cautions
from solver.results.fluxes import balance
from solver.results.norms import exact_errors, integrate
from solver.results.skeleton import Skeleton
from solver.results.solution import Solution
from solver.scheme import Discretisation
from solver.support import Floats, Progress


def completed(discrete: Discretisation, skeleton: Skeleton, linear: LinearReport, progress: Progress) -> Solution:
    """`skeleton` comes as that of u less its level, where fluxes have the most digits, and is raised to that of u."""
    data, floating = discrete.data, discrete.floating
    terms = discrete.boundary.less(discrete.level)
    fluxes = balance(data.problem, data.face_conditions - 1, skeleton, terms, discrete.system)
    skeleton.add(_levels(discrete, skeleton))
    exact_means = _exact_means(discrete)
    errors = exact_errors(data, skeleton.fields, exact_means, progress) if data.exact else None
    notes = (
        *(floating.notes if floating else ()),
        *cautions(data, discrete.method),
        *fluxes.notes,
        *linear.notes,
        *["Errors are taken against the exact solution less its mean."] * (exact_means is not None),
        *(errors.notes if errors else ()),
    )
    return Solution(
        mesh=data.mesh,
        problem=data.problem,
        method=discrete.method,
        unknowns=discrete.unknowns,
        linear=linear,
        notes=notes,
        data=data,
        fields=skeleton.fields,
        skeleton=skeleton,
        system=discrete.system,
        boundary=discrete.boundary,
        balance=fluxes,
        exact_means=exact_means,
        errors=errors,
    )


def _levels(discrete: Discretisation, skeleton: Skeleton) -> Floats:
    """What u_h lacks on each cell: the level, or on a floating part what makes its mean zero."""
    mesh, floating = discrete.data.mesh, discrete.floating
    if floating is None:
        return np.full(mesh.n_cells, discrete.level)
    means = floating.means(skeleton.fields.u_integrals, mesh.cell_measures)
    return np.where(floating.cell_parts < 0, discrete.level, -means)


def _exact_means(discrete: Discretisation) -> Floats | None:
    mesh, exact = discrete.data.mesh, discrete.data.exact
    if discrete.floating is None or exact is None:
        return None
    degree = 2 * discrete.method.u_degree + 4
    integrals = integrate(mesh, lambda coords, cells: exact(coords, discrete.data.cells(cells))[None], degree)[0]
    return discrete.floating.means(mesh.simplices.of_cell.sum(integrals), mesh.cell_measures)
