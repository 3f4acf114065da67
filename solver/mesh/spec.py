"""From the description of a mesh to the mesh."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from solver.formula import Parameters
from solver.mesh.description import MeshDescription
from solver.mesh.editing import CELL_BYTES, OnlyNames, Rules, after_step, fit_mesh, forecast, refine
from solver.mesh.generators import KINDS, REFINED_CELL_BYTES, check_generated, check_refinements, require_room
from solver.mesh.mesh import Mesh
from solver.mesh.steps import Step, check_steps
from solver.support import InputError, Progress, in_background, silent

# So few cells fit any machine. In 2D and in 3D, the n of a mesh that shows where a step's condition holds.
_FEW_CELLS = 25_000
_SAMPLED_N = {2: 48, 3: 10}


class Stage(NamedTuple):
    """A mesh on the way to that of a `MeshSpec`."""

    recipe: object  # equal recipes give equal meshes
    mesh: Mesh
    seconds: float  # of this stage and all before it


@dataclass(frozen=True)
class MeshSpec(MeshDescription):
    """A `MeshDescription`, then edits by hand, then a fit to the problem. It can check and build itself."""

    step: Sequence[Step] = ()
    fit: bool = False  # cut cells and boundary faces along the borders of the problem's rules

    def __post_init__(self) -> None:
        if isinstance(self.step, Step | list):
            object.__setattr__(self, "step", (self.step,) if isinstance(self.step, Step) else tuple(self.step))

    @property
    def dim(self) -> int | None:
        """2 or 3; None for a file, which has to be read first, and for an unknown kind."""
        return KINDS[self.kind].dim if self.file is None and self.kind in KINDS else None

    @property
    def estimated_cells(self) -> int:
        """About how many cells `build` gives before any cuts, exact on unedited grids; 0 for a file.

        The spec must pass `check`.
        """
        if self.file is not None:
            return 0
        return self._forecast()[-1] if self.step else self._unedited_cells

    def check(self) -> None:
        """Raise `InputError` if this mesh is ill-defined, past the limits, or too large for the machine's memory."""
        check_refinements(self.refine)
        check_steps(self.step)
        if self.fit not in (True, False):
            raise InputError(f"must be true or false, not {self.fit!r}.", "mesh.fit")
        if self.file is None:
            check_generated(self)
            kind, cells = KINDS[self.kind], self._unedited_cells
            if self.refine:
                require_room(cells, min(kind.cell_bytes, REFINED_CELL_BYTES), "mesh.refine")
            else:
                require_room(cells, kind.cell_bytes, "mesh.n")
            if max(forecast(self.step, cells, kind.dim), default=0) > _FEW_CELLS:
                _require_rooms(self._forecast(), kind.dim, 0)

    def build(self, progress: Progress = silent, *, problem: Rules | None = None) -> Mesh:
        """The mesh, the same on every run. `fit` needs the `problem`.

        Agglomeration spares its materials, and a step's condition may name its parameters.
        """
        for stage in self.stages(progress, problem):
            mesh = stage.mesh
        return mesh

    def stages(
        self, progress: Progress = silent, problem: Rules | None = None, known: Sequence[Stage] = ()
    ) -> Iterator[Stage]:
        """The mesh before the steps, after each, and fitted; but only from the last of these that is `known`."""
        self.check()
        if self.fit and problem is None:
            raise InputError("fitting needs the problem's rules. Build the mesh with `build(problem=…)`.", "mesh.fit")
        last = len(self.step) + self.fit
        done, stage = self._resumed(problem, known) or (0, self._stage(0, None, problem, progress))
        yield stage
        if any(step.refine is not None for step in self.step[done:]):
            mesh = stage.mesh
            _require_rooms(forecast(self.step[done:], mesh.n_cells, mesh.dim, mesh, problem), mesh.dim, done)
        for number in range(done + 1, last + 1):
            stage = self._stage(number, stage, problem, progress)
            yield stage

    def recipe(self, problem: Rules | None, stage: int | None = None) -> object:
        """All that the mesh depends on, or its `stage`: 0 before the steps, then one for each."""
        spec = self if stage is None or stage > len(self.step) else replace(self, step=self.step[:stage], fit=False)
        if problem is None:
            return spec
        glues = any(step.kind in ("agglomerate", "merge") for step in spec.step)
        lists = (problem.region, problem.boundary) if spec.fit else (problem.region,) * (glues and not self.fit)
        rules = [(i, rule.where, rule.group) for i, own in enumerate(lists) for rule in own if rule.where is not None]
        texts = [
            *(where for _, where, _ in rules),
            *(each.refine for each in spec.step if isinstance(each.refine, str)),
        ]
        arrays = problem.array_names if glues and self.file is not None else ()
        needs = rules, Parameters.of(problem.parameters).behind(map(str, texts)), sorted(arrays)
        return (spec, *needs) if any(needs) else spec

    def _resumed(self, problem: Rules | None, known: Sequence[Stage]) -> tuple[int, Stage] | None:
        recipes = [stage.recipe for stage in known]
        for number in range(len(self.step) + self.fit, -1, -1) if known else ():
            if (recipe := self.recipe(problem, number)) in recipes:
                return number, known[recipes.index(recipe)]
        return None

    def _stage(self, number: int, before: Stage | None, problem: Rules | None, progress: Progress) -> Stage:
        start = time.perf_counter()
        if before is None:
            mesh = self._unedited(progress)
        elif number <= len(self.step):
            # A fit cuts along the true borders, which is better than gluing up to the staircases of the fine cells.
            heeded = OnlyNames(problem.parameters, problem.array_names) if problem and self.fit else problem
            edit = partial(after_step, before.mesh, self.step[number - 1], number, heeded)
            mesh = in_background(lambda _: edit(), progress, f"Step {number} of {len(self.step)}")
        else:
            assert problem is not None
            mesh = in_background(partial(fit_mesh, before.mesh, problem), progress, "Fitting")
        seconds = time.perf_counter() - start + (before.seconds if before else 0)
        return Stage(self.recipe(problem, number), mesh, seconds)

    def _unedited(self, progress: Progress) -> Mesh:
        if self.file is None:
            mesh = in_background(partial(KINDS[self.kind].generate, self), progress, "Meshing")
        else:
            from solver.mesh.readers import read_mesh

            mesh = read_mesh(self.file, merge_points=self.merge_points, progress=progress)
        return refine(mesh, self.refine, progress) if self.refine else mesh

    @property
    def _unedited_cells(self) -> int:
        kind = KINDS[self.kind]
        return kind.cells(self) * (kind.children * 2 ** (kind.dim * (self.refine - 1)) if self.refine else 1)

    def _forecast(self) -> list[int]:
        """The cells after each step of a generated mesh."""
        dim, like = KINDS[self.kind].dim, None
        if any(isinstance(step.refine, str) for step in self.step):
            kind = "triangles" if dim == 2 else "tetrahedra"
            like = KINDS[kind].generate(MeshDescription(kind, _SAMPLED_N[dim], self.domain), silent)
        return forecast(self.step, self._unedited_cells, dim, like)


def _require_rooms(counts: Sequence[int], dim: int, done: int) -> None:
    """For the number of cells after each step but the first `done`."""
    for number, cells in enumerate(counts, done + 1):
        require_room(cells, CELL_BYTES[dim], f"mesh.step[{number}]")
