"""The names that a formula may use, and their spellings in papers, LaTeX, MATLAB and NumPy."""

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
