"""How long work reports, and is stopped."""

from collections.abc import Callable

Progress = Callable[[str, float], None]
"""Called with a stage ("Assembling") and the fraction of it that is done. It raises `Cancelled` to stop the work."""


def silent(stage: str, fraction: float) -> None:
    """Report nothing."""
