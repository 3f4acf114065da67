"""The `[board]` of a case file."""

import json
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from edg_gui.model.board import MAX_PANES, PLOTS, Board, BoardPane
from edg_gui.model.values import Reader, Section, choice, flag, folded, listed, refusal, text, whole
from solver.support import InputError, unknown

OF_THE_WHOLE = ("format", "figure", "movie", "board", "slider")
"""The parts of a case that no pane can change."""

_OWN: dict[str, Reader] = {"title": text, "plot": choice("plot", PLOTS), "unset": listed(text)}


class Dotted(str):
    """A key of several parts, as it stands in a file."""


def board_reader(sections: Mapping[str, Reader]) -> Reader:
    """Reads a board whose panes change these `sections` of a case."""
    changeable = {name: reader for name, reader in sections.items() if name not in OF_THE_WHOLE}

    def panes(value: Any, key: str) -> tuple[BoardPane, ...]:
        tables = value if isinstance(value, list) else [value]
        if len(tables) > MAX_PANES:
            raise InputError(f"a board has at most {MAX_PANES} panes, not {len(tables)}. Make two figures.", key)
        return tuple(_pane(table, f"{key}[{number}]", changeable) for number, table in enumerate(tables, 1))

    titles = dict.fromkeys(("row_titles", "column_titles"), listed(text))
    return Section(Board, {"columns": whole(1, MAX_PANES), "headings": flag, **titles, "pane": panes})


def pane_table(pane: BoardPane) -> dict[str, Any]:
    """The pane under keys that are ready to be written. TOML has no null, so what is taken away is listed."""
    unset = [key for key, value in pane.changes.items() if value is None]
    own = {"title": pane.title, "plot": pane.plot, "unset": unset or None}
    changes = {_written(key): value for key, value in pane.changes.items()}
    return {key: value for key, value in (own | changes).items() if value is not None}


def with_pane_files(board: Board, change: Callable[[str], str]) -> Board:
    def changed(key: str, value: Any) -> Any:
        if value is None or key not in ("mesh.file", "study.files"):
            return value
        return [change(str(file)) for file in value] if isinstance(value, list) else change(str(value))

    panes = (replace(pane, changes={k: changed(k, v) for k, v in pane.changes.items()}) for pane in board.pane)
    return replace(board, pane=tuple(panes))


def leaves(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """The values of nested tables by dotted keys. A camera is one value, for it means nothing in parts."""
    for name, value in table.items():
        key = _spelled(prefix + name)
        if isinstance(value, Mapping) and value and key != "view.camera":
            yield from leaves(value, f"{key}.")
        else:
            yield "mesh.domain.shape" if key == "mesh.domain" and isinstance(value, str) else key, value


def _spelled(key: str) -> str:
    """Letter case counts in the name of a parameter only."""
    section, dot, rest = key.partition(".")
    return folded(section) + dot + (rest if folded(section) == "parameters" else folded(rest))


def _written(key: str) -> Dotted:
    return Dotted(key if re.fullmatch(r"\w+(\.\w+)*", key, re.ASCII) else json.dumps(key, ensure_ascii=False))


def _pane(table: Any, key: str, sections: Mapping[str, Reader]) -> BoardPane:
    if not isinstance(table, dict):
        raise refusal("a table, headed [[board.pane]]", table, key)
    given = dict(leaves(table))
    own = {name: read(given.pop(name), f"{key}.{name}") for name, read in _OWN.items() if name in given}
    changes = {**dict.fromkeys(map(_spelled, own.pop("unset", ()))), **given}
    for name, value in changes.items():
        _check(name, value, key, sections)
    return BoardPane(**own, changes=changes)


def _check(name: str, value: Any, key: str, sections: Mapping[str, Reader]) -> None:
    """The form of one change. Whether an item of a list exists depends on the case, and the pane will say."""
    section, *path = name.split(".")
    if section in OF_THE_WHOLE:
        raise InputError(f"[{section}] is the same for all panes. Give it outside the board.", f"{key}.{name}")
    if section not in sections:
        homes = [home for home, read in sections.items() if isinstance(read, Section) and section in read.keys]
        cause = f"unknown key here. Write {homes[0]}.{name}." if homes else unknown("key", section, [*_OWN, *sections])
        raise InputError(cause, f"{key}.{section}")
    if value is not None and "[" not in name:
        for part in reversed(path):
            value = {part: value}
        sections[section](value, f"{key}.{section}")
