"""A guaranteed upper bound on the error of σ_h, and the balanced flux σ* that it rests on."""
