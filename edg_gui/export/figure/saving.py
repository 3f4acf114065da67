"""From a case to a figure on disk."""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from edg_gui.export.embedded import FORMATS
from edg_gui.export.figure.boards import board_notes, board_picture, shows_board, solved_for_figure
from edg_gui.export.figure.charts import Chart
from edg_gui.export.figure.press import Press
from edg_gui.export.figure.sheet import Print, Sheet, Subject, check_style
from edg_gui.export.figure.subjects import needs_solution, subject_of
from edg_gui.model import Case, Result, Row, replacing, solve_case, to_toml
from solver.support import InputError, Progress, silent


def save_figure(
    case: Case,
    path: Path | str,
    *,
    result: Result | None = None,
    rows: Sequence[Row] | None = None,
    progress: Progress = silent,
    press: Press | None = None,
) -> tuple[str, ...]:
    """Write the figure that `case.figure` describes, in the suffix's format, and return notes on it and its numbers.

    What `result` and a run's `rows` do not already hold is computed. A `press` saves starting one each time.
    """
    path = Path(path)
    _kind_of(path)
    check_style(case.figure)
    with ExitStack() as stack:
        press = press or stack.enter_context(Press())
        press.start()
        doubts: Sequence[str] = ()
        if shows_board(case):
            solved = solved_for_figure(case, filter(None, [result]), progress)
            picture = board_picture(solved, progress)
            return (*board_notes(solved, picture), *save_subject(picture, case, path, press, progress).notes)
        if needs_solution(case):
            result = solve_case(case, result, progress)
            doubts = result.notes
        subject = subject_of(case, result, rows, progress)
        if isinstance(subject, Chart):
            doubts = subject.notes
        return (*doubts, *save_subject(subject, case, path, press, progress).notes)


def save_subject(subject: Subject, case: Case, path: Path, press: Press, progress: Progress = silent) -> Print:
    """Print the `subject` of `case` to `path`. An old file stays whole unless the new one is."""
    text = to_toml(case, path.absolute().parent) if case.figure.embed_case else None
    printed = press.print(Sheet(subject, case.figure, _kind_of(path), text), progress)
    progress("Writing", 1.0)
    with replacing(path) as temporary:
        temporary.write_bytes(printed.data)
    return printed


def _kind_of(path: Path) -> str:
    kind = path.suffix.lower().removeprefix(".")
    if kind not in FORMATS:
        raise InputError(f"{path.name}: a figure's name must end in .pdf, .png or .svg.")
    return kind
