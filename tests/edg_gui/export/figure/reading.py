"""Small cases, and ways to read figures back."""

import numpy as np
from PIL import Image
from pypdf import PdfReader

from edg_gui.model.case import Case
from solver.mesh.spec import MeshSpec
from solver.problem import Problem
from solver.spaces.methods import Method

POINTS_PER_MM = 72 / 25.4
COMPARISON = Case(mesh=MeshSpec("voronoi", 3), compare=Method("hdg", 1))
RAMP = Case(mesh=MeshSpec("triangles", 1), problem=Problem(exact="x"), method=Method("edg", 0))
CUBE = Case(mesh=MeshSpec("hexahedra", 1), problem=Problem(exact="x"), method=Method("edg", 0))
BARE = {"colorbar": False, "pane_titles": False}


def pixels(path):
    with Image.open(path) as image:
        return np.asarray(image.convert("RGBA")).astype(int)


def page(path):
    return PdfReader(path).pages[0]


def words(path):
    """The text of a PDF without its spaces, which mathematics does not keep."""
    return "".join(page(path).extract_text().split())


def operations(path, *names):
    return [operands for operands, name in page(path).get_contents().operations if name.decode() in names]


def blank_borders(image):
    """How many white lines of pixels there are at the left, right, top and bottom."""
    ink = (image[:, :, :3] < 235).any(axis=2)
    return [int(line.argmax()) for along in (ink.any(axis=0), ink.any(axis=1)) for line in (along, along[::-1])]
