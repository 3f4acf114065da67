"""Pinned points, point sources and basis functions in a scene and in a figure."""

from dataclasses import replace

import numpy as np
import pytest

from edg_gui.export.figure import save_figure
from edg_gui.model import Case, View, solve_case
from edg_gui.scene import build_scene
from solver import MeshSpec, Method, Problem, Source


def test_a_pin_rides_on_the_lifted_field_and_one_outside_is_left_out():
    result = solve_case(Case(mesh=MeshSpec("quads", 2), problem=Problem(exact="x")))
    (pin,) = build_scene(result, View(warp=0.5, points=((2, 2), (0.3, 0.6)))).panes[0].pins
    assert pin.name == "P2" and pin.point == pytest.approx([0.3, 0.6, 0.15])


def test_a_figure_names_the_points_and_the_sources(tmp_path):
    case = Case(mesh=MeshSpec(n=2), problem=Problem(source=[Source(at=(0.3, 0.4))]), view=View(points=((1, 1),)))
    save_figure(replace(case, figure=replace(case.figure, dpi=72)), tmp_path / "marks.svg")
    text = (tmp_path / "marks.svg").read_text("utf-8")
    assert text.count(">P1<") == text.count(">S1<") == 1


@pytest.mark.parametrize(("kind", "cells"), [("quads", 4), ("hexahedra", 8)])
def test_a_basis_function_colours_only_the_cells_that_it_ties(kind, cells):
    result = solve_case(Case(mesh=MeshSpec(kind, 4), problem=Problem(f="1"), compare=Method("hdg")))
    node = (0.5,) * result.mesh.dim
    first, second = build_scene(result, View(field="basis", node=node)).panes
    for pane, count in ((first, cells), (second, 2)):
        inside, skeleton = (layer for layer in pane.layers if layer.role == "field")
        assert len(np.unique(inside.owners)) == count and pane.note.startswith(f"ties {count} cells")
    skeleton = next(layer for layer in first.layers if layer.role == "field" and layer.facets is not None)
    assert skeleton.values.max() == pytest.approx(1)
    assert skeleton.origins[skeleton.values.argmax()] == pytest.approx(node)
    assert build_scene(result, View(field="basis", node=(7, 7))).panes[0].note == "click a node"
