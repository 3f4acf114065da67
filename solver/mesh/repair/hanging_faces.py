"""Faces of polyhedra that lie against each other and do not match."""

from dataclasses import replace

import numpy as np

from solver.mesh.geometry import dot, length, loop_areas, unit, vertex_means
from solver.mesh.repair.boxes import boxes_of, gaps, meeting
from solver.mesh.repair.hanging_points import with_split_edges
from solver.mesh.repair.overlay import overlay
from solver.mesh.repair.soup import Soup
from solver.support import Bools, Floats, Ints, Ragged, components


def with_matched_faces(soup: Soup, tolerances: Floats, keep_slits: bool) -> tuple[Soup, int, Ints]:
    """Cut such faces into the pieces that they share. Also gives how many were cut, and each loop's old place.

    A coarse face that finer ones tile takes their loops, even if it is warped. Other planar faces are cut where their
    edges cross, unless `keep_slits`.
    """
    loose = soup.unshared
    faces = soup.loops.take(loose)
    if not len(loose) or not len((contacts := _contacts(soup.points, faces, soup.cells[loose], tolerances))[0]):
        return soup, 0, np.arange(len(soup.loops))
    large, small, planar = contacts
    tiled = _tiled(soup, faces, large, small)
    points, owners, pieces, splits = [soup.points], [large[tiled]], [faces.take(small[tiled])], []
    done = np.concatenate([large[tiled], small[tiled]])
    rest = planar & ~np.isin(large, done) & ~np.isin(small, done)
    if rest.any() and not keep_slits:
        touching = np.union1d(large[rest], small[rest])
        labels = np.unique(components(len(faces), large[rest], small[rest])[touching], return_inverse=True)[1]
        for patch in Ragged.grouped(labels, touching, labels.max() + 1):
            cut = overlay(soup.points, faces.take(patch), sum(map(len, points)))
            points.append(cut.crossings)
            owners.append(patch[cut.faces])
            pieces.append(cut.pieces)
            splits.append(cut.splits)
    replaced = loose[np.concatenate(owners)]
    kept = np.setdiff1d(np.arange(len(soup.loops)), replaced)
    origins = np.concatenate([kept, replaced])
    order = np.argsort(origins, kind="stable")
    loops = Ragged.joined([soup.loops.take(kept), *pieces]).take(order)
    mended = replace(soup, points=np.vstack(points), loops=loops, cells=soup.cells[origins[order]])
    if splits:
        # The faces behind the interface have its edges too.
        table = np.vstack(splits)
        mended = with_split_edges(mended, table[:, :2], table[:, 2])[0]
    return mended, int((np.bincount(replaced) > 1).sum()), origins[order]


def _contacts(points: Floats, faces: Ragged, cells: Ints, tolerances: Floats) -> tuple[Ints, Ints, Bools]:
    """Pairs (larger, smaller) of faces that seem to share some area, and whether they lie in one plane."""
    areas, centres = loop_areas(points, faces), vertex_means(points, faces)
    normals, rank = unit(areas), np.argsort(np.argsort(length(areas)))
    starts = faces.offsets[:-1]
    warps = np.maximum.reduceat(np.abs(dot(points[faces.values] - centres[faces.rows], normals[faces.rows])), starts)
    slack = np.maximum.reduceat(tolerances[faces.values], starts)
    boxes = boxes_of(points, faces, slack)
    found = [(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0, bool))]
    for large, small in meeting(boxes, boxes):
        near = (rank[large] > rank[small]) & (cells[large] != cells[small])
        large, small = large[near], small[near]
        near = np.abs(dot(normals[large], normals[small])) > 0.5
        large, small = large[near], small[near]
        sizes = np.maximum(faces.sizes[large], faces.sizes[small])
        for size in np.unique(sizes):
            one, other = large[sizes == size], small[sizes == size]
            first, second = (points[_padded(faces, rows, size)] - centres[one, None] for rows in (one, other))
            heights = np.abs(dot(second, normals[one, None])).max(axis=1)
            allowed = slack[one] + slack[other]
            sides = np.concatenate([np.roll(shape, 1, axis=1) - shape for shape in (first, second)], axis=1)
            apart = gaps(first, second, unit(np.cross(sides, normals[one, None]))).max(axis=1)
            touch = (heights <= warps[one] + allowed) & (apart < -np.minimum(slack[one], slack[other]))
            found.append((one[touch], other[touch], (np.maximum(heights, warps[one]) <= allowed)[touch]))
    large, small, planar = (np.concatenate(column) for column in zip(*found, strict=True))
    return large, small, planar


def _padded(faces: Ragged, rows: Ints, size: int) -> Ints:
    """A table of loops, the short ones repeating their last vertex."""
    return faces.values[faces.offsets[rows, None] + np.minimum(np.arange(size), faces.sizes[rows, None] - 1)]


def _tiled(soup: Soup, faces: Ragged, large: Ints, small: Ints) -> Bools:
    """The pairs whose larger face forms a closed surface with its smaller ones: every edge is there twice."""
    coarse = np.unique(large)
    loops = faces.take(np.concatenate([coarse, small]))
    owners = np.concatenate([coarse, large])[loops.rows]
    keys = soup.edge_keys(np.stack([loops.values, loops.values[loops.following]], axis=1))
    edges = np.unique(keys, return_inverse=True)[1]
    listed, times = np.unique(owners * len(keys) + edges, return_counts=True)
    tiled = ~np.isin(large, listed[times != 2] // len(keys))
    claims = np.bincount(np.concatenate([np.unique(large[tiled]), small[tiled]]), minlength=len(faces))
    return tiled & ~np.isin(large, large[(claims[large] > 1) | (claims[small] > 1)])
