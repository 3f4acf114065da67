"""Edits that have consequences: a mesh of another dimension, say, takes the problem and the degree along."""

from dataclasses import replace
from typing import Any, TypeVar

from edg_gui.model.case import PAPER_PROBLEM, Case
from solver.mesh import MeshSpec
from solver.mesh.generators import KINDS, SHAPES
from solver.problem import Boundary, Coefficient, Problem, Region, means_exact
from solver.spaces import MAX_DEGREE, Method

_FIRST_POLYGON = ((0.0, 0.0), (1.0, 0.0), (1.0, 0.6), (0.5, 1.0), (0.0, 0.6))

_Material = TypeVar("_Material", Problem, Region)


def paper_problem(dim: int) -> Problem:
    return PAPER_PROBLEM if dim == 2 else replace(PAPER_PROBLEM, exact=f"{PAPER_PROBLEM.exact}*sin(pi*z)")


def allowed(method: Method, dim: int) -> Method:
    """`method` with the nearest degree that it has in `dim` dimensions."""
    return replace(method, k=min(max(method.k, method.variant.min_degree), MAX_DEGREE[dim]))


def rival(method: Method) -> Method:
    """What `method` is compared with, until the user says otherwise."""
    return replace(method, name="edg" if method.name != "edg" else "hdg")


def with_method(case: Case, method: Method, dim: int) -> Case:
    """The second method follows the first in degree, penalty and factor, for as long as the two agree in each."""
    method, second = allowed(method, dim), case.compare
    if second is not None:
        followed = ("k", "penalty", "penalty_factor")
        shared = [name for name in followed if getattr(second, name) == getattr(case.method, name)]
        second = allowed(replace(second, **{name: getattr(method, name) for name in shared}), dim)
    return replace(case, method=method, compare=second)


def in_dimension(case: Case, dim: int) -> Case:
    """The paper's solution in its form for `dim`, tensors and points of that size, and degrees that exist there."""
    problem = _fitted(case.problem, dim)
    if problem.region:
        problem = replace(problem, region=tuple(_fitted(region, dim) for region in problem.region))
    if _has_papers_solution(problem):
        problem = replace(problem, exact=paper_problem(dim).exact)
    middle = case.mesh.domain.height / 2
    if problem.source:
        problem = replace(problem, source=tuple(replace(s, at=(*s.at, middle)[:dim]) for s in problem.source))
    case = replace(case, view=replace(case.view, points=tuple((*at, middle)[:dim] for at in case.view.points)))
    compare = case.compare and allowed(case.compare, dim)
    return replace(case, problem=problem, method=allowed(case.method, dim), compare=compare)


def with_kind(case: Case, kind: str, dim: int) -> Case:
    """`case`, now in `dim` dimensions, on a generated mesh of another `kind`, and on a shape that this can fill."""
    mesh, new_dim = case.mesh, KINDS[kind].dim
    if mesh.file is not None:
        mesh = MeshSpec(n=16 if new_dim == 2 else 4, step=mesh.step, fit=mesh.fit)
        case = replace(case, study=replace(case.study, levels=(), files=()))
    elif new_dim != dim:
        mesh = replace(mesh, n=min(4 * mesh.n, 32) if new_dim == 2 else min(max(mesh.n // 4, 2), 8), refine=0)
        case = replace(case, study=replace(case.study, levels=()))
    case = replace(case, mesh=replace(mesh, kind=kind))
    if kind not in SHAPES[mesh.domain.shape].kinds:
        case = with_shape(case, "rectangle")
    return case if new_dim == dim else in_dimension(case, new_dim)


def with_shape(case: Case, shape: str) -> Case:
    """`case` on another `shape`, with a kind of mesh that can fill it."""
    mesh, kinds = case.mesh, SHAPES[shape].kinds
    domain = replace(mesh.domain, shape=shape)
    if "outline" in SHAPES[shape].fields and not domain.outline:
        domain = replace(domain, outline=_FIRST_POLYGON)
    case = replace(case, mesh=replace(mesh, domain=domain))
    return case if mesh.kind in kinds else with_kind(case, kinds[0], KINDS[mesh.kind].dim)


def without_exact(problem: Problem) -> Problem:
    """The problem with f and g typed, and with 0 wherever a rule took its data from the exact solution."""
    rules = tuple(
        replace(rule, **{name: "0" for name in ("value", "flux") if means_exact(getattr(rule, name))})
        for rule in problem.boundary
    )
    return replace(problem, exact=None, f=problem.f or "1", g=problem.g or "0", boundary=rules)


def with_rules(problem: Problem, **rules: Any) -> Problem:
    """The problem with other `boundary` or `region` rules, or another list of `source`.

    Someone who gives the opening example a second material or an insulated side has a problem of their own in mind,
    which the paper's solution does not solve. Its solution and its c then make way.
    """
    edited = replace(problem, **rules)
    if not _has_papers_solution(problem) or _has_own_data(problem) or not _has_own_data(edited):
        return edited
    edited = replace(edited, f=edited.f or "0") if edited.source else edited
    return replace(without_exact(edited), c=None if edited.c == PAPER_PROBLEM.c else edited.c)


def new_boundary_rule(case: Case, *, group: str | None = None, where: str | None = None) -> Boundary:
    """The flux of the exact solution, which then stays exact; without one, an insulated side."""
    return Boundary(group=group, where=where, flux="0" if case.problem.exact is None else "exact")


def new_region_rule(case: Case, *, group: str | None = None, where: str | None = None) -> Region:
    return Region(group=group, where=where, conductivity="10")


def _has_papers_solution(problem: Problem) -> bool:
    return problem.exact in (paper_problem(2).exact, paper_problem(3).exact)


def _has_own_data(problem: Problem) -> bool:
    typed = [not (means_exact(rule.value) or means_exact(rule.flux)) for rule in problem.boundary]
    return bool(problem.region or problem.source) or any(typed)


def _fitted(material: _Material, dim: int) -> _Material:
    return replace(material, c=_resized(material.c, dim), conductivity=_resized(material.conductivity, dim))


def _resized(value: Coefficient | None, dim: int) -> Coefficient | None:
    """A tensor cut down to `dim` rows and columns, or filled up from the identity."""
    if value is None or isinstance(value, str):
        return value
    given = {(i, j): text for i, texts in enumerate(value) for j, text in enumerate(texts)}
    return tuple(tuple(given.get((i, j), "1" if i == j else "0") for j in range(dim)) for i in range(dim))
