"""A CGNS zone that is a block of i × j × k points."""

import numpy as np

from solver.mesh.readers.formats.cgns.tree import Node
from solver.mesh.readers.parsing import add_grid, lattice
from solver.mesh.readers.raw import RawMesh
from solver.support import InputError, Ints


class Structured:
    """Adds the cells of a block of `sizes` points, which start at `first`."""

    def __init__(self, raw: RawMesh, sizes: Ints, first: int) -> None:
        self._raw, self._points = raw, lattice(sizes.tolist(), first)
        self.cells = add_grid(raw, self._points)
        self.sections: list[tuple[Node, Ints]] = []

    def add_group(self, name: str, node: Node, location: str) -> None:
        """The points, faces or cells that a boundary condition or a region gives, as a range or one by one."""
        rank = self._points.ndim
        if (span := node.ints("PointRange", "ElementRange")) is not None:
            spans = [np.sort(span.reshape(2, rank), axis=0) - 1]
        elif (listed := node.ints("PointList", "ElementList")) is not None:
            places = listed.reshape(-1, rank) - 1
            if location == "Vertex":
                return self._raw.mark_points(name, self._points[tuple(places.T)])
            spans = [np.stack([place, place]) for place in places]
        else:
            return None
        for low, high in spans:
            if low.min() < 0 or (high >= self._points.shape).any():
                raise InputError(f"the range of {name!r} lies outside its zone: the file is damaged.")
            box = self._points[tuple(map(slice, low, high + 1 + self._reach(low, high, location)))]
            if box.squeeze().ndim < rank:
                self._raw.sets.append((name, add_grid(self._raw, box)))
            else:
                cells = self.cells.reshape(np.subtract(self._points.shape, 1), order="F")
                self._raw.sets.append((name, cells[tuple(map(slice, low, low + box.shape - 1))].ravel()))
        return None

    def _reach(self, low: Ints, high: Ints, location: str) -> Ints:
        """Along each axis, 1 if the indices count cells and 0 if they count points."""
        reach = np.full(len(low), int(location != "Vertex"))
        if location[1:] == "FaceCenter":
            reach["IJK".index(location[0])] = 0
        elif location in ("FaceCenter", "EdgeCenter"):
            # The direction is not given. Only across the faces can an index be that of the last point.
            last, flat = low == np.subtract(self._points.shape, 1), (low == high) & (low == 0)
            thick = flat & (np.array(self._points.shape) > 2)
            reach[(last if last.any() else thick if thick.any() else flat).argmax()] = 0
        return reach
