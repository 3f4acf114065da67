"""Many solves that do not depend on each other, here or on any executor."""

import time
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Executor, Future, wait
from dataclasses import dataclass, replace
from functools import partial

from solver.mesh import Mesh, MeshSpec
from solver.problem import Problem
from solver.results import Summary
from solver.runs.adaptive import adapt
from solver.runs.limits import Limits
from solver.runs.solving import solve_as_decided
from solver.scheme import with_default_penalty
from solver.spaces import Method
from solver.support import InputError, Progress, kept_error, silent

Summarizer = Callable[..., Summary]
"""`summarize`, with the options of a run. It must pickle."""


@dataclass(frozen=True)
class Trial:
    """One solve, which a sweep lists under `value` and joins to the others of its `series`.

    With `limits`, the mesh is first refined adaptively, by the `steering` method or else by the trial's own.
    """

    mesh: MeshSpec | Mesh
    problem: Problem
    method: Method
    value: float = 0
    series: int = 0
    limits: Limits | None = None
    steering: Method | None = None

    @property
    def recipe(self) -> object:
        """All that the mesh depends on."""
        start = self.mesh.recipe(self.problem) if isinstance(self.mesh, MeshSpec) else self.mesh
        return (start, self.problem, self.steering or self.method, self.limits) if self.limits else start


def outcomes(
    trials: Sequence[Trial],
    titles: Sequence[str],
    summarizer: Summarizer,
    executor: Executor | None,
    progress: Progress,
) -> Generator[Summary | InputError, None, None]:
    """For each trial in turn its numbers, or what is wrong with it."""
    if executor is None:
        return _one_by_one(trials, titles, summarizer, progress)
    return _on_executor(executor, trials, summarizer, progress)


def _one_by_one(
    trials: Sequence[Trial], titles: Sequence[str], summarizer: Summarizer, progress: Progress
) -> Generator[Summary | InputError, None, None]:
    def report(done: int, stage: str, _: float) -> None:
        progress(f"{titles[done]}: {stage.lower()}", done / len(trials))

    meshes = LatestMesh()
    for done, trial in enumerate(trials):
        yield _outcome(trial, meshes, summarizer, partial(report, done))


def _on_executor(
    executor: Executor, trials: Sequence[Trial], summarizer: Summarizer, progress: Progress
) -> Generator[Summary | InputError, None, None]:
    jobs: list[Future[Summary | InputError]] = []
    read = LatestMesh()
    try:
        for trial in trials:
            # Another machine can generate a mesh, but it need not see this one's files.
            try:
                if from_file := isinstance(trial.mesh, MeshSpec) and trial.mesh.file:
                    read.of(trial, progress)
            except InputError as error:
                jobs.append(Future())
                jobs[-1].set_result(error)
            else:
                jobs.append(executor.submit(_outcome, trial, LatestMesh(read.kept if from_file else None), summarizer))
        for job in jobs:
            while not job.done():
                done = sum(other.done() for other in jobs)
                progress(f"{done} of {len(jobs)} solved", done / len(jobs))
                wait([job], timeout=0.1)
            yield job.result()
    finally:
        for job in jobs:
            job.cancel()


@dataclass
class LatestMesh:
    """Trials that follow each other on one mesh make it once."""

    kept: tuple[object, Mesh, float] | None = None  # a recipe, its mesh, and the seconds that it took

    def of(self, trial: Trial, progress: Progress) -> tuple[Mesh, float]:
        if self.kept is None or self.kept[0] != trial.recipe:
            self.kept, start = None, time.perf_counter()
            self.kept = trial.recipe, _built(trial, progress), time.perf_counter() - start
        return self.kept[1:]


def _built(trial: Trial, progress: Progress) -> Mesh:
    mesh = trial.mesh.build(progress, problem=trial.problem) if isinstance(trial.mesh, MeshSpec) else trial.mesh
    if trial.limits:
        steering = trial.steering or trial.method
        steering = replace(steering, penalty=steering.penalty_rule)
        for step in adapt(mesh, trial.problem, steering, **vars(trial.limits), progress=progress):
            mesh = step.mesh
    return mesh


def _outcome(
    trial: Trial, meshes: LatestMesh, summarizer: Summarizer, progress: Progress = silent
) -> Summary | InputError:
    try:
        mesh, seconds = meshes.of(trial, progress)
        solution = solve_as_decided(mesh, trial.problem, trial.method, progress=progress)
        alone = with_default_penalty(replace(trial.method, default_penalty=None), solution.data)
        return replace(
            summarizer(solution, seconds, progress=progress), overruled=alone.penalty_rule != solution.penalty
        )
    except (InputError, MemoryError) as error:
        return kept_error(error)
