"""The repairs, in their order."""

from dataclasses import dataclass, replace

import numpy as np

from solver.mesh.geometry import matching_loops, place
from solver.mesh.mesh import Mesh
from solver.mesh.repair import tolerance
from solver.mesh.repair.hanging_faces import with_matched_faces
from solver.mesh.repair.hanging_points import with_hanging_points
from solver.mesh.repair.merging import collapsed, first_copies
from solver.mesh.repair.notes import orientation_notes, shape_notes
from solver.mesh.repair.overlaps import refuse_crossed_loops, refuse_overlaps
from solver.mesh.repair.plane import flattened
from solver.mesh.repair.soup import Soup, counted
from solver.support import Floats, InputError, Ints, Progress, Ragged

_STAGE = "Mending the mesh"


@dataclass(frozen=True, eq=False)
class Repaired:
    """A mesh, and the way from the file's numbers to its own. Cells keep their numbers."""

    mesh: Mesh
    point_numbers: Ints  # of the file's points; −1 for those dropped
    listed: Ragged  # each cell's faces before hanging nodes were mended
    pieces: Ragged  # each cell's faces after
    origins: Ints  # the listed face of each piece, ascending

    def find_faces(self, loops: Ragged) -> tuple[Ints, Ints]:
        """Pairs (loop, face of the mesh) for loops of the file's points."""
        loops = loops.with_values(self.point_numbers[loops.values])
        known = np.flatnonzero(np.bincount(loops.rows, loops.values < 0, len(loops)) == 0)
        loops = loops.take(known).without_repeats()
        known, loops = known[loops.sizes > 1], loops.take(np.flatnonzero(loops.sizes > 1))
        if not len(known):
            return known, known
        found, origins = matching_loops(loops, self.listed)
        pieces = Ragged.from_sizes(np.arange(len(self.origins)), np.bincount(self.origins)).take(origins)
        matched, faces = self.mesh.find_faces(self.pieces.take(pieces.values))
        return known[found][pieces.rows[matched]], faces


def repair(soup: Soup, dim: int, merge_points: bool, progress: Progress) -> Repaired:
    """Make a mesh of the polygons (`dim` 2) or polyhedra in `soup`. Its notes say what was mended."""
    soup, numbers = _compacted(soup)
    if unused := int((numbers < 0).sum()):
        soup = soup.noting(f"Dropped {counted(unused, 'point')} that no cell has as a corner.")
    _check_coordinates(soup.points, np.flatnonzero(numbers >= 0))
    noise = tolerance.noise(soup.points)
    if dim < soup.dim:
        soup = flattened(soup, noise)
    progress(_STAGE, 0.1)
    soup, merged, tolerances = _merged(soup, noise, merge_points)
    numbers = np.where(numbers < 0, -1, merged[numbers])
    progress(_STAGE, 0.3)
    refuse_crossed_loops(soup)
    listed = soup.faces
    progress(_STAGE, 0.4)
    soup, origins = _conforming(soup, tolerances, not merge_points)
    progress(_STAGE, 0.6)
    if dim == 2:
        mesh = Mesh.from_polygons(soup.points, soup.loops)
    else:
        mesh = Mesh.from_polyhedra(soup.points, soup.loops, soup.cells)
    progress(_STAGE, 0.9)
    refuse_overlaps(mesh, noise, progress)
    notes = [*soup.notes, *orientation_notes(soup, mesh), *shape_notes(mesh)]
    return Repaired(mesh.named(notes=notes), numbers, listed, soup.faces, origins)


def _compacted(soup: Soup) -> tuple[Soup, Ints]:
    """Without unused points, the others in their order; and each point's new number, or −1."""
    used = np.zeros(len(soup.points), dtype=bool)
    used[soup.loops.values] = True
    numbers = np.where(used, np.cumsum(used) - 1, -1)
    return replace(soup, points=soup.points[used], loops=soup.loops.with_values(numbers[soup.loops.values])), numbers


def _check_coordinates(points: Floats, numbers: Ints) -> None:
    if not (sound := (np.abs(points) < 1e30).all(axis=1)).all():
        at = sound.argmin()
        raise InputError(f"point {numbers[at] + 1} is at {place(points[at])}. Coordinates must be finite, below 1e30.")
    if np.sort(np.ptp(points, axis=0))[-2] < 1e-30:
        raise InputError("its cells are flat: all points lie on one line, or within 1e-30 of it.")


def _merged(soup: Soup, noise: float, merge: bool) -> tuple[Soup, Ints, Floats]:
    """The soup with one point at each place, the new number of each old point, and the new points' tolerances."""
    rounding, tolerances = tolerance.point_tolerances(soup, noise)
    copies = first_copies(soup, rounding, tolerances)
    numbers: Ints = np.arange(len(copies))
    if (repeated := int((copies != numbers).sum())) and merge:
        soup, numbers = _compacted(replace(soup, loops=soup.loops.with_values(copies[soup.loops.values])))
        soup = soup.noting(
            f"Merged {counted(repeated, 'repeated point')}. If they form a slit, switch off the merging of points."
        )
        tolerances, numbers = tolerances[numbers >= 0], numbers[copies]
    elif repeated:
        soup = soup.noting(f"Kept {counted(repeated, 'repeated point')} apart: the faces between them are a boundary.")
    soup = collapsed(soup)
    start, end = soup.edges.T
    if (null := (copies[start] == copies[end]) if repeated and not merge else np.zeros(1, dtype=bool)).any():
        where = place(soup.points[start[null.argmax()]])
        raise InputError(f"the edge at {where} has no length. Switch on the merging of points.")
    return soup, numbers, tolerances


def _conforming(soup: Soup, tolerances: Floats, keep_slits: bool) -> tuple[Soup, Ints]:
    """The soup with hanging nodes declared, and for each of its faces the one that it is a piece of."""
    soup, hanging, origins = with_hanging_points(soup, tolerances, keep_slits)
    if len(hanging):
        where = place(soup.points[hanging[0]])
        soup = soup.noting(
            f"Joined {counted(len(hanging), 'hanging node')} to the coarser cells, the first at {where}."
        )
    if soup.dim == 2:
        return soup, origins
    soup, cut, origins = with_matched_faces(soup, tolerances, keep_slits)
    if cut:
        soup = soup.noting(f"Cut {counted(cut, 'face')} into pieces to match the cells on the other side.")
    return soup, origins
