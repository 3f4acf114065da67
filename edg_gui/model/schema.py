"""The keys of a case file, and what each takes.

Only the form of a value is checked here. Formulas and shapes are checked when the case is solved, so that work in
progress can be saved and opened again with its mistakes.
"""

from dataclasses import replace
from typing import Any

from edg_gui.model.board_file import board_reader
from edg_gui.model.case import PAPER_PROBLEM, Case
from edg_gui.model.movie import MOVIE_FRAMES, MOVIE_PIXELS, MOVIE_SECONDS, PLAYS, MoviePlan
from edg_gui.model.plans import ABSCISSAS, StudyPlan, SweepPlan
from edg_gui.model.progressions import values_in
from edg_gui.model.sliders import Slider
from edg_gui.model.values import Reader, Section, choice, flag, listed, real, refusal, text, whole
from edg_gui.model.view import (
    BAR_NAMES,
    COLORMAPS,
    CONTENTS,
    CUTS,
    FIELD_NAMES,
    FONTS,
    INSET_SHARES,
    MAX_CONTOURS,
    MAX_INSETS,
    Camera,
    FigureStyle,
    Inset,
    View,
)
from solver.mesh import Domain, MeshSpec, Step, check_steps
from solver.mesh.generators import KINDS, SHAPES
from solver.problem import Boundary, Coefficient, Problem, Region, Source
from solver.runs import Limits
from solver.spaces import MAX_DEGREE, PENALTIES, VARIANTS, Method
from solver.support import InputError

FORMAT = 1
USUAL_PENALTY = "default"


def _coefficient(value: Any, key: str) -> Coefficient:
    if not isinstance(value, list):
        return text(value, key)
    if not all(isinstance(row, list) for row in value):
        raise refusal('one formula, or rows of them such as [["2", "0"], ["0", "1"]]', value, key)
    return listed(listed(text))(value, key)


def _penalty(value: Any, key: str) -> str | None:
    name = choice("penalty", [*PENALTIES, USUAL_PENALTY])(value, key)
    return None if name == USUAL_PENALTY else name


def _domain(value: Any, key: str) -> Domain:
    return _DOMAIN({"shape": value} if isinstance(value, str) else value, key)


def _point(value: Any, key: str) -> tuple[float, ...]:
    """Three coordinates, of which z may be left out."""
    return listed(real(), 3)([*value, 0.0] if isinstance(value, list) and len(value) == 2 else value, key)


def _direction(value: Any, key: str) -> tuple[float, ...]:
    if not any(vector := _point(value, key)):
        raise refusal("a direction", value, key)
    return vector


def _place(value: Any, key: str) -> tuple[float, ...]:
    if not isinstance(value, list) or len(value) not in (2, 3):
        raise refusal("a point such as [0.3, 0.4]", value, key)
    return listed(real())(value, key)


def _parameters(value: Any, key: str) -> dict[str, float | str]:
    if not isinstance(value, dict):
        raise refusal("a table, headed [parameters]", value, key)
    for name, each in value.items():
        if not isinstance(each, str):
            real()(each, f"{key}.{name}")
    return value


def _slider(**given: Any) -> Slider:
    slider = Slider(**given)
    slider.check()
    return slider


def _range(value: Any, key: str) -> tuple[float, float]:
    low, high = listed(real(), 2)(value, key)
    if low >= high:
        raise refusal("two different numbers, the smaller first", value, key)
    return low, high


def _size(value: Any, key: str) -> tuple[float, ...]:
    """One length stands for a square."""
    lengths = listed(real(), 2)(value if isinstance(value, list) else [value, value], key)
    if min(lengths) <= 0 or max(lengths) > 100 * min(lengths):
        raise refusal("a length above 0, or two that are within a factor of 100", value, key)
    return lengths


def _at_most(most: int, what: str, item: Reader) -> Reader:
    def read(value: Any, key: str) -> tuple:
        if len(items := listed(item)(value, key)) > most:
            raise InputError(f"a view has at most {most} {what}, not {len(items)}.", key)
        return items

    return read


def _places(value: Any, key: str) -> Any:
    """A point, or a list of them."""
    nested = isinstance(value, list) and any(isinstance(item, list) for item in value)
    return listed(listed(real()) if nested else real())(value, key)


def _where(value: Any, key: str) -> Any:
    return value if isinstance(value, str) else _places(value, key)


def _steps(value: Any, key: str) -> tuple[Step, ...]:
    steps = listed(_STEP)(value, key)
    check_steps(steps)
    return steps


def _tolerance(value: Any, key: str) -> float:
    if (number := real()(value, key)) <= 0:
        raise refusal("a positive number, such as 0.01 for 1%", value, key)
    return number


def _values(value: Any, key: str) -> tuple[float, ...]:
    return values_in(value, key) if isinstance(value, str) else listed(real())(value, key)


def _plotted(value: Any, key: str) -> tuple[str, ...]:
    if len(names := listed(text)(value, key)) > 2:
        raise refusal("one or two results", value, key)
    return names


def _problem(**given: Any) -> Problem:
    return Problem(**given) if given else PAPER_PROBLEM


def _case(*, format: int, compare: dict[str, Any] | None = None, parameters: Any = None, **sections: Any) -> Case:
    case = Case(**sections)
    case = replace(case, problem=replace(case.problem, parameters=parameters))
    return case if compare is None else replace(case, compare=replace(case.method, **compare))


