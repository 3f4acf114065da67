"""Gmsh's own format."""
