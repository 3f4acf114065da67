"""An MP4, by piping frames to FFmpeg."""

import shutil
import subprocess
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from itertools import chain
from pathlib import Path

from PIL import Image

from solver.support import InputError

# H.264 with 4:2:0 colour is what slide programs and browsers play. It needs even sides.
_FILTERS = "pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white,scale=out_color_matrix=bt709,format=yuv420p"
_ENCODING = "-c:v libx264 -crf 16 -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -movflags +faststart"
_LEAST_RATE = 10  # frames a second. Some players show nothing of a slower movie


def find_ffmpeg() -> str:
    with suppress(ImportError, RuntimeError):
        from imageio_ffmpeg import get_ffmpeg_exe

        return str(get_ffmpeg_exe())
    if found := shutil.which("ffmpeg"):
        return found
    raise InputError('an MP4 needs FFmpeg. Install it, or run pip install ".[movies]". A GIF needs nothing.', "movie")


def write_mp4(path: Path, frames: Iterable[Image.Image], seconds: float) -> None:
    """RGB `frames` of one size, each shown for `seconds`."""
    first = next(frames := iter(frames))
    repeats = max(1, round(_LEAST_RATE * seconds))
    source = f"-f rawvideo -pix_fmt rgb24 -s {first.width}x{first.height} -r {repeats / seconds:.6f} -i -"
    command = [find_ffmpeg(), "-y", "-v", "error", *source.split(), "-vf", _FILTERS, *_ENCODING.split(), str(path)]
    with tempfile.TemporaryFile() as log:
        hidden = getattr(subprocess, "CREATE_NO_WINDOW", 0)
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=log, stderr=log, creationflags=hidden)
        assert process.stdin is not None
        try:
            with suppress(BrokenPipeError), process.stdin:
                for frame in chain([first], frames):
                    process.stdin.writelines([frame.tobytes()] * repeats)
            process.wait()
        finally:
            process.kill()
        if process.wait():
            log.seek(0)
            said = log.read(2000).decode(errors="replace").strip().partition("\n")[0]
            raise InputError(f"FFmpeg could not write the movie ({said or 'it gave no reason'}). Try a GIF.", "movie")
