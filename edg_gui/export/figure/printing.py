"""From a sheet to the bytes of a file. This runs in a press."""

import re
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from edg_gui.export.embedded import with_case
from edg_gui.export.figure.charts import Chart
from edg_gui.export.figure.curves import draw_graph, legend_of
from edg_gui.export.figure.page import Page
from edg_gui.export.figure.picture import draw_picture
from edg_gui.export.figure.plots import ON_WHITE, counts_of, draw_line, draw_pattern
from edg_gui.export.figure.sheet import MM_PER_INCH, Matrices, Picture, Print, Sheet
from edg_gui.export.figure.typography import house_style, wrapped
from edg_gui.scene import FIELDS, Profile, typed_label

_MOST_PATTERN_DPI = 300  # finer dots than this would vanish in print


def print_sheet(sheet: Sheet) -> Print:
    style, subject = sheet.style, sheet.subject
    with house_style(style.font, style.font_size), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        page = Page(style)
        if isinstance(subject, Picture):
            draw_picture(page, subject, style.dpi)
        elif isinstance(subject, Chart):
            _draw_chart(page, subject)
        elif isinstance(subject, Matrices):
            _draw_matrices(page, subject)
        else:
            _draw_line(page, subject)
        data = page.file(sheet.kind, style.dpi)
    if sheet.case_text is not None:
        data = with_case(data, sheet.kind, sheet.case_text)
    missing = {chr(int(code)): None for each in caught for code in re.findall(r"^Glyph (\d+)", str(each.message))}
    notes = (f"The fonts have no {' '.join(missing)}: they print as boxes.",) if missing else ()
    return Print(data, page.box.width, page.box.height, (*page.notes, *notes))


def _draw_line(page: Page, profile: Profile) -> None:
    lines: list[Line2D] = []
    for name, text in page.style.labels.items():
        if name in FIELDS and FIELDS[name].label == profile.label:
            profile = replace(profile, label=typed_label(text, page.style.math))
            page.note(profile.label.fault)

    def arrange(width: float, height: float) -> None:
        axes = page.axes(0, 0, width, height)
        lines[:] = draw_line(axes, profile, (width / page.em, height / page.em))
        axes.set_xlabel(wrapped(axes.get_xlabel(), width, page.width_of))

    page.fit(arrange, (1, 1), 1.75 if page.room < 120 else 2.6, rigid=False, footer=lambda: _legend(page, lines))


def _draw_chart(page: Page, chart: Chart) -> None:
    count = len(chart.graphs)
    # Side by side, two plots and their labels need this many font sizes.
    stacked = page.room < 26 * page.em

    def draw(index: int, axes: Axes, width: float, height: float) -> None:
        draw_graph(axes, chart.graphs[index], (width / page.em, height / page.em))
        axes.set_ylabel(wrapped(axes.get_ylabel(), height, page.width_of))
        if count > 1 and (heading := page.pane_heading(index, count, chart.graphs[index].heading)):
            axes.set_title(wrapped(heading, width + 2 * page.em, page.width_of), pad=0.55 * page.style.font_size)

    page.fit(
        lambda width, height: _in_line(page, count, width, height, draw, stacked=stacked),
        (1, count) if stacked else (count, 1),
        (1.4 if page.room < 120 else 2.0) if count == 1 else 1.3 if stacked or page.room > 120 else 0.8,
        rigid=False,
        footer=lambda: _legend(page, legend_of(chart)),
    )


def _draw_matrices(page: Page, matrices: Matrices) -> None:
    patterns = matrices.patterns
    largest = max(pattern.unknowns for pattern in patterns)

    def draw(index: int, axes: Axes, width: float, height: float) -> None:
        pattern = patterns[index]
        pixels = round(width * min(page.style.dpi, _MOST_PATTERN_DPI) / MM_PER_INCH)
        draw_pattern(axes, pattern, largest, pixels, ON_WHITE[index])
        if heading := page.pane_heading(index, len(patterns), pattern.title):
            axes.set_title(wrapped(heading, width, page.width_of), pad=0.55 * page.style.font_size)
        counts = counts_of(pattern)
        caption = (", " if page.width_of(", ".join(counts)) <= width else "\n").join(counts)
        axes.text(0.5, -0.4 * page.em / height, caption, transform=axes.transAxes, ha="center", va="top")

    page.fit(lambda width, height: _in_line(page, len(patterns), width, height, draw), (len(patterns), 1), 1.0)


def _in_line(
    page: Page,
    count: int,
    width: float,
    height: float,
    draw: Callable[[int, Axes, float, float], None],
    *,
    stacked: bool = False,
) -> None:
    """Axes of one size in a row, or `stacked`, each clear of the labels of the one before."""
    before = None
    for index in range(count):
        axes = page.axes(0, 0, width, height)
        draw(index, axes, width, height)
        if before is not None:
            own = page.extent([axes])
            x, y = (0, before.y0 - own.y1 - 0.6 * page.em) if stacked else (before.x1 - own.x0 + page.em, 0)
            axes.set_position((x, y, width, height))
        before = page.extent([axes])


def _legend(page: Page, lines: Sequence[Line2D]) -> None:
    page.legend_below(lines, [str(line.get_label()) for line in lines])
