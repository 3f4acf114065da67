"""Solutions and meshes for ParaView."""

import itertools
import math
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from edg_gui.export.tables import full_label
from edg_gui.export.vtu_file import Grid, write_grid
from edg_gui.model import Result, has_bounds, replacing
from edg_gui.scene import in_space
from solver.mesh import Mesh
from solver.results import Solution
from solver.support import Floats, InputError, Ints, Progress, Ragged, silent

# Dimension → VTK's numbers for the linear, the quadratic and the Lagrange simplex.
_SIMPLEX_TYPES = {1: (3, 21, 68), 2: (5, 22, 69), 3: (10, 24, 71)}
_POLYGON, _POLYHEDRON = 7, 42


def write_solution(result: Result, path: Path | str, progress: Progress = silent) -> list[Path]:
    """Write the fields to `path` and the trace to "…-trace.vtu"; a second method to "…-compare.vtu" and its trace.

    Each cell is cut into simplices of the degree of u_h that share no points: the polynomials and jumps are exact.
    If the error bound is known, σ* goes to "…-balanced.vtu", exactly, on the simplices that it is a polynomial on.
    """
    if not result.solutions:
        raise InputError("there is no solution to export yet. Solve first.")
    path = Path(path)
    written: list[Path] = []
    with ExitStack() as files:  # so that a failure leaves the whole old set
        for solution, method in zip(result.solutions, ("", "-compare"), strict=False):
            grids = [(_fields, ""), (_trace, "-trace")] + [(_balanced, "-balanced")] * has_bounds(result)
            for grid, part in grids:
                progress("Writing", len(written) / (len(grids) * len(result.solutions)))
                written.append(path.with_stem(path.stem + method + part))
                write_grid(grid(solution), files.enter_context(replacing(written[-1])), full_label(solution.method))
    return written


def write_mesh(mesh: Mesh, path: Path | str) -> None:
    """Write the cells as they are, polygons or polyhedra, with the points in their order, and all groups."""
    data: dict[str, NDArray] = {**_region_numbers(mesh), **mesh.cell_data}
    for name, cells in mesh.regions.items():
        data[f"region:{name}"] = np.bincount(cells, minlength=mesh.n_cells).astype(np.uint8)
    if mesh.dim == 2:
        types = np.where(mesh.cells.sizes == 3, _SIMPLEX_TYPES[2][0], _POLYGON)
        grid = Grid(mesh.points, mesh.cell_vertices, types, cell_data=data)
    elif (mesh.cell_vertices.sizes == 4).all() and len(mesh.simplices.points) == len(mesh.points):
        types = np.full(mesh.n_cells, _SIMPLEX_TYPES[3][0])
        grid = Grid(mesh.points, Ragged.from_rows(mesh.simplices.vertices), types, cell_data=data)
    else:
        types = np.full(mesh.n_cells, _POLYHEDRON)
        grid = Grid(mesh.points, mesh.cell_vertices, types, cell_data=data, faces=_face_streams(mesh))
    with replacing(path) as temporary:
        write_grid(replace(grid, field_data=_groups(mesh)), temporary)


def _fields(solution: Solution) -> Grid:
    mesh, simplices = solution.mesh, solution.mesh.simplices
    cells, degree = simplices.cells, max(solution.method.u_degree, 1)
    points = _nodes(mesh.dim, degree) @ simplices.points[simplices.vertices]
    u, sigma = solution.u(points, cells).ravel(), solution.sigma(points, cells).reshape(-1, mesh.dim)
    point_data = {"u": u, "sigma": in_space(sigma)}
    cell_data: dict[str, Floats | Ints] = {"cell": cells}
    cell_data |= {name: numbers[cells] for name, numbers in _region_numbers(mesh).items()}
    if solution.errors:
        exact_u, exact_sigma = solution.exact_u(points, cells).ravel(), solution.exact_sigma(points, cells)
        sigma_error = in_space(exact_sigma.reshape(sigma.shape) - sigma)
        point_data |= {"exact_u": exact_u, "error_u": exact_u - u, "error_sigma": sigma_error}
        errors = solution.errors
        cell_data |= {"cell_error_u": errors.cell_u[cells], "cell_error_sigma": errors.cell_sigma[cells]}
    if bound := solution.known_bound:
        point_data["sigma_balanced"] = in_space(solution.balanced_flux(points, cells).reshape(sigma.shape))
        cell_data["cell_error_bound"] = bound.cells[cells]
    return _simplex_grid(points, mesh.dim, degree, point_data, cell_data)


