"""Figures, tables and data files."""

from typing import TYPE_CHECKING

from solver.support import on_first_use

if TYPE_CHECKING:
    from edg_gui.export.board_tables import board_flux_table, board_results_table
    from edg_gui.export.embedded import CARRIERS, FORMATS
    from edg_gui.export.matrix_market import write_systems
    from edg_gui.export.opening import open_any
    from edg_gui.export.point_values import board_points_table, points_table
    from edg_gui.export.quantities import NEED_EXACT, percentage, possible_quantities
    from edg_gui.export.run_tables import (
        adapt_table,
        by_method,
        curve_of,
        least_of,
        run_notes,
        study_table,
        sweep_table,
    )
    from edg_gui.export.script import python_script
    from edg_gui.export.table_formats import Cell, Table, number, to_csv, to_latex, to_text
    from edg_gui.export.tables import flux_table, paper_tables, results_table
    from edg_gui.export.vtu import write_mesh, write_solution
else:
    __getattr__ = on_first_use(__name__, __file__)

__all__ = [
    "CARRIERS",
    "FORMATS",
    "NEED_EXACT",
    "Cell",
    "Table",
    "adapt_table",
    "board_flux_table",
    "board_points_table",
    "board_results_table",
    "by_method",
    "curve_of",
    "flux_table",
    "least_of",
    "number",
    "open_any",
    "paper_tables",
    "percentage",
    "points_table",
    "possible_quantities",
    "python_script",
    "results_table",
    "run_notes",
    "study_table",
    "sweep_table",
    "to_csv",
    "to_latex",
    "to_text",
    "write_mesh",
    "write_solution",
    "write_systems",
]
