"""The sweep that a case describes."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace

from edg_gui.model.case import Case
from edg_gui.model.keys import value_at, with_key
from edg_gui.model.studies import default_levels, named_methods, with_penalties_of, with_row_method
from solver.runs import Failure, SweepRow, Trial, sweep, with_one_penalty
from solver.spaces import MAX_DEGREE, Method
from solver.support import InputError, Progress, silent

_SOLVED_SECTIONS = ("parameters", "mesh", "problem", "method", "compare", "adapt")


def usual_sweeps(case: Case, dim: int) -> dict[str, tuple[float, ...]]:
    """Keys that are worth varying in this case, with values to start from."""
    offered: dict[str, tuple[float, ...]] = {}
    for name in case.problem.parameters:
        with suppress(InputError):
            slider = case.slider_of(name)
            low, high = slider.range
            spaced = (low * (high / low) ** (i / 8) if slider.log else low + (high - low) * i / 8 for i in range(9))
            offered[f"parameters.{name}"] = tuple(float(f"{value:.3g}") for value in spaced)
    offered["method.penalty_factor"] = (0.001, 0.01, 0.1, 1, 10, 100, 1000)
    offered["method.k"] = tuple(range(MAX_DEGREE[dim] + 1 if dim == 2 else 3))
    offered["mesh.refine" if case.mesh.file else "mesh.n"] = default_levels(case)
    if not case.mesh.file:
        voronoi = case.mesh.kind.startswith("voronoi")
        offered |= {"mesh.lloyd": (0, 1, 2, 5, 10, 20)} if voronoi else {"mesh.distortion": (0, 0.1, 0.2, 0.3, 0.4)}
        offered["mesh.seed"] = tuple(range(8))
    return offered


def sweep_values(case: Case) -> list[float]:
    """The plan's values, each once. Raises `InputError` if there is no number to give them to."""
    plan = case.sweep
    if not plan.vary or not plan.values:
        key = "sweep.values" if plan.vary else "sweep.vary"
        raise InputError("is missing. A sweep needs a key to vary, such as method.penalty_factor, and values.", key)
    if plan.vary.partition(".")[0] not in _SOLVED_SECTIONS:
        sections = ", ".join(_SOLVED_SECTIONS)
        raise InputError(f"no result depends on {plan.vary!r}. A key starts with one of: {sections}.", "sweep.vary")
    if plan.vary.startswith("compare.") and (case.compare is None or plan.methods):
        raise InputError("this needs the case's own two methods. Vary method.k, which moves all.", "sweep.vary")
    present = value_at(case, plan.vary)
    try:
        if isinstance(present, bool | list | tuple):
            raise InputError("")
        with_key(case, plan.vary, present if isinstance(present, int | float) else 1)
    except InputError:
        more = f" Name an item of the list, as in {plan.vary}[1]." if isinstance(present, list | tuple) else ""
        raise InputError(f"{plan.vary} does not take a number.{more}", "sweep.vary") from None
    return [int(value) if value == int(value) and abs(value) < 2**31 else value for value in dict.fromkeys(plan.values)]


def sweep_methods(case: Case) -> list[Method]:
    """One for each curve. A key under `method` moves all of them, so they cannot differ in that."""
    methods = named_methods(case, case.sweep.methods)
    section, _, name = case.sweep.vary.partition(".")
    if section == "method" and name in ("k", "penalty_factor"):
        methods = [replace(method, **{name: getattr(Method(), name)}) for method in methods]
    return methods if section == "compare" else list(dict.fromkeys(methods))


def sweep_trials(case: Case) -> list[Trial | Failure]:
    """Each method at each value, or why the case cannot have that value."""
    trials: list[Trial | Failure] = []
    for value in sweep_values(case):
        try:
            varied = at_value(case, value)
        except InputError as error:
            methods = enumerate(sweep_methods(case))
            trials += [Failure(value=value, series=i, method=method, error=str(error)) for i, method in methods]
            continue
        for series, method in enumerate(_methods_at(varied)):
            steering = _including(varied, method).method if varied.adapt else None
            trials.append(Trial(varied.mesh, varied.problem, method, value, series, varied.adapt, steering))
    return trials


def run_sweep(
    case: Case, executor: Executor | None = None, progress: Progress = silent
) -> Iterator[SweepRow | Failure]:
    plan, trials = case.sweep, sweep_trials(case)
    rows = sweep(
        [trial for trial in trials if isinstance(trial, Trial)],
        bound=plan.needs_bound,
        condition=plan.needs_condition,
        points=case.view.points,
        executor=executor,
        progress=progress,
    )
    return (trial if isinstance(trial, Failure) else next(rows) for trial in trials)


def at_value(case: Case, value: float) -> Case:
    key = case.sweep.vary
    varied = with_key(case, key, value)
    if case.compare and key.startswith("method."):
        return with_key(varied, key.replace("method", "compare", 1), value)
    return varied


def sweep_cases(case: Case, progress: Progress = silent) -> Iterator[tuple[float, Case]]:
    """The case at each value that it can have, with the sweep's penalties."""
    trials = with_one_penalty([trial for trial in sweep_trials(case) if isinstance(trial, Trial)], progress)
    unusual = [trial.method for trial in trials if trial.method.penalty_rule != trial.method.variant.penalty]
    for value in sweep_values(case):
        with suppress(InputError):
            yield value, with_penalties_of(at_value(case, value), unusual)


def showing_value(case: Case, row: SweepRow | Failure, rows: Sequence[SweepRow | Failure]) -> Case:
    """The case that has the solution of `row`, one of the sweep's `rows`, among its own."""
    beside = [each for each in rows if isinstance(each, SweepRow) and each.value == row.value]
    # An adaptive run chooses its penalty on the first mesh, of which the rows know nothing.
    decided = [each.method for each in beside if each.overruled or case.adapt]
    return with_penalties_of(_including(at_value(case, row.value), row.method), decided)


def _including(case: Case, method: Method) -> Case:
    pinned = replace(method, penalty=method.penalty_rule)
    return case if method in case.methods or pinned in case.methods else with_row_method(case, method)


def _methods_at(varied: Case) -> list[Method]:
    section, _, name = varied.sweep.vary.partition(".")
    moved = {name: getattr(varied.method, name)} if section == "method" else {}
    return [replace(method, **moved) for method in sweep_methods(varied)]
