"""Reading files as people's editors save them: any usual encoding, any line ends."""

import codecs
import re
import stat
from pathlib import Path

from solver.support.errors import InputError
from solver.support.limits import MAX_FILE_BYTES

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")


def read_text(path: str | Path, limit: int = MAX_FILE_BYTES) -> str:
    """The text of a file of at most `limit` bytes, with "\\n" between its lines."""
    data = read_bytes(path, limit)
    try:
        return decode(data)
    except InputError as error:
        raise InputError(f"{Path(path).name}: {error.cause}") from None


def first_text(path: str | Path, size: int = 8192) -> str:
    """The start of a file as text, good enough to tell its format, even if it is binary."""
    data = read_bytes(path, first=size)
    encoding = _wide_encoding(data) or "utf-8"
    return data.decode(encoding, errors="replace").lstrip("\ufeff").replace("\r", "\n")


def read_bytes(path: str | Path, limit: int = MAX_FILE_BYTES, first: int = -1) -> bytes:
    file_size(path, limit)
    try:
        with Path(path).open("rb") as file:
            return file.read(first)
    except OSError as error:
        raise InputError(f"{path}: the file cannot be read ({error.strerror}).") from None


def file_size(path: str | Path, limit: int = MAX_FILE_BYTES) -> int:
    """The size in bytes of an ordinary file; anything else, or a larger file, is refused."""
    try:
        status = Path(path).stat()
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check its name and its folder.") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: the file cannot be read ({getattr(error, 'strerror', error)}).") from None
    if not stat.S_ISREG(status.st_mode):
        raise InputError(f"{path}: this is a {'folder' if stat.S_ISDIR(status.st_mode) else 'device'}, not a file.")
    if status.st_size > limit:
        raise InputError(f"{path}: the file has {status.st_size / 2**20:,.1f} MB; the limit is {limit / 2**20:,g} MB.")
    return status.st_size


def is_text(data: bytes) -> bool:
    return _wide_encoding(data) is not None or not _CONTROL.search(data)


def decode(data: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32, with or without a byte-order mark; failing those, Windows-1252 or Latin-1."""
    if encoding := _wide_encoding(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            raise InputError(f"this {encoding.upper()} text is damaged or cut short. Save it again.") from None
    else:
        text = _narrow_text(data.removeprefix(codecs.BOM_UTF8))
    # DOS ends a file with Ctrl+Z, and a tool that adds a byte-order mark may find one there already.
    text = text.lstrip("\ufeff").rstrip("\x1a")
    return re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:200:2], data[1:200:2]
    for letters, padding, encoding in ((even, odd, "utf-16-le"), (odd, even, "utf-16-be")):
        if len(padding) > 1 and padding.count(0) > 0.8 * len(padding) and not _CONTROL.search(letters[:4]):
            return encoding
    return None


def _narrow_text(data: bytes) -> str:
    for encoding in ("utf-8", "cp1252"):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    return data.decode("latin-1")
