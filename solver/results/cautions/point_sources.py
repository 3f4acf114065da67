"""Point sources that have no effect, or that the exact solution does not have."""

import numpy as np

from solver.mesh.geometry import dot, length, place
from solver.problem import Data, source_key
from solver.support import Floats

_RADIUS = 1e-4  # of a cell's diameter
_AGREEMENT = 0.02


def absorbed_sources(data: Data) -> list[str]:
    sources = data.point_sources
    return [
        f"{source_key(number)} lies on a part of the boundary where u is given, which takes all of it. What it adds to "
        "u_h is error. Move it inside, or give that part a flux."
        for number, row in zip(*np.unique(sources.numbers, return_index=True), strict=True)
        if _on_dirichlet_face(data, number, sources.points[row])
    ]


def missing_sources(data: Data) -> list[str]:
    """What is amiss at each point source whose strength is not the flux of the exact solution into its point."""
    sources, found = data.point_sources, []
    for row in np.unique(sources.points, axis=0, return_index=True)[1]:
        point = sources.points[row]
        strength = sources.strengths[(sources.points == point).all(axis=1)].sum()
        exact = _strength(data, point, _RADIUS * data.mesh.cell_diameters[sources.cells[row]])
        if strength and not abs(exact - strength) <= _AGREEMENT * abs(strength):
            has = f"one of about {exact:.2g}" if abs(exact) > _AGREEMENT * abs(strength) else "none"
            key = source_key(sources.numbers[row])
            found.append(
                f"{key} has the strength {strength:.6g} at {place(point)}, where the exact solution has {has}."
            )
    return found


def _strength(data: Data, point: Floats, radius: float) -> float:
    """−∮σ·n over the part of a small sphere that lies in the mesh."""
    dim = data.mesh.dim
    normals = _directions(dim)
    cells = data.mesh.locate(point + radius * normals)
    inside = normals[cells >= 0]
    if not len(inside):
        return np.nan
    sigma = np.array(data.exact_fields((point + radius * inside).T[:, :, None], cells[cells >= 0])[1:])[:, :, 0]
    return float(-dot(sigma.T, inside).sum() / len(normals) * np.pi * (2 * radius) ** (dim - 1))


def _directions(dim: int, count: int = 8000) -> Floats:
    """Spread evenly over the circle, or along Fibonacci's spiral over the sphere."""
    steps = (np.arange(count) + 0.5) / count
    angles, z = (2 * np.pi * steps, 0 * steps) if dim == 2 else (np.pi * (1 + 5**0.5) * count * steps, 2 * steps - 1)
    return np.column_stack([np.sqrt(1 - z**2) * np.cos(angles), np.sqrt(1 - z**2) * np.sin(angles), z])[:, :dim]


def _on_dirichlet_face(data: Data, number: int, point: Floats) -> bool:
    mesh, sources = data.mesh, data.point_sources
    facets = mesh.cell_facets.take(sources.cells[sources.numbers == number]).values
    for facet in facets[mesh.face_cells[mesh.facets.faces[facets], 1] < 0]:
        if data.conditions[data.face_conditions[mesh.facets.faces[facet]]].dirichlet:
            first, *others = mesh.points[mesh.facets.vertices[facet]]
            edges = (np.array(others) - first).T
            along = np.linalg.lstsq(edges, point - first, rcond=None)[0]
            off = length(edges @ along + first - point) / np.abs(edges).max()
            if max(off, -along.min(), along.sum() - 1) < 1e-6:
                return True
    return False
