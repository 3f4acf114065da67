"""Geometry and topology on plain arrays of points and loops, from which a `Mesh` is made."""

from solver.mesh.geometry.balls import largest_balls
from solver.mesh.geometry.chains import Degenerate, chain, linked_sets, without_holes
from solver.mesh.geometry.locator import Locator
from solver.mesh.geometry.measures import (
    area_vectors,
    cross2,
    diameters,
    dot,
    halves,
    length,
    loop_areas,
    place,
    plane_axes,
    probe_nodes,
    set_diameter,
    signed_measures,
    sums_by,
    unit,
    vertex_means,
)
from solver.mesh.geometry.polygon_splits import edge_midpoints, split_polygons
from solver.mesh.geometry.shapes import FACES, face_loops
from solver.mesh.geometry.subdivision import Facets, Shells, Simplices, cone_measures, cut_cells, cut_faces
from solver.mesh.geometry.surroundings import cells_round
from solver.mesh.geometry.topology import (
    Topology,
    leaking_cells,
    matching_loops,
    polygon_topology,
    polyhedron_topology,
    vertex_set_keys,
)
from solver.mesh.geometry.triangulation import triangulate
from solver.mesh.geometry.warped import planar_faces

__all__ = [
    "FACES",
    "Degenerate",
    "Facets",
    "Locator",
    "Shells",
    "Simplices",
    "Topology",
    "area_vectors",
    "cells_round",
    "chain",
    "cone_measures",
    "cross2",
    "cut_cells",
    "cut_faces",
    "diameters",
    "dot",
    "edge_midpoints",
    "face_loops",
    "halves",
    "largest_balls",
    "leaking_cells",
    "length",
    "linked_sets",
    "loop_areas",
    "matching_loops",
    "place",
    "planar_faces",
    "plane_axes",
    "polygon_topology",
    "polyhedron_topology",
    "probe_nodes",
    "set_diameter",
    "signed_measures",
    "split_polygons",
    "sums_by",
    "triangulate",
    "unit",
    "vertex_means",
    "vertex_set_keys",
    "without_holes",
]
