"""One mesh type, and the ways to get one: generators, readers, repair and refinement."""
