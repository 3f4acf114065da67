"""The case as frozen data, its TOML form, and its results."""

from edg_gui.model.adaptivity import AdaptRow, run_adapt
from edg_gui.model.advice import Advice, Offer, beside_the_paper, offers, warnings
from edg_gui.model.atomic import replacing, write_text
from edg_gui.model.board import MAX_PANES, PLOTS, Board, lettered, pane_letter
from edg_gui.model.board_edits import (
    as_board,
    with_camera,
    with_copy,
    with_edit,
    with_pane_moved,
    with_panes,
    with_rivals,
    without_pane,
)
from edg_gui.model.board_presets import BOARDS
from edg_gui.model.board_results import BoardResult, Outcome, Solve, reusable, solve_board
from edg_gui.model.bounds import bounds_are_quick, find_bounds, has_bounds
from edg_gui.model.case import Case, SweepPlan
from edg_gui.model.casefile import MAX_CASE_BYTES, from_toml, in_file, load_case, save_case, to_toml
from edg_gui.model.conditions import find_conditions
from edg_gui.model.distinctions import distinctions
from edg_gui.model.edits import (
    allowed,
    in_dimension,
    new_boundary_rule,
    new_region_rule,
    paper_problem,
    rival,
    with_kind,
    with_method,
    with_rules,
    with_shape,
    without_exact,
)
from edg_gui.model.examples import EXAMPLES, Example
from edg_gui.model.panes import pane_case, shown_cases, space_of, unaffected, with_pane, without_keys
from edg_gui.model.paper import CITATION, EXPLANATION, MESHES, ROW_COUNT, PaperRow, reproduce
from edg_gui.model.parameters import definition_of, value_of, with_parameters, with_slider, without_parameter
from edg_gui.model.plans import ABSCISSAS, StudyPlan
from edg_gui.model.points import inner_point, point_name, point_text, read_point
from edg_gui.model.progressions import values_in
from edg_gui.model.result import Result, adapted, known_steps, mesh_case, mesh_recipe, solve_case
from edg_gui.model.runs import RUN_CONTENTS, Row, plotted_rows, rows_of, short_key, with_plan_of
from edg_gui.model.schema import SECTIONS
from edg_gui.model.shaping import (
    common_steps,
    pieces_with,
    points_of_cells,
    reshaped,
    unshaped,
    vertex_now,
    with_agglomeration,
    with_steps,
)
from edg_gui.model.sliders import Slider
from edg_gui.model.studies import default_levels, run_study, showing_level, study_meshes, study_methods
from edg_gui.model.sweeps import run_sweep, showing_value, sweep_trials, usual_sweeps
from edg_gui.model.view import COLORMAPS, CONTENTS, FONTS, Camera, FigureStyle, Inset, Vector, View

__all__ = [
    "ABSCISSAS",
    "BOARDS",
    "CITATION",
    "COLORMAPS",
    "CONTENTS",
    "EXAMPLES",
    "EXPLANATION",
    "FONTS",
    "MAX_CASE_BYTES",
    "MAX_PANES",
    "MESHES",
    "PLOTS",
    "ROW_COUNT",
    "RUN_CONTENTS",
    "SECTIONS",
    "AdaptRow",
    "Advice",
    "Board",
    "BoardResult",
    "Camera",
    "Case",
    "Example",
    "FigureStyle",
    "Inset",
    "Offer",
    "Outcome",
    "PaperRow",
    "Result",
    "Row",
    "Slider",
    "Solve",
    "StudyPlan",
    "SweepPlan",
    "Vector",
    "View",
    "adapted",
    "allowed",
    "as_board",
    "beside_the_paper",
    "bounds_are_quick",
    "common_steps",
    "default_levels",
    "definition_of",
    "distinctions",
    "find_bounds",
    "find_conditions",
    "from_toml",
    "has_bounds",
    "in_dimension",
    "in_file",
    "inner_point",
    "known_steps",
    "lettered",
    "load_case",
    "mesh_case",
    "mesh_recipe",
    "new_boundary_rule",
    "new_region_rule",
    "offers",
    "pane_case",
    "pane_letter",
    "paper_problem",
    "pieces_with",
    "plotted_rows",
    "point_name",
    "point_text",
    "points_of_cells",
    "read_point",
    "replacing",
    "reproduce",
    "reshaped",
    "reusable",
    "rival",
    "rows_of",
    "run_adapt",
    "run_study",
    "run_sweep",
    "save_case",
    "short_key",
    "showing_level",
    "showing_value",
    "shown_cases",
    "solve_board",
    "solve_case",
    "space_of",
    "study_meshes",
    "study_methods",
    "sweep_trials",
    "to_toml",
    "unaffected",
    "unshaped",
    "usual_sweeps",
    "value_of",
    "values_in",
    "vertex_now",
    "warnings",
    "with_agglomeration",
    "with_camera",
    "with_copy",
    "with_edit",
    "with_kind",
    "with_method",
    "with_pane",
    "with_pane_moved",
    "with_panes",
    "with_parameters",
    "with_plan_of",
    "with_rivals",
    "with_rules",
    "with_shape",
    "with_slider",
    "with_steps",
    "without_exact",
    "without_keys",
    "without_pane",
    "without_parameter",
    "write_text",
]
