"""Readers that turn a value of a TOML file into one of a case, or say what is wrong with it."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

from solver.support import InputError, unknown

Reader = Callable[[Any, str], Any]
"""Takes a value and its key, such as "mesh.n"."""

_LARGEST_WHOLE = 2**31 - 1


def refusal(wanted: str, value: object, key: str) -> InputError:
    shown = "a table" if isinstance(value, dict) else str(value).lower() if isinstance(value, bool) else repr(value)
    return InputError(f"must be {wanted}, not {shown[:60]}{'…' if len(shown) > 60 else ''}.", key)


def flag(value: Any, key: str) -> bool:
    if not isinstance(value, bool):
        raise refusal("true or false", value, key)
    return value


def text(value: Any, key: str) -> str:
    """A formula or a name. A bare number will do for either."""
    if not isinstance(value, str | int | float):
        raise refusal('text in quotes, such as "1 + x"', value, key)
    return str(value).lower() if isinstance(value, bool) else str(value)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300


def real(low: float = -math.inf, high: float = math.inf) -> Reader:
    def read(value: Any, key: str) -> float:
        if not _is_number(value):
            raise refusal("a finite number, without quotes", value, key)
        if not low <= value <= high:
            raise refusal(f"from {low:g} to {high:g}" if high < math.inf else f"at least {low:g}", value, key)
        return float(value)

    return read


def whole(low: int = 0, high: int = _LARGEST_WHOLE) -> Reader:
    def read(value: Any, key: str) -> int:
        if not _is_number(value) or value != int(value):
            raise refusal("a whole number, without quotes", value, key)
        if not low <= value <= high:
            raise refusal(f"at least {low}" if value < low else f"at most {high:,}", value, key)
        return int(value)

    return read


def choice(what: str, names: Collection[str]) -> Reader:
    """One of `names`, in any letter case."""

    def read(value: Any, key: str) -> str:
        spellings = {folded(name): name for name in names}
        if not isinstance(value, str) or folded(value) not in spellings:
            raise InputError(unknown(what, value, names), key)
        return spellings[folded(value)]

    return read


def listed(item: Reader, length: int | None = None) -> Reader:
    """A list as a tuple. Where the length is free, one item may stand without brackets."""

    def read(value: Any, key: str) -> tuple:
        items = value if isinstance(value, list) else [value]
        if length is not None and len(items) != length:
            raise refusal(f"a list of {length} values", value, key)
        return tuple(item(each, f"{key}[{i}]" if isinstance(item, Section) else key) for i, each in enumerate(items, 1))

    return read


@dataclass(frozen=True)
class Section:
    """A table whose `keys`, in any letter case, are the arguments of `make`. Those in `required` have no default."""

    make: Callable[..., Any]
    keys: Mapping[str, Reader]
    required: Collection[str] = ()

    def __call__(self, value: Any, key: str) -> Any:
        if not isinstance(value, dict):
            raise refusal(f"a table, headed [{key}]", value, key)
        prefix = f"{key}." if key else ""
        fields = {}
        for written, each in value.items():
            name = folded(written)
            if name not in self.keys:
                raise InputError(unknown("key", written, self.keys), prefix + written)
            if name in fields:
                raise InputError("is given twice, in two spellings. Remove one.", prefix + name)
            fields[name] = self.keys[name](each, prefix + name)
        for name in self.required:
            if name not in fields:
                raise InputError(f"is missing. [{key}] needs {', '.join(self.required)}.", prefix + name)
        return self.make(**fields)


def folded(name: str) -> str:
    return name.strip().lower().replace("-", "_")
