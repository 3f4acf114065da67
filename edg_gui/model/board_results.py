"""The results of a board, with what its panes have in common meshed and solved once."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from edg_gui.model.board import Board, lettered, pane_letter
from edg_gui.model.case import Case
from edg_gui.model.panes import shown_cases
from edg_gui.model.result import Result, known_steps, mesh_case, mesh_recipe, solve_case
from solver.results import Solution
from solver.support import InputError, Progress, kept_error, silent

Compute = Callable[[Case, Result | None, Progress], Result]

_OF_ONE_MESH = (None, "line", "matrix")


@dataclass(frozen=True, eq=False)
class Outcome:
    """A pane's `case` and its `result`, or the `error` that stopped it: then the result is at most a mesh.

    The plot of a run has no result, for it has many meshes.
    """

    case: Case
    result: Result | None = None
    error: InputError | None = None

    @property
    def waiting(self) -> bool:
        """Whether it has been meshed and could be solved."""
        return self.error is None and self.result is not None and not self.result.solutions


@dataclass(frozen=True, eq=False)
class Solve:
    """A `result` with one solution, and the `panes` that show it."""

    result: Result
    panes: list[int]


@dataclass(frozen=True, eq=False)
class BoardResult:
    case: Case
    panes: tuple[Outcome, ...]

    @property
    def results(self) -> list[Result]:
        return [pane.result for pane in self.panes if pane.result is not None]

    @property
    def solves(self) -> list[Solve]:
        """Each solve once, in the order of the panes."""
        found: dict[int, Solve] = {}
        for index, pane in enumerate(self.panes):
            for solution in pane.result.solutions if pane.result else ():
                assert pane.result is not None
                panes = found.setdefault(id(solution), Solve(_alone(pane.result, solution), [])).panes
                panes += [] if index in panes else [index]
        return list(found.values())

    def restyled(self, case: Case) -> "BoardResult":
        """For a case whose panes differ from these in their looks only."""
        pairs = zip(self.panes, shown_cases(case), strict=True)
        return BoardResult(
            case, tuple(replace(pane, case=own) if isinstance(own, Case) else pane for pane, own in pairs)
        )

    def nearest(self, case: Case) -> int:
        """The pane that stands best for the whole `case`: one that solves just that, or else any that is solved."""

        def rank(index: int) -> tuple[bool, ...]:
            own, result = self.panes[index].case, self.panes[index].result
            same = own.mesh == case.mesh and own.problem == case.problem
            solved, picture = bool(result and result.solutions), not self.case.board.pane[index].plot
            return solved, result is not None, picture, same, own.adapt == case.adapt, own.method == case.method

        return max(range(len(self.panes)), key=rank)

    @property
    def failures(self) -> list[str]:
        return [f"Pane {pane_letter(index)}: {pane.error}" for index, pane in enumerate(self.panes) if pane.error]

    @property
    def notes(self) -> list[str]:
        """Every failure, and each note once, behind the panes that it is about unless it is about all."""
        noted: dict[str, list[int]] = {}
        for index, pane in enumerate(self.panes):
            for note in pane.result.notes if pane.result else ():
                noted.setdefault(note, []).append(index)
        everywhere = len(self.results)
        said = [
            note if len(panes) == everywhere else type(note)(f"{lettered(panes)}: {note}")
            for note, panes in noted.items()
        ]
        return [*self.failures, *said]


def solve_board(
    case: Case, known: Iterable[Result] = (), progress: Progress = silent, compute: Compute = solve_case
) -> BoardResult:
    """Each pane by `compute`, reusing what is `known` and what earlier panes found. One that fails stops no other."""
    pool, outcomes = list(known), list[Outcome]()
    for index, (pane, own) in enumerate(zip(case.board.pane, shown_cases(case), strict=True)):
        if isinstance(own, InputError):
            outcomes.append(Outcome(replace(case, board=Board()), error=own))
            continue
        failed = next((o for o in outcomes if o.error and o.result and _same_solve(o.case, own)), None)
        if pane.plot not in _OF_ONE_MESH:
            outcomes.append(Outcome(own))
        elif failed is not None:
            outcomes.append(replace(failed, case=own))
        else:
            outcomes.append(_outcome(own, pool, _of_pane(progress, index), compute))
        pool += filter(None, [outcomes[-1].result])
    return BoardResult(case, tuple(outcomes))


def reusable(case: Case, known: Iterable[Result]) -> Result | None:
    """The `previous` for a case: its mesh with every solution that is known on it, or else the newest result.

    Of those on the way of its adaptive run, it is the one that knows the most steps.
    """
    results = list(known)
    same = [result for result in results if mesh_recipe(result.case) == mesh_recipe(case)]
    if not same:
        return max(reversed(results), key=lambda result: len(known_steps(case, result)), default=None)
    solutions = {id(s): s for result in same for s in result.solutions if s.mesh is same[0].mesh}
    return replace(same[0], solutions=tuple(solutions.values()))


def _outcome(case: Case, pool: list[Result], progress: Progress, compute: Compute) -> Outcome:
    meshed = None
    try:
        meshed = mesh_case(case, reusable(case, pool), progress)
        return Outcome(case, compute(case, reusable(case, [*pool, meshed]), progress))
    except (InputError, MemoryError) as error:
        return Outcome(case, meshed, kept_error(error))


def _same_solve(first: Case, second: Case) -> bool:
    return replace(first, view=second.view) == second


def _alone(result: Result, solution: Solution) -> Result:
    method = next(method for method in result.case.methods if method == solution.method)
    return replace(result, case=replace(result.case, method=method, compare=None), solutions=(solution,))


def _of_pane(progress: Progress, index: int) -> Progress:
    return lambda stage, fraction: progress(f"{pane_letter(index)} {stage}", fraction)
