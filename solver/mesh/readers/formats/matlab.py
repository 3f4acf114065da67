"""MATLAB's .mat, with the variables of PolyMesher, mVEM, iFEM, lymph, DistMesh or the PDE Toolbox."""

from pathlib import Path

import numpy as np
from scipy.io import loadmat

from solver.mesh.readers.parsing import whole
from solver.mesh.readers.raw import RawMesh
from solver.support import Floats, InputError, Ints, Ragged

_PAIRS = (
    ("node3", "elem3"),
    ("node", "elem"),
    ("node", "element"),
    ("coord", "connectivity"),
    ("nodes", "elements"),
    ("vertices", "elements"),
    ("vertices", "cells"),
    ("vertices", "faces"),
    ("p", "t"),
)
_QUADRATIC = {6: "triangle", 8: "quad", 9: "quad"}
Variables = dict[str, np.ndarray]


def read_matlab(path: Path) -> RawMesh:
    try:
        loaded = loadmat(path)
    except NotImplementedError:
        raise InputError("it is a MATLAB 7.3 file, which is not read. Save it with save(..., '-v7').") from None
    top = {name.lower(): value for name, value in loaded.items() if isinstance(value, np.ndarray)}
    structs = [value.ravel()[0] for value in top.values() if value.dtype.names and value.size == 1]
    for variables in [top, *({name.lower(): struct[name] for name in struct.dtype.names} for struct in structs)]:
        for points, cells in _PAIRS:
            if points in variables and cells in variables:
                return _mesh(variables, points, cells)
    found = ", ".join(name for name in loaded if not name.startswith("__"))[:200] or "none"
    raise InputError(f"it has no variables 'node' and 'elem', or the like (it has: {found}). Save the mesh as those.")


def _mesh(variables: Variables, points_name: str, cells_name: str) -> RawMesh:
    points, cells = variables[points_name], variables[cells_name]
    if points.ndim != 2 or points.dtype.kind not in "iuf" or not {2, 3} & set(points.shape):
        raise InputError(f"'{points_name}' is not a matrix of points with two or three coordinates.")
    in_columns = points.shape[1] not in (2, 3) or (points.shape == (2, 3) and cells.shape[0] > 1)
    raw = RawMesh(np.array(points.T if in_columns else points, dtype=float))
    if cells.dtype == object and cells.size and cells.ravel()[0].dtype == object:
        loops = _loops([face for cell in cells.ravel() for face in cell.ravel()], cells_name)
        elements = raw.add_polyhedra(loops, np.array([cell.size for cell in cells.ravel()]))
    elif cells.dtype == object:
        elements = raw.add_polygons(_loops(list(cells.ravel()), cells_name))
    elif in_columns and points_name == "p":
        return _toolbox_mesh(raw, _indices(cells.T, "t"), variables.get("e"))
    else:
        elements = _add_matrix(raw, cells.T if in_columns else cells, cells_name)
    if "id" in variables and variables["id"].size == len(elements):
        raw.tag(elements, _indices(variables["id"], "id").ravel())
    if "connectivity_bc" in variables and "bc_tag" in variables and variables["bc_tag"].size:
        edges, tags = (_indices(variables[name], name) for name in ("connectivity_bc", "bc_tag"))
        if edges.shape != (tags.size, 2):
            raise InputError("'connectivity_bc' does not have two points for each entry of 'bc_tag'.")
        raw.add("line", edges - 1, tags=tags.ravel())
    return raw


def _indices(values: np.ndarray, name: str) -> Ints:
    if values.dtype.kind not in "iuf":
        raise InputError(f"'{name}' holds something other than numbers.")
    return whole(values.astype(float), f"'{name}'")


def _loops(rows: list[np.ndarray], name: str) -> Ragged:
    values = _indices(np.concatenate([np.empty(0), *(row.ravel() for row in rows)]), name)
    return Ragged.from_sizes(values - 1, [row.size for row in rows])


def _add_matrix(raw: RawMesh, cells: np.ndarray, name: str) -> Ints:
    """One cell a row. Polygons of several sizes are padded with NaN or 0 at the end."""
    table = _indices(np.nan_to_num(cells), name)
    padding = np.flip(np.logical_and.accumulate(np.flip(table == 0, axis=1), axis=1), axis=1)
    if padding.any() and not (table[~padding] == 0).any():
        return raw.add_polygons(Ragged.from_sizes(table[~padding] - 1, (~padding).sum(axis=1)))
    solid = {4: "tetra", 10: "tetra", 8: "hexahedron", 20: "hexahedron", 27: "hexahedron"}.get(table.shape[1])
    if solid and name != "faces" and _fills_space(raw.points):
        return raw.add(solid, table - 1)
    if table.shape[1] in _QUADRATIC and _has_middle_nodes(raw.points, table - 1):
        return raw.add(_QUADRATIC[table.shape[1]], table - 1)
    return raw.add_polygons(Ragged.from_rows(table - 1))


def _has_middle_nodes(points: Floats, table: Ints) -> bool:
    """Whether each row has corners and then nodes near the middles of its sides. A polygon's vertices never lie so."""
    if not table.size or table.min() < 0 or table.max() >= len(points):
        return False
    sides = table.shape[1] // 2
    corners, others = points[table[:, :sides]], points[table[:, sides : 2 * sides]]
    ahead = np.roll(corners, -1, axis=1)
    reach = 0.25 * np.linalg.norm(ahead - corners, axis=2)
    # The PDE Toolbox starts with the side from the first corner, and iFEM with the side opposite it.
    misses = (np.linalg.norm(np.roll(others, turn, axis=1) - (corners + ahead) / 2, axis=2) for turn in range(sides))
    return any((miss < reach).all() for miss in misses)


def _fills_space(points: Floats) -> bool:
    if points.shape[1] == 2 or not np.isfinite(points).all():
        return False
    spread = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
    return bool(spread[-1] > 1e-6 * spread[0])


def _toolbox_mesh(raw: RawMesh, cells: Ints, edges: np.ndarray | None) -> RawMesh:
    """[p, e, t]: a cell's nodes are followed by its subdomain, and an edge has its segment in the fifth row."""
    shape, sizes = ("triangle", (3, 6)) if raw.points.shape[1] == 2 else ("tetra", (4, 10))
    if cells.shape[1] in sizes:
        raw.add(shape, cells - 1)
    else:
        raw.add(shape, cells[:, :-1] - 1, tags=cells[:, -1])
    if shape == "triangle" and edges is not None and edges.ndim == 2 and len(edges) == 7:
        raw.add("line", _indices(edges[:2].T, "e") - 1, tags=_indices(edges[4], "e"))
    return raw
