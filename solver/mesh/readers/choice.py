"""Which reader a file needs. Readers are imported when first used."""

import re
import zlib
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

import numpy as np

from solver.mesh.readers.foreign import CONVERSIONS
from solver.mesh.readers.formats.openfoam import is_foam, mesh_files
from solver.mesh.readers.raw import RawMesh
from solver.support import InputError, file_size, first_text, read_bytes, unknown


@dataclass(frozen=True)
class Format:
    """`function` in a `module` of `formats` makes a `RawMesh` of a file's bytes, or if `by_path` of its path."""

    module: str
    function: str
    by_path: bool = False
    library: bool = False  # another project's code does the reading; the module imports it at its top

    @property
    def module_name(self) -> str:
        return f"{__package__}.formats.{self.module}"

    def __call__(self, path: Path) -> RawMesh:
        reader = getattr(import_module(self.module_name), self.function)
        with np.errstate(all="ignore"):
            return reader(path if self.by_path else read_bytes(path))


ABAQUS = Format("abaqus.reader", "read_abaqus", by_path=True)
AVS = Format("avs", "read_avs")
CGNS = Format("cgns.reader", "read_cgns", by_path=True, library=True)
DOLFIN = Format("dolfin", "read_dolfin", by_path=True, library=True)
EXODUS = Format("exodus.reader", "read_exodus", by_path=True, library=True)
FLAC3D = Format("through_meshio", "read_flac3d", by_path=True, library=True)
FLUENT = Format("fluent.reader", "read_fluent")
FREEFEM = Format("freefem", "read_freefem")
FVCA5 = Format("fvca", "read_fvca5")
FVCA6 = Format("fvca", "read_fvca6")
GMSH = Format("gmsh.reader", "read_gmsh")
HMF = Format("xdmf.hmf", "read_hmf", by_path=True, library=True)
KRATOS = Format("kratos", "read_kratos")
MATLAB = Format("matlab", "read_matlab", by_path=True, library=True)
MED = Format("med", "read_med", by_path=True, library=True)
MEDIT = Format("medit", "read_medit")
MEDIT_BINARY = Format("medit", "read_medit_binary")
MFEM = Format("mfem", "read_mfem")
MOAB = Format("moab", "read_moab", by_path=True, library=True)
NASTRAN = Format("nastran.reader", "read_nastran", by_path=True)
NETGEN = Format("netgen", "read_netgen")
NODE_ELE = Format("node_ele", "read_node_ele", by_path=True)
OBJ = Format("obj", "read_obj")
OFF = Format("off", "read_off")
OPENFOAM = Format("openfoam.reader", "read_openfoam", by_path=True)
PERMAS = Format("permas", "read_permas")
PLY = Format("ply", "read_ply")
STL = Format("loose_triangles", "read_stl")
SU2 = Format("su2", "read_su2")
TECPLOT = Format("tecplot.reader", "read_tecplot")
UGRID = Format("through_meshio", "read_ugrid", by_path=True, library=True)
VTK = Format("vtk", "read_vtk", by_path=True, library=True)
WKT = Format("loose_triangles", "read_wkt")
XDMF = Format("xdmf.reader", "read_xdmf", by_path=True, library=True)

_BY_SUFFIX = {
    suffix: reader
    for reader, suffixes in {
        ABAQUS: ".inp",
        AVS: ".avs .ucd",
        CGNS: ".cgns",
        DOLFIN: ".xml .xml.gz",
        EXODUS: ".e .ex2 .exo .exii .g .gen",
        FLAC3D: ".f3grid",
        FLUENT: ".cas .cas.gz",
        FVCA5: ".typ1 .typ2",
        GMSH: ".msh .msh2 .msh4 .gmsh .msh.gz",
        HMF: ".hmf",
        KRATOS: ".mdpa",
        MATLAB: ".mat",
        MED: ".med .rmed",
        MEDIT: ".mesh",
        MEDIT_BINARY: ".meshb",
        MOAB: ".h5m",
        NASTRAN: ".bdf .fem .nas",
        NETGEN: ".vol .vol.gz",
        NODE_ELE: ".ele .node",
        OBJ: ".obj",
        OFF: ".off",
        OPENFOAM: ".foam .openfoam",
        PERMAS: ".dato .post",
        PLY: ".ply",
        STL: ".stl",
        SU2: ".su2",
        TECPLOT: ".dat .tec",
        UGRID: ".ugrid",
        VTK: ".vtu .vtk .vtp .vts .vtr .vti .pvtu",
        WKT: ".wkt",
        XDMF: ".xdmf .xmf",
    }.items()
    for suffix in suffixes.split()
}
SUFFIXES = tuple(sorted(_BY_SUFFIX))
LARGE_FILE = 1_000_000

