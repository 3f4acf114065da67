"""The flux through the boundary, part by part, against the source."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from solver.problem import Problem
from solver.results.skeleton import Skeleton
from solver.scheme import BoundaryTerms, TraceSystem
from solver.support import Floats, Ints

# Shares of all that flows in and out: what the fluxes may miss the source by, and what rounding may at worst spoil.
_IMBALANCE, _WORST_ROUNDING = 1e-5, 3e-3


@dataclass(frozen=True)
class Balance:
    """∫σ·n through each part of the boundary and through all of it, and ∫f.

    σ points up the gradient, so heat that flows out counts as negative. Parts may overlap.
    """

    parts: Mapping[str, float]
    total: float
    source: float
    notes: tuple[str, ...] = field(default=(), repr=False)

    @property
    def residual(self) -> float:
        """∮σ·n + ∫f, which is zero but for rounding and the tolerance of the linear solver."""
        return self.total + self.source


def balance(problem: Problem, rules: Ints, skeleton: Skeleton, terms: BoundaryTerms, system: TraceSystem) -> Balance:
    """The parts are the mesh's boundary groups, and the faces where each rule with a condition holds.

    `rules` gives the boundary rule of each face, or −1.
    """
    mesh = skeleton.space.mesh
    by_facet = _facet_fluxes(skeleton, terms, system)
    fluxes = np.bincount(mesh.facets.faces[terms.facets], by_facet, mesh.n_faces).astype(float)
    parts = {name: float(fluxes[faces].sum()) for name, faces in mesh.boundaries.items()}
    for index, rule in enumerate(problem.boundary):
        if rule.where is not None and (rules == index).any():
            name = rule.where if rule.group is None else f"{rule.group} where {rule.where}"
            parts[name] = float(fluxes[rules == index].sum())
    sources = skeleton.fields.sources
    return Balance(parts, float(fluxes.sum()), float(sources.sum()), _notes(fluxes, sources, skeleton, system))


def _notes(fluxes: Floats, sources: Floats, skeleton: Skeleton, system: TraceSystem) -> tuple[str, ...]:
    """Rounding in a row of the matrix acts as a source of ε A_ii λ_i. Two may cancel, and still spoil the parts."""
    flow, missed = np.abs(fluxes).sum() + np.abs(sources).sum(), abs(fluxes.sum() + sources.sum())
    rounding = np.finfo(float).eps * system.matrix.diagonal() @ np.abs(skeleton.values[: len(system.rhs)])
    if missed > _IMBALANCE * flow:
        finding = f"The fluxes miss the source by {missed:.2g}, which is {100 * missed / flow:.2g}% of all that flows"
    elif rounding > _WORST_ROUNDING * flow:
        finding = f"The fluxes may be off by {rounding:.1g}, beside {flow:.2g} that flows in all"
    else:
        return ()
    return (
        f"{finding}: rounding spoils them where a good conductor carries a weak flow. Lower the contrast in c (1e8 "
        "acts as a perfect conductor), or the penalty if it is large.",
    )


def _facet_fluxes(skeleton: Skeleton, terms: BoundaryTerms, system: TraceSystem) -> Floats:
    """On a Neumann or Robin facet the flux is ∫(q − β λ_h). On the others it is the residual of the third equation.

    That residual belongs to a trace function, which in EDG several facets share. Each gets its own ⟨σ̂·n, μ⟩, and a
    share of the remainder by its size, so that the totals balance and a corner does not blur two sides.
    """
    space, measures = skeleton.space, skeleton.space.mesh.facets.measures[terms.facets]
    traces = space.expand(skeleton.values, terms.facets)
    fluxes = measures * (terms.data[:, 0] - np.einsum("mi,mi->m", terms.robin[:, 0], traces))
    facets = terms.facets[terms.dirichlet]
    if not len(facets):
        return fluxes
    free = len(system.rhs)
    residuals = system.fixed_rows @ skeleton.values - system.fixed_loads
    dofs, own = space.dofs[facets] - free, space.moments(skeleton.flux_polynomials(facets, 0), facets)
    sizes = np.broadcast_to(measures[terms.dirichlet, None], dofs.shape)
    remainders = residuals - np.bincount(dofs.ravel(), own.ravel(), len(residuals))
    shares = sizes / np.bincount(dofs.ravel(), sizes.ravel())[dofs]
    fluxes[terms.dirichlet] = ((own + shares * remainders[dofs]) * space.one[free + dofs]).sum(axis=1)
    return fluxes
