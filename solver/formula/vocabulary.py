"""The names that a formula may use, and their spellings in papers, LaTeX, MATLAB and NumPy."""

import re
import unicodedata

VARIABLES = ("x", "y", "z", "r", "theta")
SYMBOLS = (*VARIABLES, "pi", "e", "true", "false")

TRIGONOMETRIC = ("sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech", "csch")
_OF_ONE = (
    *TRIGONOMETRIC, "asin", "acos", "atan", "asinh", "acosh", "atanh", "exp", "log", "log10", "log2", "sqrt", "cbrt",
    "erf", "abs", "sign", "floor", "ceil", "heaviside",
)  # fmt: skip

# Name → number of arguments; None for two or more.
FUNCTIONS: dict[str, int | None] = {
    **dict.fromkeys(_OF_ONE, 1),
    **dict.fromkeys(("atan2", "pow", "mod", "hypot"), 2),
    **dict.fromkeys(("min", "max"), None),
    "where": 3,
}

KEYWORDS = ("and", "or", "not", "if", "else", "frac")

WORD_SPELLINGS = {
    "π": "pi", "m_pi": "pi", "θ": "theta", "vartheta": "theta", "x_1": "x", "x_2": "y", "x_3": "z",
    "arcsin": "asin", "arccos": "acos", "arctan": "atan", "arctan2": "atan2", "arcsinh": "asinh", "arccosh": "acosh",
    "arctanh": "atanh", "ln": "log", "fabs": "abs", "absolute": "abs", "sgn": "sign", "power": "pow",
    "minimum": "min", "maximum": "max", "fmin": "min", "fmax": "max", "ifelse": "where", "conditional": "where",
    "dfrac": "frac", "tfrac": "frac", "cdot": "*", "times": "*",
    "le": "<=", "leq": "<=", "ge": ">=", "geq": ">=", "ne": "!=", "neq": "!=",
}  # fmt: skip

SIGN_SPELLINGS = {
    ".*": "*", "./": "/", ".^": "^", "·": "*", "⋅": "*", "∙": "*", "×": "*", "∗": "*", "÷": "/", "∕": "/", "⁄": "/",
    "−": "-", "–": "-", "—": "-", "‐": "-", "‑": "-", "ˆ": "^", "√": "sqrt",
    "≤": "<=", "⩽": "<=", "≥": ">=", "⩾": ">=", "≠": "!=", "~=": "!=",
    "&&": "and", "&": "and", "∧": "and", "∨": "or", "!": "not", "~": "not", "¬": "not", "∣": "|",
    **{sign: sign for sign in ("**", "<=", ">=", "==", "!=", *"+-*/^<>=()[]{},?:|")},
}  # fmt: skip

_GREEK = {letter: unicodedata.name(letter).split()[-1].lower() for letter in "αβγδεζηθικμνξοπρστυφχψω"} | {
    "λ": "lambda"
}
GREEK = _GREEK | {letter.upper(): name.title() for letter, name in _GREEK.items()}


def any_of(words: list[str]) -> str:
    return "|".join(map(re.escape, sorted(words, key=len, reverse=True)))


# Names that may be run together, as in "pix" or "xsiny".
JOINED = re.compile(any_of([*VARIABLES, "pi", *FUNCTIONS]) + r"|e\Z")


def is_single(word: str) -> bool:
    """Whether `word`, in lower case, is one name or sign of the vocabulary."""
    word = WORD_SPELLINGS.get(word, word)
    return word in SYMBOLS or word in FUNCTIONS or word in KEYWORDS or word in SIGN_SPELLINGS


def is_word(word: str) -> bool:
    """Whether it is that, or several names run together."""
    return is_single(word) or "".join(JOINED.findall(word)) == word
