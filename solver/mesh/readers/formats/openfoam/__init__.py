"""OpenFOAM: a mesh is a folder of lists."""

from solver.mesh.readers.formats.openfoam.folders import is_foam, mesh_files

__all__ = ["is_foam", "mesh_files"]
