"""The CFD General Notation System."""
