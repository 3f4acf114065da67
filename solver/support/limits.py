"""Sizes past which input is refused before any work is done."""

from solver.support.errors import InputError
from solver.support.memory import room

MAX_CELLS = 20_000_000
MAX_FILE_BYTES = 2 * 1024**3

_ALWAYS_FITS = 200e6


def available_memory() -> int:
    """The bytes that this process can get without swapping, and without passing a limit that is set on it."""
    return room().bytes


def require_memory(needed: float, what: str, key: str = "") -> None:
    """Refuse `what` ("this mesh") if it is estimated to need more bytes than are free."""
    if needed > _ALWAYS_FITS and needed > (free := available_memory()):
        under = f" under {limit}" if (limit := room().limit) else ""
        raise InputError(
            f"{what} needs about {needed / 1e9:,.1f} GB of memory, and {free / 1e9:,.1f} GB are free{under}. "
            "Use a coarser mesh or a lower degree.",
            key,
        )
