"""A GIF that is written as its frames come. Pillow's own writer keeps them all until the last."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import GifImagePlugin, Image

Bytes = NDArray[np.uint8]

_PAPER, _UNCHANGED = 254, 255  # the last two entries of each frame's palette
# So many entries go to the colours that fill areas, which would show bands. The rest serve those left further off.
_COMMON, _NEAR = 184, 7
_SHORTEST, _LONGEST = 2, 65_535  # hundredths of a second. Players slow a shorter frame down to a tenth


def write_gif(path: Path, frames: Iterable[Image.Image], seconds: float, comment: str | None) -> None:
    """RGB `frames` of one size, each shown for `seconds`, in an endless loop.

    A frame holds only the pixels that changed. They get its whole palette, and what stands still cannot flicker.
    """
    before = None
    with path.open("wb") as file:
        for number, frame in enumerate(frames):
            pixels = np.asarray(frame)
            if before is None:
                about = {"loop": 0, "comment": (comment or "").encode()}
                file.writelines(GifImagePlugin.getheader(Image.new("P", frame.size), info=about)[0])
            changed = np.ones(pixels.shape[:2], bool) if before is None else (pixels != before).any(axis=2)
            # Rounded from the start, so that the errors do not add up.
            delay = round(100 * seconds * (number + 1)) - round(100 * seconds * number)
            parts = GifImagePlugin.getdata(
                _indexed(pixels, changed),
                duration=10 * min(max(delay, _SHORTEST), _LONGEST),
                transparency=_UNCHANGED,
                disposal=1,
                include_color_table=True,
            )
            file.writelines(parts)
            parts.clear()  # Pillow leaves the list in a cycle of references
            before = pixels
        file.write(b";")


def _indexed(pixels: Bytes, changed: NDArray[np.bool_]) -> Image.Image:
    """White stays exact, so that the movie has no outline on a white slide."""
    indices = np.where(changed, _PAPER, _UNCHANGED).astype(np.uint8)
    palette = np.full((256, 3), 255, np.uint8)
    inked = changed & (pixels < 255).any(axis=2)
    if inked.any():
        colors = pixels[inked]
        chosen, palette[:_COMMON] = _quantized(colors, _COMMON, Image.Quantize.MEDIANCUT)
        if (rare := np.abs(palette[chosen].astype(np.int16) - colors).max(axis=1) > _NEAR).any():
            more, palette[_COMMON:_PAPER] = _quantized(colors[rare], _PAPER - _COMMON, Image.Quantize.MAXCOVERAGE)
            chosen[rare] = _COMMON + more
        indices[inked] = chosen
    image = Image.fromarray(indices)
    image.putpalette(palette.tobytes())
    return image


def _quantized(colors: Bytes, count: int, method: Image.Quantize) -> tuple[Bytes, Bytes]:
    """An index for each of the `colors` (n, 3), and the palette (count, 3)."""
    strip = Image.fromarray(colors[None]).quantize(count, method)
    return np.array(strip)[0], np.resize(np.array(strip.getpalette(), np.uint8), (count, 3))
