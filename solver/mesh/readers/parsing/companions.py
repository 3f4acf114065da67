"""Files that are compressed, or that draw on other files."""

import os
import zlib
from pathlib import Path

from solver.mesh.readers.parsing.numbers import cut_short
from solver.support import MAX_FILE_BYTES, InputError

_MOST_FILES = 1000
_MOST_NESTED = 30


def unpacked(data: bytes) -> bytes:
    """The content of a gzip file. Other data pass unchanged."""
    if not data.startswith(b"\x1f\x8b"):
        return data
    stream = zlib.decompressobj(wbits=31)
    try:
        content = stream.decompress(data, min(MAX_FILE_BYTES, 100 * len(data) + 10**7))
    except zlib.error:
        raise InputError("its compressed data are damaged.") from None
    if stream.unconsumed_tail:
        raise InputError("it unpacks to more than a mesh of its size can hold. Unpack it first.")
    if not stream.eof:
        raise cut_short("its compressed data")
    return content


class Includes:
    """Finds the files that `main` includes. Meshes get passed around, so only those in its folder or below."""

    def __init__(self, main: Path) -> None:
        self._folder, self._count = Path(os.path.normpath(main.absolute().parent)), 0

    def find(self, name: str, chain: tuple[Path, ...]) -> Path:
        """`chain` leads from the main file to the one that asks. A name counts from either's folder."""
        starts = self._folder, chain[-1].absolute().parent
        paths = [Path(os.path.normpath(start / name.replace("\\", "/"))) for start in starts]
        if not (paths := [path for path in paths if path.is_relative_to(self._folder)]):
            raise InputError(f"it includes {name!r}, which is outside its folder. Put that file beside it.")
        self._count += 1
        if len(chain) > _MOST_NESTED or self._count > _MOST_FILES:
            raise InputError(f"it includes itself, or more than {_MOST_FILES:,} files.")
        for path in paths:
            if os.path.isfile(path):  # noqa: PTH113  (Path.is_file raises on a name that is too long)
                return path
        raise InputError(f"it includes {name!r}, which is not there. Put that file beside it.")
