"""Fluent's mesh and case files."""
