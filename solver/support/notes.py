"""Notes on a result that know their way out."""

from typing import Self


class Note(str):
    """The text of a note. Its `remedy` names the edit that mends the cause: "material" (that penalty) or "fit"."""

    remedy: str | None

    def __new__(cls, text: str, remedy: str | None = None) -> Self:
        note = super().__new__(cls, text)
        note.remedy = remedy
        return note


class Remark(str):
    """A note that gives no reason to doubt anything, as when clockwise cells have been turned round."""


def remedy(note: str) -> str | None:
    return note.remedy if isinstance(note, Note) else None
