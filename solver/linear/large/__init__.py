"""A large matrix and its factorisation, which need the kernels. Import it only once `use_kernels` says so."""

from solver.linear.large.bundled import BundledMatrix, LastRows, empty_bundles
from solver.linear.large.cholesky import Cholesky
from solver.linear.large.layers import planned_layers

__all__ = ["BundledMatrix", "Cholesky", "LastRows", "empty_bundles", "planned_layers"]
