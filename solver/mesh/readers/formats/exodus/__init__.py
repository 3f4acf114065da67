"""Exodus II, in netCDF."""
