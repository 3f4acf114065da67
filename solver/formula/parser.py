"""From tokens to the expression as it was written. What two readers could take in two ways is refused."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import reduce
from typing import NoReturn

from solver.formula.names import NAMED
from solver.formula.nodes import COMPARISONS, Node, node
from solver.formula.tokens import Token, tokenize
from solver.formula.vocabulary import FUNCTIONS, SYMBOLS, TRIGONOMETRIC, VARIABLES
from solver.support import InputError

MAX_DEPTH = 50

_SYMBOLS = (*SYMBOLS, "name")
_CLOSING = {"(": ")", "[": "]", "{": "}", "|": "|"}
_BRACKETS = ("(", "[", "{")
_POWERS = ("^", "**")
_DECIMAL_COMMA = "a comma is ambiguous here. Write a decimal point (1.5), and no commas within a number."


class Parser:
    """Reads one text by recursive descent. Afterwards `positions` tells where each part of the expression stands."""

    def __init__(self, text: str, *, condition: bool, known: Collection[str] = ()) -> None:
        self.positions: dict[Node, int] = {}
        self._text, self._condition = text, condition
        self._tokens = tokenize(text, skip_definition=not condition, known=known)
        self._at = self._depth = 0
        self._within_bars = False

    def read(self) -> Node:
        if self._next.kind == "end":
            self._refuse("the formula is empty.")
        expression = self._expression()
        if self._next.kind != "end":
            self._refuse_next()
        return expression

    @property
    def _next(self) -> Token:
        return self._tokens[self._at]

    def _take(self, *kinds: str) -> Token | None:
        if self._next.kind not in kinds:
            return None
        self._at += 1
        return self._tokens[self._at - 1]

    def _touches_previous(self) -> bool:
        return self._tokens[self._at - 1].end == self._next.start

    def _make(self, op: str, token: Token, *args: Node) -> Node:
        made = node(op, *args, value=token.value if op == "number" else None)
        self.positions.setdefault(made, token.start)
        return made

    def _refuse(self, cause: str, token: Token | None = None) -> NoReturn:
        raise InputError(cause, "", min((token or self._next).start, max(len(self._text) - 1, 0)))

    def _refuse_next(self) -> NoReturn:
        causes = {
            "end": "the formula ends too soon: a value is missing.",
            ",": _DECIMAL_COMMA,
            "=": "a formula has no '='. Type only its right-hand side, or == to compare.",
            "number": "an operator is missing before this number. Write *, ^ or another.",
        }
        self._refuse(causes.get(self._next.kind, f"{self._text[self._next.start : self._next.end]!r} is out of place."))

    @contextmanager
    def _nested(self) -> Iterator[None]:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            self._refuse(f"a formula may be nested {MAX_DEPTH} deep, and this goes deeper.")
        yield
        self._depth -= 1

    def _expression(self) -> Node:
        """With the conditionals `a if test else b` and `test ? a : b`."""
        first = self._logic()
        token = self._take("if", "?")
        if token is None:
            return first
        with self._nested():
            second = self._expression()
            if not self._take("else" if token.kind == "if" else ":"):
                self._refuse("a conditional needs both values: a if x < 1 else b, or x < 1 ? a : b.", token)
            test, chosen = (second, first) if token.kind == "if" else (first, second)
            return self._make("where", token, test, chosen, self._expression())

    def _logic(self) -> Node:
        """`or` binds more loosely than `and`, and both more loosely than comparisons, also when written | and &."""
        start = self._next
        alternatives = [self._comparison()]
        while token := self._take("and", "or", *(() if self._within_bars else ("|",))):
            if token.kind == "|" and self._touches_previous():
                self._take("|")
            if token.kind == "and":
                alternatives[-1] = self._make("and", token, alternatives[-1], self._comparison())
            else:
                alternatives.append(self._comparison())
        return reduce(lambda a, b: self._make("or", start, a, b), alternatives)

    def _comparison(self) -> Node:
        """A chain, 0 < x < 1, holds if each of its links does."""
        if token := self._take("not"):
            with self._nested():
                return self._make("not", token, self._comparison())
        left, chain = self._sum(), None
        while token := self._take(*COMPARISONS, *(("=",) if self._condition else ())):
            right = self._sum()
            link = self._make("==" if token.kind == "=" else token.kind, token, left, right)
            left, chain = right, link if chain is None else self._make("and", token, chain, link)
        return chain or left

    def _sum(self) -> Node:
        total = self._product()
        while token := self._take("+", "-"):
            total = self._make(token.kind, token, total, self._product())
        return total

    def _product(self) -> Node:
        product, last = self._signed(), None
        while (token := self._take("*", "/")) or self._factor_follows():
            if token is None and last is not None and last.kind == "/":
                self._refuse("a product after / is ambiguous: 1/2x may mean (1/2)*x or 1/(2*x). Add brackets.")
            op, last = token.kind if token else "*", token
            product = self._make(op, token or self._next, product, self._signed())
        return product

    def _factor_follows(self) -> bool:
        """Whether a factor comes next with no * before it. A number may not: x2 is more often a lost power."""
        kind = self._next.kind
        if kind != "|":
            return kind in _SYMBOLS or kind in FUNCTIONS or kind in (*_BRACKETS, "frac")
        if self._within_bars:
            return False
        # In 2|x| the bar opens an absolute value; in x < 0 | y < 0 it means "or".
        for at in range(self._at + 1, len(self._tokens)):
            if self._tokens[at].kind in ("|", "=", *COMPARISONS):
                return self._tokens[at].kind == "|" and at > self._at + 1
        return False

    def _signed(self, *, exponent: bool = False) -> Node:
        if token := self._take("+", "-"):
            with self._nested():
                operand = self._signed(exponent=exponent)
            return self._make("neg", token, operand) if token.kind == "-" else operand
        base = self._atom()
        if exponent and self._next.kind == "^" and self._next.end > self._next.start:  # not a superscript
            self._refuse("a^b^c is ambiguous: MATLAB reads (a^b)^c, and most others a^(b^c). Add brackets.")
        token = self._take(*_POWERS)
        if token is None:
            return base
        with self._nested():
            power = self._signed(exponent=True)
        # x^2y is the monomial that it looks like, but e^2x and r^xy may have more in the exponent.
        ends_open = self._tokens[self._at - 1].kind not in _CLOSING.values()
        monomial = power.op == "number" and base.op not in ("number", "e")
        if ends_open and not monomial and self._touches_previous() and self._factor_follows():
            self._refuse("the end of this exponent is ambiguous: e^2x may mean e^(2*x) or (e^2)*x. Add brackets.")
        return self._make("^", token, base, power)

    def _atom(self) -> Node:
        if token := self._take("number", *_SYMBOLS):
            following = [later.kind for later in self._tokens[self._at : self._at + 3]]
            if token.kind in VARIABLES and following in (["(", "number", ")"], ["[", "number", "]"]):
                self._refuse(
                    "this is ambiguous: an index or a factor? Write x, y and z for coordinates, * to multiply."
                )
            return self._make(NAMED + token.name if token.name else token.kind, token)
        with self._nested():
            if token := self._take(*_CLOSING):
                inner, *others = self._bracketed(token)
                if others:
                    self._refuse(_DECIMAL_COMMA, others[0][0])
                return self._make("abs", token, inner[1]) if token.kind == "|" else inner[1]
            if token := self._take("frac"):
                return self._make("/", token, self._braced(), self._braced())
            if token := self._take(*FUNCTIONS, "if"):
                return self._call("where" if token.kind == "if" else token.kind, token)
        self._refuse_next()

    def _braced(self) -> Node:
        if self._next.kind != "{":
            self._refuse(r"\frac needs two parts in braces: \frac{x}{2}.")
        return self._atom()

    def _bracketed(self, opening: Token) -> list[tuple[Token, Node]]:
        """The expressions up to the closing bracket, each with the bracket or comma before it."""
        outer, self._within_bars = self._within_bars, opening.kind == "|"
        items = [(opening, self._expression())]
        while comma := self._take(","):
            items.append((comma, self._expression()))
        self._within_bars = outer
        if not self._take(_CLOSING[opening.kind]):
            if self._next.kind == "end":
                self._refuse(f"this {opening.kind!r} is never closed. Add {_CLOSING[opening.kind]!r}.", opening)
            self._refuse_next()
        return items

    def _call(self, name: str, token: Token) -> Node:
        """sin(x), sin x and sin²(x)."""
        raised = self._take(*_POWERS)
        power = self._atom() if raised and self._next.kind != "-" else None
        if raised and (name not in TRIGONOMETRIC or power is None or power.op != "number"):
            self._refuse(f"a power of {name} is ambiguous here. Write {name}(x)^2, and asin(x) for an inverse.", raised)
        if opening := self._take(*_BRACKETS):
            args = self._arguments(name, token, opening)
        elif FUNCTIONS[name] == 1 and self._next.kind in ("number", "|", "frac", *_SYMBOLS):
            args = [self._bare_argument(name)]
        else:
            self._refuse(f"{name} is a function: write {name}(…).", token)
        call = self._make(name, token, *args)
        return self._make("^", raised, call, power) if raised and power else call

    def _arguments(self, name: str, token: Token, opening: Token) -> list[Node]:
        items, wanted = self._bracketed(opening), FUNCTIONS[name]
        if len(items) > (wanted or 2):
            for comma, _ in items[1:]:
                if self._text[comma.start - 1 : comma.end + 1].replace(",", "").isdigit():
                    self._refuse(f"{_DECIMAL_COMMA} Between two arguments, put a space after it.", comma)
        if len(items) != (wanted or max(len(items), 2)):
            count = {1: "one argument", 2: "two arguments", 3: "a condition and two values", None: "two or more values"}
            self._refuse(f"{name} takes {count[wanted]}, and is given {len(items)}.", token)
        return [item for _, item in items]

    def _bare_argument(self, name: str) -> Node:
        """As in a paper, sin πx cos πy: the argument runs to the next function or sum. That of √ is one factor."""
        argument = self._signed()
        if name == "sqrt" and self._next.kind not in _SYMBOLS:
            return argument
        while self._next.kind in _SYMBOLS and name != "sqrt":
            argument = self._make("*", self._next, argument, self._signed())
        times_other = self._next.kind == "*" and self._tokens[self._at + 1].kind not in FUNCTIONS
        if times_other or self._next.kind in ("/", "frac", *_BRACKETS, *_SYMBOLS):
            self._refuse(f"the end of the argument of {name} is ambiguous. Write {name}(…).")
        return argument