# Where formats share a suffix: what the start of each looks like. The first that fits counts.
_BY_CONTENT = {
    ".msh": (
        (r"(?m)^\s*\$(MeshFormat|NOD|Nodes|Comments)", GMSH),
        (r"\A(\s*#.*\n)*\s*\d+[ \t]+\d+[ \t]+\d+[ \t]*(#.*)?\n", FREEFEM),
        (r"\A\s*\(\s*\d", FLUENT),
        (r"(?m)^\s*(vertices|sommets)\s+\d|volumes?[ \t]*->", FVCA6),
    ),
    ".msh.gz": ((r"\A\s*\$", GMSH), ("", FLUENT)),
    ".mesh": ((r"\A\s*MFEM", MFEM), ("", MEDIT)),
    ".inp": ((r"\A(\s*#.*\n)*\s*\d+([ \t]+\d+){4}\s*\n", AVS), ("", ABAQUS)),
    ".dat": (
        (r'(?m)^\s*((title\s*=\s*".*"[ ,]*)?variables\s*=|zone\b)|\A#!TDV', TECPLOT),
        (r"(?m)^\s*\$(enter\s+component|coor\b)", PERMAS),
        (r"(?m)^\s*(begin\s+bulk|cend|sol\s|grid\b|include\s|nastran\s|\$)", NASTRAN),
    ),
}
_SHARERS = {".msh": "Gmsh, FVCA6, FreeFEM and Fluent", ".dat": "Tecplot, Nastran and PERMAS"}
# The files beside one, which it may draw on.
_COMPANIONS = {
    ".ele .node .pvtu .xml": ("{stem}*", "{stem}*/*"),
    ".xdmf .xmf": ("{stem}*", "{stem}*/*", "*.h5", "*.hdf5", "*.bin", "*/*.h5"),
}


def format_of(path: Path) -> Format:
    if is_foam(path):
        return OPENFOAM
    suffix = _suffix(path)
    if suffix not in _BY_SUFFIX:
        raise InputError(CONVERSIONS.get(suffix) or unknown("mesh format", suffix, SUFFIXES))
    if suffix not in _BY_CONTENT:
        return _BY_SUFFIX[suffix]
    start = _first_unpacked(path) if suffix.endswith(".gz") else first_text(path)
    for pattern, reader in _BY_CONTENT[suffix]:
        if re.search(pattern, start, re.IGNORECASE):
            return reader
    raise InputError(f"it is none of the formats that are read as {suffix}: {_SHARERS[suffix]}. Is it complete?")


def _first_unpacked(path: Path) -> str:
    try:
        return zlib.decompressobj(wbits=31).decompress(read_bytes(path, first=8192), 100).decode("latin-1")
    except zlib.error:
        return first_text(path)


def input_size(path: Path) -> int:
    """Roughly the bytes that reading takes in: unpacked, and with the files that this one may draw on."""
    if is_foam(path):
        return sum(map(_unpacked_size, mesh_files(path)))
    size, suffix = _unpacked_size(path), path.suffix.lower()
    patterns = next((found for suffixes, found in _COMPANIONS.items() if suffix in suffixes.split()), ())
    if _BY_SUFFIX.get(suffix) in (ABAQUS, NASTRAN) or suffix == ".dat":
        # A large file is not searched here, and may include others anywhere.
        includes = size > LARGE_FILE or re.search(r"(?im)input\s*=|^\s*include\b", first_text(path, LARGE_FILE))
        patterns = ("*", "*/*") if includes else ()
    try:
        stem = re.sub(r"[*?[]", r"[\g<0>]", path.stem)
        files = {file for pattern in patterns for file in path.parent.glob(pattern.format(stem=stem))}
        return max(size, sum(file.stat().st_size for file in files)) if size else 0
    except OSError:
        return size


def _unpacked_size(path: Path) -> int:
    return file_size(path) * (5 if path.suffix.lower() == ".gz" else 1)


def _suffix(path: Path) -> str:
    double = "".join(path.suffixes[-2:]).lower()
    return double if double in _BY_SUFFIX | CONVERSIONS else path.suffix.lower()
