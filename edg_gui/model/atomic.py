"""Writing a file so that a full disk or a kill leaves the old one whole."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def replacing(path: Path | str) -> Iterator[Path]:
    """Give a temporary file to write, with the suffix of `path`, and put it in the place of `path` on success."""
    target = Path(os.path.realpath(path))  # a link stays a link
    temporary = target.with_name(f".{target.stem[:40]}-{secrets.token_hex(4)}{Path(path).suffix}")
    try:
        _check_replaceable(target)
        temporary.touch(exist_ok=False)
        try:
            yield temporary
            with temporary.open("rb+") as file:
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, temporary)
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        if error.errno is None or error.filename not in (None, str(temporary), str(target)):
            raise
        raise OSError(error.errno, error.strerror, str(path)) from error


def write_text(path: Path | str, text: str) -> None:
    """Write UTF-8, with the line ends as they are in `text`."""
    with replacing(path) as temporary:
        temporary.write_bytes(text.encode(errors="replace"))


def _check_replaceable(target: Path) -> None:
    """Renaming would go through where writing must not: over a read-only file, or over a device."""
    if target.exists() and not target.is_file():
        raise OSError(errno.EINVAL, "Not an ordinary file", str(target))
    if target.exists() and not os.access(target, os.W_OK):
        raise OSError(errno.EACCES, os.strerror(errno.EACCES), str(target))
