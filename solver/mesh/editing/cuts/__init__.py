"""Cutting cells along lines, planes and curves: those of the rules, or one that is drawn."""

from solver.mesh.editing.cuts.cutting import cut
from solver.mesh.editing.cuts.fitting import fit
from solver.mesh.editing.cuts.rules import Rule
from solver.mesh.editing.cuts.sagitta import beside_chords, onto_curves

__all__ = ["Rule", "beside_chords", "cut", "fit", "onto_curves"]
