"""What to draw for a result and a view."""

from typing import TYPE_CHECKING

from solver.support import on_first_use

if TYPE_CHECKING:
    from edg_gui.scene.actors import Drawing, aim, aim_at_part, draw_pane
    from edg_gui.scene.bars import Bar, color_bars
    from edg_gui.scene.basis import chosen_functions
    from edg_gui.scene.board import board_scene
    from edg_gui.scene.build import build_scene
    from edg_gui.scene.camera import (
        ABOVE,
        DIRECTIONS,
        camera_for,
        centred,
        extent,
        frame,
        height_post,
        is_parallel,
        kept_whole,
        looking,
        panned,
        project,
        turned,
        window,
        zoomed,
    )
    from edg_gui.scene.cell import cell_outline, cell_values
    from edg_gui.scene.colors import CHALK, EDGE_WIDTH, INK, MARK, MIST, opacity_at, palette, position, rgb
    from edg_gui.scene.fields import FIELDS
    from edg_gui.scene.insets import Loupe, drawn_at, loupes
    from edg_gui.scene.labels import bar_labels, bar_name, faults_of, relabelled, typed_label
    from edg_gui.scene.line import Profile, default_line, line_profile
    from edg_gui.scene.parts import group_of
    from edg_gui.scene.pieces import Plane, on_faces
    from edg_gui.scene.probe import Hit, Sight, hit_test, readings_at
    from edg_gui.scene.ranges import MAX_DEPTH, Extent, round_ticks
    from edg_gui.scene.sampling import Grid
    from edg_gui.scene.scene import DIFFERENCE, ColorScale, Label, Layer, Pane, Pin, Scene
    from edg_gui.scene.simplices import clip, in_space
    from edg_gui.scene.tex import Ink, ink
else:
    __getattr__ = on_first_use(__name__, __file__)

__all__ = [
    "ABOVE",
    "CHALK",
    "DIFFERENCE",
    "DIRECTIONS",
    "EDGE_WIDTH",
    "FIELDS",
    "INK",
    "MARK",
    "MAX_DEPTH",
    "MIST",
    "Bar",
    "ColorScale",
    "Drawing",
    "Extent",
    "Grid",
    "Hit",
    "Ink",
    "Label",
    "Layer",
    "Loupe",
    "Pane",
    "Pin",
    "Plane",
    "Profile",
    "Scene",
    "Sight",
    "aim",
    "aim_at_part",
    "bar_labels",
    "bar_name",
    "board_scene",
    "build_scene",
    "camera_for",
    "cell_outline",
    "cell_values",
    "centred",
    "chosen_functions",
    "clip",
    "color_bars",
    "default_line",
    "draw_pane",
    "drawn_at",
    "extent",
    "faults_of",
    "frame",
    "group_of",
    "height_post",
    "hit_test",
    "in_space",
    "ink",
    "is_parallel",
    "kept_whole",
    "line_profile",
    "looking",
    "loupes",
    "on_faces",
    "opacity_at",
    "palette",
    "panned",
    "position",
    "project",
    "readings_at",
    "relabelled",
    "rgb",
    "round_ticks",
    "turned",
    "typed_label",
    "window",
    "zoomed",
]
