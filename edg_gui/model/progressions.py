"""The values of a sweep as they are typed."""

import math
import re

from solver.support import InputError

MOST_VALUES = 1000


def values_in(text: str, key: str = "sweep.values") -> tuple[float, ...]:
    """Numbers between commas, where "1, 2, 4, ..., 64" continues an arithmetic or a geometric progression."""
    values: list[float] = []
    gap = False
    for word in re.split(r"[,;\s]+", text.replace("−", "-").strip(",; ")):
        if word in ("...", "…"):
            gap = True
            continue
        try:
            value = float(word)
        except ValueError:
            value = math.nan
        if not abs(value) < 1e300:
            raise InputError(f"{word[:40]!r} is not a number. Write 0.5, 1, 2 or 1, 10, 100, ..., 1e6.", key)
        values += [*(_between(values[-3:], value, key) if gap else ()), value]
        gap = False
    if gap:
        raise InputError("give the last value after the dots.", key)
    return tuple(values)


def _between(start: list[float], last: float, key: str) -> list[float]:
    if len(start) == 3:
        a, b, c = start
        arithmetic = math.isclose(b - a, c - b) and b != a
        geometric = min(a * b, b * c, c * last) > 0 and math.isclose(b / a, c / b) and b != a
        steps = (last - c) / (c - b) if arithmetic else math.log(last / c) / math.log(c / b) if geometric else 0
        if 0.5 < steps <= MOST_VALUES and math.isclose(steps, round(steps), abs_tol=1e-6):
            places = range(1, round(steps))
            if arithmetic:
                return [round(c + i * (c - b), 12 - math.floor(math.log10(abs(c - b)))) + 0.0 for i in places]
            return [float(f"{c * (c / b) ** i:.12g}") for i in places]
    cause = f"dots need three values of a progression before them, which meets the last within {MOST_VALUES:,} steps."
    raise InputError(cause, key)
