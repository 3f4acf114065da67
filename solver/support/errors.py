"""What the package raises on purpose."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Input that cannot be used. `cause` says why, and what to do.

    `key` names the input as a case file does (`problem.c`, `problem.boundary[2].flux`, counted from 1), and
    `position` is the offending character of a formula, counted from 0.
    """

    def __init__(self, cause: str, key: str = "", position: int | None = None) -> None:
        super().__init__(cause, key, position)
        self.cause, self.key, self.position = cause, key, position

    def __str__(self) -> str:
        return f"{self.key}: {self.cause}" if self.key else self.cause


def kept_error(error: InputError | MemoryError) -> InputError:
    """A failure that can be stored: its traceback would keep the arrays of the failed work alive."""
    if isinstance(error, MemoryError):
        return InputError("the memory ran out. Use a coarser mesh or a lower degree.", "mesh.n")
    return InputError(error.cause, error.key, error.position)


class Cancelled(Exception):
    """Raised by a progress callback to stop the work."""


def unknown(what: str, name: object, known: Iterable[str]) -> str:
    """The message for a name that is not among `known`, with the nearest one if there is one."""
    names = list(known)
    nearest = difflib.get_close_matches(str(name).lower(), names, n=1)
    if nearest:
        return f"unknown {what} {name!r}. Did you mean {nearest[0]!r}?"
    listed = ", ".join(names[:20]) + (", …" if len(names) > 20 else "")
    return f"unknown {what} {name!r}. " + (f"Choose from: {listed}." if names else "There are none.")
