"""Notes on a result that know their way out."""

from typing import Self


class Note(str):
    """The text of a note. Its `remedy` names the edit that mends the cause: "material" (that penalty) or "fit"."""

    remedy: str | None

    def __new__(cls, text: str, remedy: str | None = None) -> Self:
        note = super().__new__(cls, text)
        note.remedy = remedy
        return note


def remedy(note: str) -> str | None:
    return note.remedy if isinstance(note, Note) else None
