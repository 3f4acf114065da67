"""A case as a Python script on the public interface of `solver`."""

import json
from collections.abc import Mapping
from dataclasses import MISSING, fields, is_dataclass, replace
from typing import Any

from edg_gui.model import RUN_CONTENTS, Case, View, lettered, shown_cases
from solver.mesh import MeshSpec

_WIDTH = 100
_ALWAYS_SHOWN = ("kind", "n", "name", "k")


def python_script(case: Case) -> str:
    """A script that solves `case`, or each of its board's problems, and prints the numbers of its results table."""
    used = {"solve"}
    asked: list[tuple[Case, list[int]]] = []
    for index, own in enumerate(shown_cases(case)):
        if isinstance(own, Case) and case.board.pane[index].plot not in RUN_CONTENTS:
            own = replace(own, view=View(points=own.view.points))
            if (panes := next((panes for other, panes in asked if other == own), None)) is None:
                asked.append((own, panes := []))
            panes.append(index)
    parts = [[f'print("{lettered(panes)}")'.replace("–", "-"), *_solving(own, used), ""] for own, panes in asked]
    body = [line for part in parts for line in part] or [*_solving(case, used), ""]
    return "\n".join([f"from solver import {', '.join(sorted(used))}", "", *body])


def _solving(case: Case, used: set[str]) -> list[str]:
    spec = case.mesh
    if spec.file:
        spec = MeshSpec(
            file=spec.file, merge_points=spec.merge_points, refine=spec.refine, step=spec.step, fit=spec.fit
        )
    body = [
        f"problem = {_source(case.problem, used)}",
        f"mesh = {_source(spec, used)}.build({'problem=problem' if spec.step or spec.fit else ''})",
        f"methods = {_source(case.methods, used)}",
        *_adapting(case, used),
        "",
        "for method in methods:",
        "    solution = solve(mesh, problem, method)",
        "    print(solution.method.label)",
        '    print("  unknowns:", solution.unknowns)',
        '    print("  integral of u:", solution.integral_u)',
        '    print("  u runs from", solution.extremes.min_u, "to", solution.extremes.max_u)',
    ]
    if case.problem.exact is not None:
        body += [
            "    errors = solution.errors",
            '    print("  error of u:", errors.u, "relative:", errors.relative_u)',
            '    print("  error of sigma:", errors.sigma, "relative:", errors.relative_sigma)',
        ]
    if case.view.points:
        body += [
            f"    for point in solution.at({_source(case.view.points, used, '    ')}):",
            '        print(f"  u at {point.at}:", point.u, "sigma:", point.sigma)',
        ]
    if case.problem.boundary or case.problem.exact is None:
        body += [
            "    for part, flux in solution.balance.parts.items():",
            '        print(f"  flux through {part}:", flux)',
        ]
    return body


def _adapting(case: Case, used: set[str]) -> list[str]:
    if not case.adapt:
        return []
    used.add("adapt")
    limits = ", ".join(f"{name}={limit!r}" for name, limit in _arguments(case.adapt).items())
    return [
        "",
        f"for step in adapt(mesh, problem, methods[0], {limits}):",
        "    mesh, row = step.mesh, step.summaries[0]",
        '    print("step", step.step, "unknowns:", row.unknowns, "bound:", row.error_bound)',
        "if step.shortfall:",
        "    print(step.shortfall)",
    ]


def _source(value: Any, used: set[str], indent: str = "") -> str:
    """Python for `value`, without default arguments. The classes that it names are added to `used`."""
    inner = indent + "    "
    if is_dataclass(value):
        used.add(type(value).__name__)
        opening, closing = f"{type(value).__name__}(", ")"
        items = [f"{name}={_source(each, used, inner)}" for name, each in _arguments(value).items()]
    elif isinstance(value, Mapping):
        opening, closing = "{", "}"
        items = [f"{_source(name, used)}: {_source(each, used, inner)}" for name, each in value.items()]
    elif isinstance(value, tuple | list):
        items = [_source(item, used, inner) for item in value]
        opening, closing = ("[", "]") if value and is_dataclass(value[0]) else ("(", ",)" if len(value) == 1 else ")")
    else:
        return json.dumps(value, ensure_ascii=False) if isinstance(value, str) and value.isprintable() else repr(value)
    line = opening + ", ".join(items) + closing
    if len(inner + line) + 12 <= _WIDTH and "\n" not in line:
        return line
    return "\n".join([opening, *(f"{inner}{item}," for item in items), indent + closing[-1]])


def _arguments(value: Any) -> dict[str, Any]:
    shown = () if getattr(value, "file", None) else _ALWAYS_SHOWN
    return {
        field.name: getattr(value, field.name)
        for field in fields(value)
        if field.compare
        if field.name in shown
        or getattr(value, field.name)
        != (field.default if field.default_factory is MISSING else field.default_factory())
    }
