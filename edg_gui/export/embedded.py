"""The case inside a figure: a text chunk of a PNG, an attachment of a PDF, metadata of an SVG, or a GIF's comment."""

import base64
import io
import logging
import re
from collections.abc import Callable
from pathlib import Path

from solver.support import InputError

FORMATS = ("png", "pdf", "svg")
CARRIERS = (*FORMATS, "gif")

_PNG_KEYWORD = "edg-explorer case"
_PDF_ATTACHMENT = "edg-explorer-case.toml"
# Base 64, because XML cannot hold every character that TOML can.
_SVG_ELEMENT = b'<metadata><edg:case xmlns:edg="urn:edg-explorer:case">%s</edg:case></metadata>\n'
_SVG_PATTERN = re.compile(rb"<edg:case(?:\s[^<>]*)?>([^<]*)<")


def with_case(figure: bytes, kind: str, text: str) -> bytes:
    """The file `figure`, of a `kind` among `FORMATS`, with the TOML `text` inside."""
    return {"png": _into_png, "pdf": _into_pdf, "svg": _into_svg}[kind](figure, text)


def read_embedded(path: Path | str) -> str | None:
    """The TOML text in a figure, or None if it holds none. A file that cannot be read raises `InputError`."""
    path = Path(path)
    try:
        with path.open("rb") as file:
            start = file.read(1024)
    except OSError as error:
        raise InputError(f"{path.name}: cannot be read ({error.strerror}).") from error
    reader = _reader(start, path.suffix.lower())
    if reader is None:
        raise InputError(f"{path.name}: this is not a PNG, PDF or SVG file, nor a GIF. Choose an exported figure.")
    try:
        return reader(path)
    except Exception as error:  # Pillow and pypdf raise errors of many kinds on a damaged file.
        raise InputError(f"{path.name}: the figure is damaged or cut short ({error}). Export it again.") from error


def _reader(start: bytes, suffix: str) -> Callable[[Path], str | None] | None:
    if start.startswith(b"\x89PNG"):
        return _from_png
    if start.startswith(b"GIF8"):
        return _from_gif
    if start.startswith(b"%PDF-"):
        return _from_pdf
    return _from_svg if b"<svg" in start or (suffix == ".svg" and b"<" in start) else None


def _into_png(figure: bytes, text: str) -> bytes:
    from PIL.PngImagePlugin import PngInfo, putchunk

    info, chunk = PngInfo(), io.BytesIO()
    info.add_itxt(_PNG_KEYWORD, text)
    putchunk(chunk, *info.chunks[0][:2])
    after_header = 33  # the signature and the IHDR chunk have fixed lengths
    return figure[:after_header] + chunk.getvalue() + figure[after_header:]


def _from_png(path: Path) -> str | None:
    from PIL.PngImagePlugin import PngImageFile

    with PngImageFile(path) as image:
        text = image.info.get(_PNG_KEYWORD)
    return None if text is None else str(text)


def _from_gif(path: Path) -> str | None:
    """Other programs leave comments too."""
    from PIL.GifImagePlugin import GifImageFile

    with GifImageFile(path) as image:
        comment = image.info.get("comment", b"")
    return comment.decode() if comment.startswith(b"format = ") else None


def _into_pdf(figure: bytes, text: str) -> bytes:
    from pypdf import PdfWriter

    writer, output = PdfWriter(clone_from=io.BytesIO(figure)), io.BytesIO()
    writer.pdf_header = figure[:8]
    writer.add_attachment(_PDF_ATTACHMENT, text.encode())
    writer.write(output)
    return output.getvalue()


def _from_pdf(path: Path) -> str | None:
    from pypdf import PdfReader

    # What pypdf logs about a damaged file would come before our one message.
    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    with path.open("rb") as file:
        attachments = PdfReader(file).attachments
        return attachments[_PDF_ATTACHMENT][0].decode() if _PDF_ATTACHMENT in list(attachments) else None


def _into_svg(figure: bytes, text: str) -> bytes:
    end = figure.rindex(b"</svg>")
    return figure[:end] + _SVG_ELEMENT % base64.b64encode(text.encode()) + figure[end:]


def _from_svg(path: Path) -> str | None:
    content = path.read_bytes()
    if found := _SVG_PATTERN.search(content):
        return base64.b64decode(b"".join(found[1].split()), validate=True).decode()
    if not re.search(rb"svg\s*>|/>\s*$", content[-4096:]):
        raise ValueError("no closing tag")
    return None
