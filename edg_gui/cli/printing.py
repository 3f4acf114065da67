"""What commands share: options that stand for keys of the case, and their output."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterable
from typing import Any

from edg_gui.export import Table, to_csv, to_latex, to_text
from edg_gui.model import SECTIONS


def options(arguments: Namespace, section: str, *keys: str) -> dict[str, Any]:
    """The options that were given for these keys of a case's `section`, checked as those in a file are."""
    given = {key: getattr(arguments, key) for key in keys if getattr(arguments, key) is not None}
    option = {key: "--" + key.removesuffix("_mm").replace("_", "-") for key in given}
    return {key: SECTIONS[section].keys[key](value, option[key]) for key, value in given.items()}


def print_json(value: Any) -> None:
    print(json.dumps(value, indent=2))


def print_tables(shown: list[Table], form: str | None) -> None:
    write = {"csv": to_csv, "latex": to_latex, None: to_text}[form]
    print("\n".join(map(write, shown)), end="")
    if form == "csv":
        print_notes(note for table in shown for note in table.notes)


def print_notes(lines: Iterable[str]) -> None:
    for line in dict.fromkeys(lines):
        print(line, file=sys.stderr)
