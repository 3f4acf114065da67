"""Adaptive refinement: solve, bound the error, split the cells that hold most of it, and again."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from numbers import Integral, Real

import numpy as np

from solver.mesh import Mesh, MeshSpec
from solver.mesh.editing import refine_fitted
from solver.mesh.editing.local import too_small
from solver.mesh.geometry import place
from solver.problem import Data, Problem
from solver.results import Solution, Summary, summarize
from solver.results.cautions import Unresolved
from solver.runs.marking import mark
from solver.runs.solving import solve_as_decided
from solver.scheme import with_default_penalty
from solver.spaces import Method
from solver.support import InputError, Ints, Progress, silent

# The bound has stalled if it kept this share of its value over so many steps, or while the unknowns grew so much.
_KEPT, _STEPS, _GROWTH = 0.9, 12, 8


@dataclass(eq=False)
class AdaptStep:
    """One mesh of a run, with a solution and a summary for each method. The first method steers.

    The run ends with the step that is `last`; its `shortfall` says why, if that is short of what was asked. Should the
    next mesh prove too large to solve on, both are set only then, after the step was handed out.
    """

    step: int
    mesh: Mesh
    solutions: tuple[Solution, ...] = field(repr=False)
    summaries: tuple[Summary, ...] = field(repr=False)
    marked: Ints = field(repr=False)  # the cells that the next step splits
    history: tuple[tuple[int, float], ...] = field(repr=False)  # unknowns and bound, of all steps up to this one
    obstacle: str | None = field(default=None, repr=False)  # why no further step can help
    last: bool = False
    shortfall: str | None = None


def adapt(
    start: Mesh | MeshSpec | AdaptStep,
    problem: Problem,
    methods: Method | Sequence[Method] | None = None,
    *,
    steps: int | None = None,
    tolerance: float | None = None,
    max_unknowns: int | None = None,
    progress: Progress = silent,
) -> Iterator[AdaptStep]:
    """Yield steps 0, 1, … up to the first that reaches one of the limits. From an `AdaptStep`, go on after it.

    `steps` counts refinements, and `tolerance` is for the bound over ‖σ_h‖_c.
    """
    check_limits(steps, tolerance, max_unknowns)
    if methods is None:
        methods = [row.method for row in start.summaries] if isinstance(start, AdaptStep) else Method()
    methods = list(dict.fromkeys([methods] if isinstance(methods, Method) else methods))
    if not methods:
        raise InputError("an adaptive run needs at least one method.", "method")
    return _run(start, problem, methods, (steps, tolerance, max_unknowns), progress)


def check_limits(steps: object, tolerance: object, max_unknowns: object) -> None:
    if steps is None and tolerance is None and max_unknowns is None:
        raise InputError("say when to stop: give steps, tolerance or max_unknowns.", "adapt")
    for name, count, least in (("steps", steps, 0), ("max_unknowns", max_unknowns, 1)):
        if count is not None and (isinstance(count, bool) or not isinstance(count, Integral) or int(count) < least):
            raise InputError(f"must be a whole number, at least {least}, not {count!r}.", f"adapt.{name}")
    if tolerance is not None and (
        isinstance(tolerance, bool) or not isinstance(tolerance, Real) or not 0 < float(tolerance) < math.inf
    ):
        raise InputError(f"must be a positive number, such as 0.01 for 1%, not {tolerance!r}.", "adapt.tolerance")


def reached(step: AdaptStep, steps: int | None, tolerance: float | None, max_unknowns: int | None) -> bool:
    """Whether `step` reaches one of the limits. A tolerance counts only once the mesh resolves the data."""
    row = step.summaries[0]
    return (
        (steps is not None and step.step >= steps)
        or (max_unknowns is not None and row.unknowns >= max_unknowns)
        or (_within(row, tolerance) and not _unresolved(row))
    )


def _run(
    start: Mesh | MeshSpec | AdaptStep,
    problem: Problem,
    methods: list[Method],
    limits: tuple[int | None, float | None, int | None],
    progress: Progress,
) -> Iterator[AdaptStep]:
    clock = time.perf_counter()
    if isinstance(start, AdaptStep):
        step, earlier = start, {row.method: row.method for row in start.summaries}
        methods = [earlier.get(method) or _decided(method, Data(start.mesh, problem)) for method in methods]
        _judge(step, *limits)
    else:
        mesh = start.build(progress, problem=problem) if isinstance(start, MeshSpec) else start
        data = Data(mesh, problem)
        methods = [_decided(method, data) for method in methods]
        step = _solved(mesh, time.perf_counter() - clock, problem, methods, (), progress)
        yield _judge(step, *limits)
    while not step.last:
        try:
            progress(f"Step {step.step + 1}: refining", 0.0)
            clock = time.perf_counter()
            finer = refine_fitted(step.mesh, problem, step.marked, progress)
            step = _solved(finer, time.perf_counter() - clock, problem, methods, step.history, progress)
        except (InputError, MemoryError) as error:
            cause = error.cause if isinstance(error, InputError) else "the memory ran out."
            step.last, step.shortfall = True, _shortfall(step, f"on the next mesh, {cause.rstrip('.')}", limits[1])
        else:
            yield _judge(step, *limits)


def _decided(method: Method, data: Data) -> Method:
    method.check(data.mesh.dim)
    return with_default_penalty(method, data)


def _solved(
    mesh: Mesh,
    seconds: float,
    problem: Problem,
    methods: list[Method],
    history: tuple[tuple[int, float], ...],
    progress: Progress,
) -> AdaptStep:
    def report(stage: str, fraction: float) -> None:
        progress(f"Step {len(history)}: {stage.lower()}", fraction)

    solutions = tuple(solve_as_decided(mesh, problem, method, progress=report) for method in methods)
    summaries = tuple(summarize(solution, seconds, progress=report, bound=True) for solution in solutions)
    bound = solutions[0].bound()
    history = (*history, (summaries[0].unknowns, bound.value))
    # A source that falls between the points of quadrature leaves no mark on the indicators.
    hidden = mesh.locate(np.reshape([note.point for note in _unresolved(summaries[0])], (-1, mesh.dim)))
    marked, tiny = np.union1d(mark(bound.cells), hidden[hidden >= 0]), too_small(mesh)
    obstacle = None
    if tiny[worst := bound.cells.argmax()]:
        obstacle = f"the cell at {place(mesh.cell_centroids[worst])} is too small to split, for rounding"
    elif bound.value <= 3 * bound.rounding and not len(hidden):
        obstacle = "what is left of the error is rounding"
    elif _stalled(history, bound.guaranteed):
        obstacle = "the bound has stopped falling"
    return AdaptStep(len(history) - 1, mesh, solutions, summaries, marked[~tiny[marked]], history, obstacle)


def _stalled(history: tuple[tuple[int, float], ...], resolved: bool) -> bool:
    """While the data are not resolved, the bound may well stand still over a few steps."""
    unknowns, bounds = np.array(history).T
    first = len(history) - 1 - _STEPS
    if resolved:
        first = max(first, np.flatnonzero(_GROWTH * np.maximum(unknowns, 100) <= unknowns[-1]).max(initial=-1))
    return first >= 0 and bool(bounds[-1] > _KEPT * bounds[first:-1].max())


def _judge(step: AdaptStep, steps: int | None, tolerance: float | None, max_unknowns: int | None) -> AdaptStep:
    """Say whether the run ends with `step`, and why if that is too soon."""
    done, cause = reached(step, steps, tolerance, max_unknowns), step.obstacle
    if done:
        missed = tolerance is not None and not reached(step, None, tolerance, None)
        cause = (
            f"the limit on {'steps' if reached(step, steps, None, None) else 'unknowns'} is reached" if missed else None
        )
    step.last, step.shortfall = done or cause is not None, cause and _shortfall(step, cause, tolerance)
    return step


def _shortfall(step: AdaptStep, cause: str, tolerance: float | None) -> str:
    row = step.summaries[0]
    text = f"Refinement ends at step {step.step}, with {row.unknowns:,} unknowns: {cause}."
    if tolerance is None or row.relative_error_bound is None:
        return text
    verdict = (
        "but the mesh does not resolve the data" if _within(row, tolerance) else f"above the tolerance {tolerance:g}"
    )
    return f"{text} The relative bound is {row.relative_error_bound:.3g}, {verdict}."


def _within(row: Summary, tolerance: float | None) -> bool:
    relative = 0.0 if row.error_bound == 0 else row.relative_error_bound
    return tolerance is not None and relative is not None and relative <= tolerance


def _unresolved(row: Summary) -> list[Unresolved]:
    return [note for note in row.notes if isinstance(note, Unresolved)]
