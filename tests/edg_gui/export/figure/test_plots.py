from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from scipy.sparse import diags_array

from edg_gui.export.figure.charts import chart_of
from edg_gui.export.figure.curves import draw_graph
from edg_gui.export.figure.plots import draw_line, draw_pattern
from edg_gui.export.figure.sparsity import Pattern, filled_blocks
from edg_gui.export.figure.subjects import subject_of
from edg_gui.export.figure.ticks import ticks_between
from edg_gui.export.figure.turns import pixels_of
from edg_gui.export.figure.typography import house_style
from edg_gui.model.case import Case, StudyPlan
from edg_gui.model.plans import SweepPlan
from edg_gui.model.runs import with_plan_of
from edg_gui.model.studies import run_study
from edg_gui.model.view import FigureStyle, View
from solver import Limits, MeshSpec, Method
from solver.spaces import VARIANTS
from tests.edg_gui.export.figure.reading import RAMP

STUDY = Case(
    figure=FigureStyle(content="convergence"),
    study=StudyPlan(methods=("edg", "hdg"), degrees=(0, 1, 2), levels=(2, 4, 8, 16)),
)


@pytest.fixture(scope="module")
def rows():
    return list(run_study(STUDY))


@pytest.fixture
def axes():
    """Axes of 11 × 14 font sizes, as in one half of an 85 mm figure."""
    with house_style("serif", 8):
        figure = Figure(figsize=(11 * 8 / 72, 14 * 8 / 72))
        FigureCanvasAgg(figure)
        yield figure.add_axes((0, 0, 1, 1))


def draw_convergence(axes, rows, against, quantity, size):
    chart = chart_of(replace(STUDY, study=replace(STUDY.study, against=against)), rows)
    draw_graph(axes, chart.graph_of(f"error_{quantity}"), size)


@pytest.mark.parametrize(
    ("against", "quantity", "slopes"),
    [("h", "u", [2, 3, 4]), ("h", "sigma", [1, 2, 3]), ("unknowns", "sigma", [-1.5, -1, -0.5]), ("time", "u", [])],
)
def test_reference_triangles_have_the_slopes_of_the_theory_and_touch_no_curve(axes, rows, against, quantity, slopes):
    draw_convergence(axes, rows, against, quantity, (11, 14))
    triangles = [np.log10(patch.get_xy()) for patch in axes.patches]
    assert sorted((t[1, 1] - t[0, 1]) / (t[1, 0] - t[0, 0]) for t in triangles) == pytest.approx(slopes)
    labels = [text.get_window_extent() for text in axes.texts]
    curves = [line.get_transform().transform_path(line.get_path()) for line in axes.lines]
    assert not any(curve.intersects_bbox(label, filled=False) for curve in curves for label in labels)
    assert not any(a.overlaps(b) for a, b in combinations(labels, 2))


def test_the_curves_are_the_errors_of_the_rows(axes, rows):
    draw_convergence(axes, rows, "unknowns", "sigma", (11, 14))
    unknowns, errors = next(line for line in axes.lines if line.get_label() == "EDG, k = 0").get_data()
    assert unknowns.tolist() == [1, 9, 49, 225]
    assert errors.tolist() == [row.error_sigma for row in rows[::6]]


def test_errors_of_zero_and_a_single_level_still_plot(axes, rows):
    draw_convergence(axes, [replace(rows[0], error_u=0.0), rows[1]], "h", "u", (11, 14))
    assert [len(line.get_xdata()) for line in axes.lines] == [0, 1]
    assert axes.get_ylim()[0] < rows[1].error_u < axes.get_ylim()[1]


def test_the_figure_of_a_cancelled_study_carries_the_plan_that_gives_just_its_rows(rows):
    assert with_plan_of(STUDY, rows) == STUDY
    assert with_plan_of(STUDY, rows[:12]).study == replace(STUDY.study, levels=(2, 4))


def test_rows_of_another_plan_are_not_printed(rows):
    case = replace(STUDY, study=StudyPlan(levels=(1, 3)))
    sizes = subject_of(case, rows=rows).graphs[0].curves[0].points[:, 0]
    assert sizes == pytest.approx([2**-0.5, 2**-0.5 / 3])


def test_a_line_backwards_along_x_is_plotted_against_x(axes):
    view = View(line=((0.9, 0.3, 0.0), (0.1, 0.3, 0.0)))
    profile = subject_of(replace(RAMP, view=view, figure=FigureStyle(content="line")))
    x, u = draw_line(axes, profile, (11, 14))[0].get_data()
    assert u == pytest.approx(x, nan_ok=True) and axes.get_xlim() == pytest.approx((0.1, 0.9))


def test_no_entry_of_a_million_unknowns_is_lost_and_the_scale_is_shared(axes):
    size, far = 1_000_000, 999_999
    matrix = diags_array([np.ones(size), [1.0]], offsets=[0, far], format="csr")
    blocks = filled_blocks(matrix, 1000)
    assert sorted(blocks.tolist()) == sorted([[i, i] for i in range(1000)] + [[0, 999]])
    draw_pattern(axes, Pattern("", size, size + 1, 1000, blocks), 2 * size, 100, "black")
    (image,) = axes.images
    expected = np.eye(50, dtype=bool)
    expected[0, -1] = True
    assert ((image.get_array()[:, :, 3] > 0) == expected).all()
    assert list(image.get_extent()) == [0, size, size, 0] and axes.get_xlim() == (0, 2 * size)


@pytest.mark.parametrize(("low", "high"), [(0, 1), (-3e-7, 8e-7), (1e5, 9e6), (1.0000001, 1.0000004), (-1e-15, 1e-15)])
@pytest.mark.parametrize("length", [8, 60])
def test_a_tick_says_its_value_and_keeps_its_distance(low, high, length):
    ticks = ticks_between(low, high, length, len)
    said = [float(label.replace("−", "-")) * 10.0**ticks.power for label in ticks.labels]
    assert said and said == pytest.approx(ticks.values, abs=1e-6 * (high - low), rel=0)
    assert (np.diff(ticks.values) * length / (high - low) >= max(map(len, ticks.labels)) - 1e-6).all()


def test_no_two_curves_differ_by_colour_alone(axes, rows):
    adaptive = Case(
        mesh=MeshSpec(n=2), compare=Method("hdg"), adapt=Limits(steps=1), figure=FigureStyle(content="adapt")
    )
    plan = SweepPlan(vary="mesh.n", values=(1, 2), methods=tuple(VARIANTS))
    sweep = Case(sweep=plan, figure=FigureStyle(content="sweep"))
    for chart in (chart_of(STUDY, rows), subject_of(adaptive), subject_of(sweep)):
        axes.clear()
        draw_graph(axes, chart.graphs[0], (11, 14))
        looks = {(line.get_marker(), line.is_dashed(), line.get_markerfacecolor() == "none") for line in axes.lines}
        assert len(looks) == len(axes.lines) >= 5


def test_a_plot_that_is_drawn_in_turns_has_the_pixels_of_one_drawn_at_once(axes, rows):
    draw_graph(axes, chart_of(STUDY, rows).graphs[0], (11, 14))
    figure, drawn = axes.figure, []
    figure.add_axes((0.6, 0.2, 0.2, 0.2)).imshow(np.eye(3))
    figure.add_axes((0.3, 0.2, 0.2, 0.2)).set_axis_off()

    def turns():
        drawn.append((yield from pixels_of(figure)))

    assert len(list(turns())) > len(axes.lines)
    figure.canvas.draw()
    assert drawn[0][0] == bytes(figure.canvas.buffer_rgba())
