"""VTK's formats, legacy and XML, through VTK's own readers."""

import re
from pathlib import Path
from typing import Any

import numpy as np
from vtkmodules import vtkIOXML
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkLogger, vtkOutputWindow, vtkStringOutputWindow, vtkVersion
from vtkmodules.vtkFiltersCore import vtkAppendFilter
from vtkmodules.vtkIOLegacy import vtkDataSetReader

from solver.mesh.readers.cell_arrays import add_arrays
from solver.mesh.readers.formats.vtk_groups import add_saved_groups
from solver.mesh.readers.parsing import as_plain_text, cut_short, indexed, open_end
from solver.mesh.readers.raw import RawMesh
from solver.mesh.readers.shapes import ALONG_AXES, VTK_FIRST_ORDER, VTK_SHAPES
from solver.support import InputError, Ints, Ragged, is_text, read_bytes

_EMPTY, _POLY_LINE, _STRIP, _POLYGON, _QUADRATIC_POLYGON, _POLYHEDRON = 0, 4, 6, 7, 36, 42
_BOXES = {8: "quad", 11: "hexahedron"}
_COPIED_OR_HIDDEN = 1 | 32
# The first line of each message, and the warnings about a newer version, which VTK goes on to read.
_NO_FAULT = re.compile(r"^(ERROR|(Generic )?Warn)|higher than this reader|with older reader version")
_MOST_NAMES = 2000
_PRISMS = (15, 16)
_SIZES = VTK_FIRST_ORDER | {8: 4, 11: 8, 15: 10, 16: 12}


def read_vtk(path: Path) -> RawMesh:
    grid, doubt = _load(path)
    if not grid.GetNumberOfPoints() or not grid.GetNumberOfCells():
        raise InputError("it has no cells. Is the file complete?")
    raw = RawMesh(vtk_to_numpy(grid.GetPoints().GetData()).astype(float), doubt=doubt)
    cells = _ragged(grid.GetCells())
    renamed = (vtkVersion.GetVTKMajorVersion(), vtkVersion.GetVTKMinorVersion()) >= (9, 6)
    types = vtk_to_numpy(grid.GetCellTypes() if renamed else grid.GetCellTypesArray())
    if len(types) != len(cells):
        raise cut_short("the cell types")
    if (ghosts := grid.GetCellGhostArray()) is not None:
        types = np.where(vtk_to_numpy(ghosts) & _COPIED_OR_HIDDEN, _EMPTY, types)
    # A strip or a chain of lines is several elements, which share its data.
    pieces = np.select([types == _STRIP, types == _POLY_LINE], [cells.sizes - 2, cells.sizes - 1], 1).clip(0)
    sources = np.repeat(np.arange(len(cells)), pieces)
    elements = Ragged.from_sizes(raw.reserve(len(sources)), pieces)
    for number in np.unique(types[types != _EMPTY]).tolist():
        rows = np.flatnonzero(types == number)
        if number == _POLYHEDRON:
            faces = _ragged(grid.GetPolyhedronFaceLocations()).take(rows)
            loops = _ragged(grid.GetPolyhedronFaces()).take(faces.values)
            raw.add_polyhedra(loops, faces.sizes, elements.take(rows).values)
        else:
            for members, table in cells.take(rows).by_size():
                _add(raw, number, table, elements.take(rows[members]).values)
    columns = {name: v[sources] for name, v in _arrays(grid.GetCellData()).items() if len(v) == len(cells)}
    add_arrays(raw, columns)
    fields = _arrays(grid.GetFieldData())
    add_saved_groups(raw, fields, len(cells))
    _add_names(raw, columns, fields)
    return raw


def _arrays(data: Any) -> dict[str, np.ndarray]:
    found = {}
    for array in filter(None, map(data.GetAbstractArray, range(data.GetNumberOfArrays()))):
        if array.IsA("vtkStringArray"):
            found[array.GetName() or ""] = np.array([str(array.GetValue(i)) for i in range(array.GetNumberOfValues())])
        elif array.IsA("vtkDataArray") and array.GetDataTypeSize():
            found[array.GetName() or ""] = vtk_to_numpy(array)
    return found


def _add_names(raw: RawMesh, columns: dict[str, np.ndarray], fields: dict[str, np.ndarray]) -> None:
    """Cell arrays of text name groups, and so do field data of the form NAME = [number, dimension]."""
    known, dims = len(raw.sets), raw.dimensions()
    for values in columns.values():
        if values.dtype.kind == "U" and len(names := np.unique(values)) <= _MOST_NAMES:
            raw.sets += [(name, np.flatnonzero(values == name)) for name in names.tolist() if name]
    for name, values in fields.items():
        if values.size == 2 and values.dtype.kind in "iu":
            number, dim = values.ravel()
            raw.sets += [(name, own[(tags == number) & (dims[own] == dim)]) for own, tags in raw.tags]
    raw.beside_sides |= {name for name, _ in raw.sets[known:]}


