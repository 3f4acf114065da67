"""Cutting cells along lines, planes and curves: those of the rules, or one that is drawn."""
