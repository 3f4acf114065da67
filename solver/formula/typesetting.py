"""Expressions as LaTeX, within the part of it that matplotlib's mathtext knows."""

import re
from typing import NamedTuple

from solver.formula.names import NAMED
from solver.formula.nodes import COMPARISONS, Node, bottom_up
from solver.formula.vocabulary import GREEK

# mathtext is slow on long input and runs out of stack on deep input, so what goes beyond these is shown as dots.
_MAX_LENGTH, _MAX_NESTING = 2000, 6

_OR, _AND, _COMPARISON, _SUM, _PRODUCT, _FRACTION, _POWER, _ATOM = range(8)
_SYMBOLS = {"pi": r"\pi", "theta": r"\theta", "true": r"\mathrm{true}", "false": r"\mathrm{false}"}
# TeX has no commands for the Greek letters that look like Latin ones.
_LETTERS = {name: f"{{\\{name}}}" for letter, name in GREEK.items() if letter not in "ΑΒΕΖΗΙΚΜΝΟΡΤΧο"}
_LETTERS["eps"] = r"{\varepsilon}"
_NAMES = {
    "asin": r"\arcsin", "acos": r"\arccos", "atan": r"\arctan", "log": r"\ln", "log10": r"\log_{10}",
    "log2": r"\log_{2}", "polar_angle": r"\mathrm{angle}",
}  # fmt: skip
_ENCLOSING = {
    "sqrt": (r"\sqrt{", "}"), "cbrt": (r"\sqrt[3]{", "}"), "abs": (r"\left|", r"\right|"),
    "floor": (r"\lfloor ", r"\rfloor"), "ceil": (r"\lceil ", r"\rceil"),
}  # fmt: skip
_INFIX = {
    "or": (r"\ \mathrm{or}\ ", _OR), "and": (r"\ \mathrm{and}\ ", _AND), "+": (" + ", _SUM), "-": (" - ", _SUM),
    "<": (" < ", _COMPARISON), "<=": (r" \leq ", _COMPARISON), ">": (" > ", _COMPARISON),
    ">=": (r" \geq ", _COMPARISON), "==": (" = ", _COMPARISON), "!=": (r" \neq ", _COMPARISON),
}  # fmt: skip


class _Piece(NamedTuple):
    text: str
    binding: int = _ATOM
    nesting: int = 0


_DOTS = _Piece(r"\ldots")


def typeset(expression: Node) -> str:
    """`expression` as LaTeX, without dollar signs."""
    parts = bottom_up([expression])
    depths = {expression: 0}
    for part in reversed(parts):
        for i, arg in enumerate(part.args):
            chained = i == 0 and ((part.op in _INFIX and arg.op in _INFIX) or part.op == arg.op == "*")
            depths[arg] = max(depths.get(arg, 0), depths[part] + (not chained))
    deepest = max(depths.values())
    while True:
        pieces: dict[Node, _Piece] = {}
        for part in parts:
            shown = depths[part] <= deepest or not part.args
            pieces[part] = _shortened(_piece(part, [pieces[arg] for arg in part.args])) if shown else _DOTS
        if pieces[expression].nesting <= _MAX_NESTING or deepest == 0:
            return pieces[expression].text
        deepest = deepest * 3 // 4


def _shortened(piece: _Piece) -> _Piece:
    return piece if len(piece.text) <= _MAX_LENGTH else _DOTS


def _piece(part: Node, args: list[_Piece]) -> _Piece:
    if part.value is not None:
        return _number(part.value)
    if part.op.startswith(NAMED):
        return _Piece(_name(part.op.removeprefix(NAMED)))
    if not args:
        return _Piece(_SYMBOLS.get(part.op, part.op))
    if part.op in _INFIX:
        sign, binding = _INFIX[part.op]
        left = _bound(args[0], binding + (part.op in COMPARISONS))
        return _join(binding, left, sign, _operand(args[1], binding + (part.op not in ("and", "or"))))
    if part.op in _ENCLOSING:
        return _enclose(_ENCLOSING[part.op][0], args[0], _ENCLOSING[part.op][1])
    match part.op:
        case "neg":
            return _join(_PRODUCT, "-", _operand(args[0], _PRODUCT))
        case "not":
            return _join(_COMPARISON, r"\mathrm{not}\ ", _bound(args[0], _ATOM))
        case "*":
            right = _operand(args[1], _PRODUCT)
            dot = right.text[0].isdigit() or right.text.startswith(r"\frac")
            return _join(_PRODUCT, _bound(args[0], _PRODUCT), r" \cdot " if dot else r"\,", right)
        case "/":
            return _join(_FRACTION, _enclose(r"\frac{", args[0], "}"), _enclose("{", args[1], "}"))
        case "^" | "pow":
            return _join(_POWER, _bound(args[0], _ATOM), _enclose("^{", args[1], "}"))
        case "where":
            cases = _join(_OR, args[1], r"\ \mathrm{if}\ ", args[0], r",\ \mathrm{else}\ ", args[2])
            return _bound(cases, _ATOM)
    listed = _join(_OR, *[item for arg in args for item in (r",\,", arg)][1:])
    return _join(_ATOM, _NAMES.get(part.op, rf"\mathrm{{{part.op}}}"), _bound(listed, _ATOM))


def _name(name: str) -> str:
    """k_in and k1 with a subscript, kappa and eps as Greek letters, and other words upright."""
    parts = re.fullmatch(r"([A-Za-z]+)(?:_([A-Za-z0-9]+)|([0-9]+))", name)
    if parts:
        return f"{_name(parts[1])}_{{{_name(parts[2] or parts[3])}}}"
    if name in _LETTERS:
        return _LETTERS[name]
    plain = re.sub(r"[^A-Za-z0-9]", r"\\_", name)
    return plain if len(plain) == 1 or plain.isdigit() else rf"\mathrm{{{plain}}}"


def _number(value: float) -> _Piece:
    plain = f"{value:.15g}"
    digits, _, exponent = (f"{value:.14e}" if plain.endswith("00000") else plain).partition("e")
    digits = digits.rstrip("0").rstrip(".") if "." in digits else digits
    if not exponent:
        return _Piece(digits, _PRODUCT if value < 0 else _ATOM)
    return _Piece(("" if digits == "1" else rf"{digits} \cdot ") + f"10^{{{int(exponent)}}}", _PRODUCT, 1)


def _join(binding: int, *items: _Piece | str) -> _Piece:
    pieces = [_Piece(item) if isinstance(item, str) else item for item in items]
    return _Piece("".join(piece.text for piece in pieces), binding, max(piece.nesting for piece in pieces))


def _enclose(opening: str, piece: _Piece, closing: str) -> _Piece:
    return _Piece(opening + piece.text + closing, _ATOM, piece.nesting + 1)


def _bound(piece: _Piece, binding: int) -> _Piece:
    """`piece`, in brackets unless it binds at least as tightly as `binding`."""
    if piece.binding >= binding:
        return piece
    # Plain brackets do not nest in mathtext's grammar, and are tall enough for anything but a fraction.
    return _enclose(r"\left(", piece, r"\right)") if r"\frac" in piece.text else _join(_ATOM, "(", piece, ")")


def _operand(piece: _Piece, binding: int) -> _Piece:
    """Likewise after an arithmetic sign, where a minus needs brackets too."""
    negative = piece.text.startswith("-") and binding >= _PRODUCT
    return _bound(piece._replace(binding=_OR) if negative else piece, binding)
