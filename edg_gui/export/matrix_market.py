"""The trace system as Matrix Market files."""

from pathlib import Path

from edg_gui.export.tables import full_label
from edg_gui.model import Result, replacing
from solver.results import Solution
from solver.support import InputError


def write_system(solution: Solution, path: Path | str) -> list[Path]:
    """Write the matrix of the free trace unknowns to `path`, and the right-hand side to "…-rhs.mtx"."""
    from scipy.io import mmwrite

    if not len(solution.rhs):
        raise InputError("every trace value is Dirichlet data here, so there is no system. Use a finer mesh.")
    paths = [Path(path), Path(path).with_stem(f"{Path(path).stem}-rhs")]
    about = f" {full_label(solution.method)}, on {solution.mesh.n_cells} cells in {solution.mesh.dim}D"
    with replacing(paths[0]) as matrix, replacing(paths[1]) as rhs:
        # Given a name and not a file, scipy would change its suffix and miss a full disk.
        with matrix.open("wb") as file:
            mmwrite(file, solution.matrix, comment=about, symmetry="symmetric")
        with rhs.open("wb") as file:
            mmwrite(file, solution.rhs[:, None], comment=about, symmetry="general")
    return paths


def write_systems(result: Result, path: Path) -> list[Path]:
    """Write the system of the first method to `path`, and that of a second one to "…-compare.mtx"."""
    paths = (path, path.with_stem(f"{path.stem}-compare"))
    return [file for pair in zip(result.solutions, paths, strict=False) for file in write_system(*pair)]