def _balanced(solution: Solution) -> Grid:
    flux, dim = solution.bound().flux, solution.mesh.dim
    points, sigma = flux.on_simplices(_nodes(dim, flux.degree))
    point_data = {"sigma_balanced": in_space(sigma.reshape(-1, dim))}
    return _simplex_grid(points, dim, flux.degree, point_data, {"cell": flux.tessellation.cells})


def _trace(solution: Solution) -> Grid:
    mesh, skeleton = solution.mesh, solution.skeleton
    facets, degree = np.arange(len(mesh.facets.faces)), max(solution.method.trace_degree, 1)
    points = _nodes(mesh.dim - 1, degree) @ mesh.points[mesh.facets.vertices]
    data = {"trace": skeleton.trace(points, facets).ravel(), "flux_jump": skeleton.flux_jump(points, facets).ravel()}
    return _simplex_grid(points, mesh.dim - 1, degree, data, {"face": mesh.facets.faces})


def _simplex_grid(points: Floats, dim: int, degree: int, point_data: dict, cell_data: dict) -> Grid:
    count, each, space = points.shape
    cells = Ragged.from_rows(np.arange(count * each).reshape(count, each))
    types = np.full(count, _SIMPLEX_TYPES[dim][min(degree, 3) - 1])
    return Grid(points.reshape(-1, space), cells, types, point_data, cell_data)


def _nodes(dim: int, degree: int) -> Floats:
    """The barycentric coordinates (nodes, dim + 1) of a Lagrange simplex, in VTK's order."""
    if dim == 1:
        along = np.array([0, degree, *range(1, degree)])[:, None] / degree
    else:
        from vtkmodules.vtkCommonDataModel import vtkLagrangeTetra, vtkLagrangeTriangle

        cell, count = vtkLagrangeTriangle() if dim == 2 else vtkLagrangeTetra(), math.comb(degree + dim, dim)
        cell.GetPointIds().SetNumberOfIds(count)
        cell.GetPoints().SetNumberOfPoints(count)
        cell.Initialize()
        along = np.reshape(cell.GetParametricCoords(), (count, 3))[:, :dim]
    return np.column_stack([1 - along.sum(axis=1), along])


def _groups(mesh: Mesh) -> dict[str, Ints]:
    """Field data, as `vtk_groups` reads it. Faces are not added as cells: meshio reads no polyhedra beside others."""
    fields: dict[str, Ints] = {"mesh:sizes": np.array([len(mesh.points), mesh.n_cells])}
    for name, faces in mesh.boundaries.items():
        if len(loops := mesh.faces.take(faces)):
            fields[f"boundary:{name}"] = _with_counts(loops, loops.sizes).values
    for kind, numbers in (("region", _numbered_regions(mesh)), ("boundary", _own_numbers(mesh, "boundaries"))):
        fields |= {f"{kind} number:{name}": np.array([at]) for name, at in numbers.items() if name != str(at)}
    return fields


def _own_numbers(mesh: Mesh, kind: str) -> dict[str, int]:
    known = {name: number for number, name in mesh.aliases.get(kind, {}).items()}
    texts = {name: known.get(name, name) for name in getattr(mesh, kind)}
    return {name: int(text) for name, text in texts.items() if text.isdecimal() and len(text) < 10}


def _numbered_regions(mesh: Mesh) -> dict[str, int]:
    """A region keeps its number if it has one; others follow in their order."""
    own = _own_numbers(mesh, "regions")
    spare = itertools.count(max(own.values(), default=0) + 1)
    return {name: own[name] if name in own else next(spare) for name in mesh.regions}


def _region_numbers(mesh: Mesh) -> dict[str, Ints]:
    """One array to colour by."""
    if not mesh.regions:
        return {}
    chosen, numbers = _numbered_regions(mesh), np.zeros(mesh.n_cells, dtype=np.int64)
    # Where regions overlap, as with a set of all cells, the smaller one tells more.
    for name in sorted(mesh.regions, key=lambda name: -len(mesh.regions[name])):
        numbers[mesh.regions[name]] = chosen[name]
    return {"region": numbers}


def _face_streams(mesh: Mesh) -> Ragged:
    loops = mesh.faces.take(mesh.cells.values).reversed_where(mesh.cell_signs < 0)
    faces = _with_counts(loops, loops.sizes)
    return _with_counts(Ragged(faces.values, faces.offsets[mesh.cells.offsets]), mesh.cells.sizes)


def _with_counts(rows: Ragged, counts: Ints) -> Ragged:
    return Ragged.from_sizes(np.insert(rows.values, rows.offsets[:-1], counts), rows.sizes + 1)
