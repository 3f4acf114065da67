"""Labels from text that a user typed, and from several labels."""

from collections.abc import Iterable
from html import escape

from edg_gui.scene.scene import Label


def typed_label(text: str, math: bool = False) -> Label:
    """`text` as it stands or, with `math`, with what is between dollar signs typeset."""
    line = "".join(letter if letter.isprintable() else " " for letter in text).strip()
    return Label(line, line if math else line.replace("$", r"\$"), escape(line))


def joined(labels: Iterable[Label]) -> Label:
    parts = [label for label in labels if label.plain]
    return Label(*(", ".join(getattr(part, form) for part in parts) for form in ("plain", "math", "html")))
