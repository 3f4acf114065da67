"""From the text of a formula to its numbers, names and signs, each in one spelling."""

import math
import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from solver.formula.vocabulary import FUNCTIONS, KEYWORDS, SIGN_SPELLINGS, SYMBOLS, VARIABLES, WORD_SPELLINGS
from solver.support import InputError, unknown

MAX_LENGTH = 20_000


class Token(NamedTuple):
    """`kind` is "number", "end", or the standard spelling of a name or sign; `start` and `end` index the text."""

    kind: str
    start: int
    end: int
    value: float = 0.0


def _any_of(words: list[str]) -> str:
    return "|".join(map(re.escape, sorted(words, key=len, reverse=True)))


_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ˣʸᶻᐟ", "0123456789+-()xyz/"
_FRACTIONS = "½⅓⅔¼¾"
_SUBSCRIPTS = "₁₂₃"
_TOKEN = re.compile(
    rf"""(?P<blank>\s+|\$|\\(?:left|right|bigg?[lr]?|quad)(?![a-z])|\\[,;:!\s]|\.\.\.(?=\s*\n)|[;.][\s$]*\Z)
    |(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+−]?[0-9]+)?)
    |(?P<fraction>[{_FRACTIONS}])
    |(?P<raised>[{_RAISED}]+)
    |(?P<indexed>x(?:\[[012]\]|[{_SUBSCRIPTS}]|_\{{[123]\}}))
    |(?:(?:np|numpy|math|sp|sympy|ufl)\.(?=[a-z])|\\)?(?P<word>[a-z_][a-z0-9_]*|[πθ])
    |(?P<sign>{_any_of(list(SIGN_SPELLINGS))})""",
    re.VERBOSE,
)
# "u =", "u(x, y) =", "@(x, y)" and "lambda x, y:" come along when a definition is pasted.
_ARGUMENTS = r"x(?:\s*,\s*y(?:\s*,\s*z)?)?|r\s*,\s*(?:θ|\\?theta)"
_DEFINITION = re.compile(
    rf"[\s$]*(?:(?!(?:[xyzrθ]|theta)\b)\w+\s*(?:\(\s*(?:{_ARGUMENTS})\s*\)\s*)?:?=(?!=)\s*)?"
    rf"(?:@\s*\(\s*(?:{_ARGUMENTS})\s*\)|lambda\s+(?:{_ARGUMENTS})\s*:)?"
)
# Names that may be run together, as in "pix" or "xsiny".
_JOINED = re.compile(_any_of([*VARIABLES, "pi", *FUNCTIONS]) + r"|e\Z")


def tokenize(text: str, *, skip_definition: bool) -> list[Token]:
    """The tokens of `text`, the last of kind "end"."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"a formula may have {MAX_LENGTH:,} characters, and this has {len(text):,}.", "", MAX_LENGTH)
    plain = "".join(map(_plain, text))
    definition = _DEFINITION.match(plain) if skip_definition else None
    at = definition.end() if definition else 0
    tokens: list[Token] = []
    while at < len(plain):
        match = _TOKEN.match(plain, at)
        if match is None:
            raise InputError(f"{text[at]!r} has no meaning in a formula.", "", at)
        tokens.extend(_tokens_of(match, text))
        at = match.end()
    _check_one_radius(tokens, text)
    return [*tokens, Token("end", len(text), len(text))]


def _plain(character: str) -> str:
    """One character for one, so that positions hold: lower case, no italics, and invisible marks as spaces."""
    if character in _RAISED + _FRACTIONS + _SUBSCRIPTS or character in SIGN_SPELLINGS:
        return character
    category = unicodedata.category(character)
    if category == "Cf":
        return " "
    plain = unicodedata.normalize("NFKC", character).lower()
    # Any other raised or lowered character would lose its meaning on the line.
    shifted = unicodedata.decomposition(character).startswith(("<super>", "<sub>", "<circle>"))
    return plain if len(plain) == 1 and not shifted else character


def _tokens_of(match: re.Match[str], text: str) -> Iterator[Token]:
    start, end = match.span()
    found = match[match.lastgroup or 0]
    match match.lastgroup:
        case "number":
            value = float(found.replace("−", "-"))
            if math.isinf(value):
                raise InputError("this number is too large: the limit is about 1e308.", "", start)
            if re.match(r"e(?!xp|rf|\s*(?:\^|\*\*)|[" + _RAISED + "])", match.string[end : end + 8]):
                raise InputError(f"{found}e lacks its exponent. Write {found}e-3, or {found}*e for Euler's e.", "", end)
            yield Token("number", start, end, value)
        case "fraction":
            yield Token("number", start, end, unicodedata.numeric(found))
        case "raised":
            lowered = tokenize(found.translate(str.maketrans(_RAISED, _LOWERED)), skip_definition=False)[:-1]
            yield from (Token("^", start, start), Token("{", start, start))
            yield from (token._replace(start=start + token.start, end=start + token.end) for token in lowered)
            yield Token("}", end - 1, end)
        case "indexed":
            index = int(found[2]) if found[1] == "[" else int(unicodedata.digit(found.rstrip("}")[-1])) - 1
            yield Token(VARIABLES[index], start, end)
        case "word":
            yield from _words(match, text)
        case "sign":
            yield Token(SIGN_SPELLINGS[found], start, end)


def _words(match: re.Match[str], text: str) -> Iterator[Token]:
    start, end = match.span("word")
    word = WORD_SPELLINGS.get(match["word"], match["word"])
    if word in SYMBOLS or word in FUNCTIONS or word in KEYWORDS or word in SIGN_SPELLINGS:
        yield Token(word, match.start(), end)
        return
    pieces = list(_JOINED.finditer(word))
    # A final e is Euler's number only in "xe^y"; elsewhere it is more likely a slip.
    stray_e = word.endswith("e") and not match.string.startswith(("^", *_RAISED), end)
    if "".join(piece[0] for piece in pieces) != word or stray_e:
        if re.fullmatch(r"[xyzr][0-9]\w*", word):
            cause = f"{text[start:end]!r} is ambiguous. Write {word[0]}^{word[1]} or {word[1]}*{word[0]}."
        elif len(word) == 1:
            cause = f"unknown name {text[start:end]!r}. A formula knows x, y, z, r, theta, pi and e; type other values."
        else:
            cause = unknown("name", text[start:end][:40], [*SYMBOLS, *FUNCTIONS])
        raise InputError(cause, "", start)
    yield from (Token(piece[0], start + piece.start(), start + piece.end()) for piece in pieces)


def _check_one_radius(tokens: list[Token], text: str) -> None:
    radii = [token.start for token in tokens if token.kind == "r"]
    capitals = [at for at in radii if text[at].isupper()]
    if 0 < len(capitals) < len(radii):
        cause = "R and r both mean the distance from the origin. If R is a constant, type its value."
        raise InputError(cause, "", capitals[0])
