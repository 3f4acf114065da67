"""Signs that the exact solution does not solve the problem that it was given with."""

from dataclasses import replace

import numpy as np

from solver.formula import evaluator
from solver.mesh.editing.cuts import onto_curves
from solver.mesh.geometry import dot, place
from solver.problem import Data, on_boundary
from solver.results.cautions.point_sources import missing_sources
from solver.support import Bools, Floats, Ints

_SAMPLES = 20_000
_NOT_ERRORS = "The errors are distances from a function that does not solve this problem."


def contradictions(data: Data) -> list[str]:
    if data.exact is None:
        return []
    return [*_typed_data(data), *_interfaces(data), *(f"{text} {_NOT_ERRORS}" for text in missing_sources(data))]


def _typed_data(data: Data) -> list[str]:
    """Sources and boundary data that were typed beside an exact solution, and disagree with it."""
    mesh, keys = data.mesh, []
    cells = _sample(np.arange(mesh.n_cells))
    u, *sigma = data.exact_fields(mesh.cell_centroids[cells].T[:, :, None], cells)
    size_u, size_sigma = _size(u), _size(np.array(sigma))
    for material, rows in data.by_material(cells):
        if material.source:
            typed, exact = evaluator([material.source.formula, material.derived_f.formula])(
                mesh.cell_centroids[cells[rows]].T, data.cells(cells[rows])
            )
            if _size(typed - exact) > 1e-6 * (_size(exact) + size_sigma / mesh.h):
                keys.append(material.source.key)
    for index, condition in enumerate(data.conditions):
        faces = _sample(mesh.boundary_faces[data.face_conditions[mesh.boundary_faces] == index])
        if condition.datum and len(faces):
            facets = mesh.facets.of_face.offsets[faces]
            coords = mesh.points[mesh.facets.vertices[facets]].mean(axis=1).T[:, :, None]
            typed = on_boundary(mesh, [condition.datum.formula], coords, faces)[0]
            exact = data.boundary_values(replace(condition, datum=None), coords, facets)
            if _size(typed - exact) > 1e-6 * (_size(exact) + (size_u if condition.dirichlet else size_sigma)):
                keys.append(condition.datum.key)
    return [f"{key} differs from what the exact solution gives. {_NOT_ERRORS}" for key in dict.fromkeys(keys)]


def _interfaces(data: Data) -> list[str]:
    """An exact solution whose value or normal flux jumps across a face has a source there that f cannot hold."""
    mesh = data.mesh
    interior = np.flatnonzero(mesh.face_cells[:, 1] >= 0)
    materials = data.cell_materials[mesh.face_cells[interior]]
    faces = np.union1d(_sample(interior), _sample(interior[materials[:, 0] != materials[:, 1]]))
    if not len(faces):
        return []
    facets = mesh.facets.of_face.offsets[faces]
    normals, corners = mesh.facets.normals[facets], mesh.points[mesh.facets.vertices[facets]]
    # Off the middle of the facet, which is where a singular point of a symmetric problem would lie.
    points = 0.9 * corners.mean(axis=1) + 0.1 * corners[:, 0]
    sides = _on_both_sides(data, faces, points, normals)
    size_sigma = _size(sides[:, 1:])
    sizes = _size(sides[:, 0]) + mesh.h * size_sigma, size_sigma
    jumps = _jumping(sides, normals, *sizes)
    # A chord only stands for its curve, and it is across the curve that nothing may jump.
    for near, feet, across in onto_curves(mesh, points, mesh.cell_diameters[mesh.face_cells[faces]].max(axis=1) / 4):
        across *= np.sign(dot(across, normals[near]))[:, None]
        jumps[near] &= _jumping(_on_both_sides(data, faces[near], feet, across), across, *sizes)
    if not jumps.any():
        return []
    return [f"The exact solution or its flux σ·n jumps at {place(points[jumps.argmax()])}. {_NOT_ERRORS}"]


def _on_both_sides(data: Data, faces: Ints, points: Floats, normals: Floats) -> Floats:
    """u and σ (2, 1 + d, n) just behind `points` and just before them, in the materials of the cells of `faces`."""
    cells = data.mesh.face_cells[faces]
    steps = 1e-7 * data.mesh.cell_diameters[cells[:, :1]] * normals
    return np.array([
        data.exact_fields((points + sign * steps).T[:, :, None], cells[:, side]) for side, sign in enumerate((-1, 1))
    ])[..., 0]  # fmt: skip


def _jumping(sides: Floats, normals: Floats, size_u: float, size_sigma: float) -> Bools:
    with np.errstate(all="ignore"):
        gaps = sides[0] - sides[1]
        return (np.abs(gaps[0]) > 1e-3 * size_u) | (np.abs((gaps[1:] * normals.T).sum(axis=0)) > 1e-3 * size_sigma)


def _sample(items: Ints) -> Ints:
    return items[:: 1 + len(items) // _SAMPLES]


def _size(values: Floats) -> float:
    return float(np.abs(values[np.isfinite(values)]).max(initial=0))
