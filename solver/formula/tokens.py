"""From the text of a formula to its numbers, names and signs, each in one spelling."""

import difflib
import math
import re
import unicodedata
from collections.abc import Collection, Iterator
from typing import NamedTuple

from solver.formula.names import NAME, objection, spelled
from solver.formula.vocabulary import (
    FUNCTIONS,
    JOINED,
    SIGN_SPELLINGS,
    SYMBOLS,
    VARIABLES,
    WORD_SPELLINGS,
    any_of,
    is_single,
)
from solver.support import InputError

MAX_LENGTH = 20_000


class Token(NamedTuple):
    """`kind` is "number", "name" (a user's), "end", or the standard spelling of a word or sign.

    `start` and `end` index the text.
    """

    kind: str
    start: int
    end: int
    value: float = 0.0
    name: str = ""


_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ˣʸᶻᐟ", "0123456789+-()xyz/"
_FRACTIONS = "½⅓⅔¼¾"
_SUBSCRIPTS = "₁₂₃"
_TOKEN = re.compile(
    rf"""(?P<blank>\s+|\$|\\(?:left|right|bigg?[lr]?|quad)(?![a-z])|\\[,;:!\s]|\.\.\.(?=\s*\n)|[;.][\s$]*\Z)
    |(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+−]?[0-9]+)?)
    |(?P<fraction>[{_FRACTIONS}])
    |(?P<raised>[{_RAISED}]+)
    |(?P<indexed>x(?:\[[012]\]|[{_SUBSCRIPTS}]|_\{{[123]\}}))
    |(?:(?:np|numpy|math|sp|sympy|ufl)\.(?=[a-z])|\\)?(?P<word>{NAME})
    |(?P<sign>{any_of(list(SIGN_SPELLINGS))})""",
    re.VERBOSE,
)
# "u =", "u(x, y) =", "@(x, y)" and "lambda x, y:" come along when a definition is pasted.
_ARGUMENTS = r"x(?:\s*,\s*y(?:\s*,\s*z)?)?|r\s*,\s*(?:θ|\\?theta)"
_DEFINITION = re.compile(
    rf"[\s$]*(?:(?!(?:[xyzrθ]|theta)\b)\w+\s*(?:\(\s*(?:{_ARGUMENTS})\s*\)\s*)?:?=(?!=)\s*)?"
    rf"(?:@\s*\(\s*(?:{_ARGUMENTS})\s*\)|lambda\s+(?:{_ARGUMENTS})\s*:)?"
)


def tokenize(text: str, *, skip_definition: bool, known: Collection[str] = ()) -> list[Token]:
    """The tokens of `text`, the last of kind "end". It may use the `known` names."""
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
        tokens.extend(_tokens_of(match, text, known))
        at = match.end()
    _check_one_radius(tokens, text)
    return [*tokens, Token("end", len(text), len(text))]


def names_in(text: str) -> list[str]:
    """The words of `text` that are not of the vocabulary, and so could be a user's names."""
    plain = "".join(map(_plain, text[:MAX_LENGTH]))
    definition = _DEFINITION.match(plain)
    matches = _TOKEN.finditer(plain, definition.end() if definition else 0)
    words = (text[slice(*match.span("word"))] for match in matches if match["word"])
    return list(dict.fromkeys(spelled(word) for word in words if not objection(word)))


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


def _tokens_of(match: re.Match[str], text: str, known: Collection[str]) -> Iterator[Token]:
    start, end = match.span()
    found = match[match.lastgroup or 0]
    match match.lastgroup:
        case "number":
            value = float(found.replace("−", "-"))
            if math.isinf(value):
                raise InputError("this number is too large: the limit is about 1e308.", "", start)
            word = re.match(r"\w*", text[end : end + 80])
            named = word is not None and spelled(word[0]) in known
            if not named and re.match(r"e(?!xp|rf|\s*(?:\^|\*\*)|[" + _RAISED + "])", match.string[end : end + 8]):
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
            yield from _words(match, text, known)
        case "sign":
            yield Token(SIGN_SPELLINGS[found], start, end)


def _words(match: re.Match[str], text: str, known: Collection[str]) -> Iterator[Token]:
    start, end = match.span("word")
    word = WORD_SPELLINGS.get(match["word"], match["word"])
    if (name := spelled(text[start:end])) in known:
        yield Token("name", match.start(), end, name=name)
        return
    if is_single(word):
        yield Token(word, match.start(), end)
        return
    pieces = list(JOINED.finditer(word))
    # A final e is Euler's number only in "xe^y"; elsewhere it is more likely a slip.
    stray_e = word.endswith("e") and not match.string.startswith(("^", *_RAISED), end)
    if "".join(piece[0] for piece in pieces) != word or stray_e:
        raise InputError(_unknown(text[start:end][:40], known), "", start)
    yield from (Token(piece[0], start + piece.start(), start + piece.end()) for piece in pieces)


def _unknown(name: str, known: Collection[str]) -> str:
    word = name.lower()
    if re.fullmatch(r"[xyzr][0-9]\w*", word):
        return f"{name!r} is ambiguous. Write {word[0]}^{word[1]} or {word[1]}*{word[0]}, or make it a parameter."
    alike = [each for each in known if each.lower() == spelled(word)]
    if nearest := alike or difflib.get_close_matches(name, known, 1, 0.75):
        return f"unknown name {name!r}. Did you mean {nearest[0]!r}?"
    if len(word) > 1 and (nearest := difflib.get_close_matches(word, [*SYMBOLS, *FUNCTIONS], 1, 0.65)):
        return f"unknown name {name!r}. Did you mean {nearest[0]!r}? If not, make it a parameter."
    listed = ", ".join([*VARIABLES, "pi", "e", *list(known)[:12]])
    return f"unknown name {name!r}. A formula knows {listed}; make any other number a parameter."


def _check_one_radius(tokens: list[Token], text: str) -> None:
    radii = [token.start for token in tokens if token.kind == "r"]
    capitals = [at for at in radii if text[at].isupper()]
    if 0 < len(capitals) < len(radii):
        cause = "R and r both mean the distance from the origin. If R is a constant, type its value, or name it R_0."
        raise InputError(cause, "", capitals[0])
