"""A GIF that is written as its frames come. Pillow's own writer keeps them all until the last."""

from collections.abc import Iterable
from itertools import product
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import GifImagePlugin, Image
from scipy.spatial import KDTree

Bytes = NDArray[np.uint8]

_PAPER, _UNCHANGED = 254, 255  # the last two entries of each frame's palette
_OF_AREAS = 190
_NEAR = 8  # levels between colours that count as alike
_PLACES = np.array([1 << 16, 1 << 8, 1])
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
        palette[:_PAPER] = _palette(pixels, inked)
        codes, inverse = np.unique(pixels[inked] @ _PLACES, return_inverse=True)
        indices[inked] = KDTree(palette[:_UNCHANGED]).query(codes[:, None] // _PLACES % 256)[1][inverse]
    image = Image.fromarray(indices)
    image.putpalette(palette.tobytes())
    return image


def _palette(pixels: Bytes, inked: NDArray[np.bool_]) -> Bytes:
    """Most entries cover the colours of smooth areas evenly, however small: bands show there, and in colour bars."""
    smooth = inked.copy()
    for axis, shift in product((0, 1), (-1, 1)):
        smooth &= np.abs(pixels.astype(np.int16) - np.roll(pixels, shift, axis)).max(axis=2) <= _NEAR
    areas = _quantized(pixels[smooth if smooth.any() else inked], _OF_AREAS, Image.Quantize.MAXCOVERAGE)
    edges = pixels[inked & ~smooth]
    edges = edges[KDTree(areas).query(edges)[0] > _NEAR]
    return np.concatenate(
        [areas, _quantized(edges if len(edges) else areas, _PAPER - _OF_AREAS, Image.Quantize.MEDIANCUT)]
    )


def _quantized(colors: Bytes, count: int, method: Image.Quantize) -> Bytes:
    """A palette (count, 3) for the `colors` (n, 3)."""
    palette = Image.fromarray(colors[None]).quantize(count, method).getpalette()
    return np.resize(np.array(palette, np.uint8), (count, 3))
