"""A case as a TOML file."""

import os
import re
import tomllib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import fields, is_dataclass, replace
from pathlib import Path
from typing import Any

import tomli_w

from edg_gui.model.atomic import write_text
from edg_gui.model.board_file import Dotted, pane_table, with_pane_files
from edg_gui.model.case import Case
from edg_gui.model.schema import CASE, FORMAT, HOMES, USUAL_PENALTY
from edg_gui.model.values import whole
from solver.support import InputError, read_text

MAX_CASE_BYTES = 4 * 2**20

_LINE_LENGTH = 100


@contextmanager
def in_file(name: str) -> Iterator[None]:
    """Put the file's `name` in front of any `InputError` that does not start with it."""
    try:
        yield
    except InputError as error:
        named = error.cause if error.cause.startswith(f"{name}:") else f"{name}: {error}"
        raise InputError(named, position=error.position) from error


def load_case(path: Path | str) -> Case:
    path = Path(path)
    return from_toml(read_text(path, MAX_CASE_BYTES), path.parent, path.name)


def save_case(case: Case, path: Path | str) -> None:
    write_text(path, to_toml(case, Path(path).parent, private=False))


def from_toml(text: str, folder: Path, name: str = "case") -> Case:
    """The case in `text`, whose file names are relative to `folder`. Messages start with `name`."""
    with in_file(name):
        document = _parsed(text)
        _check_format(document)
        try:
            case = CASE(document, "")
        except InputError as error:
            key = error.key.rpartition(".")[2].lower()
            if error.cause.startswith("unknown key") and key in HOMES and not error.key.startswith("board.pane"):
                raise InputError(f"unknown key here. It belongs under {HOMES[key]}.", error.key) from None
            raise
        return _with_files(case, lambda file: _absolute(file, folder))


def to_toml(case: Case, folder: Path, *, private: bool = True) -> str:
    """The text of a case file in `folder`, without the keys that have their default.

    A file on another drive has no relative path. It gets its bare name if `private`, else its absolute path.
    """
    case = _with_files(case, lambda file: _relative(file, folder, private))
    return "\n".join(_lines(as_document(case), "")) + "\n"


def as_document(case: Case) -> dict[str, Any]:
    """The case as the tables of its file."""
    document = {"format": FORMAT, **{field.name: _plain(getattr(case, field.name)) for field in fields(case)}}
    document = {"format": FORMAT, "parameters": dict(document["problem"].pop("parameters", {})), **document}
    document["slider"] = document["slider"] or None
    if case.board.pane:
        document["board"]["pane"] = [pane_table(pane) for pane in case.board.pane]
    if case.mesh.file is None:
        document["mesh"] = {"kind": case.mesh.kind, "n": case.mesh.n, **document["mesh"]}
    # Any key at all tells a problem with no data from the paper's.
    document["problem"] = document["problem"] or {"boundary": []}
    for section, method in zip(("method", "compare"), case.methods, strict=False):
        document[section] = {"name": method.name, "k": method.k, **document[section]}
    if case.compare and case.method.penalty:
        document["compare"].setdefault("penalty", USUAL_PENALTY)
    if case.compare and case.method.penalty_factor != 1:
        document["compare"].setdefault("penalty_factor", 1.0)
    return document


def _parsed(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        if "\xa0" in text:  # text copied from a web page or a PDF has no-break spaces, which nobody can see
            return _parsed(text.replace("\xa0", " "))
        place = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1].strip() if place else text.strip().rpartition("\n")[2]
        if "\\" in line:
            advice = " Put text with backslashes in single quotes."
        else:
            advice = ' Text and formulas need straight quotes ("1 + x"), and numbers a decimal point.'
        cause = "its lists are nested too deeply" if isinstance(error, RecursionError) else f"{error} in {line[:60]!r}"
        raise InputError(f"not valid TOML: {cause}.{advice if 'overwrite' not in cause else ''}") from None


def _check_format(document: dict[str, Any]) -> None:
    """Before any other key is read: those of a newer format may be unknown here."""
    given = [value for key, value in document.items() if key.lower() == "format"]
    if not given:
        raise InputError(f"is missing. A case file starts with the line: format = {FORMAT}", "format")
    if whole(1)(given[0], "format") > FORMAT:
        cause = f"this file has format {given[0]}, which is newer than this program's {FORMAT}. Update EDG Explorer."
        raise InputError(cause, "format")


def _with_files(case: Case, change: Callable[[str], str]) -> Case:
    mesh = replace(case.mesh, file=change(case.mesh.file)) if case.mesh.file is not None else case.mesh
    study = replace(case.study, files=tuple(map(change, case.study.files)))
    return replace(case, mesh=mesh, study=study, board=with_pane_files(case.board, change))


def _absolute(file: str, folder: Path) -> str:
    if not file.strip() or "\0" in file:
        raise InputError(f"{file!r} is not the name of a file.", "mesh.file")
    # A case written on Windows may have backslashes.
    name = file if os.path.exists(folder / file) else file.replace("\\", "/")  # noqa: PTH110 - it never raises
    return str(_real(Path.home() / name[2:] if name.startswith("~/") else folder / name))


def _relative(file: str, folder: Path, private: bool) -> str:
    try:
        name = Path(os.path.relpath(_real(Path(file)), os.path.realpath(folder))).as_posix()
    except ValueError:
        return Path(file).name if private else file
    return f"./{name}" if name.startswith("~/") else name


def _real(path: Path) -> Path:
    """With links among its folders followed, so that ".." means the same to the system and to `relpath`."""
    return Path(os.path.realpath(path.parent), path.name)


def _plain(value: Any) -> Any:
    """Dataclasses as dictionaries without their defaults and what a solve filled in, and sequences as lists."""
    if is_dataclass(value):
        given = ((field, getattr(value, field.name)) for field in fields(value) if field.compare)
        plain = {field.name: _plain(each) for field, each in given if each != field.default}
        return {key: each for key, each in plain.items() if each != {}}
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    return value.item() if hasattr(value, "item") else value  # a camera may bring numpy's numbers


def _lines(table: dict[str, Any], prefix: str) -> Iterator[str]:
    """Laid out as a person would: tomli_w alone gives each coordinate of a point a line of its own."""
    below: list[tuple[str, str, dict[str, Any]]] = []
    for key, value in table.items():
        if isinstance(value, dict):
            below += [(f"[{prefix}{key}]", key, value)] if value else []
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            below += [(f"[[{prefix}{key}]]", key, item) for item in value]
        elif isinstance(value, list) and len(_inline(value)) > _LINE_LENGTH:
            yield from (f"{key} = [", *(f"    {_inline(item)}," for item in value), "]")
        elif value is not None:
            yield f"{_key(key)} = {_inline(value)}"
    for header, key, inner in below:
        yield from ("", header, *_lines(inner, f"{prefix}{key}."))


def _key(key: str) -> str:
    return key if isinstance(key, Dotted) else tomli_w.dumps({key: 0}).removesuffix(" = 0\n")


def _inline(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    return tomli_w.dumps({"v": value}).removeprefix("v = ").removesuffix("\n")
