"""meshio's .hmf: one grid with XDMF's types of cell, all in HDF5."""

from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from solver.mesh.readers.cell_arrays import add_arrays
from solver.mesh.readers.formats.hdf5 import integers, name_in, open_hdf5
from solver.mesh.readers.formats.xdmf.topology import add_records, records
from solver.mesh.readers.raw import RawMesh
from solver.support import InputError


def read_hmf(path: Path) -> RawMesh:
    with open_hdf5(path, "an HMF file") as file:
        if "domain/grid/Geometry" not in file:
            raise InputError("it has no grid with a Geometry, as an HMF mesh has.")
        grid = file["domain/grid"]
        raw = RawMesh(np.array(grid["Geometry"], dtype=float))
        for name in sorted((name for name in grid if name.startswith("Topology")), key=lambda name: (len(name), name)):
            topology = Element("Topology", TopologyType=name_in(grid[name].attrs["TopologyType"]))
            add_records(raw, *records(topology, integers(grid[name])), 0)
        add_arrays(raw, {name: values[()] for name, values in grid.get("CellAttributes", {}).items()})
    return raw
