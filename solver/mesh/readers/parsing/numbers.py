"""The numbers of a text, taken one table at a time, whatever the line breaks."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from solver.support import Floats, InputError, Ints, Ragged, decode, is_text, read_bytes, spans

_CHUNK = 1 << 20
_FORTRAN = re.compile(r"(?<=[\d.])(?:[dD]|(?=[+-]\d{3}\b))")


def mesh_text(data: bytes, comments: str = "") -> str:
    """Decoded, with plain spaces and minus signs, and without what follows the `comments` character on a line."""
    if not is_text(data):
        raise InputError("it holds binary data where its format has text. It is damaged, or of another format.")
    text = decode(data)
    if not text.isascii():
        text = re.sub(r"[^\S\n]", " ", text).replace("−", "-")
    return re.sub(rf"{re.escape(comments)}.*", " ", text) if comments and comments in text else text


def open_end(text: str) -> str:
    """A `RawMesh.doubt`: in a format with no closing word, the only trace of a cut through the last number."""
    return "a line break" if text[-1:].strip() else ""


@contextmanager
def as_plain_text(path: Path, edit: Callable[[str], str] = str) -> Iterator[Path]:
    """For a library: the file itself, or a copy in UTF-8 with plain line ends if it is another kind of text.

    `edit` may change the text into the form that the library insists on.
    """
    plain = data = read_bytes(path)
    if is_text(data):
        text = re.sub(r"\A(<\?xml[^>]*?)\s+encoding\s*=\s*[\"'][^\"']*.", r"\1", mesh_text(data).lstrip(" \n"))
        plain = edit(text).encode()
    if plain == data:
        yield path
        return
    with TemporaryDirectory() as folder:
        copy = Path(folder) / path.name
        copy.write_bytes(plain)
        yield copy


def parse(text: str, what: str) -> Floats:
    """All the numbers in `text`; `what` ("the vertices") names it in messages."""
    parts: list[Floats] = [np.empty(0)]
    start = 0
    while start < len(text):
        end = text.find("\n", start + _CHUNK) + 1 or len(text)
        parts.append(_parse_chunk(text[start:end], what))
        start = end
    return np.concatenate(parts)


def _parse_chunk(text: str, what: str) -> Floats:
    try:
        return np.array(text.split(), dtype=float)
    except ValueError:
        words = text.split()
    values = np.empty(len(words))
    for index, word in enumerate(words):
        try:
            values[index] = float(_FORTRAN.sub("e", word))
        except ValueError:
            advice = "Write decimals with a point." if re.fullmatch(r"-?\d+,\d\S*", word) else "Is the file damaged?"
            raise InputError(f"{word[:30]!r} in {what} is not a number. {advice}") from None
    return values


def whole(values: Floats, what: str) -> Ints:
    if not (sound := (np.abs(values) < 2**53) & (values == np.floor(values))).all():
        raise InputError(f"{values[~sound][0]:g} in {what} should be a whole number. A number is missing or too many.")
    return values.astype(np.int64)


def cut_short(what: str) -> InputError:
    return InputError(f"it ends in the middle of {what}: the file is cut short, or a count in it is wrong.")


def indexed(values: Ints, offsets: Ints, what: str) -> Ragged:
    """The rows of `values` between `offsets`, which a file gave."""
    if not len(offsets) or offsets[0] != 0 or offsets[-1] != len(values) or (np.diff(offsets) < 0).any():
        raise cut_short(what)
    return Ragged(values, offsets)


class Numbers:
    """A cursor in a list of numbers. Nothing is allocated for a count that the list cannot honour."""

    def __init__(self, source: str | Floats | Ints, what: str) -> None:
        self.values = parse(source, what) if isinstance(source, str) else source
        self.what, self.at = what, 0

    @property
    def left(self) -> int:
        return len(self.values) - self.at

    def floats(self, count: int) -> Floats:
        if not 0 <= count <= self.left:
            raise cut_short(self.what)
        self.at += count
        return self.values[self.at - count : self.at].astype(float, copy=False)

    def ints(self, count: int) -> Ints:
        return whole(self.floats(count), self.what)

    def counts(self, count: int) -> list[int]:
        counts = self.ints(count).tolist()
        if min(counts, default=0) < 0:
            raise InputError(f"a count in {self.what} is negative: the file is damaged.")
        return counts

    def count(self) -> int:
        return self.counts(1)[0]

    def table(self, rows: int, columns: int) -> Floats:
        if rows < 0 or not 0 < columns < 2**31:
            raise cut_short(self.what)
        return self.floats(rows * columns).reshape(rows, columns)

    def int_table(self, rows: int, columns: int) -> Ints:
        return whole(self.table(rows, columns), self.what)

    def records(self, count: int | None = None, extra: int = 0) -> Ragged:
        """`count` records of the form `k v1 … vk`, or all that are left, each with `extra` more values."""
        if count is not None and not 0 <= count <= self.left:
            raise cut_short(self.what)
        values = whole(self.values[self.at :].astype(float), self.what)
        listed, at = values.tolist(), 0
        starts: list[int] = []
        while at < len(listed) if count is None else len(starts) < count:
            if at >= len(listed) or listed[at] < 0:
                raise cut_short(self.what)
            starts.append(at)
            at += listed[at] + 1 + extra
        self.floats(at)
        heads = np.array(starts, dtype=np.int64)
        return Ragged.from_sizes(values[spans(heads + 1, values[heads] + extra)], values[heads] + extra)

    def polyhedra(self, count: int, labelled: bool = False) -> tuple[Ragged, Ints]:
        """`count` cells, each its number of faces and then their records; `labelled` puts an id before each of both."""
        values = whole(self.values[self.at :].astype(float), self.what)
        listed, at, starts, face_counts = values.tolist(), 0, [], []
        try:
            for _ in range(count):
                face_counts.append(listed[at + labelled])
                at += labelled + 1
                for _ in range(face_counts[-1]):
                    starts.append(at + labelled)
                    at += labelled + abs(listed[at + labelled]) + 1
        except IndexError:
            raise cut_short(self.what) from None
        self.floats(at)
        heads = np.array(starts, dtype=np.int64)
        if (values[heads] < 0).any():
            raise cut_short(self.what)
        loops = Ragged.from_sizes(values[spans(heads + 1, values[heads])], values[heads])
        return loops, np.array(face_counts, dtype=np.int64)

    def finish(self) -> None:
        if self.left:
            raise InputError(f"there are more numbers in {self.what} than the counts announce: the file is damaged.")


class Lines:
    """The numbers of each line that has any, for formats whose records end with their line."""

    def __init__(self, text: str, what: str) -> None:
        self.values, self.what = parse(text, what), what
        codes = np.frombuffer(text.encode(), dtype=np.uint8)
        blank = codes <= ord(" ")
        words = np.flatnonzero(~blank & np.append(True, blank[:-1]))
        sizes = np.diff(np.searchsorted(words, np.flatnonzero(codes == ord("\n"))), prepend=0, append=len(words))
        self.sizes = sizes[sizes > 0]
        self.starts = np.cumsum(self.sizes) - self.sizes

    def __len__(self) -> int:
        return len(self.sizes)

    def floats(self, rows: Ints, first: Ints | int, count: int) -> Floats:
        """A table of `count` numbers from each of `rows`, from the column `first` on."""
        self._require(rows, first, count)
        return self.values[(self.starts[rows] + first)[:, None] + np.arange(count)]

    def ints(self, rows: Ints, first: Ints | int, count: int) -> Ints:
        return whole(self.floats(rows, first, count), self.what)

    def column(self, rows: Ints, column: int) -> Ints:
        return self.ints(rows, column, 1)[:, 0]

    def ragged(self, rows: Ints, first: int, counts: Ints) -> Ragged:
        self._require(rows, first, counts)
        return Ragged.from_sizes(whole(self.values[spans(self.starts[rows] + first, counts)], self.what), counts)

    def counted(self) -> Ints:
        """The rows after the first, which gives their number."""
        if not len(self) or self.values[0] > len(self) - 1:
            raise cut_short(self.what)
        if self.values[0] != len(self) - 1:
            raise InputError(f"{self.values[0]:g} lines are announced in {self.what}, but more follow.")
        return np.arange(1, len(self))

    def _require(self, rows: Ints, first: Ints | int, count: Ints | int) -> None:
        if ((self.sizes[rows] < first + count) | (np.minimum(first, count) < 0)).any():
            raise InputError(f"a line of {self.what} has too few numbers: the file is damaged or cut short.")


def sections(text: str) -> list[tuple[str, str]]:
    """Each run of words, in lower case and without spaces, with the numbers that follow it."""
    words = re.compile(r"(?<!\S)(?!(?:nan|inf|infinity)\b)[^\W\d]\S*(?:[ \t]+(?:[^\W\d]|->)\S*)*", re.IGNORECASE)
    found = list(words.finditer(text))
    ends = [match.start() for match in found[1:]] + [len(text)]
    return [
        ("".join(match[0].lower().split()), text[match.end() : end]) for match, end in zip(found, ends, strict=False)
    ]