def _add(raw: RawMesh, number: int, table: Ints, elements: Ints) -> None:
    size = table.shape[1]
    if size != _SIZES.get(number, size):
        raise InputError(f"a cell of VTK type {number} has {size} points: the file is damaged or cut short.")
    if number in VTK_SHAPES:
        raw.add(VTK_SHAPES[number], table, elements)
    elif number in _BOXES:
        raw.add(_BOXES[number], table[:, ALONG_AXES[_BOXES[number]]], elements)
    elif number == _POLYGON:
        raw.add_polygons(Ragged.from_rows(table), elements)
    elif number == _QUADRATIC_POLYGON:
        raw.add_polygons(Ragged.from_rows(table[:, : size // 2]), elements)
        raw.higher_order.append((elements, table[:0, 0]))
    elif number == _POLY_LINE:
        raw.add("line", np.stack([table[:, :-1], table[:, 1:]], axis=2).reshape(-1, 2), elements)
    elif number == _STRIP:
        first = np.arange(size - 2)
        triangles = table[:, np.stack([first + first % 2, first + 1 - first % 2, first + 2], axis=1)].reshape(-1, 3)
        # A strip turns a corner by repeating a point.
        real = (triangles != np.roll(triangles, 1, axis=1)).all(axis=1)
        raw.add("triangle", triangles[real], elements[real])
    elif number in _PRISMS:
        raw.add_prisms(table, elements)
    else:
        raise InputError(f"it has cells of VTK type {number}, which is not read. Convert them to polyhedra.")


def _ragged(cells: Any) -> Ragged:
    if cells is None:
        raise InputError("its polyhedra have no faces: the file is damaged or cut short.")
    values, offsets = (
        vtk_to_numpy(a).astype(np.int64) for a in (cells.GetConnectivityArray(), cells.GetOffsetsArray())
    )
    return indexed(values, offsets, "the cells")


def _load(path: Path) -> tuple[Any, str]:
    """The file as an unstructured grid, and any doubt about its end. VTK reads on after a fault, and only logs it."""
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_OFF)
    usual, log = vtkOutputWindow.GetInstance(), vtkStringOutputWindow()
    vtkOutputWindow.SetInstance(log)
    try:
        with as_plain_text(path, _with_plain_header) as plain:
            data = read_bytes(plain)
            reader = _reader(data)
            reader.SetFileName(str(path if reader.IsA("vtkXMLPDataReader") else plain))
            reader.Update()
    finally:
        vtkOutputWindow.SetInstance(usual)
    if faults := [line for line in log.GetOutput().splitlines() if line and not _NO_FAULT.search(line)]:
        said = re.sub(r"^vtk\w+ \(\w+\): | (for|in) file.*", "", faults[0])[:160].strip(" .!")
        raise InputError(f"VTK cannot read it ({said}). It is damaged, or of a newer version. Export it again.")
    grid = reader.GetOutputDataObject(0)
    if grid is None or not grid.IsA("vtkDataSet"):
        raise InputError("it holds no mesh, or several. Save one unstructured grid as .vtu.")
    if not grid.IsA("vtkUnstructuredGrid"):
        joined = vtkAppendFilter()
        joined.AddInputData(grid)
        joined.Update()
        grid = joined.GetOutput()
    return grid, open_end(data[-1:].decode("latin-1")) if reader.IsA("vtkDataReader") and is_text(data) else ""


def _with_plain_header(text: str) -> str:
    """The first three lines of a legacy file are the only ones whose case and place VTK minds."""
    header = re.match(r"(?is)#\s*vtk\s+datafile\s+version\s+(\S+).{0,1000}?\n[ \t]*ascii\s+(?=dataset)", text)
    return f"# vtk DataFile Version {header[1]}\n\nASCII\n{text[header.end() :]}" if header else text


def _reader(data: bytes) -> Any:
    if found := re.search(rb"<VTKFile[^>]*\stype\s*=\s*[\"'](\w+)", data[:4096]):
        if b"</VTKFile>" not in data[-4096:]:
            raise cut_short("its XML")
        if reader := getattr(vtkIOXML, f"vtkXML{found[1].decode()}Reader", None):
            return reader()
        raise InputError(f"it holds a {found[1].decode()}, not one mesh. Save one unstructured grid as .vtu.")
    if not data.lower().startswith(b"# vtk"):
        raise InputError("it does not start as a VTK file does. It is damaged, or of another format.")
    legacy = vtkDataSetReader()
    legacy.ReadAllScalarsOn()
    legacy.ReadAllFieldsOn()
    return legacy
