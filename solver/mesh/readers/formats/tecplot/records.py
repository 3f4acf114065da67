"""The variables and the zones of a Tecplot text: each zone's header, and the numbers after it."""

import re
from dataclasses import dataclass

from solver.mesh.readers.parsing import Numbers
from solver.support import MAX_CELLS, InputError

_QUOTED = r'"(?:[^"\\]|\\.)*"'
_RECORD = re.compile(
    r"(?im)^[ \t]*(title|variables|zone|filetype|text|geometry|customlabels|datasetauxdata|varauxdata)\b"
)
_HEADER = re.compile(r"(?im)^[ \t]*(?:title|variables)\b.*")
_OPTION = re.compile(rf"[\s,]*(?i:auxdata\s+)?([A-Za-z][\w.]*)\s*=\s*({_QUOTED}|\([^)]*\)|[^\s,]+)")
_REPEAT = re.compile(r"(?<!\S)(\d{1,12})\*(\S+)")


@dataclass(frozen=True)
class Zone:
    options: dict[str, str]  # by their names in capitals
    numbers: Numbers

    def word(self, *keys: str, default: str = "") -> str:
        return next((self.options[key] for key in keys if key in self.options), default).upper()

    def count(self, *keys: str, default: str = "0") -> int:
        return Numbers(self.word(*keys, default=default), "the header of a zone").count()

    def variables(self, key: str, count: int) -> dict[int, str]:
        """From a list such as ([1-3,5]=VALUE, [4]): the value, or "", for each variable, counted from 0."""
        text = self.word(key)
        found: dict[int, str] = {}
        if "[" not in text:
            return dict(enumerate(re.findall(r"\w+", text)))
        for listed, value in re.findall(r"\[([^\]]*)\]\s*(?:=\s*(\w+))?", text):
            for first, last in re.findall(r"(\d{1,9})(?:\s*-\s*(\d{1,9}))?", listed):
                found |= dict.fromkeys(range(int(first) - 1, min(int(last or first), count)), value)
        return found


def read_records(text: str) -> tuple[list[str], list[Zone]]:
    pieces = _RECORD.split(_HEADER.sub(_on_own_lines, re.sub(r"(?m)^[ \t]*#.*", "", text)))
    variables: list[str] = []
    zones: list[Zone] = []
    for word, body in zip(pieces[1::2], pieces[2::2], strict=True):
        if word.lower() == "variables":
            names = re.findall(rf"""{_QUOTED}|'[^']*'|[^\s,]+""", body.partition("=")[2])
            variables = [name.strip("\"' ") for name in names]
        elif word.lower() == "zone":
            zones.append(_zone(body, f"zone {len(zones) + 1}"))
    if not zones:
        raise InputError("it has no ZONE, as a Tecplot mesh has. It may be cut short.")
    return variables, zones


def _on_own_lines(line: re.Match[str]) -> str:
    """The title, the variables and the first zone may share a line."""
    starts = rf"(?i)({_QUOTED})|\b(?=variables\s*=|zone[ ,]+\w+\s*=)"
    return re.sub(starts, lambda found: found[1] or "\n", line[0])


def _zone(body: str, what: str) -> Zone:
    options, at = {}, 0
    while found := _OPTION.match(body, at):
        options[found[1].upper()], at = found[2].strip('"').strip(), found.end()
    data = body[at:].replace(",", " ")
    if "*" in data:
        if sum(int(found[1]) for found in _REPEAT.finditer(data)) > MAX_CELLS + len(data):
            raise InputError(f"{what} repeats its values more often than a mesh can hold.")
        data = _REPEAT.sub(lambda found: f"{found[2]} " * int(found[1]), data)
    return Zone(options, Numbers(data, what))
