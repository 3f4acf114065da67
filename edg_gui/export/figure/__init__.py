"""Figures for print: case → subject → sheet → PNG, PDF or SVG."""

from typing import TYPE_CHECKING

from solver.support import on_first_use

if TYPE_CHECKING:
    from edg_gui.export.figure.boards import (
        KnownPlots,
        board_notes,
        board_picture,
        plots_of,
        shows_board,
        solved_for_figure,
    )
    from edg_gui.export.figure.charts import Chart, chart_of
    from edg_gui.export.figure.curves import draw_graph, legend_of
    from edg_gui.export.figure.framing import Frame
    from edg_gui.export.figure.plot_panes import Plot, draw_plot, plot_box
    from edg_gui.export.figure.plots import ON_DARK, ON_WHITE, Size, counts_of, draw_line, draw_pattern
    from edg_gui.export.figure.press import Press
    from edg_gui.export.figure.saving import save_figure, save_subject
    from edg_gui.export.figure.sheet import (
        DPIS,
        FONT_SIZES,
        LENGTHS_MM,
        LINE_WIDTHS,
        MM_PER_INCH,
        Picture,
        Print,
        Sheet,
        Subject,
        check_style,
    )
    from edg_gui.export.figure.sparsity import Pattern, patterns_of
    from edg_gui.export.figure.subjects import needs_solution, subject_of
    from edg_gui.export.figure.turns import laid_out, pixels_of
    from edg_gui.export.figure.typography import house_style
else:
    __getattr__ = on_first_use(__name__, __file__)

__all__ = [
    "DPIS",
    "FONT_SIZES",
    "LENGTHS_MM",
    "LINE_WIDTHS",
    "MM_PER_INCH",
    "ON_DARK",
    "ON_WHITE",
    "Chart",
    "Frame",
    "KnownPlots",
    "Pattern",
    "Picture",
    "Plot",
    "Press",
    "Print",
    "Sheet",
    "Size",
    "Subject",
    "board_notes",
    "board_picture",
    "chart_of",
    "check_style",
    "counts_of",
    "draw_graph",
    "draw_line",
    "draw_pattern",
    "draw_plot",
    "house_style",
    "laid_out",
    "legend_of",
    "needs_solution",
    "patterns_of",
    "pixels_of",
    "plot_box",
    "plots_of",
    "save_figure",
    "save_subject",
    "shows_board",
    "solved_for_figure",
    "subject_of",
]