_LOOP = listed(listed(real(), 2))
_DOMAIN = Section(
    Domain,
    {
        "shape": choice("shape", SHAPES),
        "origin": listed(real(), 2),
        "size": listed(real(), 2),
        "height": real(),
        "radius": real(),
        "hole": real(),
        "angle": real(),
        "segments": whole(1),
        "outline": _LOOP,
        "holes": listed(_LOOP),
    },
)
_STEP = Section(Step, {"refine": _where, "agglomerate": whole(1), "merge": _places, "move": _places, "cut": _places})
_MESH: dict[str, Reader] = {
    "kind": choice("kind of mesh", KINDS),
    "n": whole(1),
    "domain": _domain,
    "seed": whole(),
    "lloyd": whole(),
    "distortion": real(),
    "file": text,
    "merge_points": flag,
    "refine": whole(),
    "step": _steps,
    "fit": flag,
}
_MATERIAL = {"c": _coefficient, "conductivity": _coefficient, "f": text}
_PROBLEM = {
    "exact": text,
    **_MATERIAL,
    "g": text,
    "boundary": listed(Section(Boundary, dict.fromkeys(("where", "group", "value", "flux", "robin"), text))),
    "region": listed(Section(Region, {"where": text, "group": text, **_MATERIAL})),
    "source": listed(Section(Source, {"at": _place, "strength": text}, required=("at",))),
}
_METHOD: dict[str, Reader] = {
    "name": choice("method", VARIANTS),
    "k": whole(0, max(MAX_DEGREE.values())),
    "penalty": _penalty,
    "penalty_factor": real(),
}
_CAMERA = {"position": _point, "focus": _point, "up": _direction, "scale": real(0)}
_INSET = Section(
    Inset,
    {"at": _place, "size": _size, "place": listed(real(0, 1), 2), "share": real(*INSET_SHARES)},
    required=("at", "size"),
)
_VIEW: dict[str, Reader] = {
    "field": choice("field", FIELD_NAMES),
    **dict.fromkeys(("edges", "arrows", "nodes", "shared_range", "shared_camera", "difference", "parallel"), flag),
    "warp": real(-10, 10),
    "shrink": real(0, 1),
    "cut": choice("cut", CUTS),
    "cut_normal": _direction,
    "cut_position": real(0, 1),
    "contours": whole(0, MAX_CONTOURS),
    "levels": _at_most(MAX_CONTOURS, "levels", real()),
    "opacity": real(0, 1),
    "inset": _at_most(MAX_INSETS, "insets", _INSET),
    "colormap": choice("colour map", COLORMAPS),
    "range": _range,
    "camera": Section(Camera, {**_CAMERA, "aspect": real(0.001, 1000)}, required=_CAMERA),
    "line": listed(_point, 2),
    "points": listed(_place),
    "node": _place,
}
_FIGURE: dict[str, Reader] = {
    "content": choice("content", CONTENTS),
    **dict.fromkeys(("width_mm", "height_mm", "font_size"), real(0)),
    "dpi": whole(1),
    "font": choice("font", FONTS),
    "title": text,
    "math": flag,
    "labels": Section(dict, dict.fromkeys(BAR_NAMES, text)),
    "line_width": real(0),
    **dict.fromkeys(("transparent", "pane_titles", "pane_labels", "axes", "colorbar", "embed_case"), flag),
}
_ADAPT = {"steps": whole(), "tolerance": _tolerance, "max_unknowns": whole(1)}
_ALSO = {"bound": flag, "condition": flag}
_SWEEP = {"vary": text, "values": _values, "methods": listed(_METHOD["name"]), "plot": _plotted, **_ALSO}
_MOVIE = {
    "play": choice("play", PLAYS),
    "frames": whole(*MOVIE_FRAMES),
    "seconds": real(*MOVIE_SECONDS),
    "pixels": whole(*MOVIE_PIXELS),
}
_STUDY = {
    "methods": listed(_METHOD["name"]),
    "degrees": listed(_METHOD["k"]),
    "levels": listed(whole()),
    "files": listed(text),
    "against": choice("abscissa", ABSCISSAS),
    **_ALSO,
}

SECTIONS = {
    "mesh": Section(MeshSpec, _MESH),
    "problem": Section(_problem, _PROBLEM),
    "method": Section(Method, _METHOD),
    "compare": Section(dict, _METHOD),
    "view": Section(View, _VIEW),
    "figure": Section(FigureStyle, _FIGURE),
    "adapt": Section(Limits, _ADAPT),
    "sweep": Section(SweepPlan, _SWEEP),
    "movie": Section(MoviePlan, _MOVIE),
    "study": Section(StudyPlan, _STUDY),
}
_SLIDER = Section(_slider, {"name": text, "range": _range, "log": flag}, required=("name", "range"))
_PARTS: dict[str, Reader] = {"format": whole(1), "parameters": _parameters, "slider": listed(_SLIDER), **SECTIONS}
CASE = Section(_case, {**_PARTS, "board": board_reader(_PARTS)})

# Key → the table that it belongs in, for the message about one that stands elsewhere.
HOMES = {
    "columns": "[board]",
    "parameters": "a table of its own, [parameters]",
    **dict.fromkeys(_DOMAIN.keys, "[mesh.domain]"),
    **dict.fromkeys(_STEP.keys, "[[mesh.step]]"),
    **dict.fromkeys(("value", "flux", "robin"), "[[problem.boundary]]"),
    **dict.fromkeys(("at", "strength"), "[[problem.source]]"),
    **{key: f"[{name}]" for name, section in SECTIONS.items() if name != "compare" for key in section.keys},
}
