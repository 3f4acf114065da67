"""Figures, tables and data files."""
