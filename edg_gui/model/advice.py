"""What is said beside a result, and the edits of the case that answer it in one click."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from edg_gui.model.case import Case
from edg_gui.model.edits import paper_problem
from edg_gui.model.paper import MESHES, TABLES_PENALTY, printed_error
from edg_gui.model.result import Result
from solver.problem import Problem
from solver.results import Solution, Summary
from solver.results.cautions import Unresolved
from solver.spaces import Method
from solver.support import Remark, remedy


@dataclass(frozen=True)
class Remedy:
    """The text of a button, and its `edit` of a case, given the methods whose results call for it."""

    title: str
    edit: Callable[[Case, Sequence[Method]], Case]


@dataclass(frozen=True)
class Offer:
    remedy: Remedy
    methods: tuple[Method, ...]

    def applied_to(self, case: Case) -> Case:
        return self.remedy.edit(case, self.methods)


@dataclass(frozen=True)
class Advice:
    lines: Sequence[str] = ()
    offers: Sequence[Offer] = ()


def _with_penalty(penalty: str, case: Case, methods: Sequence[Method]) -> Case:
    """A study's methods differ from the case's in degree, and those that the case lacks follow its first."""
    owners = {
        owner
        for method in methods
        for owner in [own for own in case.methods if replace(method, k=own.k) == own] or [case.method]
    }
    first, *second = (replace(own, penalty=penalty) if own in owners else own for own in case.methods)
    return replace(case, method=first, compare=second[0] if second else None)


# By the name that a note gives as its remedy.
REMEDIES = {
    "material": Remedy("Use the material penalty", partial(_with_penalty, "material")),
    "fit": Remedy("Fit the mesh", lambda case, _: replace(case, mesh=replace(case.mesh, fit=True))),
}

_TABLES = Remedy("Use the tables' penalty", partial(_with_penalty, TABLES_PENALTY))
_PLAIN = Remedy("Solve f = 1, g = 0", lambda case, _: replace(case, problem=Problem(f="1", g="0")))
_UNIT_SIZE = 5  # no domain of the Mesh panel has a larger diameter at first


def offers(outcomes: Iterable[Solution | Summary]) -> list[Offer]:
    """One for each remedy that any note names, so that one click serves all methods."""
    named = dict.fromkeys((remedy(note), each.method) for each in outcomes for note in each.notes)
    wanted = {name: tuple(method for asked, method in named if asked == name) for name in REMEDIES}
    return [Offer(REMEDIES[name], methods) for name, methods in wanted.items() if methods]


def warnings(result: Result) -> Advice:
    """If the paper's problem was merely left standing on a far larger domain, that is said in place of its symptoms."""
    lines, offered = [note for note in result.notes if not isinstance(note, Remark)], offers(result.solutions)
    mesh, symptoms = result.mesh, [note for solution in result.solutions for note in solution.notes if not remedy(note)]
    unresolved = any(isinstance(note, Unresolved) for note in symptoms)
    if unresolved and mesh.diameter > _UNIT_SIZE and result.case.problem == paper_problem(mesh.dim):
        cause = (
            f"This is still the paper's problem, which is made for a domain of size 1. This one is {mesh.diameter:.3g} "
            "across, so do not trust these numbers. Type a problem of your own, or start from a plain one."
        )
        return Advice([cause, *(line for line in lines if line not in symptoms)], [Offer(_PLAIN, ()), *offered])
    return Advice(lines, offered)


def beside_the_paper(result: Result) -> Advice:
    """Where the paper prints the error of this very case: its number, and why the one computed may be another."""
    printed = {
        solution.method: error
        for solution in result.solutions
        if solution.method.penalty_rule in ("cell", TABLES_PENALTY) and solution.method.penalty_factor == 1
        if (error := printed_error(result.case.mesh, result.case.problem, solution.method)) is not None
    }
    if not printed:
        return Advice()
    table = MESHES.index(result.case.mesh.kind) + 1
    numbers = " and ".join(
        f"{error:.3e}" + (f" ({method.variant.title})" if len(result.solutions) > 1 else "")
        for method, error in printed.items()
    )
    text = f"The paper's Table {table} prints {numbers} for the relative error of u"
    others = tuple(method for method in printed if method.penalty_rule != TABLES_PENALTY)
    text += ". Its tables use α = 1 / face diameter; this is its text's 1 / cell diameter." if others else "."
    if table == 2:
        text += " The mesh of that table is a reconstruction, so small differences remain."
    return Advice([text], [Offer(_TABLES, others)] if others else [])
