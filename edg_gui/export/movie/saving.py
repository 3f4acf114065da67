"""From a case to a movie on disk."""

import io
from collections.abc import Generator, Iterable
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

from PIL import Image, ImageOps

from edg_gui.export.figure import DPIS, MM_PER_INCH, KnownPlots, Press, Sheet, check_style
from edg_gui.export.movie.gif import write_gif
from edg_gui.export.movie.mp4 import find_ffmpeg, write_mp4
from edg_gui.export.movie.reels import Reel, played, reel_of
from edg_gui.model import MOVIE_FORMATS, Case, FigureStyle, Result, replacing, to_toml
from solver.support import InputError, Progress, silent


def save_movie(
    case: Case,
    path: Path,
    *,
    known: Iterable[Result] = (),
    plots: KnownPlots | None = None,
    progress: Progress = silent,
    press: Press | None = None,
) -> list[str]:
    """Write the movie that `case.movie` describes, in the suffix's format, and return notes on it and its numbers.

    Results and plots that are `known` are not computed again. An old file stays whole unless the new one is.
    """
    kind = path.suffix.lower().removeprefix(".")
    if kind not in MOVIE_FORMATS:
        raise InputError(f"{path.name}: a movie's name must end in .gif or .mp4.")
    if kind == "mp4":
        find_ffmpeg()
    check_style(case.figure)
    with ExitStack() as stack:
        press = press or stack.enter_context(Press())
        press.start()
        temporary = stack.enter_context(replacing(path))
        reel = reel_of(case, known, [] if plots is None else plots, progress)
        frames = stack.enter_context(closing(_frames(reel, movie_style(case), press, progress)))
        if kind == "mp4":
            write_mp4(temporary, frames, case.movie.seconds / reel.count)
        else:
            text = to_toml(case, path.absolute().parent) if case.figure.embed_case else None
            write_gif(temporary, frames, case.movie.seconds / reel.count, text)
        progress("Writing", 1.0)
    return list(dict.fromkeys(reel.notes))


def movie_style(case: Case) -> FigureStyle:
    """That of the figure, on white, and no finer than the movie's pixels. Turning axes would push the picture about."""
    style = case.figure
    dpi = max(DPIS[0], min(style.dpi, int(case.movie.pixels * MM_PER_INCH / style.width_mm)))
    return replace(style, dpi=dpi, transparent=False, axes=style.axes and played(case) != "turn")


def _frames(reel: Reel, style: FigureStyle, press: Press, progress: Progress) -> Generator[Image.Image, None, None]:
    """All of the first one's size. What the press has to say goes to the reel's notes."""
    done, size = 0, None

    def report(*_: object) -> None:
        progress(f"Frame {min(done + 1, reel.count)} of {reel.count}", done / reel.count)

    for caption, picture in reel.pictures(report):
        report()
        title = ", ".join(filter(None, [style.title, caption]))
        printed = press.print(Sheet(picture, replace(style, title=title), "png"), report)
        reel.notes.extend(note for note in printed.notes if note not in reel.notes)
        frame = Image.open(io.BytesIO(printed.data)).convert("RGB")
        size = size or frame.size
        yield frame if frame.size == size else ImageOps.pad(frame, size, Image.Resampling.LANCZOS, "white")
        done += 1
