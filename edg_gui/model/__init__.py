"""The case as frozen data, its TOML form, and its results."""
