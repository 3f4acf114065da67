"""EDG and HDG methods for diffusion on polygons and polyhedra."""
