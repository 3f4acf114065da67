"""The project's own small mesh files, and what each of them holds."""

from pathlib import Path

import numpy as np

from solver.mesh.readers.assembly import assemble
from solver.mesh.readers.choice import format_of
from solver.support.progress import silent

FOLDER = Path(__file__).parents[3] / "data" / "meshes"

# File → cells, the regions in x < 1 and in x > 1, and the boundary group on x = 0.
SAMPLES = {
    "bar.e": (3, "steel", "copper", "inlet"),
    "bar.f3grid": (3, "steel", "copper", "left"),
    "bar.med": (2, "steel", "copper", "inlet"),
    "bar.ugrid": (2, None, None, "4"),
    "bar.vol": (3, "steel", "copper", "inlet"),
    "bar.vtk": (3, "1", "2", "4"),
    "bar.vtu": (2, "1", "2", "left"),
    "bar_assembly.inp": (2, "steel", "copper", "inlet"),
    "bar_foam": (2, "steel", "copper", "inlet"),
    "bar_foam_binary": (2, "steel", "copper", "inlet"),
    "bar_freefem.msh": (12, "1", "2", "4"),
    "bar_fvca6.msh": (2, "1", "2", "left"),
    "bar_rf.ele": (2, None, None, "left"),
    "bar_tetgen.ele": (12, "1", "2", "4"),
    "foam_bar_fluent.msh": (2, None, None, "inlet"),
    "gmsh_bar_22_binary.msh": (2, "steel", "copper", "inlet"),
    "gmsh_bar_41_binary.msh": (2, "steel", "copper", "inlet"),
    "gmsh_plate.cgns": (4, "steel", "copper", "inlet"),
    "gmsh_plate_1.msh": (4, "1", "2", "1"),
    "gmsh_plate_22_all.msh": (4, "1", "2", "4"),
    "gmsh_plate_40.msh": (4, "steel", "copper", "inlet"),
    "gmsh_plate_41_partitioned.msh": (4, "steel", "copper", "inlet"),
    "gmsh_plate_adf.cgns": (4, "steel", "copper", "inlet"),
    "gmsh_plate_cells.bdf": (4, "1", "2", "4"),
    "netgen_plate.vol": (4, "steel", "copper", "inlet"),
    "plate.avs": (3, "1", "2", "4"),
    "plate.bdf": (3, "steel", "copper", "4"),
    "plate.cas": (3, "steel", "copper", "inlet"),
    "plate.dato": (3, "steel", "copper", "inlet"),
    "plate.exo": (3, "steel", "copper", "inlet"),
    "plate.h5m": (3, "steel", "copper", "inlet"),
    "plate.hmf": (3, "1", "2", "4"),
    "plate.inp": (3, "steel", "copper", "inlet"),
    "plate.mdpa": (3, "steel", "copper", "inlet"),
    "plate.med": (2, "steel", "copper", "inlet"),
    "plate.meshb": (3, "1", "2", "4"),
    "plate.obj": (2, "steel", "copper", "inlet"),
    "plate.off": (2, None, None, "left"),
    "plate.ply": (3, "1", "2", "4"),
    "plate.stl": (4, "steel", "copper", "left"),
    "plate.su2": (3, None, None, "inlet"),
    "plate.typ1": (3, None, None, "left"),
    "plate.typ2": (3, None, None, "left"),
    "plate.wkt": (4, None, None, "left"),
    "plate.xdmf": (3, "1", "2", "4"),
    "plate_22.msh": (3, "steel", "Kühler", "inlet"),
    "plate_41.msh": (3, "steel", None, "inlet"),
    "plate_dolfin.xml": (4, "1", "2", "4"),
    "plate_freefem.msh": (4, "0", "7", "4"),
    "plate_medit.mesh": (3, "1", "2", "4"),
    "plate_mfem.mesh": (3, "1", "2", "4"),
    "plate_mfem_13.mesh": (3, "steel", "copper", "inlet"),
    "plate_strips.vtk": (3, "1", "2", "4"),
    "plate_tecplot.dat": (3, "steel", "copper", "inlet"),
    "plate_triangle.ele": (7, "1", "2", "4"),
}
OWN = [name for name in SAMPLES if not format_of(FOLDER / name).library]


def read_here(path):
    """As `read_mesh`, without the cost of another process for the formats that libraries read."""
    return assemble(format_of(path)(path), True, silent)


def files_of(name):
    if (FOLDER / name).is_dir():
        return sorted((FOLDER / name).glob("constant/polyMesh/*"))
    return sorted(FOLDER.glob(f"{Path(name).stem}.*")) if name.endswith(".ele") else [FOLDER / name]


def copied(name, folder, change=lambda data: data):
    """A changed copy of a sample, with its companions changed alike."""
    for source in files_of(name):
        copy = folder / source.relative_to(FOLDER)
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(change(source.read_bytes()))
    return folder / name


def written(path, text):
    """The mesh in a file of this text."""
    path.write_text(text, encoding="utf-8")
    return read_here(path)


def sizes(mesh, name):
    """The measure of a boundary group, and its centroid."""
    faces = mesh.boundaries[name]
    return [mesh.face_measures[faces].sum(), *np.average(mesh.face_centroids[faces], 0, mesh.face_measures[faces])]


def assert_is_sample(mesh, name, spelling=str):
    cells, left, right, inlet = SAMPLES[name]
    assert (mesh.dim, mesh.n_cells) == (3 if "bar" in name else 2, cells)
    np.testing.assert_allclose([mesh.measure, mesh.boundary_measure], [2, 10 if "bar" in name else 6])
    for region, inside in ((left, mesh.cell_centroids[:, 0] < 1), (right, mesh.cell_centroids[:, 0] > 1)):
        if region:
            np.testing.assert_array_equal(mesh.regions[spelling(region)], np.flatnonzero(inside))
    faces = mesh.boundaries[inlet if inlet == "left" else spelling(inlet)]
    np.testing.assert_array_equal(faces, np.flatnonzero(np.abs(mesh.face_centroids[:, 0]) < 1e-9))
