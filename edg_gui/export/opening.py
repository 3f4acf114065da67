"""Opening whatever a user hands over: a case, a mesh, or a figure that carries its case."""

import re
from dataclasses import replace
from pathlib import Path

from edg_gui.export.embedded import CARRIERS, read_embedded
from edg_gui.model import MAX_CASE_BYTES, Case, from_toml, load_case
from solver.mesh.readers import SUFFIXES, input_size
from solver.support import InputError, file_size, read_text

_FORMAT_LINE = re.compile(r"^\s*format\s*=\s*\d", re.IGNORECASE | re.MULTILINE)


def open_any(path: Path | str, onto: Case | None = None) -> Case:
    """The case in a file or a figure. A mesh takes the place of that of `onto`, and is read when the case is solved."""
    path = Path(path)
    if path.is_dir():
        input_size(path)  # which refuses a folder that holds no OpenFOAM mesh
        return _with_mesh(onto or Case(), path)
    size, suffix = file_size(path), path.suffix.lower()
    if suffix[1:] in CARRIERS:
        text = read_embedded(path)
        if text is None:
            raise InputError(f"{path.name}: this figure holds no case. It was exported without, or by another program.")
        return from_toml(text, path.parent, path.name)
    if suffix == ".toml" or (suffix not in SUFFIXES and size <= MAX_CASE_BYTES and _has_format_line(path)):
        return load_case(path)
    return _with_mesh(onto or Case(), path)


def _has_format_line(path: Path) -> bool:
    """An editor may have added .txt to a case's name."""
    try:
        return bool(_FORMAT_LINE.search(read_text(path)))
    except InputError:
        return False


def _with_mesh(case: Case, path: Path) -> Case:
    """The problem stays whole: a rule that does not fit the new mesh is reported, for the user to mend."""
    return replace(
        case,
        mesh=replace(case.mesh, file=str(path.parent.resolve() / path.name), refine=0),
        view=replace(case.view, camera=None, line=None),
        study=replace(case.study, levels=(), files=()),
    )
