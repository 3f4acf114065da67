"""Cutting cells along lines, planes and curves: those of the rules, or one that is drawn."""

from solver.mesh.editing.cuts.sagitta import beside_chords

__all__ = ["beside_chords"]
