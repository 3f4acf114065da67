"""Where an adaptive run ends."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Limits:
    """The arguments of `adapt` by these names. It is false if none is given."""

    steps: int | None = None
    tolerance: float | None = None
    max_unknowns: int | None = None

    def __bool__(self) -> bool:
        return self != Limits()
