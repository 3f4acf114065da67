"""Where the assumptions of the bound fail."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.mesh.geometry import place
from solver.problem import Data, Problem
from solver.results.bound.dirichlet import Lifting
from solver.results.bound.flux import Balanced
from solver.results.bound.natural import NaturalFluxes
from solver.results.bound.oversights import COEFFICIENT, FLUX, SOURCE, VALUES, Oversight, gathered
from solver.results.bound.samples import Samples
from solver.results.bound.tessellation import Tessellation
from solver.results.cautions import Unresolved
from solver.support import Floats, remedy

# Quadrature may leave a term in doubt by this share of the bound. The term is then taken at its greater value.
_DOUBT = 0.1
_ROUGH_C = 0.25
_UNBALANCED = 2e-3  # of ∫|f| + ∮|σ·n|


class Doubt(str):
    """The text of a note that says why a bound is not guaranteed."""


class Admissible(NamedTuple):
    """The potential s + w and the flux σ*, with what they were made from."""

    tessellation: Tessellation
    samples: Samples
    s: Floats
    w: Lifting
    asked: NaturalFluxes
    balanced: Balanced
    oversights: list[Oversight]


def doubts(data: Data, pair: Admissible, bound: float, notes: Sequence[str]) -> tuple[str, ...]:
    """A sentence for each reason why `bound` is not guaranteed. `notes` are those of the solve."""
    unresolved = [f"the mesh does not resolve {note.name}" for note in notes if isinstance(note, Unresolved)]
    reasons = [*_ill_posed(data.problem, pair), *(unresolved or _unresolved(pair, bound))]
    if any(remedy(note) == "fit" for note in notes):
        reasons.append("the mesh does not follow the borders of the rules")
    elif data.mesh.fitted:
        reasons.append("it leaves out the error of the chords that stand for a rule's curved border")
    if len(folded := pair.tessellation.folded):
        reasons.append(f"the cell near {_near(pair, np.bincount(folded))} could not be cut into simplices that match")
    return tuple(Doubt(f"The error bound is only an estimate, with no guarantee: {why}.") for why in reasons)


def _ill_posed(problem: Problem, pair: Admissible) -> Iterator[str]:
    """Data for which no flux of finite energy exists."""
    if problem.source:
        yield "the exact flux of a point source has infinite energy"
    if pair.w.jump is not None:
        yield f"the boundary values jump at {place(pair.w.jump)}, so the exact flux has infinite energy"
    natural, excess = pair.asked.border, np.abs(pair.balanced.excess)
    sources = np.linalg.norm(pair.samples.f, axis=1) @ pair.tessellation.measures
    fluxes = np.linalg.norm(pair.samples.sigma[natural.simplices], axis=(1, 2)) @ natural.measures
    if excess.sum() > _UNBALANCED * (sources + fluxes):
        yield f"only fluxes are given on the part near {_near(pair, excess)}, and they do not balance f"


def _unresolved(pair: Admissible, bound: float) -> Iterator[str]:
    """Sizes are taken over what is tolerated."""
    limit, roughness = _DOUBT * bound or 1.0, pair.samples.c_roughness
    terms = {
        SOURCE: pair.samples.f_doubt / limit,
        COEFFICIENT: np.where(roughness > _ROUGH_C, roughness / _ROUGH_C, 0),
        VALUES: pair.w.doubts / limit,
        FLUX: pair.asked.border.gathered(pair.asked.doubts) / limit,
    }
    if pair.w.jump is not None:
        del terms[VALUES]
    for name, sizes in terms.items():
        overlooked = gathered([each for each in pair.oversights if each.name == name], len(sizes)) / limit
        if max(np.linalg.norm(sizes), overlooked.sum()) > 1:
            yield f"the mesh does not resolve {name} near {_near(pair, sizes + overlooked)}"


def _near(pair: Admissible, sizes: np.ndarray) -> str:
    return place(pair.tessellation.corners[sizes.argmax()].mean(axis=0))
