"""Insets, mathematics, line widths, the axis of height and the framing, read back from the files."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage

from edg_gui.export.figure import save_figure
from edg_gui.export.figure.ticks import ticks_of
from edg_gui.export.opening import open_any
from edg_gui.model.casefile import from_toml
from edg_gui.model.view import Camera, FigureStyle, Inset, View
from edg_gui.scene.labels import typed_label
from edg_gui.scene.scene import ColorScale
from solver.mesh.description import Domain
from solver.mesh.spec import MeshSpec
from solver.problem import Problem
from solver.support import InputError
from tests.edg_gui.export.figure.reading import BARE, COMPARISON, CUBE, RAMP, operations, pixels, words
from tests.edg_gui.export.figure.test_pictures import middle_row, on_bar

PLAIN = View(edges=False, range=(0.0, 1.0))
FROM_ABOVE = Camera((0.5, 0.5, 5.0), (0.5, 0.5, 0.5), (0.0, 1.0, 0.0), 0.6)


@pytest.mark.parametrize("case", [RAMP, CUBE], ids=["flat", "solid"])
def test_an_inset_shows_what_its_frame_holds(export, case):
    inset = Inset((0.3, 0.3, 1.0), (0.2, 0.1), place=(1.0, 1.0), share=0.5)
    case = replace(case, view=replace(PLAIN, cut="none", camera=FROM_ABOVE, parallel=True, inset=(inset,)))
    path = export(case, dpi=200, **BARE)
    image, side = pixels(path), len(pixels(path))
    # u = x. The inset spans x = 0.5 to 0.985 of the picture, and shows u from 0.2 to 0.4.
    across = np.linspace(0.55, 0.93, 9)
    source, bare = 0.2 + 0.2 * (across - 0.5) / 0.485, image[round(0.9 * side)]
    shown = image[round(0.14 * side), (across * side).astype(int)]
    assert np.abs(shown - bare[(source * side).astype(int)]).max() <= 3
    black = np.flatnonzero(image[round(0.72 * side), :, :3].max(axis=1) < 40) / side
    assert black[black < 0.42][[0, -1]] == pytest.approx([0.2, 0.4], abs=0.015)
    connectors = np.flatnonzero(np.abs(image[round(0.45 * side)] - bare).max(axis=1) > 40) / side
    # At y = 0.55, on the lines from (0.2, 0.35) to (0.5, 0.985) and from (0.4, 0.25) to (0.985, 0.742).
    assert connectors[[0, -1]] == pytest.approx([0.294, 0.757], abs=0.015)
    assert open_any(path).view == case.view


def test_an_inset_goes_where_the_l_shape_is_empty_and_one_out_of_sight_is_reported(press, tmp_path):
    insets = Inset((-0.5, 0.5), (0.1, 0.1)), Inset((7.0, 7.0), (0.1, 0.1))
    case = replace(RAMP, mesh=MeshSpec("quads", 4, Domain(shape="lshape")), view=View(inset=insets))
    case = replace(case, figure=FigureStyle(dpi=50, **BARE))
    (note,) = save_figure(case, tmp_path / "l.png", press=press)
    image = pixels(tmp_path / "l.png")
    assert "inset is left out" in note and image[len(image) * 4 // 5, len(image) * 4 // 5, :3].min() < 150


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("view.inset = [{at = [0, 0], size = 0}]", "view.inset[1].size"),
        ("view.inset = [{size = 1}]", "view.inset[1].at"),
        ("view.inset = [" + "{at = [0, 0], size = 1}," * 5 + "]", "view.inset"),
        ("figure.labels.temperature = 'T'", "figure.labels.temperature"),
        ("view.levels = [nan]", "view.levels"),
    ],
)
def test_a_wrong_value_is_named(tmp_path, text, key):
    with pytest.raises(InputError) as caught:
        from_toml(f"format = 1\n{text}", tmp_path)
    assert key in str(caught.value)


def test_mathematics_is_typeset_in_titles_and_labels_when_it_is_on(export):
    texts = {"title": r"\$5: $\alpha^2$", "labels": {"u": r"heat $\theta$"}}
    path = export(RAMP, "pdf", math=True, **texts)
    assert "$5:" in words(path) and "heat" in words(path) and "\\" not in words(path)
    assert open_any(path).figure.labels == texts["labels"]
    typed = words(export(RAMP, "pdf", **texts))
    assert r"\$5:$\alpha^2$" in typed and r"heat$\theta$" in typed


def test_the_line_plot_takes_the_label_of_its_field(export):
    text = words(export(RAMP, "pdf", content="line", labels={"u": "Kelvin", "sigma": "Watt"}))
    assert "Kelvin" in text and "Watt" not in text


def test_bad_tex_is_printed_as_typed_with_a_note(press, tmp_path):
    style = FigureStyle(dpi=50, math=True, title="$x^{2$", labels={"u": r"$\foo$"})
    notes = save_figure(replace(RAMP, figure=style), tmp_path / "bad.pdf", press=press)
    assert len(notes) == 2 and all("stands as typed" in note for note in notes)
    assert "$x^{2$" in words(tmp_path / "bad.pdf") and r"$\foo$" in words(tmp_path / "bad.pdf")


def test_a_formula_that_is_too_wide_for_the_figure_is_named(export):
    with pytest.raises(InputError, match="formula in the title is wider"):
        export(RAMP, math=True, title="$" + "x + " * 40 + "x$")


def test_no_line_is_thinner_than_a_press_can_print_unless_that_is_asked_for(export):
    def widths(**style):
        case = replace(COMPARISON, view=View(contours=3))
        return {float(width) for (width,) in operations(export(case, "pdf", width_mm=40, font_size=4, **style), "w")}

    assert min(widths() - {0}) == pytest.approx(0.3)
    assert {0.12, 0.77} <= widths(line_width=0.12) | widths(line_width=0.77)
    with pytest.raises(InputError, match="out of range"):
        widths(line_width=40)


def test_a_lifted_field_has_an_axis_with_its_values(export):
    case = replace(RAMP, problem=Problem(exact="300 + 100*x"), view=View(warp=0.6))
    text = words(export(case, "pdf", axes=True, labels={"u": "Kelvin"}, **BARE))
    assert "400" in text and "Kelvin" in text
    assert "400" not in words(export(replace(case, view=View()), "pdf", axes=True, **BARE))


def test_a_close_up_has_the_shape_of_the_pane_in_which_it_was_framed(export):
    camera = Camera((0.5, 0.5, 3.0), (0.5, 0.5, 0.0), (0.0, 1.0, 0.0), 0.1, aspect=2.5)
    image = pixels(export(replace(RAMP, view=replace(PLAIN, camera=camera)), transparent=True, **BARE))
    where = on_bar(middle_row(image))[0]
    assert (where[0], where[-1]) == pytest.approx((0.25, 0.75), abs=0.01)
    assert image.shape[1] / len(image) == pytest.approx(2.5, rel=0.03)


def test_markers_on_the_rim_of_a_lifted_trace_are_whole_discs(export):
    case = replace(RAMP, mesh=MeshSpec("quads", 1), view=View(field="trace", warp=0.3, nodes=True))
    image = pixels(export(case, transparent=True, dpi=300, **BARE))
    discs, count = ndimage.label((image > 250).all(axis=2))
    sizes = [(rows.stop - rows.start, columns.stop - columns.start) for rows, columns in ndimage.find_objects(discs)]
    assert count == 4 and np.ptp(sizes) <= 2
    assert not image[[0, -1], :, 3].any() and not image[:, [0, -1], 3].any()


def test_the_outline_of_what_is_cut_away_does_not_cross_the_field(export):
    image = pixels(export(replace(CUBE, problem=Problem(exact="1"), view=View(edges=False)), transparent=True, **BARE))
    solid = ndimage.binary_erosion(image[:, :, 3] == 255, iterations=3)
    # Three lit faces, each of one colour. A line would be darker than both its sides.
    green = image[:, :, 1]
    assert solid.mean() > 0.3 and (np.abs(green - ndimage.grey_closing(green, 5))[solid] > 3).sum() < 20


def test_an_inner_isosurface_shows_through_an_outer_one_that_is_not_opaque(export):
    def middle(opacity):
        view = replace(PLAIN, cut="none", levels=(0.05, 0.95), opacity=opacity, camera=FROM_ABOVE, parallel=True)
        image = pixels(export(replace(CUBE, problem=Problem(exact="1 - z"), view=view), transparent=True, **BARE))
        return image[len(image) // 2, len(image) // 2]

    # The violet level is in front of the yellow one.
    assert middle(1.0)[1] < 40 and middle(0.4)[1] > 80 and middle(0.4)[3] == pytest.approx(255 * (1 - 0.6**2), abs=5)


def test_edges_show_on_both_ends_of_the_colour_map(export):
    case = replace(RAMP, mesh=MeshSpec("quads", 2), view=View(range=(0.0, 1.0)))
    image = pixels(export(case, dpi=300, **BARE))[:, :, :3].mean(axis=2)
    side = len(image)
    dark, light = (image[side // 2 - 8 : side // 2 + 8, round(x * side)] for x in (0.05, 0.95))
    assert dark.max() - dark[0] > 50 and light[0] - light.min() > 50


def test_printed_bars_of_nearly_one_range_get_the_same_ticks_at_any_length():
    bars = [
        ColorScale(typed_label(""), "", low, high, ticked=(-0.24, 1.12)) for low, high in ((-0.24, 1.1), (-0.21, 1.12))
    ]
    for length in np.linspace(20, 60, 81):
        assert ticks_of(bars[0], length, lambda _: 6).labels == ticks_of(bars[1], length, lambda _: 6).labels
