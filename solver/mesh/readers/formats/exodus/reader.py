"""Exodus II: blocks are regions, and side sets and node sets are boundary groups."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from solver.mesh.geometry import vertex_set_keys
from solver.mesh.readers.cell_arrays import add_arrays
from solver.mesh.readers.formats.exodus.blocks import Block, add_block
from solver.mesh.readers.formats.exodus.netcdf import Variables, open_netcdf
from solver.mesh.readers.formats.hdf5 import integers
from solver.mesh.readers.raw import FIRST_STEP, RawMesh
from solver.mesh.repair import single
from solver.support import InputError, Ints, Ragged


def read_exodus(path: Path) -> RawMesh:
    with open_netcdf(path) as file:
        axes = [file[name] for name in ("coordx", "coordy", "coordz") if name in file]
        if not axes and "coord" not in file:
            raise InputError("it has no coordinates, as an Exodus mesh has.")
        raw = RawMesh(np.array(axes or file["coord"], dtype=float).T)
        listed = list(_entities(file, "eb", "connect"))
        blocks = {index: block for index, _, _ in listed if (block := add_block(raw, file, index))}
        _add_variables(raw, file, blocks)
        # The numbers are taken if a variable such as "material" has given groups.
        numbered = not raw.tags
        for index, number, name in (entity for entity in listed if entity[0] in blocks):
            if numbered:
                _add_group(raw, blocks[index].elements, number, name)
            else:
                raw.sets.append((name or f"block {number}", blocks[index].elements))
        _add_side_sets(raw, file, list(blocks.values()))
        for index, number, name in _entities(file, "els", "elem_els"):
            if f"elem_els{index}" in file:
                raw.sets.append((name or f"element set {number}", integers(file[f"elem_els{index}"]) - 1))
        others = [name or str(number) for kind in ("fs", "es") for _, number, name in _entities(file, kind, kind)]
        raw.note_left_out("the sets of faces or edges", others, "write them as side sets")
        raw.keep_sides()
        for index, number, name in _entities(file, "ns", "node_ns"):
            if f"node_ns{index}" in file:
                taken = "ss_prop1" in file and number in file["ss_prop1"]
                title = name or (f"node set {number}" if taken else str(number))
                raw.mark_points(title, integers(file[f"node_ns{index}"]) - 1)
                raw.beside_sides = raw.beside_sides - {name} if name else raw.beside_sides | {title}
    return raw


def _entities(file: Variables, kind: str, variable: str) -> Iterator[tuple[int, int, str]]:
    """The place from 1, the number and the name of each block or set."""
    numbers = integers(file[f"{kind}_prop1"]).tolist() if f"{kind}_prop1" in file else []
    while f"{variable}{len(numbers) + 1}" in file:
        numbers.append(len(numbers) + 1)
    # meshio leaves the numbers unset.
    numbers = [number if abs(number) < 2**31 - 1 else index for index, number in enumerate(numbers, 1)]
    return zip(range(1, len(numbers) + 1), numbers, file.names(f"{kind}_names", len(numbers)), strict=False)


def _add_group(raw: RawMesh, elements: Ints, number: int, name: str) -> None:
    """Blocks and side sets are numbered apart, and a block of shells may mark faces as a side set does."""
    dims = raw.dimensions()
    own = np.unique(dims[elements]).tolist()
    if any(np.isin(dims[others[tags == number]], own).any() for others, tags in raw.tags):
        raw.sets.append((name or f"side set {number}", elements))
        return
    raw.tag(elements, number)
    raw.names |= {(dim, number): name for dim in own if name}


def _add_variables(raw: RawMesh, file: Variables, blocks: dict[int, Block]) -> None:
    arrays = {}
    for index, name in enumerate(file.names("name_elem_var", 0), 1):
        arrays[name] = np.full(raw.size, np.nan)
        for number, block in blocks.items():
            if (values := file.first_step(f"vals_elem_var{index}eb{number}")) is not None:
                arrays[name][block.elements] = values
    add_arrays(raw, arrays)
    if arrays and file.count("time_whole") > 1:
        raw.note(FIRST_STEP)


def _add_side_sets(raw: RawMesh, file: Variables, blocks: list[Block]) -> None:
    sets = [
        (number, name, integers(file[f"elem_ss{index}"]) - 1, integers(file[f"side_ss{index}"]) - 1)
        for index, number, name in _entities(file, "ss", "elem_ss")
        if f"elem_ss{index}" in file
    ]
    if not sets:
        return
    elements, sides = (np.concatenate([each[column] for each in sets]) for column in (2, 3))
    if not 0 <= elements.min() <= elements.max() < raw.size:
        raise InputError("a side set has an element that the mesh has not: the file is damaged.")
    triangles = _triangles_are_shells(raw, blocks, elements, sides)
    for number, name, elements, sides in sets:
        loops = []
        for block in blocks:
            own = np.isin(elements, block.elements)
            shell = "SHE" in block.kind or (block.shape == "triangle" and triangles)
            loops.append(block.sides(np.searchsorted(block.elements, elements[own]), sides[own], shell))
        _add_group(raw, raw.add_faces(Ragged.joined(loops)), number, name)


def _triangles_are_shells(raw: RawMesh, blocks: list[Block], elements: Ints, sides: Ints) -> bool:
    """Given three coordinates, Cubit numbers a triangle's edges 3 to 5, and libMesh 1 to 3."""
    blocks = [block for block in blocks if block.shape == "triangle" and "SHE" not in block.kind]
    if raw.points.shape[1] < 3 or not blocks:
        return False
    own = np.concatenate([block.elements for block in blocks])
    chosen = np.isin(elements, own)
    if raw.dimensions().max() == 3 or (sides[chosen] > 2).any():
        return True
    if (sides[chosen] < 2).any():
        return False
    # Side 3 alone is the first edge or the last: the one that is more often on the boundary.
    corners = Ragged.joined([block.rows for block in blocks])
    edges = Ragged.from_rows(np.column_stack([corners.values, corners.values[corners.following]]))
    outer = single(vertex_set_keys(edges)).reshape(-1, 3)[np.searchsorted(own, elements[chosen])]
    return bool(outer[:, 0].sum() >= outer[:, 2].sum())
