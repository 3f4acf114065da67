"""Which reader a file needs. Readers are imported when first used."""

import re
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

import numpy as np

from solver.mesh.readers.raw import RawMesh
from solver.support import InputError, file_size, first_text, read_bytes, unknown


@dataclass(frozen=True)
class Format:
    """`function` in the `module` beside this one makes a `RawMesh` of a file's bytes, or if `by_path` of its path."""

    module: str
    function: str
    by_path: bool = False
    library: bool = False  # another project's code does the reading

    def __call__(self, path: Path) -> RawMesh:
        reader = getattr(import_module(f"{__package__}.{self.module}"), self.function)
        with np.errstate(all="ignore"):
            return reader(path if self.by_path else read_bytes(path))


ABAQUS = Format("abaqus", "read_abaqus", by_path=True)
FREEFEM = Format("freefem", "read_freefem")
FVCA5 = Format("fvca", "read_fvca5")
FVCA6 = Format("fvca", "read_fvca6")
GMSH = Format("gmsh", "read_gmsh")
MATLAB = Format("matlab", "read_matlab", by_path=True, library=True)
MEDIT = Format("medit", "read_medit")
MESHIO = Format("other_formats", "read_other", by_path=True, library=True)
MFEM = Format("mfem", "read_mfem")
NETGEN = Format("netgen", "read_netgen")
NODE_ELE = Format("node_ele", "read_node_ele", by_path=True)
OBJ = Format("obj", "read_obj")
OFF = Format("off", "read_off")
SU2 = Format("su2", "read_su2")
VTK = Format("vtk", "read_vtk", by_path=True, library=True)

MESHIO_FORMATS = {
    suffix: name
    for name, suffixes in {
        "ansys": ".msh",
        "avsucd": ".avs .inp",
        "cgns": ".cgns",
        "dolfin-xml": ".xml",
        "exodus": ".e .ex2 .exo",
        "flac3d": ".f3grid",
        "h5m": ".h5m",
        "hmf": ".hmf",
        "mdpa": ".mdpa",
        "med": ".med",
        "medit": ".meshb",
        "nastran": ".bdf .fem .nas",
        "permas": ".dato .post",
        "ply": ".ply",
        "stl": ".stl",
        "tecplot": ".dat .tec",
        "ugrid": ".ugrid",
        "wkt": ".wkt",
        "xdmf": ".xdmf .xmf",
    }.items()
    for suffix in suffixes.split()
}

_BY_SUFFIX = dict.fromkeys(MESHIO_FORMATS, MESHIO) | {
    suffix: reader
    for reader, suffixes in {
        GMSH: ".msh .msh2 .msh4 .gmsh",
        VTK: ".vtu .vtk .vtp .vts .vtr .vti .pvtu",
        NETGEN: ".vol .vol.gz",
        ABAQUS: ".inp",
        MEDIT: ".mesh",
        NODE_ELE: ".ele .node",
        OFF: ".off",
        OBJ: ".obj",
        FVCA5: ".typ1 .typ2",
        SU2: ".su2",
        MATLAB: ".mat",
    }.items()
    for suffix in suffixes.split()
}
SUFFIXES = tuple(sorted(_BY_SUFFIX))

# Where formats share a suffix: what the start of each looks like. The first that fits counts.
_BY_CONTENT = {
    ".msh": (
        (r"(?m)^\s*\$(MeshFormat|NOD|Nodes|Comments)", GMSH),
        (r"\A(\s*#.*\n)*\s*\d+[ \t]+\d+[ \t]+\d+[ \t]*(#.*)?\n", FREEFEM),
        (r"\A\s*\(\s*\d", MESHIO),
        (r"(?m)^\s*(vertices|sommets)\s+\d|volumes?[ \t]*->", FVCA6),
    ),
    ".mesh": ((r"\A\s*MFEM", MFEM), ("", MEDIT)),
    ".inp": ((r"\A(\s*#.*\n)*\s*\d+([ \t]+\d+){4}\s*\n", MESHIO), ("", ABAQUS)),
}


def format_of(path: Path) -> Format:
    suffix = ".vol.gz" if path.name.lower().endswith(".vol.gz") else path.suffix.lower()
    if suffix not in _BY_SUFFIX:
        raise InputError(unknown("mesh format", suffix, SUFFIXES))
    if suffix not in _BY_CONTENT:
        return _BY_SUFFIX[suffix]
    start = first_text(path)
    for pattern, reader in _BY_CONTENT[suffix]:
        if re.search(pattern, start, re.IGNORECASE):
            return reader
    raise InputError("it is none of the formats that use .msh: Gmsh, FVCA6, FreeFEM and Ansys. Is it complete?")


def input_size(path: Path) -> int:
    """Roughly the bytes that reading takes in: unpacked, and with the files that this one may draw on."""
    size, suffix = file_size(path), path.suffix.lower()
    if suffix not in (".ele", ".node", ".pvtu", ".xdmf", ".xmf", ".inp"):
        return size * (5 if suffix == ".gz" else 1)
    try:
        if suffix == ".inp":
            named = list(path.parent.iterdir()) if re.search(r"(?i)input\s*=", first_text(path)) else []
        else:
            named = [each for each in path.parent.iterdir() if each.name.startswith(path.stem)]
        files = [file for each in named for file in (each.iterdir() if each.is_dir() else [each])]
        return max(size, sum(file.stat().st_size for file in files))
    except OSError:
        return size
