"""Pairs of .node and .ele files: Triangle's, TetGen's, and the polyhedra of the RF format."""

from pathlib import Path

import numpy as np

from solver.mesh.readers.parsing import Lines, Numbers, cut_short, mesh_text, open_end, parse, whole
from solver.mesh.readers.raw import Labels, RawMesh
from solver.support import InputError, Ints, read_bytes

_CELLS = {(2, 3): "triangle", (2, 6): "triangle", (3, 4): "tetra", (3, 10): "tetra", (3, 3): "triangle"}


def read_node_ele(path: Path) -> RawMesh:
    node_file, cell_file = (companion(path, suffix) for suffix in (".node", ".ele"))
    if node_file is None or cell_file is None:
        missing = path.with_suffix(".ele" if node_file else ".node").name
        raise InputError(f"its other half, {missing}, is not beside it. Put both files in one folder.")
    raw, nodes = _read_nodes(node_file)
    text = mesh_text(read_bytes(cell_file), "#")
    raw.doubt = raw.doubt or open_end(text)
    header, numbers = _header(text, f"the cells of {cell_file.name}")
    dim = raw.points.shape[1]
    if len(header) == 2 and (dim, header[1]) not in _CELLS:
        loops, face_counts = numbers.polyhedra(header[0], labelled=True)
        raw.add_polyhedra(loops.with_values(nodes(loops.values)), face_counts)
    else:
        count, size, attributes = [*header, 0, 0][:3]
        if (dim, size) not in _CELLS:
            raise InputError(f"cells of {size} nodes in {dim}D are neither Triangle's nor TetGen's.")
        table = numbers.table(count, 1 + size + attributes)
        elements = raw.add(_CELLS[dim, size], nodes(whole(table[:, 1 : 1 + size], numbers.what)))
        if attributes:
            _add_regions(raw, elements, table[:, 1 + size])
        _add_marked_faces(raw, path, nodes)
    numbers.finish()
    return raw


def companion(path: Path, suffix: str) -> Path | None:
    """The file of the same stem with another suffix, in either letter case."""
    candidates = [path] if path.suffix.lower() == suffix else [path.with_suffix(s) for s in (suffix, suffix.upper())]
    return next((candidate for candidate in candidates if candidate.is_file()), None)


def _header(text: str, what: str) -> tuple[list[int], Numbers]:
    line, _, rest = text.lstrip().partition("\n")
    first = Numbers(line, what)
    return first.counts(max(first.left, 1)), Numbers(rest, what)


def _read_nodes(path: Path) -> tuple[RawMesh, Labels]:
    text = mesh_text(read_bytes(path), "#")
    header, numbers = _header(text, f"the points of {path.name}")
    count, dim, attributes, marked = [*header, 0, 0, 0][:4]
    if dim not in (2, 3) or marked > 1:
        raise InputError(f"{path.name} does not start with 'points dimension attributes markers'.")
    table = numbers.table(count, 1 + dim + attributes + marked)
    numbers.finish()
    raw = RawMesh(table[:, 1 : 1 + dim], doubt=open_end(text))
    if marked:
        raw.point_markers = whole(table[:, -1], numbers.what)
    return raw, Labels(whole(table[:, 0], numbers.what))


def _add_regions(raw: RawMesh, elements: Ints, attribute: np.ndarray) -> None:
    """An attribute may be any real number."""
    if ((np.abs(attribute) < 2**31) & (attribute == np.floor(attribute))).all():
        raw.tag(elements, attribute)
    elif len(values := np.unique(attribute)) <= 64:
        raw.sets += [(f"{value:.12g}", elements[attribute == value]) for value in values]


def _add_marked_faces(raw: RawMesh, path: Path, nodes: Labels) -> None:
    """The markers of a .face, .edge or .poly file say exactly what those of the points only suggest."""
    shape, size = ("line", 2) if raw.points.shape[1] == 2 else ("triangle", 3)
    for suffix in (".edge", ".poly") if size == 2 else (".face",):
        if (listing := companion(path, suffix)) is None:
            continue
        what = f"the faces of {listing.name}"
        text = mesh_text(read_bytes(listing), "#").lstrip()
        if suffix == ".poly":
            # Only a .poly that Triangle wrote, which has no points of its own, lists the edges of this mesh.
            line, _, text = text.partition("\n")
            if parse(line, what)[:1].any():
                continue
        lines = Lines(text, what)
        count, marked = Numbers(lines.values[:2], what).counts(2)
        if count >= len(lines):
            raise cut_short(what)
        if marked:
            rows = np.arange(1, count + 1)
            # TetGen puts the mid-edge nodes of a second-order face before its marker.
            markers = lines.column(rows, 7 if raw.higher_order and size == 3 else 1 + size)
            raw.add(shape, nodes(lines.ints(rows[markers != 0], 1, size)), tags=markers[markers != 0])
            raw.point_markers = None
            return
