"""The gallery of example cases."""

from dataclasses import dataclass
from pathlib import Path

from edg_gui.locations import RESOURCES
from edg_gui.model.case import Case
from edg_gui.model.casefile import load_case


@dataclass(frozen=True)
class Example:
    name: str
    title: str
    summary: str

    @property
    def path(self) -> Path:
        return RESOURCES / "examples" / f"{self.name}.toml"

    def load(self) -> Case:
        return load_case(self.path)


EXAMPLES = (
    Example("paper", "Paper's test", "A smooth solution and a variable c on the unit square, by EDG beside HDG."),
    Example("lshape", "L-shape singularity", "An infinite gradient at the inner corner holds the rate of σ to 2/3."),
    Example("anisotropy", "Rotated anisotropy", "Heat spreads 100 times as easily along 30°, on distorted quads."),
    Example("jump", "Material jump", "Two conductivities, 1 and 10: u has a kink where the flux stays continuous."),
    Example("layer", "Sharp layer", "A circular front a few cells wide, on Voronoi polygons."),
    Example("hole", "Heat round a hole", "A plate with a hot side, a cold side and an insulated hole."),
    Example("bridge", "Thermal bridge", "ISO 10211's roof section, on a grid that is cut along its four materials."),
    Example("agglomerated", "Agglomerated ring", "Forty cells glued from fine triangles keep both circles round."),
    Example("adaptive", "Adaptive L-shape", "Refining where the error is restores the order that the corner takes."),
    Example("wells", "Two wells", "A point source and a sink beside a lens, whose size and material are on sliders."),
    Example("penalty", "Best penalty", "The errors of EDG and HDG as the penalty factor runs over six decades."),
    Example("ratio", "Growing anisotropy", "EDG's flux stops improving sooner than HDG's as the anisotropy grows."),
    Example("voronoi3d", "Voronoi cube", "The paper's problem in 3D, on Voronoi polyhedra."),
    Example("fichera", "Fichera corner", "A cube without one octant, and u = √r about its inner corner."),
)
