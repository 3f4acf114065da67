"""Sweeps: solves that differ in one number."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from functools import partial

from solver.mesh import MeshSpec
from solver.problem import Data
from solver.results import Summary, summarize
from solver.runs.batch import LatestMesh, Trial, outcomes
from solver.scheme import with_default_penalty
from solver.spaces import VARIANTS, Method
from solver.support import InputError, Progress, silent


@dataclass(frozen=True, kw_only=True)
class SweepRow(Summary):
    value: float
    series: int


@dataclass(frozen=True, kw_only=True)
class Failure:
    """The row of a trial that could not be solved."""

    value: float
    series: int
    method: Method
    error: str

    @property
    def notes(self) -> tuple[str, ...]:
        return (f"Not solved. {self.error}",)


def sweep(
    trials: Iterable[Trial],
    *,
    bound: bool = False,
    condition: bool = False,
    points: Iterable[Sequence[float]] = (),
    executor: Executor | None = None,
    progress: Progress = silent,
) -> Iterator[SweepRow | Failure]:
    """A row for each trial, in their order. Bad input fails its own row alone.

    The default penalty is one for all trials, or a curve would jump where it changes.
    """
    decided = with_one_penalty(list(trials), progress)
    titles = [f"{trial.value:g}, {trial.method.name}" for trial in decided]
    summarizer = partial(summarize, bound=bound, condition=condition, points=tuple(points))
    with closing(outcomes(decided, titles, summarizer, executor, progress)) as found:
        for trial, outcome in zip(decided, found, strict=True):
            if isinstance(outcome, InputError):
                yield Failure(value=trial.value, series=trial.series, method=trial.method, error=str(outcome))
            else:
                yield SweepRow(**vars(outcome), value=trial.value, series=trial.series)


def with_one_penalty(trials: Sequence[Trial], progress: Progress = silent) -> list[Trial]:
    """A method's default penalty is its usual one if that suits every trial, else "material"."""
    methods = [method for trial in trials for method in (trial.method, trial.steering) if method]
    usual = {method.name for method in methods if method.penalty is None and method.name in VARIANTS}
    rules = {name: VARIANTS[name].penalty for name in usual}
    meshes, seen = LatestMesh(), []
    for trial in trials:
        if usual and (ground := _ground(trial)) not in seen:
            with suppress(InputError):
                data = Data(meshes.of(replace(trial, limits=None), progress)[0], trial.problem)
                rules |= {name: with_default_penalty(Method(name), data).penalty_rule for name in usual}
                usual = {name for name in usual if rules[name] != "material"}
                seen.append(ground)

    def decided(method: Method) -> Method:
        return replace(method, default_penalty=rules.get(method.name))

    return [replace(t, method=decided(t.method), steering=t.steering and decided(t.steering)) for t in trials]


def _ground(trial: Trial) -> object:
    """What the choice of a penalty depends on. With one material, a domain's meshes all see much the same c."""
    mesh = trial.mesh
    if isinstance(mesh, MeshSpec) and not trial.problem.region:
        return mesh.file, mesh.domain, mesh.dim, trial.problem
    return mesh, trial.problem
