"""Edits of a case's parameters, which their sliders follow."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from edg_gui.model.case import Case
from edg_gui.model.sliders import Slider
from solver.formula import Parameters
from solver.support import InputError


def definition_of(text: str) -> float | str:
    """A number if `text` is just that, and else the formula."""
    with suppress(ValueError):
        if "_" not in text and abs(value := float(text)) < 1e300:
            return int(value) if value.is_integer() and abs(value) < 1e6 else value
    return text


def value_of(case: Case, name: str) -> float | None:
    """The value of one parameter, whatever is wrong with others; None if it has none."""
    try:
        return Parameters.of(case.problem.parameters).value(name)
    except InputError:
        return None


def with_parameters(case: Case, definitions: Mapping[str, float | str]) -> Case:
    """The case with these set or added. A slider that does not reach its new value is widened."""
    case = replace(case, problem=replace(case.problem, parameters={**case.problem.parameters, **definitions}))
    values = {name: value for name in definitions if (value := value_of(case, name)) is not None}
    return replace(case, slider=tuple(s.reaching(values[s.name]) if s.name in values else s for s in case.slider))


def without_parameter(case: Case, name: str) -> Case:
    others = {other: each for other, each in case.problem.parameters.items() if other != name}
    sliders = tuple(slider for slider in case.slider if slider.name != name)
    return replace(case, problem=replace(case.problem, parameters=others), slider=sliders)


def with_slider(case: Case, slider: Slider) -> Case:
    sliders = {each.name: each for each in (*case.slider, slider)}
    return replace(case, slider=tuple(sliders.values()))
