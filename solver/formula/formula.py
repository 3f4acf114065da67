"""A function of the coordinates, and how to get one from text."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache

from solver.formula import algebra
from solver.formula.derivatives import derivative
from solver.formula.meaning import meaning
from solver.formula.names import NAMED, NO_NAMES, Names
from solver.formula.nodes import Node, bottom_up, number
from solver.formula.parser import Parser
from solver.formula.typesetting import typeset
from solver.support import InputError

_Operator = Callable[["Formula", "Formula | float"], "Formula"]


def _operators(combine: Callable[[Node, Node], Node]) -> tuple[_Operator, _Operator]:
    """The methods for `formula ∘ other` and `other ∘ formula`."""

    def of(operand: "Formula | float") -> Node:
        return operand.meaning if isinstance(operand, Formula) else number(operand)

    return (lambda a, b: Formula(combine(of(a), of(b)))), (lambda a, b: Formula(combine(of(b), of(a))))


@dataclass(frozen=True, repr=False)
class Formula:
    """A number or a condition that depends on x, y and z. Two are equal if they simplify to the same expression."""

    meaning: Node
    written: Node | None = field(default=None, compare=False)

    __add__, __radd__ = _operators(algebra.add)
    __sub__, __rsub__ = _operators(algebra.subtract)
    __mul__, __rmul__ = _operators(algebra.multiply)
    __truediv__, __rtruediv__ = _operators(algebra.divide)

    def __neg__(self) -> "Formula":
        return Formula(algebra.negate(self.meaning))

    def __repr__(self) -> str:
        return f"<Formula {self.latex}>"

    def diff(self, axis: int) -> "Formula":
        """The partial derivative by x, y or z for axis 0, 1 or 2."""
        return Formula(derivative(self.meaning, axis))

    @property
    def value(self) -> float | None:
        """The value of a constant formula, and None for any other."""
        return self.meaning.value

    @property
    def arrays(self) -> list[str]:
        """The cell arrays that it depends on, as their file names them."""
        return [part.op.removeprefix(NAMED) for part in bottom_up([self.meaning]) if part.op.startswith(NAMED)]

    @property
    def latex(self) -> str:
        """The formula as it was understood, without dollar signs."""
        return typeset(self.written or self.meaning)


def constant(value: float) -> Formula:
    return Formula(number(value))


def parse(text: str | float, dim: int, key: str = "", names: Names = NO_NAMES) -> Formula:
    """The number-valued formula in `text`. A mistake raises `InputError` with `key` and its position."""
    return _parse(str(text), dim, key, names, condition=False)


def parse_condition(text: str, dim: int, key: str = "", names: Names = NO_NAMES) -> Formula:
    """The condition in `text`. Its ==, <= and >= allow for rounding; < and > are strict."""
    return _parse(str(text), dim, key, names, condition=True)


@lru_cache(maxsize=128)
def _parse(text: str, dim: int, key: str, names: Names, *, condition: bool) -> Formula:
    try:
        parser = Parser(text, condition=condition, known=names.known)
        written = parser.read()
        return Formula(meaning(written, parser.positions, dim, names, condition=condition), written)
    except InputError as error:
        raise InputError(error.cause, key, error.position) from None
