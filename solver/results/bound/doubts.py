"""Where the assumptions of the bound fail."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.mesh.geometry import place
from solver.results.bound.dirichlet import Lifting
from solver.results.bound.flux import Balanced
from solver.results.bound.natural import NaturalFluxes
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


def doubts(pair: Admissible, bound: float, notes: Sequence[str]) -> tuple[str, ...]:
    """A sentence for each reason why `bound` is not guaranteed. `notes` are those of the solve."""
    unresolved = [f"the mesh does not resolve {note.name}" for note in notes if isinstance(note, Unresolved)]
    reasons = [*_ill_posed(pair), *(unresolved or _unresolved(pair, bound))]
    if any(remedy(note) == "fit" for note in notes):
        reasons.append("the mesh does not follow the borders of the rules")
    if len(folded := pair.tessellation.folded):
        reasons.append(f"the cell near {_near(pair, np.bincount(folded))} could not be cut into simplices that match")
    return tuple(Doubt(f"The error bound is only an estimate, with no guarantee: {why}.") for why in reasons)


def _ill_posed(pair: Admissible) -> Iterator[str]:
    """Data for which no flux of finite energy exists."""
    if pair.w.jump is not None:
        yield f"the boundary values jump at {place(pair.w.jump)}, so the exact flux has infinite energy"
    natural, excess = pair.asked.border, np.abs(pair.balanced.excess)
    sources = np.linalg.norm(pair.samples.f, axis=1) @ pair.tessellation.measures
    fluxes = np.linalg.norm(pair.samples.sigma[natural.simplices], axis=(1, 2)) @ natural.measures
    if excess.sum() > _UNBALANCED * (sources + fluxes):
        yield f"only fluxes are given on the part near {_near(pair, excess)}, and they do not balance f"


def _unresolved(pair: Admissible, bound: float) -> Iterator[str]:
    if (roughness := pair.samples.c_roughness).max() > _ROUGH_C:
        yield f"c jumps or varies too fast within the cell near {_near(pair, roughness)}"
    terms = {
        "the source f": pair.samples.f_doubt,
        "the boundary values": pair.w.doubts * (pair.w.jump is None),
        "the boundary flux": pair.asked.border.gathered(pair.asked.doubts),
    }
    for name, sizes in terms.items():
        if np.linalg.norm(sizes) > _DOUBT * bound:
            yield f"the mesh does not resolve {name} near {_near(pair, sizes)}"


def _near(pair: Admissible, sizes: np.ndarray) -> str:
    return place(pair.tessellation.corners[sizes.argmax()].mean(axis=0))
