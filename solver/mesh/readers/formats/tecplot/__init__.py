"""Tecplot's text format."""
