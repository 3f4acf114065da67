"""Which reader a file needs."""

from pathlib import Path

from solver.mesh.readers.raw import RawMesh
from solver.progress import Progress

SUFFIXES = (".vtu", ".vtk")


def read_raw(path: Path, size: int, progress: Progress) -> RawMesh:
    from solver.mesh.readers.apart import read_apart
    from solver.mesh.readers.vtk import read_vtk

    return read_apart(read_vtk, path, size, progress)
