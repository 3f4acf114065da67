"""The names of a generated mesh's sides."""

import numpy as np

from solver.mesh.generators.layout import Layout
from solver.mesh.geometry import area_vectors, loop_areas, unit, vertex_means
from solver.mesh.mesh import Mesh

# Extrusion takes "bottom" and "top" for z.
_AS_WALLS = {"bottom": "front", "top": "back"}
_FIRST = ("left", "right", "front", "back", "bottom", "top")


def with_named_sides(mesh: Mesh, layout: Layout) -> Mesh:
    """Each boundary face in the group of the side that it lies on."""
    faces, outline = mesh.boundary_faces, layout.outline
    loops = mesh.faces.take(faces)
    centres = vertex_means(mesh.points, loops) - layout.origin
    names = list(outline.names)
    if mesh.dim == 2:
        sides = outline.sides[outline.nearest_segments(centres, area_vectors(mesh.points[loops.values.reshape(-1, 2)]))]
    else:
        normals = unit(loop_areas(mesh.points, loops))
        walls = np.abs(normals[:, 2]) < 0.5
        sides = len(names) + (normals[:, 2] > 0)
        sides[walls] = outline.sides[outline.nearest_segments(centres[walls, :2], normals[walls, :2])]
        names = [*(_AS_WALLS.get(name, name) for name in names), "bottom", "top"]
        if layout.shape.solid:
            in_notch = np.abs((centres * normals).sum(axis=1)) < 0.5
            sides[in_notch] = len(names) + normals[in_notch].argmax(axis=1)
            names += ["notch-x", "notch-y", "notch-z"]
    groups = {name: faces[sides == side] for side, name in enumerate(names)}
    return mesh.named(boundaries={name: groups[name] for name in (*_FIRST, *names) if name in groups})
