"""Any text as LaTeX that pdflatex prints with no package, whatever the document's encoding."""

import re
import unicodedata


def _paired(characters: str, commands: str) -> dict[str, str]:
    return dict(zip(characters, commands.split(), strict=True))


_MATH = _paired(
    "αβγδεϵζηθϑικλμνξπρϱσςτυφϕχψωΓΔΘΛΞΠΣΥΦΨΩ",
    "alpha beta gamma delta varepsilon epsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi rho varrho sigma "
    "varsigma tau upsilon varphi phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega",
) | _paired(
    "·⋅×÷±∓≤≥≠≈≡∼∝≪≫‖∫∮∑∇∆∂√∞∈∉⊂⊆∪∩∅∖→←↔↑↓⊥∥ℓ⟨⟩¬",
    "cdot cdot times div pm mp leq geq neq approx equiv sim propto ll gg | int oint sum nabla Delta partial surd infty "
    "in notin subset subseteq cup cap emptyset setminus rightarrow leftarrow leftrightarrow uparrow downarrow perp "
    "parallel ell langle rangle neg",
)
_WORDS = _paired(
    "\\~^<>|•…ßæÆœŒøØłŁı§¶£©¡¿†",
    "textbackslash textasciitilde textasciicircum textless textgreater textbar textbullet ldots ss ae AE oe OE o O l L "
    "i S P pounds copyright textexclamdown textquestiondown dag",
)
_ESCAPES = {
    **{character: "\\" + character for character in "&%$#_{}"},
    **{character: f"$\\{command}$" for character, command in _MATH.items()},
    **{character: f"\\{command}{{}}" for character, command in _WORDS.items()},
    **_paired("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "A B E Z H I K M N O P T X o"),
    # After the \\ that ends a row, [ and * would be taken for its options.
    **_paired("[]*−–—‘’“”°′⁄²³", r"{[} {]} {*} $-$ -- --- {`} {'} {``} {''} $^\circ$ $'$ / $^2$ $^3$"),
    # Some languages make " a command.
    '"': r"\texttt{\char34}",
    "`": r"\`{}",
}
_ACCENTS = _paired(
    "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327", "` ' ^ ~ = u . \" r H v d c"
)


def escape(text: str) -> str:
    """A character that LaTeX's standard fonts lack is printed as its code, such as [U+58C1]."""
    pieces = re.split(r"(?<=-)(?=-)|(?<=')(?=')", unicodedata.normalize("NFC", text))  # these pairs are ligatures
    return "{}".join("".join(map(_character, piece)) for piece in pieces)


def _character(character: str) -> str:
    if character in _ESCAPES:
        return _ESCAPES[character]
    if character.isspace() or unicodedata.category(character) in ("Cc", "Cf"):
        return " " * character.isspace()
    if character.isascii():
        return character
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        dotless = base == "i" and _ACCENTS[marks[0]] not in "cd"
        return "\\" + _ACCENTS[marks[0]] + (r"{\i}" if dotless else f"{{{base}}}")
    if (plain := unicodedata.normalize("NFKC", character)) != character:
        command = {"<sub>": r"\textsubscript", "<super>": r"\textsuperscript"}.get(
            unicodedata.decomposition(character).partition(" ")[0]
        )
        return f"{command}{{{escape(plain)}}}" if command else escape(plain)
    return f"{{[}}U+{ord(character):04X}{{]}}"
